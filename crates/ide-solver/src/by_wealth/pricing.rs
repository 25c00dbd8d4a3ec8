//! What cover costs a household, and how much of it the household can afford.
//!
//! A contract is a depth t: no loss lowers log capital by more, so it protects d = x·e^(−t). Depth 0
//! is full cover, and an infinite depth is none.

use cashfloor_model::Process;
use cashfloor_model::internal::Jumps;
use cashfloor_numerics::root;

use crate::problem::Drift;

/// Newton's method takes at least a constant share off the excess premium, so this is never reached
/// before that is rounding error.
const MAX_STEPS: usize = 200;
/// A premium within this share of the surplus takes all of it.
const ROUNDING: f64 = 1e-12;
/// This far above the last tier, γ has reached its limit to rounding error.
const SETTLED: f64 = 40.0;

#[derive(Debug, Clone)]
pub(super) struct Pricing {
    /// The uninsured household.
    pub(super) process: Process,
    pub(super) drift: Drift,
    loading: f64,
    /// k = (1 + γ)(1 − a)c: the growth that is given up for a unit of expected claims.
    pub(super) price: f64,
}

impl Pricing {
    pub(super) fn new(process: Process, loading: f64) -> Self {
        let saved = process.scenario().household().saved_share();
        Self { drift: Drift::new(&process), process, loading, price: (1.0 + loading) * saved }
    }

    pub(super) fn jumps(&self) -> &Jumps {
        self.process.jumps()
    }

    /// λ E(d − xZ)⁺/x: the yearly claims of a unit of capital.
    fn claims(&self, depth: f64) -> f64 {
        if depth == f64::INFINITY {
            return 0.0;
        }
        self.process.loss_rate() * (-depth).exp() * self.jumps().shortfall(depth)
    }

    pub(super) fn premium_rate(&self, depth: f64) -> f64 {
        (1.0 + self.loading) * self.claims(depth)
    }

    /// What the premium takes from the drift of log capital.
    pub(super) fn drag(&self, depth: f64) -> f64 {
        self.price * self.claims(depth)
    }

    /// The least depth that leaves growth at or above 0 at `s`.
    pub(super) fn least_depth(&self, s: f64) -> f64 {
        let surplus = self.drift.at(s);
        if surplus <= 0.0 {
            return f64::INFINITY;
        }
        // The drag is convex in d/x, so Newton's method comes down from full cover monotonically.
        let mut depth = 0.0;
        for _ in 0..MAX_STEPS {
            let excess = self.drag(depth) - surplus;
            if excess <= ROUNDING * surplus {
                break;
            }
            let slope = self.price * self.process.loss_rate() * self.jumps().tail(depth);
            depth -= (-(excess * depth.exp() / slope).min(1.0)).ln_1p();
        }
        depth
    }

    /// The first s at which full cover is affordable. From there up, the cost is 0: a richer
    /// household can protect that level for less.
    pub(super) fn safety(&self) -> Option<f64> {
        let full = self.drag(0.0);
        let spare = |s: f64| self.drift.at(s) - full;
        let settled = self.drift.kinks().last().unwrap_or(0.0) + SETTLED;
        // γ is monotone within a tier, so there is one crossing before the first end that has it.
        let mut ends = [0.0].into_iter().chain(self.drift.kinks()).chain([settled]);
        let end = ends.find(|&s| spare(s) >= 0.0)?;
        if end == 0.0 { Some(end) } else { root(spare, 0.0, end, 0.0) }
    }
}
