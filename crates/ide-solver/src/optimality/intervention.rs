//! The intervention operator: MV is the value of the best transfer from each capital.

use crate::problem::Equation;
use crate::problem::coordinate::lift;

/// The levels that a transfer might aim at, each with v there: the local minima of V(z) + z where
/// the strategy waits.
pub(super) struct Intervention<'a> {
    pub(super) equation: &'a Equation<'a>,
    pub(super) levels: Vec<(f64, f64)>,
}

impl Intervention<'_> {
    /// The value at `s` of lifting to `to`, where v is `value`.
    pub(super) fn lifting(&self, s: f64, (to, value): (f64, f64)) -> f64 {
        self.equation.fixed_cost + self.equation.price * lift(s, to) + value
    }

    /// The best level from `s`, and the value of lifting to it; `s` and ∞ if there is none above.
    pub(super) fn best(&self, s: f64) -> (f64, f64) {
        let above = self.levels.iter().filter(|level| level.0 >= s);
        let values = above.map(|&level| (level.0, self.lifting(s, level)));
        values.fold((s, f64::INFINITY), |best, other| if other.1 < best.1 { other } else { best })
    }
}
