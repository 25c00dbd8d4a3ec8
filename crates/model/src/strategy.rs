//! When to transfer, and how much.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, de};

use crate::Error;
use crate::limits::{self, at_most};

/// Leaves room to add and discount transfers without overflow.
const LARGEST_LEVEL: f64 = 1e60;

/// A stretch `[from, until)` of capital within which a household is lifted to `to`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Band {
    from: f64,
    to: f64,
    until: f64,
}

impl Band {
    /// The band `[from, to)`, lifted to its own top.
    pub fn new(from: f64, to: f64) -> Result<Self, Error> {
        Self::with_until(from, to, to)
    }

    /// The band `[from, until)`, lifted to `to`.
    pub fn with_until(from: f64, until: f64, to: f64) -> Result<Self, Error> {
        let band = Self { from: from + 0.0, to, until };
        if from >= 0.0 && from < until && until <= to && to <= LARGEST_LEVEL {
            Ok(band)
        } else if band.reaches_its_target() {
            Err(Error::invalid("band", band, "FROM:TO with 0 ≤ FROM < TO ≤ 1e60"))
        } else {
            Err(Error::invalid("band", band, "FROM:UNTIL:TO with 0 ≤ FROM < UNTIL ≤ TO ≤ 1e60"))
        }
    }

    /// The lowest capital that is lifted.
    pub fn from(&self) -> f64 {
        self.from
    }

    /// The capital from which a household is no longer lifted.
    pub fn until(&self) -> f64 {
        self.until
    }

    /// The capital that it is lifted to.
    pub fn to(&self) -> f64 {
        self.to
    }

    fn reaches_its_target(&self) -> bool {
        self.until.total_cmp(&self.to).is_eq()
    }

    fn contains(&self, capital: f64) -> bool {
        (self.from..self.until).contains(&capital)
    }
}

/// Writes `FROM:TO`, or `FROM:UNTIL:TO` if the two differ.
impl fmt::Display for Band {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { from, to, until } = self;
        if self.reaches_its_target() {
            write!(f, "{from}:{to}")
        } else {
            write!(f, "{from}:{until}:{to}")
        }
    }
}

/// Reads `FROM:TO` or `FROM:UNTIL:TO`.
impl FromStr for Band {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers: Result<Vec<f64>, _> = text.split(':').map(|n| n.trim().parse()).collect();
        match numbers.as_deref() {
            Ok(&[from, to]) => Self::new(from, to),
            Ok(&[from, until, to]) => Self::with_until(from, until, to),
            _ => {
                let allowed = "FROM:TO, such as 32:47, or FROM:UNTIL:TO";
                Err(Error::invalid("band", format!("{text:?}"), allowed))
            }
        }
    }
}

/// Reads `{from, to, until}`, where `until` may be left out, or the band as text.
impl<'de> Deserialize<'de> for Band {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, deny_unknown_fields, expecting = "a band is FROM:TO, or has from and to")]
        enum Given {
            Text(String),
            Ends { from: f64, to: f64, until: Option<f64> },
        }
        let band = match Given::deserialize(deserializer)? {
            Given::Text(text) => text.parse(),
            Given::Ends { from, to, until } => Self::with_until(from, until.unwrap_or(to), to),
        };
        band.map_err(de::Error::custom)
    }
}

/// A rule that lifts capital in `[cutoff, trigger)` to a threshold, and capital within a band to
/// the band's target, whether a loss or growth brought it there.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Strategy {
    threshold: f64,
    bands: Vec<Band>,
    cutoff: f64,
    trigger: f64,
}

impl Strategy {
    /// A threshold that all lower capital is lifted to, with `bands` above it, in any order.
    ///
    /// Zones may not overlap. Those that touch are joined, since a lift to the top of one starts
    /// the next.
    pub fn new(threshold: f64, bands: Vec<Band>) -> Result<Self, Error> {
        Self::with_trigger(0.0, threshold, threshold, bands)
    }

    /// Lifts capital in `[cutoff, trigger)` to `threshold`, with `bands` above that zone or below it.
    ///
    /// A lift may pass over a band, but not end in one. Zones that touch are joined if they share
    /// a target or the lower lifts into the upper, and are otherwise refused.
    pub fn with_trigger(
        cutoff: f64,
        trigger: f64,
        threshold: f64,
        mut bands: Vec<Band>,
    ) -> Result<Self, Error> {
        if !(threshold > 0.0 && threshold <= LARGEST_LEVEL) {
            return Err(Error::invalid("threshold", threshold, "a positive amount, at most 1e60"));
        }
        if !(trigger > 0.0 && trigger <= threshold) {
            let allowed = format!("positive and at most the threshold, {threshold}");
            return Err(Error::invalid("trigger", trigger, allowed));
        }
        if !(0.0..=trigger).contains(&cutoff) {
            let allowed = format!("from 0 to the trigger, {trigger}");
            return Err(Error::invalid("cutoff", cutoff, allowed));
        }
        at_most("band", "bands", bands.len(), limits::BANDS)?;
        let main = Band { from: cutoff + 0.0, until: trigger, to: threshold };
        bands.insert(0, main);
        bands.sort_by(|a, b| a.from.total_cmp(&b.from));
        let mut bands = joined(bands)?;
        for zone in &bands {
            if let Some(band) = bands.iter().find(|band| band.contains(zone.to)) {
                let allowed = format!("clear of {}, which lower capital is lifted to", zone.to);
                return Err(Error::invalid("band", band, allowed));
            }
        }
        let place = bands.partition_point(|zone| zone.from <= main.from) - 1;
        let Band { from: cutoff, until: trigger, to: threshold } = bands.remove(place);
        Ok(Self { threshold, bands, cutoff, trigger })
    }

