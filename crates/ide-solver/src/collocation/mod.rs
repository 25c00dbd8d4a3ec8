//! Adaptive collocation: solve, improve the strategy, refine the mesh, and repeat.
//!
//! The loop works at a low degree. Once that has settled, the same mesh is solved at a higher
//! degree. The higher one is returned, and the difference between the two is the error estimate.

mod breakpoints;
mod dense;
mod elimination;
mod estimate;
mod history;
mod mesh;
mod stopping;

pub(crate) use elimination::Elimination;
use elimination::Solved;
use estimate::LocalErrors;
pub(crate) use estimate::difference;
use history::Slack;
use mesh::Mesh;
use stopping::{Effort, MOST_NODES, NEGLIGIBLE, PolicyStep, Target};

use crate::coordinate::log_ratio;
use crate::curve::Curve;
use crate::edges::Edges;
use crate::equation::Equation;
use crate::kernel::Kernel;
use crate::legendre::MAX_DEGREE;
use crate::options::Compromise;
use crate::outcome::Outcome;
use crate::verification::Review;
use crate::{Error, Options, Work};

/// Looser tolerances save next to nothing, and could miss a narrow band.
const LOOSEST: f64 = 1e-5;
/// How many degrees the returned solution has over the one that it is compared with.
const EXTRA_DEGREES: usize = 4;
/// Past this many panels the far field is rough, and accuracy is sought only where it is needed.
const MANY_PANELS: usize = 150;
/// Accuracy is always sought this far, in log capital, above the highest edge or tier: a millionfold.
const LEAST_REACH: f64 = 13.82;
/// The log ratio of the largest float to the smallest floor.
const FULL_REACH: f64 = 780.0;

/// The higher degree smooths the atoms this much less, so that the error estimate sees the effect.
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
}

pub(crate) struct Refinement<'a> {
    equation: &'a Equation<'a>,
    kernel: Kernel<'a>,
    mesh: Mesh<'a>,
    edges: Edges,
    goal: Goal,
    tolerance: f64,
    degree: usize,
    max_panels: usize,
    compromise: Option<Compromise>,
    needed_reach: f64,
    /// That of the lower degree. It is none until a first solve has shown how large v is.
    slack: Slack,
    work: Work,
}

impl<'a> Refinement<'a> {
    pub(crate) fn new(
        equation: &'a Equation<'a>,
        edges: Edges,
        goal: Goal,
        options: &Options,
        work: Work,
    ) -> Self {
        let tolerance = options.tolerance().min(LOOSEST);
        let degree = ((2.0 - tolerance.log10()).round() as usize).min(MAX_DEGREE - EXTRA_DEGREES);
        let top = equation.drift.tiers().fold(edges.top(), f64::max);
        Self {
            equation,
            kernel: Kernel::new(equation.jumps),
            mesh: Mesh::new(equation, &edges, tolerance),
            edges,
            goal,
            tolerance,
            degree,
            max_panels: options.nodes().unwrap_or(MOST_NODES) / (degree + EXTRA_DEGREES),
            compromise: options.compromise(),
            needed_reach: log_ratio(options.largest_capital(), equation.floor)
                .max(top + LEAST_REACH),
            slack: Slack::default(),
            work,
        }
    }

    /// Refines until the tolerance is met, or nothing more can be done; see [`stopping`].
    pub(crate) fn run(&mut self) -> Result<Outcome, Error> {
        let mut target = Target::new(self.tolerance, self.equation.noise, self.mesh.is_smooth());
        let (mut effort, mut last_move) = (Effort::default(), f64::INFINITY);
        self.sketch()?;
        loop {
            let solved = self.collocate(self.degree)?;
            let curve = &solved.curve;
            let mut errors = self.local_errors(&solved, !target.is_hopeful());
            let step = self.improve(curve);
            let scale = curve.scale(self.equation);
            let local = errors.relative_to(scale);
            let is_large = curve.panels.len() >= self.room();
            if let Some(compromise) = self.compromise.take_if(|_| is_large) {
                target.relax(compromise.tolerance.min(LOOSEST));
            }
            let bar = target.bar(&local);
            self.slack = Slack { scale, error: target.smoothing() };
            effort.add_round(curve.panels.len() * self.degree);
            if effort.is_spent(self.kernel.quadratures()) {
                return self.conclude(curve);
            }

            let settled = step.has_settled(last_move, self.tolerance);
            last_move = step.moved;
            if !settled {
                self.refine(curve, &errors, bar.max(step.useful_error()));
                continue;
            }
            if self.refine(curve, &errors, bar) {
                continue;
            }

            let mut outcome = self.conclude(curve)?;
            outcome.error = outcome.error.max(target.usual_error(&local));
            if target.is_met(outcome.error, outcome.edge_error) {
                return Ok(outcome);
            }
            if target.is_hopeful() {
                errors = self.local_errors(&solved, true);
            }
            let local = errors.relative_to(scale);
            target.tighten(outcome.error, &local);
            self.slack.error = target.smoothing();
            // The edges' last step may have changed the mesh, and the errors are then those of another.
            let is_same_mesh = outcome.curve.panels.len() == curve.panels.len()
                && outcome.curve.edges.count() == curve.edges.count();
            let is_finest = is_same_mesh && !self.refine(curve, &errors, target.bar(&local));
            if is_finest && !target.may_wait_for(outcome.edge_error) {
                return Ok(outcome);
            }
        }
    }

