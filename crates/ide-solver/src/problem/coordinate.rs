//! The solver's coordinate, s = ln(capital/unit), and its unit of money.
//!
//! The unit is the capital at which growth starts. V is singular there, and s keeps its digits near 0.
//! Under the paper's law that is the floor. If all capital grows, the unit is the floor too.

use cashfloor_model::Process;

/// Between the start of growth and this far above it, the last bit of the capital changes the cost by
/// more than any tolerance if (λ + δ)/r is small. Errors there count only by their effect on the rest.
pub(crate) const RESOLUTION: f64 = 1e-12;

/// The map between capital and s.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Axis {
    pub(crate) unit: f64,
    pub(crate) floor: f64,
    /// s at the floor.
    pub(crate) line: f64,
}

impl Axis {
    pub(crate) fn new(process: &Process) -> Self {
        let (start, floor) = (process.growth_law().start(), process.floor());
        let axis = Self { unit: if start > 0.0 { start } else { floor }, floor, line: 0.0 };
        Self { line: axis.log(floor), ..axis }
    }

    /// s, which is −∞ for no capital.
    #[inline]
    pub(crate) fn log(&self, capital: f64) -> f64 {
        if capital < self.unit {
            -log_ratio(self.unit, capital.max(0.0))
        } else {
            log_ratio(capital, self.unit)
        }
    }

    /// The least lift above the start of growth can save much, so it is never rounded away.
    pub(crate) fn capital(&self, s: f64) -> f64 {
        let least = if s > 0.0 { self.unit.next_up() } else { 0.0 };
        if s == self.line { self.floor } else { (self.unit * s.exp()).max(least) }
    }

    /// The floor, in units.
    pub(crate) fn floor_in_units(&self) -> f64 {
        self.floor / self.unit
    }
}

/// ln(capital/floor), or 0 below the floor. It keeps its digits just above the floor.
#[inline]
pub(crate) fn log_ratio(capital: f64, floor: f64) -> f64 {
    if capital <= floor {
        0.0
    } else if capital < 1.01 * floor {
        ((capital - floor) / floor).ln_1p()
    } else if (capital / floor).is_finite() {
        (capital / floor).ln()
    } else {
        capital.ln() - floor.ln()
    }
}

/// e^hi − e^lo, without cancellation.
pub(crate) fn lift(lo: f64, hi: f64) -> f64 {
    /// From further down, the product below could be 0 times ∞.
    const DEEP: f64 = -300.0;
    if lo < DEEP { hi.exp() - lo.exp() } else { lo.exp() * (hi - lo).exp_m1() }
}
