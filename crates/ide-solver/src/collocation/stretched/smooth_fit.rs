//! A quick step towards the best threshold, where transfers have no fixed cost.
//!
//! The value of a lift is stationary in the threshold, and at the best one H = 0. So a step to the zero
//! of H converges quadratically, as policy iteration does, and reads only one number of a solve. It
//! finds no band and proves nothing: the optimality check still follows.

use super::layout::{MOST_STEPS, is_smooth, layout};
use super::system::System;
use crate::Work;
use crate::linear::Affine;
use crate::problem::coordinate::lift;
use crate::problem::{Boundaries, Equation};
use crate::quadrature::Kernel;

/// A threshold within about 1e-5 of the best, from solves at the lowest level. `None` if the problem is
/// not of that kind, or if the floor rule may be best.
pub(crate) fn first_guess(
    equation: &Equation<'_>,
    kernel: &Kernel<'_>,
    work: &mut Work,
) -> Option<Boundaries> {
    /// The paper's thresholds are up to twice the floor.
    const START: f64 = 0.3;
    /// The next move would be about the square of this.
    const NEAR: f64 = 5e-3;
    /// For the domain's end, which matters less at the threshold than further out.
    const TOLERANCE: f64 = 1e-6;
    let is_suited = is_smooth(equation) && equation.fixed_cost == 0.0;
    let mut boundaries = is_suited.then(|| Boundaries::threshold(f64::NEG_INFINITY, START))?;
    let layout = layout(equation, &boundaries, equation.far_end(START, TOLERANCE))?;
    let system = System::get(equation, kernel, layout, 0);
    for _ in 0..MOST_STEPS {
        work.collocation_solves += 1;
        let unknowns = system.solve(equation, &boundaries)?;
        let next = step(equation, &boundaries, unknowns.start())?;
        if next.distance(&boundaries) <= NEAR {
            let error = system.quadrature_error(equation, &unknowns);
            return (error <= NEAR * unknowns.start().abs()).then_some(next);
        }
        boundaries = next;
    }
    None
}

/// The better strategy, given the `value` at the threshold of `boundaries`. `None` if H does not fall
/// there, so that no threshold nearby is best.
pub(super) fn step(
    equation: &Equation<'_>,
    boundaries: &Boundaries,
    value: f64,
) -> Option<Boundaries> {
    /// H is nearly affine in capital, so its slope is taken over this share of the threshold.
    const SHORT: f64 = 1e-4;
    /// From far off, a step changes the threshold's distance from the floor by at most this factor.
    const LONGEST: f64 = 3.0;
    let threshold = boundaries.trigger();
    let lifted = value + equation.outlay(equation.bottom, threshold);
    let cutoff = equation.best_cutoff(lifted);
    let cutoff_step = equation.cutoff_step(cutoff, Affine::constant(lifted)).particular;
    let advantage = |s: f64| {
        let jump = equation.lift_jump(s, cutoff, s) - cutoff_step * equation.step_weight(s, cutoff);
        let value = value + equation.price * lift(s, threshold);
        equation.row(s).residual(-equation.price * s.exp(), value, jump)
    };
    let (lower, here) = (threshold * (1.0 - SHORT), advantage(threshold));
    let fall = Some((advantage(lower) - here) / lift(lower, threshold)).filter(|&it| it > 0.0)?;
    let next = (threshold.exp_m1() + here / fall).max(0.0).ln_1p();
    Some(Boundaries::threshold(cutoff, next.clamp(threshold / LONGEST, threshold * LONGEST)))
}
