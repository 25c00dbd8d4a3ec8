//! γ(s) = g(x)/x: how fast log capital moves between losses.

use cashfloor_model::Process;

use super::coordinate::Axis;

/// A stretch on which γ relaxes from `start` towards `rate`. If it is from −∞, then γ = `rate` +
/// `start`·e⁻ˢ.
#[derive(Debug, Clone, Copy)]
struct Stretch {
    from: f64,
    start: f64,
    rate: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Drift {
    /// One for each piece of g; never empty.
    stretches: Vec<Stretch>,
    /// Where γ turns negative; ∞ if it never does.
    pub(crate) ceiling: f64,
}

impl Drift {
    pub(crate) fn new(process: &Process) -> Self {
        let (axis, growth) = (Axis::new(process), process.growth_law());
        let stretches = growth.pieces().iter().map(|piece| Stretch {
            from: axis.log(piece.from),
            start: piece.gain / if piece.from > 0.0 { piece.from } else { axis.unit },
            rate: piece.slope,
        });
        let ceiling = growth.ceiling().map_or(f64::INFINITY, |ceiling| axis.log(ceiling));
        Self { stretches: stretches.collect(), ceiling }
    }

    /// γ(s).
    #[inline]
    pub(crate) fn at(&self, s: f64) -> f64 {
        match self.stretches.iter().rfind(|stretch| stretch.from <= s) {
            None => 0.0,
            Some(&Stretch { from: f64::NEG_INFINITY, start: 0.0, rate }) => rate,
            Some(&Stretch { from: f64::NEG_INFINITY, start, rate }) => rate + start * (-s).exp(),
            Some(&Stretch { from, start, rate }) => {
                // The plain exponential is quicker, and as good once nothing cancels.
                let back = from - s;
                if back > -0.5 {
                    start + (start - rate) * back.exp_m1()
                } else {
                    let left = back.exp();
                    start * left + rate * (1.0 - left)
                }
            }
        }
    }

    /// Whether some capital does not grow. Growth then starts from nothing, at s = 0.
    pub(crate) fn has_trap(&self) -> bool {
        self.stretches[0].from == 0.0
    }

    /// Whether `s` is below the start of growth.
    #[inline]
    pub(crate) fn is_trapped(&self, s: f64) -> bool {
        s < self.stretches[0].from
    }

    /// g(0), in units.
    pub(crate) fn gain_from_nothing(&self) -> f64 {
        self.stretches[0].start
    }

    /// The slope of g where growth starts.
    pub(crate) fn first_rate(&self) -> f64 {
        self.stretches[0].rate
    }

    /// The limit of γ.
    pub(crate) fn final_rate(&self) -> f64 {
        self.stretches[self.stretches.len() - 1].rate
    }

    /// Each of the [kinks](Self::kinks), with the change there in the slope of g.
    pub(crate) fn bends(&self) -> impl Iterator<Item = (f64, f64)> {
        self.stretches.windows(2).map(|pair| (pair[1].from, pair[1].rate - pair[0].rate))
    }

    /// Where γ has a kink above the start of growth, rising. A ceiling is one of these.
    pub(crate) fn kinks(&self) -> impl Iterator<Item = f64> {
        self.stretches[1..].iter().map(|stretch| stretch.from)
    }
}
