//! γ(s) = g(x)/x: how fast log capital rises between losses.

use cashfloor_model::Process;

use super::coordinate::log_ratio;

/// A stretch on which γ relaxes from `start` towards `rate`.
#[derive(Debug, Clone, Copy)]
struct Stretch {
    from: f64,
    start: f64,
    rate: f64,
}

/// One stretch for each piece of g, from the floor upwards; never empty.
#[derive(Debug, Clone)]
pub(crate) struct Drift(Vec<Stretch>);

impl Drift {
    pub(crate) fn new(process: &Process) -> Self {
        let stretches = process.growth_law().pieces().iter().map(|piece| Stretch {
            from: log_ratio(piece.from, process.floor()),
            start: piece.gain / piece.from,
            rate: piece.slope,
        });
        Self(stretches.collect())
    }

    /// γ(s).
    #[inline]
    pub(crate) fn at(&self, s: f64) -> f64 {
        self.0.iter().rfind(|stretch| stretch.from <= s).map_or(0.0, |stretch| {
            // The plain exponential is quicker, and as good once nothing cancels.
            let back = stretch.from - s;
            let progress = if back > -0.5 { -back.exp_m1() } else { 1.0 - back.exp() };
            stretch.start * (1.0 - progress) + stretch.rate * progress
        })
    }

    /// The slope of γ at the floor.
    pub(crate) fn first_rate(&self) -> f64 {
        self.0[0].rate
    }

    /// The limit of γ.
    pub(crate) fn final_rate(&self) -> f64 {
        self.0[self.0.len() - 1].rate
    }

    /// Where γ has a kink, rising.
    pub(crate) fn kinks(&self) -> impl Iterator<Item = f64> {
        self.0[1..].iter().map(|stretch| stretch.from)
    }
}
