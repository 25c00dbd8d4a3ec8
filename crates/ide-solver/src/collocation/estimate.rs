//! How wrong a collocation solution may be.

use super::elimination::Solved;
use crate::curve::{Curve, Panel};
use crate::problem::Equation;
use crate::problem::coordinate::RESOLUTION;
use crate::quadrature::Kernel;

/// The tail's error is the change in v from the domain's end over this to its end. That bounds the
/// change beyond, if v's distance from its limit at least halves over that last third.
const TAIL_RATIO: f64 = 1.5;
/// The last coefficient may vanish by chance, so the one before counts too, divided by this.
/// Empirical: a cautious figure for the 0.9 to 1.2 digits a degree of the convergence study.
const USUAL_DECAY: f64 = 4.0;
/// On a panel of unit width, the integral of the Legendre polynomial of degree n − 1 is at most
/// 1/(4n), for n ≥ 4.
const INTEGRAL_DIVISOR: f64 = 4.0;
/// The last of n nodes is about 1.4/n² of the width from the panel's end. A kink 1/n² from the end
/// opens a gap in q there, and v lacks the triangle with that base and height.
const TRIANGLE: f64 = 0.5;
/// Three probes see at least half the peak of each of the first three harmonics, at any phase.
const PEAK_OVER_PROBES: f64 = 2.0;

/// Errors in v that can be read off one solution.
pub(super) struct LocalErrors {
    pub(super) panels: Vec<f64>,
    /// The part of each that is due to oscillations; see [`oscillation`].
    pub(super) oscillations: Vec<f64>,
    /// From ending the domain where it ends.
    pub(super) tail: f64,
}

impl LocalErrors {
    /// An error beyond `reach` counts only by what the equation carries back from there.
    /// Oscillations are looked for only if there is a `kernel`.
    pub(super) fn new(
        solved: &Solved,
        equation: &Equation<'_>,
        kernel: Option<&Kernel<'_>>,
        reach: f64,
    ) -> Self {
        let Solved { curve, transmission } = solved;
        let degree = curve.degree as f64;
        let tail_start = curve.far_end() / TAIL_RATIO;
        let (mut weight, mut tail_weight) = (1.0, 1.0);
        let (mut panels, mut oscillations) = (Vec::new(), Vec::new());
        for (m, panel) in curve.panels.iter().enumerate() {
            let last = |back: usize| panel.slope[curve.degree - back].abs();
            let truncation = last(1).max(last(2) / USUAL_DECAY) / (INTEGRAL_DIVISOR * degree);
            // No node sees a kink just short of the end at which v is given, but q then jumps there.
            let left = if panel.middle() > equation.drift.ceiling { m.wrapping_sub(1) } else { m };
            let jump = match curve.panels.get(left..left.wrapping_add(2)) {
                Some([left, right]) if left.hi == right.lo => {
                    false_jump(curve, equation, left, right)
                }
                _ => 0.0,
            };
            let error = panel.width() * truncation.max(TRIANGLE * jump / (degree * degree));
            let error = error.max(uncut_steps(curve, panel, equation));
            let oscillation =
                kernel.map_or(0.0, |kernel| oscillation(curve, panel, equation, kernel));
            let resolved = match panel.hi > 0.0 {
                true => (panel.hi / RESOLUTION).min(1.0),
                false if panel.is_sliver() => panel.width(),
                false => 1.0,
            };
            panels.push(error.max(oscillation) * weight * resolved);
            oscillations.push(if oscillation > error { oscillation * weight } else { 0.0 });
            if panel.lo <= tail_start {
                tail_weight = weight;
            }
            if panel.lo >= reach {
                weight *= transmission[m].abs().min(1.0);
            }
        }
        let untrended = |s: f64| curve.value(s) - equation.far_trend(s);
        let tail = tail_weight * (untrended(tail_start) - untrended(curve.far_end())).abs();
        Self { panels, oscillations, tail }
    }

    /// Those of the panels, and the tail.
    pub(super) fn relative_to(&self, scale: f64) -> Vec<f64> {
        self.panels.iter().chain([&self.tail]).map(|error| error / scale).collect()
    }

    /// The largest error of a panel, if it were made again after every transfer. That shifts all of
    /// v by one amount, on which two degrees can agree by chance.
    pub(super) fn repeated(&self, curve: &Curve, equation: &Equation<'_>) -> f64 {
        let top = curve.boundaries.top().max(equation.axis.line);
        // Nobody who is lifted only to where nothing grows ever meets a panel again.
        if equation.drift.at(top) == 0.0 || equation.price == 0.0 {
            return 0.0;
        }
        let transfer = equation.fixed_cost + equation.jumps.mean_loss() * top.exp();
        let transfers = (curve.value(top).abs() / transfer).min(equation.visits());
        let met = |(panel, error): (&Panel, &f64)| {
            error * (-equation.decay * (panel.lo - top).max(0.0)).exp()
        };
        transfers * curve.panels.iter().zip(&self.panels).map(met).fold(0.0, f64::max)
    }