    /// Brings the edges near their optimum by cheap solves at a low degree.
    fn sketch(&mut self) -> Result<(), Error> {
        /// The next move will be about the square of this, which the true degree makes in one step.
        const NEAR: f64 = 3e-3;
        const MOST_STEPS: usize = 3;
        const DEGREE: usize = 5;
        const TOLERANCE: f64 = 1e-3;
        if self.goal != Goal::Optimize || self.edges == Edges::floor() {
            return Ok(());
        }
        let start = self.edges.clone();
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
        if self.edges.count() != start.count() {
            self.edges = start;
        }
        Ok(())
    }

    fn local_errors(&self, solved: &Solved, with_ripples: bool) -> LocalErrors {
        let kernel = with_ripples.then_some(&self.kernel);
        LocalErrors::new(solved, self.equation, kernel, self.reach(&solved.curve))
    }

    /// The optimum at a fixed degree on the present mesh, with no error estimate.
    pub(crate) fn at_degree(&mut self, degree: usize) -> Result<Outcome, Error> {
        /// Enough for the edges to settle on this degree's own optimum.
        const STEPS: usize = 2;
        let start = self.edges.clone();
        self.slack = Slack::default();
        let mut curve = self.collocate(degree.clamp(2, MAX_DEGREE))?.curve;
        for _ in 0..STEPS {
            self.improve(&curve);
            curve = self.collocate(curve.degree)?.curve;
        }
        self.edges = start;
        let work = self.work(&curve);
        Ok(Outcome {
            scale: curve.scale(self.equation),
            curve,
            error: f64::INFINITY,
            edge_error: f64::INFINITY,
            reach: 0.0,
            faults: Vec::new(),
            work,
        })
    }

    fn collocate(&mut self, degree: usize) -> Result<Solved, Error> {
        self.work.collocation_solves += 1;
        let spans = self.mesh.lay_out(&self.edges);
        let error = self.slack.error * if degree > self.degree { LESS_SMOOTHING } else { 1.0 };
        let (equation, kernel, slack) =
            (self.equation, &self.kernel, Slack { error, ..self.slack });
        Elimination { equation, kernel, edges: &self.edges, degree, slack }.solve(&spans)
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
        let review = Review::new(curve, self.equation, &self.kernel);
        self.edges = review.improved(NEGLIGIBLE * self.tolerance);
        PolicyStep {
            moved: self.edges.distance(&curve.edges),
            saving: review.largest_saving(),
            is_kinked: self.equation.fixed_cost > 0.0,
        }
    }

    /// Splits the panels whose relative error is above `bar`, worst first. False if none was.
    fn refine(&mut self, curve: &Curve, errors: &LocalErrors, bar: f64) -> bool {
        let scale = curve.scale(self.equation);
        let bar = bar * scale;
        let mut marked: Vec<usize> =
            (0..curve.panels.len()).filter(|&m| errors.panels[m] > bar).collect();
        marked.sort_by(|&a, &b| errors.panels[b].total_cmp(&errors.panels[a]));
        let mut count = curve.panels.len();
        if errors.tail > bar.min(self.tolerance * scale) && count < self.room() {
            self.mesh.extend();
            count += 1;
        }
        for m in marked {
            if count < self.room() {
                count += match errors.ripples[m] > bar {
                    true => self.mesh.follow_ripples(m, &curve.panels[m]),
                    false => {
                        self.mesh.split(m, &curve.panels[m], curve.degree, errors.panels[m] / bar)
                    }
                };
            }
        }
        count > curve.panels.len()
    }

    /// Solves at the higher degree, verifies, and estimates the error against `coarse`.
    fn conclude(&mut self, coarse: &Curve) -> Result<Outcome, Error> {
        let fine = self.collocate(self.degree + EXTRA_DEGREES)?;
        let reach = self.reach(coarse);
        let errors = LocalErrors::new(&fine, self.equation, Some(&self.kernel), reach);
        let mut discretisation = difference(coarse, &fine.curve, reach).max(errors.largest());
        if !self.mesh.is_smooth() {
            discretisation = discretisation.max(errors.repeated(&fine.curve, self.equation));
        }
        let (scale, curve) = (fine.curve.scale(self.equation), fine.curve);
        let mut error = discretisation / scale + self.equation.noise;
        let (mut faults, mut edge_error) = (Vec::new(), 0.0);
        if self.goal != Goal::Evaluate {
            let review = Review::new(&curve, self.equation, &self.kernel);
            let bar = error.max(self.tolerance);
            faults.extend(review.faults.iter().filter(|fault| fault.saving > bar));
            if self.goal == Goal::Optimize {
                edge_error = review.improved(NEGLIGIBLE * self.tolerance).distance(&self.edges);
                error = error.max(review.largest_saving());
            }
        }
        Ok(Outcome { work: self.work(&curve), curve, scale, error, edge_error, reach, faults })
    }
}
