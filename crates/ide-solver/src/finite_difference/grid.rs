//! Where the nodes lie: evenly near the floor, and geometrically far from it.

use cashfloor_numerics::linspace;

use crate::problem::{Equation, RICH};

/// The grid goes far enough for this error, which no first-order solve comes near.
const TAIL_ERROR: f64 = 1e-7;
/// Below the floor, cells are even over this much log capital.
const EVEN_AMONG_THE_POOR: f64 = 0.5;
/// A node gives way to a landmark that is nearer than this.
const CROWDED: f64 = 1e-6;

/// About `count` nodes, rising. The bottom, the floor, the start of growth and any ceiling are nodes.
pub(super) fn nodes(equation: &Equation<'_>, count: usize) -> Vec<f64> {
    // No lift is larger than all that it could save, so the even part shrinks with that.
    let yearly = equation.loss_rate * equation.jumps.mean_loss()
        + equation.hit_rate() * equation.fixed_cost / equation.axis.floor_in_units()
        - equation.running.trend_at(RICH).min(0.0);
    let at_stake = yearly / equation.discount_rate;
    let even = 0.3 * at_stake.clamp(1e-4, 0.5);
    // Stopping growth at the far end costs γq/δ there, which may be far more than v itself.
    let magnification =
        1.0 + equation.decay * equation.drift.final_rate().abs() / equation.discount_rate;
    let line = equation.axis.line;
    let far = equation.far_end(line + at_stake.ln_1p(), TAIL_ERROR / magnification);

    let (up, down) =
        (((far - line) / even).ln_1p(), ((line - equation.bottom) / EVEN_AMONG_THE_POOR).ln_1p());
    let poor = (count as f64 * down / (up + down).max(2.0 * down)).ceil() as usize;
    let below = linspace(down, 0.0, poor + 1)
        .take(poor)
        .skip(1)
        .map(|u| line - EVEN_AMONG_THE_POOR * u.exp_m1());
    let above = linspace(0.0, up, count - poor).skip(1).map(|u| line + even * u.exp_m1());
    let ceiling = Some(equation.drift.ceiling).filter(|ceiling| ceiling.is_finite());
    let mut nodes = Vec::from_iter(equation.jump_points().chain(ceiling));
    let is_clear =
        |s: &f64| nodes.iter().all(|&landmark| landmark == line || (s - landmark).abs() > CROWDED);
    let others = Vec::from_iter(below.chain(above).filter(is_clear));
    nodes.push(equation.bottom);
    nodes.extend(others);
    nodes.sort_by(f64::total_cmp);
    nodes
}