    /// The rule with these zones `(from, until, to)`. The highest that lifts from below `floor` to it
    /// or beyond is its cutoff, trigger and threshold. If there is none, that zone starts at the floor,
    /// and may be empty.
    #[doc(hidden)]
    pub fn from_zones(
        zones: impl IntoIterator<Item = (f64, f64, f64)>,
        floor: f64,
    ) -> Result<Self, Error> {
        let mut zones = Vec::from_iter(zones);
        zones.retain(|&(from, until, _)| from < until || from == floor);
        zones.sort_by(|a, b| a.0.total_cmp(&b.0));
        let main = zones.iter().rposition(|&(from, _, to)| from < floor && to >= floor);
        let main = main.or_else(|| zones.iter().position(|zone| zone.0 == floor));
        let (cutoff, trigger, threshold) = main.map_or((floor, floor, floor), |i| zones.remove(i));
        let bands = zones.into_iter().filter(|zone| zone.0 < zone.1);
        let bands = bands.map(|(from, until, to)| Band::with_until(from, until, to));
        Self::with_trigger(cutoff, trigger, threshold, bands.collect::<Result<_, _>>()?)
    }

    /// The level that capital below the trigger is lifted to.
    pub fn threshold(&self) -> f64 {
        self.threshold
    }

    /// The capital below which a household is lifted to the threshold.
    pub fn trigger(&self) -> f64 {
        self.trigger
    }

    /// The lowest capital that is lifted to the threshold. Below it only a band gives help.
    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    /// The other zones, rising. With a growth table, some may lie below the cutoff.
    pub fn bands(&self) -> &[Band] {
        &self.bands
    }

    /// Each zone as `(from, until, to)`, rising. One of them, which alone may be empty, is
    /// `(cutoff, trigger, threshold)`.
    #[doc(hidden)]
    pub fn lifts(&self) -> impl Iterator<Item = (f64, f64, f64)> + Clone + '_ {
        let zone = |band: &Band| (band.from, band.until, band.to);
        let (below, above) =
            self.bands.split_at(self.bands.partition_point(|band| band.from < self.cutoff));
        let main = [(self.cutoff, self.trigger, self.threshold)];
        below.iter().map(zone).chain(main).chain(above.iter().map(zone))
    }

    /// Whether it lets any household wait below `floor`.
    #[doc(hidden)]
    pub fn leaves_some_below(&self, floor: f64) -> bool {
        self.cutoff > 0.0 || self.trigger < floor
    }

    /// The capital of a household just after the rule is applied to `capital`.
    #[inline]
    pub fn target(&self, capital: f64) -> f64 {
        // Without a cutoff, even a debt is made good.
        let left_poor = (self.cutoff > 0.0) & (capital < self.cutoff);
        let band = self.bands.iter().find(|band| band.contains(capital));
        // A survey's households fall on either side of the trigger at random.
        let is_lifted = (capital < self.trigger) & !left_poor;
        std::hint::select_unpredictable(is_lifted, self.threshold, band.map_or(capital, |b| b.to))
    }

    /// What a household with `capital` is paid at once.
    #[inline]
    pub fn transfer(&self, capital: f64) -> f64 {
        self.target(capital) - capital
    }
}

/// One or more rising `bands`, with those that touch made one.
fn joined(bands: Vec<Band>) -> Result<Vec<Band>, Error> {
    let (mut zones, mut last) = (Vec::new(), bands[0]);
    for &band in &bands[1..] {
        if band.from < last.until {
            let allowed =
                format!("clear of the threshold and the other bands, so from {} up", last.until);
            return Err(Error::invalid("band", band, allowed));
        } else if band.from > last.until {
            zones.push(last);
            last = band;
        } else if last.to == band.to || band.contains(last.to) {
            last = Band { from: last.from, ..band };
        } else {
            let allowed = format!("apart from the zone below it, which lifts to {}", last.to);
            return Err(Error::invalid("band", band, allowed));
        }
    }
    zones.push(last);
    Ok(zones)
}
