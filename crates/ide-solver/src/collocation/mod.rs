//! Adaptive collocation: solve, improve the strategy, refine the mesh, and repeat.
//!
//! The loop works at a low degree. Once that has settled, the same mesh is solved at a higher
//! degree. The higher one is returned, and the difference between the two is the error estimate.
//!
//! For the method, see Brunner, *Collocation Methods for Volterra Integral and Related Functional
//! Differential Equations* (2004).

mod breakpoints;
mod dense;
mod discretisation;
mod elimination;
mod estimate;
mod history;
mod mesh;
mod stopping;
mod stretched;

use cashfloor_numerics::legendre::MAX_DEGREE;
pub(crate) use discretisation::Discretisation;
use discretisation::FarFieldTolerance;
use elimination::Solved;
use estimate::LocalErrors;
use mesh::{FULL_REACH, Mesh};
use stopping::{Effort, MOST_NODES, MOST_WEIGHINGS, NEGLIGIBLE, PolicyStep, Target};

use crate::approximation::Approximation;
use crate::curve::Curve;
use crate::optimality::OptimalityCheck;
use crate::options::Compromise;
use crate::problem::{Boundaries, Equation};
use crate::quadrature::Kernel;
use crate::{Error, Options, Work, finite_difference};

/// Looser tolerances save next to nothing, and could miss a narrow band.
const LOOSEST: f64 = 1e-5;
/// How many degrees the returned solution has over the one that it is compared with.
/// Each gains about a digit in the convergence study, so the difference is the lower one's error.
const EXTRA_DEGREES: usize = 4;
/// Past this many panels the far field is rough, and accuracy is sought only where it is needed.
const MANY_PANELS: usize = 150;
/// Accuracy is always sought this far, in log capital, above the highest boundary or kink: a
/// millionfold.
const LEAST_REACH: f64 = 13.82;

/// The higher degree smooths the atoms this much less, so that the error estimate sees the effect.
/// The difference then holds nine tenths of it.
const LESS_SMOOTHING: f64 = 0.1;

/// What is being solved for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The best strategy and its cost.
    Optimize,
    /// The value of a given strategy, and whether it is the best.
    Verify,
    /// The value of a given strategy.
    Evaluate,
    /// The same, though its slope may be far off just above the floor.
    Values,
}

/// The best strategy and its value.
pub(crate) fn solve(equation: &Equation<'_>, options: &Options) -> Result<Approximation, Error> {
    let found = Refinement::optimal(equation, options)?.run()?;
    if found.violations.is_empty() {
        return Ok(found);
    }
    // Far from the optimum, the steps of the boundaries can overshoot and cycle.
    let nearer = finite_difference::find_shape_finely(equation)?;
    let again = Refinement::new(equation, nearer, Goal::Optimize, options).run()?;
    Ok(if again.error < found.error { again } else { found })
}

pub(crate) struct Refinement<'a> {
    equation: &'a Equation<'a>,
    kernel: Kernel<'a>,
    mesh: Mesh<'a>,
    boundaries: Boundaries,
    goal: Goal,
    tolerance: f64,
    degree: usize,
    max_panels: usize,
    compromise: Option<Compromise>,
    needed_reach: f64,
    /// That of the lower degree. It is none until a first solve has shown how large v is.
    far_field: FarFieldTolerance,
    work: Work,
}

impl<'a> Refinement<'a> {
    /// Towards the value of given `boundaries`.
    pub(crate) fn new(
        equation: &'a Equation<'a>,
        boundaries: Boundaries,
        goal: Goal,
        options: &Options,
    ) -> Self {
        let kernel = Kernel::new(equation.jumps);
        Self::starting(equation, kernel, boundaries, goal, options, Work::default())
    }

    /// Towards the best strategy, from a first guess at it.
    pub(crate) fn optimal(equation: &'a Equation<'a>, options: &Options) -> Result<Self, Error> {
        let (kernel, mut work) = (Kernel::new(equation.jumps), Work::default());
        let guess = match stretched::first_guess(equation, &kernel, &mut work) {
            Some(guess) => guess,
            None => finite_difference::find_shape(equation, &mut work)?,
        };
        Ok(Self::starting(equation, kernel, guess, Goal::Optimize, options, work))
    }

    fn starting(
        equation: &'a Equation<'a>,
        kernel: Kernel<'a>,
        boundaries: Boundaries,
        goal: Goal,
        options: &Options,
        work: Work,
    ) -> Self {
        let tolerance = options.tolerance().min(LOOSEST);
        let degree = ((2.0 - tolerance.log10()).round() as usize).min(MAX_DEGREE - EXTRA_DEGREES);
        let top = equation.kinks().fold(boundaries.top().max(equation.axis.line), f64::max);
        let needed_reach = equation.axis.log(options.largest_capital()).max(top + LEAST_REACH);
        Self {
            equation,
            kernel,
            mesh: Mesh::new(equation, &boundaries, tolerance, needed_reach.min(FULL_REACH)),
            boundaries,
            goal,
            tolerance,
            degree,
            max_panels: options.nodes().unwrap_or(MOST_NODES) / (degree + EXTRA_DEGREES),
            compromise: options.compromise(),
            needed_reach,
            far_field: FarFieldTolerance::default(),
            work,
        }
    }

