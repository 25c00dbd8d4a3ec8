//! Richardson's extrapolation, and its error.

use cashfloor_model::internal::Jumps;

use super::layer::Layer;

/// Jumps below 2⁻²⁴ of a cell have no variance that counts.
/// Their share of the first-order error is at most that, 6e-8; see [`unseen_share`].
const OCTAVES: usize = 24;

/// The value at `s`, less the error of first order.
pub(super) fn extrapolated(coarse: &Layer, fine: &Layer, s: f64) -> f64 {
    (2.0 * fine.value(s) - coarse.value(s)).max(0.0)
}

/// The largest error of the last two layers' extrapolation, relative to the cost at the floor. Each
/// layer halves the cells of the one before.
pub(super) fn error(jumps: &Jumps, [coarse, middle, fine]: [&Layer; 3]) -> f64 {
    let in_cell = |cell: &[f64]| {
        let unseen = unseen_share(jumps, cell[1] - cell[0]);
        let at = |&s: &f64| {
            let change = extrapolated(middle, fine, s) - extrapolated(coarse, middle, s);
            change.abs() + unseen * (fine.value(s) - middle.value(s)).abs()
        };
        cell.iter().map(at).fold(0.0, f64::max)
    };
    let largest = fine.nodes.windows(5).step_by(4).map(in_cell).fold(0.0, f64::max);
    largest / fine.scale() + fine.tail() + jumps.noise()
}

/// What no grid sees, as a share of the first-order error in a cell of this `width`.
///
/// A jump T within one cell is given the variance T·width in place of T². Extrapolation takes that to
/// 0, on every grid alike, so the share is E(T²; T < width)/(width·E min(T, width)).
fn unseen_share(jumps: &Jumps, width: f64) -> f64 {
    let (area, tail) = (jumps.area(width), jumps.tail(width));
    // E((T − t)⁺; T < width), whose integral is half the second moment.
    let excess = |t: f64| area - jumps.area(t) - (width - t) * tail;
    let (mut t, mut above, mut moment) = (width, 0.0, 0.0);
    for _ in 0..OCTAVES {
        t *= 0.5;
        let here = excess(t).max(0.0);
        moment += t * (here + above);
        above = here;
    }
    moment / (width * area).max(f64::MIN_POSITIVE)
}
