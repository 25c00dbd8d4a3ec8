//! The solver's coordinate, s = ln(capital/floor), with the floor as the unit of money.

/// Between the floor and this far above it, the last bit of the capital changes the cost by more
/// than any tolerance if (λ + δ)/r is small. Errors there count only by their effect on the rest.
pub(crate) const RESOLUTION: f64 = 1e-12;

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
    lo.exp() * (hi - lo).exp_m1()
}