    /// Starts with the `cuts` that a like problem needed, which usually saves a round.
    pub(crate) fn cut_at(mut self, cuts: &[f64]) -> Self {
        self.mesh.cut_at(cuts);
        self
    }

    pub(crate) fn run(&mut self) -> Result<Approximation, Error> {
        self.on_one_panel().map_or_else(|| self.on_ordinary_panels(), Ok)
    }

    /// Refines until the tolerance is met, or nothing more can be done; see [`stopping`].
    pub(crate) fn on_ordinary_panels(&mut self) -> Result<Approximation, Error> {
        let mut target = Target::new(self.tolerance, self.equation.noise, self.mesh.is_smooth());
        let (mut effort, mut last_move) = (Effort::default(), f64::INFINITY);
        self.sketch()?;
        loop {
            let solved = self.collocate(self.degree)?;
            let curve = &solved.curve;
            let mut errors = self.local_errors(&solved, !target.assumes_smoothness());
            let step = self.improve(curve);
            let scale = curve.scale(self.equation);
            let local = errors.relative_to(scale);
            let is_large = curve.panels.len() >= self.room();
            if let Some(compromise) = self.compromise.take_if(|_| is_large) {
                target.relax(compromise.tolerance.min(LOOSEST));
            }
            let threshold = target.refinement_threshold(&local);
            self.far_field = FarFieldTolerance { scale, error: target.smoothing() };
            effort.add_round(curve.panels.len() * self.degree);
            if effort.is_spent(self.kernel.quadratures()) {
                return self.conclude(curve);
            }

            let settled = step.has_settled(last_move, self.tolerance);
            last_move = step.moved;
            if !settled {
                self.refine(curve, &errors, threshold.max(step.useful_error()));
                continue;
            }
            if self.refine(curve, &errors, threshold) {
                continue;
            }

            let mut found = self.conclude(curve)?;
            found.error = found.error.max(target.usual_error(&local));
            if target.is_met(found.error, found.edge_error) {
                return Ok(found);
            }
            if target.assumes_smoothness() {
                errors = self.local_errors(&solved, true);
            }
            let local = errors.relative_to(scale);
            target.tighten(found.error, &local);
            self.far_field.error = target.smoothing();
            // The boundaries' last step may have changed the mesh, and the errors are then those of
            // another.
            let is_same_mesh = found.curve.panels.len() == curve.panels.len()
                && found.curve.boundaries.count() == curve.boundaries.count();
            let is_finest =
                is_same_mesh && !self.refine(curve, &errors, target.refinement_threshold(&local));
            if is_finest && !target.may_wait_for(found.edge_error) {
                return Ok(found);
            }
        }
    }

    /// Brings the boundaries near their optimum by cheap solves at a low degree.
    fn sketch(&mut self) -> Result<(), Error> {
        /// The next move will be about the square of this, which the true degree makes in one step.
        const NEAR: f64 = 3e-3;
        const MOST_STEPS: usize = 3;
        const DEGREE: usize = 5;
        const TOLERANCE: f64 = 1e-3;
        if self.goal != Goal::Optimize || self.boundaries == Boundaries::floor(self.equation) {
            return Ok(());
        }
        let start = self.boundaries.clone();
        let mut mesh = self.mesh.loosened(TOLERANCE);
        std::mem::swap(&mut self.mesh, &mut mesh);
        for _ in 0..MOST_STEPS {
            let curve = self.collocate(DEGREE)?.curve;
            if self.improve(&curve).moved <= NEAR {
                break;
            }
        }
        self.mesh = mesh;
        // A new shape from so rough a solution may be its invention.
        if self.boundaries.count() != start.count() {
            self.boundaries = start;
        }
        Ok(())
    }

    fn local_errors(&self, solved: &Solved, with_oscillations: bool) -> LocalErrors {
        let kernel = with_oscillations.then_some(&self.kernel);
        LocalErrors::new(solved, self.equation, kernel, self.reach(&solved.curve))
    }

    /// The optimum at a fixed degree on the present mesh, with no error estimate.
    pub(crate) fn at_degree(&mut self, degree: usize) -> Result<Approximation, Error> {
        /// Enough for the boundaries to settle on this degree's own optimum.
        const STEPS: usize = 2;
        let start = self.boundaries.clone();
        self.far_field = FarFieldTolerance::default();
        let mut curve = self.collocate(degree.clamp(2, MAX_DEGREE))?.curve;
        for _ in 0..STEPS {
            self.improve(&curve);
            curve = self.collocate(curve.degree)?.curve;
        }
        self.boundaries = start;
        let work = self.work(&curve);
        Ok(Approximation {
            scale: curve.scale(self.equation),
            curve,
            error: f64::INFINITY,
            edge_error: f64::INFINITY,
            reach: 0.0,
            violations: Vec::new(),
            cuts: Vec::new(),
            work,
        })
    }