    pub(super) fn largest(&self) -> f64 {
        self.panels.iter().copied().fold(self.tail, f64::max)
    }
}

/// How far the jump of q between two panels is from the true one. That is due to a step of f,
/// and to atoms of the law that land on a step of v. Where γ = 0, any jump may be true.
fn false_jump(curve: &Curve, equation: &Equation<'_>, left: &Panel, right: &Panel) -> f64 {
    let s = right.lo;
    let landed: f64 = curve.steps.iter().map(|&(at, size)| size * equation.landing_on(s, at)).sum();
    let relief = equation.running.fall_at(s);
    let (jump, drift) =
        (right.slope_at_start() - left.slope.iter().sum::<f64>(), equation.drift.at(s));
    if drift == 0.0 { 0.0 } else { (jump - (relief - equation.loss_rate * landed) / drift).abs() }
}

/// The error from jumps of q within a panel. It depends on how they fall between the nodes, so the
/// coefficients, and even two degrees, can hide it by chance.
fn uncut_steps(curve: &Curve, panel: &Panel, equation: &Equation<'_>) -> f64 {
    /// An atom this close to an end, relatively, is one that the panel was cut at.
    const AT_AN_END: f64 = 1e-12;
    let jumps = equation.jumps;
    let landing = |&(at, size): &(f64, f64)| {
        let margin = AT_AN_END * (panel.hi - at).abs().max(panel.hi);
        let first = jumps.atoms_up_to(panel.lo - at + margin);
        let end = jumps.atoms_up_to(panel.hi - at - margin).max(first);
        // Their errors have no common sign.
        let mass = jumps.discrete_tail(first) - jumps.discrete_tail(end);
        size.abs() * mass / ((end - first).max(1) as f64).sqrt()
    };
    let landed: f64 = curve.steps.iter().map(landing).sum();
    if landed == 0.0 {
        return 0.0;
    }
    let between_nodes =
        to_nearest_node(panel.width(), curve.degree) / equation.drift.at(panel.hi).abs();
    landed * (equation.loss_rate * between_nodes).min(1.0)
}

/// How far collocation misplaces a jump of q in a panel: half the mean spacing of its nodes.
fn to_nearest_node(width: f64, degree: usize) -> f64 {
    0.5 * width / degree as f64
}

/// The size of the oscillations in v that a wide panel fails to carry on.
///
/// Frequent losses of much the same size give v oscillations, one jump long, that fade only slowly. A
/// panel many jumps wide has no node within its first jump, so it fits the smooth trend perfectly at
/// any degree. Only the residual there shows what is missing.
fn oscillation(curve: &Curve, panel: &Panel, equation: &Equation<'_>, kernel: &Kernel<'_>) -> f64 {
    /// In jumps. Up to this width, the panel's own coefficients show an oscillation.
    /// Empirical: the 5 to 15 nodes of such a panel are about a jump apart, or closer.
    const WIDE: f64 = 6.0;
    /// In jumps, and unevenly spread, so that no low harmonic vanishes at all of them.
    const PROBES: [f64; 3] = [0.17, 0.44, 0.78];
    let jump = equation.typical_jump();
    if panel.width() < WIDE * jump {
        return 0.0;
    }
    let restoring =
        equation.hit_rate() + equation.discount_rate + equation.drift.at(panel.lo).abs() / jump;
    let residuals =
        PROBES.map(|probe| curve.residual(equation, kernel, panel.lo + probe * jump).abs());
    PEAK_OVER_PROBES * residuals.into_iter().fold(0.0, f64::max) / restoring
}

#[cfg(test)]
mod tests {
    use cashfloor_numerics::legendre::radau;

    use super::*;

    #[test]
    fn a_jump_is_misplaced_by_between_the_mean_and_the_largest_distance_to_a_node() {
        for degree in 5..=15 {
            let nearest = |i: i32| {
                let nodes = radau(degree).iter().map(|node| node.fraction);
                nodes.map(|node| (node - f64::from(i) / 1e3).abs()).fold(1.0, f64::min)
            };
            let mean = (0..1000).map(nearest).sum::<f64>() / 1e3;
            let largest = (0..1000).map(nearest).fold(0.0, f64::max);
            assert!((mean..largest).contains(&to_nearest_node(1.0, degree)), "{degree}");
        }
    }
}
