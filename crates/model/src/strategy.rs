//! When to transfer, and how much.

use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, de};

use crate::Error;
use crate::limits::{self, at_most};

/// Leaves room to add and discount transfers without overflow.
const LARGEST_LEVEL: f64 = 1e60;

/// A stretch `[from, to)` of capital within which a household is lifted to `to`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Band {
    from: f64,
    to: f64,
}

impl Band {
    /// The band `[from, to)`.
    pub fn new(from: f64, to: f64) -> Result<Self, Error> {
        if !(from > 0.0 && from < to && to <= LARGEST_LEVEL) {
            return Err(Error::invalid(
                "band",
                format!("{from}:{to}"),
                "FROM:TO with 0 < FROM < TO ≤ 1e60",
            ));
        }
        Ok(Self { from, to })
    }

    /// The lowest capital that is lifted.
    pub fn from(&self) -> f64 {
        self.from
    }

    /// The capital that it is lifted to.
    pub fn to(&self) -> f64 {
        self.to
    }
}

/// Reads `FROM:TO`.
impl FromStr for Band {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let number = |part: &str| part.trim().parse().ok();
        match text.split_once(':').map(|(from, to)| (number(from), number(to))) {
            Some((Some(from), Some(to))) => Self::new(from, to),
            _ => Err(Error::invalid("band", format!("{text:?}"), "FROM:TO, such as 32:47")),
        }
    }
}

/// Reads `{from, to}`, as it is serialised, or the text `FROM:TO`.
impl<'de> Deserialize<'de> for Band {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, deny_unknown_fields, expecting = "a band is FROM:TO, or has from and to")]
        enum Given {
            Text(String),
            Ends { from: f64, to: f64 },
        }
        let band = match Given::deserialize(deserializer)? {
            Given::Text(text) => text.parse(),
            Given::Ends { from, to } => Self::new(from, to),
        };
        band.map_err(de::Error::custom)
    }
}

/// A rule that lifts any capital below a threshold to it, and any capital within a band to the
/// band's top, whether a loss or growth brought it there.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Strategy {
    threshold: f64,
    bands: Vec<Band>,
}

impl Strategy {
    /// A threshold with `bands` above it, in any order.
    ///
    /// Zones may not overlap. Those that touch are joined, since a lift to the top of one starts
    /// the next.
    pub fn new(threshold: f64, mut bands: Vec<Band>) -> Result<Self, Error> {
        if !(threshold > 0.0 && threshold <= LARGEST_LEVEL) {
            return Err(Error::invalid("threshold", threshold, "a positive amount, at most 1e60"));
        }
        at_most("band", "bands", bands.len(), limits::BANDS)?;
        bands.sort_by(|a, b| a.from.total_cmp(&b.from));
        let mut strategy = Self { threshold, bands: Vec::new() };
        for band in bands {
            let top =
                strategy.bands.last_mut().map_or(&mut strategy.threshold, |last| &mut last.to);
            if band.from < *top {
                let allowed =
                    format!("clear of the threshold and the other bands, so from {top} up");
                return Err(Error::invalid("band", format!("{}:{}", band.from, band.to), allowed));
            } else if band.from == *top {
                *top = band.to;
            } else {
                strategy.bands.push(band);
            }
        }
        Ok(strategy)
    }

    /// The level that all lower capital is lifted to.
    pub fn threshold(&self) -> f64 {
        self.threshold
    }

    /// The bands above the threshold, rising.
    pub fn bands(&self) -> &[Band] {
        &self.bands
    }

    /// The capital of a household just after the rule is applied to `capital`.
    #[inline]
    pub fn target(&self, capital: f64) -> f64 {
        let band = self.bands.iter().find(|band| (band.from..band.to).contains(&capital));
        band.map_or(capital.max(self.threshold), |band| band.to)
    }

    /// What a household with `capital` is paid at once.
    #[inline]
    pub fn transfer(&self, capital: f64) -> f64 {
        self.target(capital) - capital
    }
}