    fn collocate(&mut self, degree: usize) -> Result<Solved, Error> {
        self.work.collocation_solves += 1;
        let spans = self.mesh.lay_out(&self.boundaries);
        let error = self.far_field.error * if degree > self.degree { LESS_SMOOTHING } else { 1.0 };
        let (equation, kernel, far_field) =
            (self.equation, &self.kernel, FarFieldTolerance { error, ..self.far_field });
        Discretisation { equation, kernel, boundaries: &self.boundaries, degree, far_field }
            .solve(&spans)
    }

    /// The most panels that the mesh may have for now.
    fn room(&self) -> usize {
        let modest = self.compromise.map(|it| it.nodes / (self.degree + EXTRA_DEGREES));
        modest.unwrap_or(usize::MAX).min(self.max_panels)
    }

    fn reach(&self, curve: &Curve) -> f64 {
        if curve.panels.len() > MANY_PANELS { self.needed_reach } else { FULL_REACH }
    }

    fn work(&self, curve: &Curve) -> Work {
        Work {
            nodes: curve.panels.len() * curve.degree,
            quadratures: self.kernel.quadratures(),
            ..self.work
        }
    }

    /// One step of policy iteration.
    fn improve(&mut self, curve: &Curve) -> PolicyStep {
        if self.goal != Goal::Optimize {
            return PolicyStep::default();
        }
        let check = OptimalityCheck::new(curve, self.equation, &self.kernel);
        self.boundaries = check.improved(NEGLIGIBLE * self.tolerance);
        PolicyStep {
            moved: self.boundaries.distance(&curve.boundaries),
            saving: check.largest_saving(),
            is_kinked: self.equation.fixed_cost > 0.0,
        }
    }

    /// Splits the panels whose relative error is above `threshold`, worst first. False if none was.
    fn refine(&mut self, curve: &Curve, errors: &LocalErrors, threshold: f64) -> bool {
        let scale = curve.scale(self.equation);
        let threshold = threshold * scale;
        let mut marked: Vec<usize> =
            (0..curve.panels.len()).filter(|&m| errors.panels[m] > threshold).collect();
        marked.sort_by(|&a, &b| errors.panels[b].total_cmp(&errors.panels[a]));
        let mut count = curve.panels.len();
        if errors.tail > threshold.min(self.tolerance * scale) && count < self.room() {
            self.mesh.extend();
            count += 1;
        }
        // Once v steps where nothing grows, each new panel there may bring another step.
        let is_staircase = curve.steps.len() > self.boundaries.count();
        let mut steps = curve.steps.len();
        for m in marked {
            if count < self.room() && count * steps < MOST_WEIGHINGS {
                let added = match errors.oscillations[m] > threshold {
                    true => self.mesh.follow_oscillations(m, &curve.panels[m]),
                    false => self.mesh.split(
                        m,
                        &curve.panels[m],
                        curve.degree,
                        errors.panels[m] / threshold,
                    ),
                };
                count += added;
                if is_staircase && self.equation.drift.is_trapped(curve.panels[m].middle()) {
                    steps += added;
                }
            }
        }
        count > curve.panels.len()
    }

    /// Solves at the higher degree, verifies, and estimates the error against `coarse`.
    fn conclude(&mut self, coarse: &Curve) -> Result<Approximation, Error> {
        let fine = self.collocate(self.degree + EXTRA_DEGREES)?;
        let reach = self.reach(coarse);
        let errors = LocalErrors::new(&fine, self.equation, Some(&self.kernel), reach);
        let mut discretisation = fine.curve.difference(coarse, reach).max(errors.largest());
        if !self.mesh.is_smooth() {
            discretisation = discretisation.max(errors.repeated(&fine.curve, self.equation));
        }
        Ok(self.verify(fine.curve, discretisation, reach))
    }

    /// Checks the inequality on a `curve` that has this error up to `reach`.
    fn verify(&self, curve: Curve, discretisation: f64, reach: f64) -> Approximation {
        let scale = curve.scale(self.equation);
        // A trend of f keeps v from settling, so nothing is known of it beyond the domain.
        let reach =
            if self.equation.running.trend.is_some() { reach.min(curve.far_end()) } else { reach };
        let mut error = discretisation.max(curve.noise_in_the_trap(self.equation)) / scale
            + self.equation.noise;
        let (mut violations, mut edge_error) = (Vec::new(), 0.0);
        if matches!(self.goal, Goal::Optimize | Goal::Verify) {
            let check = OptimalityCheck::new(&curve, self.equation, &self.kernel);
            let threshold = error.max(self.tolerance);
            violations
                .extend(check.violations.iter().filter(|violation| violation.saving > threshold));
            if self.goal == Goal::Optimize {
                edge_error = check.improved(NEGLIGIBLE * self.tolerance).distance(&self.boundaries);
                error = error.max(check.largest_saving());
            }
        }
        Approximation {
            work: self.work(&curve),
            curve,
            scale,
            error,
            edge_error,
            reach,
            violations,
            cuts: self.mesh.reusable_cuts(),
        }
    }
}
