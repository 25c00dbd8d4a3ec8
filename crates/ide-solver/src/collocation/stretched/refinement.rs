//! The solution on one stretched panel, at rising levels until it meets the tolerance.

use super::layout::{Layout, MOST_STEPS, is_smooth, layout};
use super::rule::LEVELS;
use super::smooth_fit;
use super::stretch::Stretch;
use super::system::{System, Unknowns};
use crate::approximation::Approximation;
use crate::collocation::elimination::Solved;
use crate::collocation::estimate::LocalErrors;
use crate::collocation::mesh::FULL_REACH;
use crate::collocation::stopping::PolicyStep;
use crate::collocation::{EXTRA_DEGREES, Goal, Refinement};
use crate::curve::Curve;

/// A larger miss than by this factor is not worth a try at the next level.
const GAIN_OF_A_LEVEL: f64 = 100.0;

impl Refinement<'_> {
    /// The solution on one panel, if that meets the tolerance. The boundaries may improve even if not.
    pub(crate) fn on_one_panel(&mut self) -> Option<Approximation> {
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
