//! Adaptive collocation: solve, improve the strategy, refine the mesh, and repeat.
//!
//! The loop works at a low degree. Once that has settled, the same mesh is solved at a higher
//! degree. The higher one is returned, and the difference between the two is the error estimate.

mod echoes;
mod estimate;
mod mesh;
mod sweep;

use estimate::LocalErrors;
pub(crate) use estimate::difference;
use mesh::Mesh;
use sweep::{Solved, Sweep};

use crate::curve::Curve;
use crate::edges::Edges;
use crate::equation::{Equation, log_ratio};
use crate::kernel::Kernel;
use crate::legendre::MAX_DEGREE;
use crate::solution::Outcome;
use crate::verification::{self, Fault};
use crate::{Error, Options, Work};

/// Looser tolerances save next to nothing, and could miss a narrow band.
const LOOSEST: f64 = 1e-5;
/// How many degrees the returned solution has over the one that it is compared with.
const EXTRA_DEGREES: usize = 4;
/// Local errors below this share of the cost are rounding.
const ROUNDING: f64 = 2e-15;
/// Bounds on the effort, which end a hopeless solve within about a minute.
const MAX_ROUNDS: usize = 120;
const MAX_QUADRATURES: u64 = 100_000_000;
const MAX_NODES_SWEPT: usize = 20 * Options::MAX_NODES;
/// How often the mesh is tightened for the edges' sake once the cost is accurate. An edge may be
/// ill-conditioned, and then matters all the less.
const EDGE_RETRIES: usize = 3;
/// Past this many panels the far field is rough, and accuracy is sought only where it is needed.
const MANY_PANELS: usize = 150;
/// Accuracy is always sought this far, in log capital, above the highest edge or tier: a millionfold.
const LEAST_REACH: f64 = 13.82;
/// The log ratio of the largest float to the smallest floor.
const FULL_REACH: f64 = 780.0;

