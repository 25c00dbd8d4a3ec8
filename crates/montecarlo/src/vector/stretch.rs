//! Capital, cut wherever the growth law, the rule or being poor changes.
//!
//! Within a stretch growth is affine, so the flow and its inverse are elementary. Both are written
//! as sums that do not cancel, whatever the slope, and without branches, for use in vector loops.

use cashfloor_model::{Process, Strategy};

use crate::math::{exp, exp_m1, ln_1p, min};

/// Stands for a slope of 0. The formulas then give their limits there, to the last bit.
const FLAT: f64 = 1e-100;

/// Which way capital moves between losses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Motion {
    Resting,
    Rising,
    /// Above a ceiling.
    Falling,
}

/// Capital in `[from, end)`, which no zone lifts, and where g(x) = `gain` + `slope`·(x − `from`).
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stretch {
    pub(crate) motion: Motion,
    pub(crate) from: f64,
    /// ∞ for the last stretch. It equals `from` where a zone starts at 0.
    pub(crate) end: f64,
    pub(crate) gain: f64,
    end_gain: f64,
    /// Never 0.
    pub(crate) slope: f64,
    /// Where the line of g crosses 0.
    pub(crate) zero: f64,
    /// The top and the target of the zone that starts at `end`, if one does.
    pub(crate) zone: Option<(f64, f64)>,
}

/// The stretches from 0 upwards. None lies on both sides of the floor.
pub(crate) fn stretches(process: &Process, strategy: &Strategy) -> Vec<Stretch> {
    let growth = process.growth_law();
    let mut zones = strategy.lifts().filter(|&(from, until, _)| from < until).peekable();
    let cuts = || growth.pieces().iter().map(|piece| piece.from).chain([process.floor()]);
    let gain = |x: f64| if Some(x) == growth.ceiling() { 0.0 } else { growth.at(x.min(f64::MAX)) };
    let (mut stretches, mut from) = (Vec::new(), 0.0);
    while from < f64::INFINITY {
        let cut = cuts().filter(|&cut| cut > from).fold(f64::INFINITY, f64::min);
        let zone = zones.next_if(|zone| zone.0 <= cut);
        let end = zone.map_or(cut, |zone| zone.0);
        let piece = growth.pieces().iter().rfind(|piece| piece.from <= from);
        let slope = piece.map(|piece| piece.slope).filter(|&slope| slope != 0.0).unwrap_or(FLAT);
        stretches.push(Stretch {
            motion: match piece {
                None => Motion::Resting,
                _ if growth.ceiling().is_some_and(|ceiling| from >= ceiling) => Motion::Falling,
                _ => Motion::Rising,
            },
            from,
            end,
            gain: gain(from),
            end_gain: gain(end),
            slope,
            zero: piece.map_or(0.0, |piece| piece.from - piece.gain / slope),
            zone: zone.map(|(_, until, to)| (until, to)),
        });
        from = zone.map_or(end, |zone| zone.1);
    }
    stretches
}

/// Every positive capital at which one of `stretches` starts or ends, rising.
pub(crate) fn edges(stretches: &[Stretch]) -> Vec<f64> {
    let mut edges: Vec<_> = stretches.iter().flat_map(|s| [s.from, s.end]).collect();
    edges.retain(|&edge| edge > 0.0 && edge.is_finite());
    edges.dedup();
    edges
}

impl Stretch {
    /// The same in another `unit` of money.
    pub(crate) fn in_units_of(self, unit: f64) -> Self {
        let [from, end, gain, end_gain, zero] =
            [self.from, self.end, self.gain, self.end_gain, self.zero].map(|money| money / unit);
        let zone = self.zone.map(|(until, to)| (until / unit, to / unit));
        Self { from, end, gain, end_gain, zero, zone, ..self }
    }

    /// Its parts below and above `capital`.
    pub(crate) fn split_at(self, capital: f64) -> [Self; 2] {
        let gain = self.gain + self.slope * (capital - self.from);
        [
            Self { end: capital, end_gain: gain, zone: None, ..self },
            Self { from: capital, gain, ..self },
        ]
    }

    /// The capital after `years` within the stretch, for one that starts `height` above `from`.
    #[inline(always)]
    pub(crate) fn capital_after(&self, height: f64, years: f64) -> f64 {
        let exponent = self.slope * years;
        self.from + (height * exp(exponent) + self.gain / self.slope * exp_m1(exponent))
    }

    /// The years to rise from `height` above `from` to `end`; ∞ if growth is 0 at either.
    #[inline(always)]
    pub(crate) fn years_to_rise(&self, height: f64) -> f64 {
        let slowest = min(self.gain + self.slope * height, self.end_gain);
        self.years_to_cover((self.end - self.from - height).abs(), slowest)
    }

    /// The years to fall from `height` to `from`; ∞ if that is the ceiling.
    #[inline(always)]
    pub(crate) fn years_to_fall(&self, height: f64) -> f64 {
        self.years_to_cover(height, min(-self.gain - self.slope * height, -self.gain))
    }

    /// Speed changes exponentially in time, so the time is the log of the ratio of the speeds at the
    /// two ends, over the slope.
    #[inline(always)]
    fn years_to_cover(&self, distance: f64, slowest: f64) -> f64 {
        let rate = self.slope.abs();
        let years = ln_1p(rate * distance / slowest) * (1.0 / rate);
        if slowest > 0.0 { years } else { f64::INFINITY }
    }
}
