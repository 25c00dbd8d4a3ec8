//! The first mesh: one panel of high degree, in a coordinate that is stretched towards the trigger.
//!
//! Where v is smooth above the trigger, some 30 unknowns do the work of 100 on ordinary panels, and all
//! quadrature weights can be made once. The error estimate and the optimality check are the usual
//! ones. If either is not satisfied, the panel is split into an ordinary mesh, and refinement goes on.

mod rule;
mod smooth_fit;
mod stretch;
mod system;

use rule::LEVELS;
pub(super) use smooth_fit::first_guess;
use stretch::Stretch;
use system::{Layout, System, Unknowns};

use super::elimination::Solved;
use super::estimate::LocalErrors;
use super::stopping::PolicyStep;
use super::{EXTRA_DEGREES, FULL_REACH, Goal, Refinement};
use crate::approximation::Approximation;
use crate::curve::Curve;
use crate::problem::{Boundaries, Equation};

/// Boundaries that need more steps than this are left to the ordinary mesh.
const MOST_STEPS: usize = 8;

/// A larger miss than by this factor is not worth a try at the next level.
const GAIN_OF_A_LEVEL: f64 = 100.0;

/// Whether neither the law nor growth gives v a kink. Its one singular point is then s = 0.
fn is_smooth(equation: &Equation<'_>) -> bool {
    let (jumps, drift) = (equation.jumps, &equation.drift);
    let is_plain = drift.has_trap() && equation.kinks().next().is_none();
    is_plain && equation.discount_rate > 0.0 && jumps.atoms().is_empty() && jumps.kinks().is_empty()
}

/// A panel on which `boundaries` wait as `far` as that, if one will do.
fn layout(equation: &Equation<'_>, boundaries: &Boundaries, far: f64) -> Option<Layout> {
    /// Widths keep three bits, so that like scenarios have the same one and share its quadrature.
    const DROPPED: u64 = (1 << 49) - 1;
    let trigger = Some(boundaries.trigger()).filter(|_| boundaries.count() == 2)?;
    let width = Some(f64::from_bits(((far - trigger).to_bits() | DROPPED) + 1))
        .filter(|&it| it < FULL_REACH)?;
    let stretch = match trigger {
        0.0 => Stretch::smoothing(equation.singular_exponent()),
        _ => Stretch::clear_of(width, trigger),
    };
    Some(Layout { stretch: stretch?, width })
}

impl Refinement<'_> {
    /// The solution on one panel, if that meets the tolerance. The boundaries may improve even if not.
    pub(super) fn on_one_panel(&mut self) -> Option<Approximation> {
        let (equation, layout) = (self.equation, self.one_panel()?);
        // The lowest level that usually meets the tolerance.
        let level = 1
            + [1e-6, 2e-10].iter().filter(|&&reached| self.tolerance < reached).count()
            + usize::from(matches!(layout.stretch, Stretch::Power(_)));
        let mut coarse = self.settle(System::get(equation, &self.kernel, layout, level))?;
        for (level, &(size, _)) in LEVELS.iter().enumerate().skip(level + 1) {
            let system = System::get(equation, &self.kernel, layout, level);
            self.work.collocation_solves += 1;
            let fine = system.solve(equation, &self.boundaries)?;
            let error =
                system.difference(&fine, &coarse).max(system.quadrature_error(equation, &fine));
            let at_floor = fine.start() + equation.price * self.boundaries.trigger().exp_m1();
            let excess = error / (self.tolerance * at_floor.abs().max(equation.least_scale));
            if excess > 1.0 {
                coarse = Some(fine).filter(|_| excess < GAIN_OF_A_LEVEL)?;
                continue;
            }
            let curve = system.curve(equation, &self.boundaries, &fine);
            let solved = Solved { transmission: vec![1.0; curve.panels.len()], curve };
            let error = error.max(LocalErrors::new(&solved, equation, None, FULL_REACH).largest());
            let mut found = self.verify(solved.curve, error, FULL_REACH);
            found.work.nodes = size;
            return Some(found).filter(|it| it.error.max(it.edge_error) <= self.tolerance);
        }
        None
    }

    /// The panel for the present boundaries. One that starts at the singular point gives no slope there.
    fn one_panel(&self) -> Option<Layout> {
        let has_room =
            self.max_panels * (self.degree + EXTRA_DEGREES) >= LEVELS[LEVELS.len() - 1].0;
        let is_clear = self.boundaries.trigger() > 0.0 || self.goal == Goal::Values;
        let is_suited = has_room && is_clear && is_smooth(self.equation);
        is_suited
            .then(|| layout(self.equation, &self.boundaries, self.mesh.far_end(&self.boundaries)))?
    }

    /// Moves the boundaries until they settle, and returns the value of the last but one.
    fn settle(&mut self, system: &System) -> Option<Unknowns> {
        let (equation, mut last_move) = (self.equation, f64::INFINITY);
        for _ in 0..MOST_STEPS {
            self.work.collocation_solves += 1;
            let unknowns = system.solve(equation, &self.boundaries)?;
            let step = match self.goal {
                Goal::Verify | Goal::Evaluate | Goal::Values => return Some(unknowns),
                Goal::Optimize if equation.fixed_cost > 0.0 => {
                    self.improve_within(&system.curve(equation, &self.boundaries, &unknowns))?
                }
                Goal::Optimize => {
                    let next = smooth_fit::step(equation, &self.boundaries, unknowns.start())?;
                    let moved = next.distance(&self.boundaries);
                    self.boundaries = next;
                    PolicyStep { moved, saving: f64::INFINITY, is_kinked: false }
                }
            };
            if step.has_settled(last_move, self.tolerance) {
                return Some(unknowns);
            }
            last_move = step.moved;
        }
        None
    }

    /// A step of policy iteration, unless it leads to a strategy that the panel cannot
    /// hold. So rough a solution may have invented that, and the ordinary mesh is to decide.
    fn improve_within(&mut self, curve: &Curve) -> Option<PolicyStep> {
        let step = self.improve(curve);
        let fits = self.one_panel().is_some() && self.boundaries.top() < 0.5 * curve.far_end();
        if !fits {
            self.boundaries = curve.boundaries.clone();
        }
        fits.then_some(step)
    }
}