/// What is being solved for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The best strategy and its cost.
    Optimize,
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
    needed_reach: f64,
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
        let top = equation.tiers().fold(edges.top(), f64::max);
        Self {
            equation,
            kernel: Kernel::new(equation.jumps),
            mesh: Mesh::new(equation, &edges, tolerance),
            edges,
            goal,
            tolerance,
            degree,
            max_panels: options.nodes().unwrap_or(Options::MAX_NODES) / (degree + EXTRA_DEGREES),
            needed_reach: log_ratio(options.largest_capital(), equation.floor)
                .max(top + LEAST_REACH),
            work,
        }
    }

    /// Refines until the tolerance is met, or nothing more can be done.
    pub(crate) fn run(&mut self) -> Result<Outcome, Error> {
        // The local error that the mesh aims at, relative to the cost.
        let mut target = self.tolerance;
        let (mut last_move, mut edge_retries) = (f64::INFINITY, 0);
        let (mut rounds_left, mut nodes_swept) = (MAX_ROUNDS, 0);
        loop {
            rounds_left -= 1;
            let exhausted = rounds_left == 0
                || nodes_swept > MAX_NODES_SWEPT
                || self.kernel.quadratures() > MAX_QUADRATURES;
            let coarse = self.collocate(self.degree)?;
            nodes_swept += coarse.curve.panels.len() * self.degree;
            let errors =
                LocalErrors::new(&coarse, self.equation, &self.kernel, self.reach(&coarse.curve));
            let (moved, saving) = self.improve(&coarse.curve);
            // The next move is about the square of this one, unless noise has stalled the edges.
            let settled = moved * moved <= 0.1 * self.tolerance
                || (moved > 0.5 * last_move && saving <= 0.1 * self.tolerance);
            last_move = moved;
            // While the strategy is far off, a fine mesh for it would be wasted.
            let bar = if settled {
                target
            } else {
                target.max(1e-3 * moved.powi(2).min(saving).min(1.0))
            };
            if !exhausted && (self.refine(&coarse.curve, &errors, bar) || !settled) {
                continue;
            }

            let outcome = self.conclude(&coarse.curve)?;
            let accurate = outcome.error <= self.tolerance.max(2.0 * self.equation.noise);
            let sharp = outcome.edge_error <= self.tolerance || edge_retries == EDGE_RETRIES;
            let stuck = target <= ROUNDING || coarse.curve.panels.len() >= self.max_panels;
            if (accurate && sharp) || exhausted || stuck {
                return Ok(outcome);
            }
            edge_retries += usize::from(accurate);
            let shortfall = (outcome.error / self.tolerance).clamp(2.0, 30.0);
            target = (target.min(errors.largest() / self.scale(&coarse.curve)) / (2.0 * shortfall))
                .max(ROUNDING);
        }
    }

    /// The optimum at a fixed degree on the present mesh, with no error estimate.
    pub(crate) fn at_degree(&mut self, degree: usize) -> Result<Outcome, Error> {
        /// Enough for the edges to settle on this degree's own optimum.
        const STEPS: usize = 2;
        let start = self.edges.clone();
        let mut curve = self.collocate(degree.clamp(2, MAX_DEGREE))?.curve;
        for _ in 0..STEPS {
            self.improve(&curve);
            curve = self.collocate(curve.degree)?.curve;
        }
        self.edges = start;
        let work = self.work(&curve);
        Ok(Outcome {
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
        Sweep { equation: self.equation, kernel: &self.kernel, edges: &self.edges, degree }
            .solve(&spans)
    }

    fn scale(&self, curve: &Curve) -> f64 {
        if self.equation.is_escape() { 1.0 } else { curve.scale() }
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

    fn improved(&self, faults: &[Fault]) -> Edges {
        verification::improve(&self.edges, faults, 0.1 * self.tolerance)
    }

    /// One step of policy iteration. Returns how far the edges moved, and what that may save.
    fn improve(&mut self, curve: &Curve) -> (f64, f64) {
        if self.goal != Goal::Optimize {
            return (0.0, 0.0);
        }
        let faults = verification::faults(curve, self.equation, &self.kernel);
        self.edges = self.improved(&faults);
        (self.edges.distance(&curve.edges), largest_saving(&faults))
    }

    /// Splits the panels whose relative error is above `bar`, worst first. False if none was.
    fn refine(&mut self, curve: &Curve, errors: &LocalErrors, bar: f64) -> bool {
        let bar = bar * self.scale(curve);
        let mut marked: Vec<usize> =
            (0..curve.panels.len()).filter(|&m| errors.panels[m] > bar).collect();
        marked.sort_by(|&a, &b| errors.panels[b].total_cmp(&errors.panels[a]));
        let mut count = curve.panels.len();
        if errors.tail > bar && count < self.max_panels {
            self.mesh.extend();
            count += 1;
        }
        for m in marked {
            if count < self.max_panels {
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
        let errors = LocalErrors::new(&fine, self.equation, &self.kernel, reach);
        let discretisation = difference(coarse, &fine.curve, reach).max(errors.largest());
        let curve = fine.curve;
        let mut error = discretisation / self.scale(&curve) + self.equation.noise;
        let mut faults = match self.equation.is_escape() {
            true => Vec::new(),
            false => verification::faults(&curve, self.equation, &self.kernel),
        };
        let bar = error.max(self.tolerance);
        let mut edge_error = 0.0;
        if self.goal == Goal::Optimize {
            edge_error = self.improved(&faults).distance(&self.edges);
            error = error.max(largest_saving(&faults));
        }
        faults.retain(|fault| fault.saving > bar);
        Ok(Outcome { work: self.work(&curve), curve, error, edge_error, reach, faults })
    }
}

fn largest_saving(faults: &[Fault]) -> f64 {
    faults.iter().map(|fault| fault.saving).fold(0.0, f64::max)
}
