//! One method refined on one problem.

use std::time::Instant;

use anyhow::Result;
use cashfloor_ide_solver::{Options, Solution, solve, solve_by_degree};
use cashfloor_montecarlo::simulate;

use super::problem::Problem;

/// Independent simulations of each size. Their root mean square error is then known to 9%, and the
/// order to 0.03.
const REPLICATES: u64 = 64;
/// The least orders that pass for 1 and for 1/2.
const FIRST_ORDER: f64 = 0.9;
const HALF_ORDER: f64 = 0.4;
/// Collocation must gain this many digits a degree, in both halves of its way, and reach this error.
const DIGITS_PER_DEGREE: f64 = 0.4;
const FINAL_ERROR: f64 = 1e-10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    FiniteDifference,
    Collocation,
    MonteCarlo,
}

impl Method {
    pub(super) const ALL: [Self; 3] = [Self::FiniteDifference, Self::Collocation, Self::MonteCarlo];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::FiniteDifference => "finite-difference",
            Self::Collocation => "collocation",
            Self::MonteCarlo => "monte-carlo",
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    pub(super) size: u64,
    pub(super) value_error: f64,
    pub(super) threshold_error: Option<f64>,
    pub(super) seconds: f64,
}

pub(super) struct Study {
    pub(super) method: Method,
    /// For collocation, one for each degree in turn.
    pub(super) steps: Vec<Step>,
    /// Errors below this are the reference's.
    pub(super) noise: f64,
}

impl Study {
    pub(super) fn run(problem: &Problem, method: Method, quick: bool) -> Result<Self> {
        let mut steps = Vec::new();
        match method {
            Method::FiniteDifference => {
                for nodes in (0..if quick { 5 } else { 7 }).map(|doubling| 250 << doubling) {
                    let options = Options::default()
                        .with_method(cashfloor_ide_solver::Method::FiniteDifference)
                        .with_nodes(nodes)?;
                    let start = Instant::now();
                    let solution = solve(&problem.process, &options)?;
                    steps.push(grid_step(problem, &solution, start.elapsed().as_secs_f64()));
                }
            }
            Method::Collocation => {
                let (options, degrees) =
                    (Options::default().with_tolerance(1e-11)?, Vec::from_iter(2..=13));
                solve_by_degree(&problem.process, &options, &degrees, |solution, time| {
                    steps.push(grid_step(problem, &solution, time.as_secs_f64()));
                })?;
            }
            Method::MonteCarlo => {
                for paths in
                    (0..if quick { 4 } else { 5 }).map(|quadrupling| 500 << (2 * quadrupling))
                {
                    steps.push(simulation_step(problem, paths)?);
                }
            }
        }
        Ok(Self { method, steps, noise: 10.0 * problem.accuracy })
    }

    /// The steps that show the rate: past the coarsest grids, and up to the reference's noise.
    fn telling(&self) -> &[Step] {
        let count = self.steps.len();
        let end = self
            .steps
            .iter()
            .position(|step| step.value_error <= self.noise)
            .map_or(count, |i| i + 1)
            .max(3);
        &self.steps
            [if self.method == Method::FiniteDifference { end.saturating_sub(3) } else { 0 }..end]
    }

    /// The slope of −ln error against ln size.
    pub(super) fn observed_order(&self) -> f64 {
        slope(self.telling().iter().map(|step| ((step.size as f64).log10(), digits(step))))
    }

    /// For collocation, the lower of the rates in the first and the second half of the steps. Under
    /// a fixed order it would keep falling.
    pub(super) fn digits_per_degree(&self) -> f64 {
        let (steps, middle) = (self.telling(), self.telling().len() / 2);
        let rate = |steps: &[Step]| {
            slope(steps.iter().enumerate().map(|(degree, step)| (degree as f64, digits(step))))
        };
        rate(&steps[..=middle]).min(rate(&steps[middle..]))
    }

    pub(super) fn theory(&self) -> String {
        match self.method {
            Method::FiniteDifference => "1".to_owned(),
            Method::MonteCarlo => "1/2".to_owned(),
            Method::Collocation => {
                format!("geometric: {:.2} digits a degree", self.digits_per_degree())
            }
        }
    }

    pub(super) fn meets_theory(&self) -> bool {
        match self.method {
            Method::FiniteDifference => self.observed_order() >= FIRST_ORDER,
            Method::MonteCarlo => self.observed_order() >= HALF_ORDER,
            Method::Collocation => {
                self.digits_per_degree() >= DIGITS_PER_DEGREE
                    && self.steps[self.steps.len() - 1].value_error <= FINAL_ERROR
            }
        }
    }
}

fn digits(step: &Step) -> f64 {
    -step.value_error.max(f64::EPSILON).log10()
}

/// By least squares.
fn slope(points: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
    let mean = points.clone().map(|point| point.0).sum::<f64>() / points.clone().count() as f64;
    let (cross, square) = points.fold((0.0, 0.0), |(cross, square), (x, y)| {
        (cross + (x - mean) * y, square + (x - mean).powi(2))
    });
    cross / square
}

fn grid_step(problem: &Problem, solution: &Solution, seconds: f64) -> Step {
    let errors =
        problem.costs.iter().map(|&(capital, cost)| (solution.objective(capital) - cost).abs());
    Step {
        size: solution.work().nodes as u64,
        value_error: errors.fold(0.0, f64::max) / problem.scale,
        threshold_error: Some(
            (solution.strategy().threshold() / problem.strategy.threshold() - 1.0).abs(),
        ),
        seconds,
    }
}

/// The root mean square error at the floor and at the first capital above the threshold.
fn simulation_step(problem: &Problem, paths: u64) -> Result<Step> {
    let above = problem.costs.iter().find(|point| point.0 > problem.strategy.threshold());
    let (capitals, costs): (Vec<f64>, Vec<f64>) =
        [&problem.costs[0]].into_iter().chain(above).copied().unzip();
    let (start, mut squares) = (Instant::now(), 0.0);
    for replicate in 0..REPLICATES {
        let options = cashfloor_montecarlo::Options::default()
            .with_paths(paths)?
            .with_seed(paths * REPLICATES + replicate);
        let simulation = simulate(&problem.process, &problem.strategy, &capitals, &options)?;
        squares += simulation
            .estimates()
            .iter()
            .zip(&costs)
            .map(|(estimate, cost)| (estimate.objective() - cost).powi(2))
            .sum::<f64>();
    }
    Ok(Step {
        size: paths,
        value_error: (squares / (REPLICATES as usize * costs.len()) as f64).sqrt() / problem.scale,
        threshold_error: None,
        seconds: start.elapsed().as_secs_f64() / REPLICATES as f64,
    })
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub(in crate::convergence) fn made_up(method: Method, error: impl Fn(f64) -> f64) -> Study {
        let threshold_error = (method != Method::MonteCarlo).then_some(0.1);
        let step =
            |size| Step { size, value_error: error(size as f64), threshold_error, seconds: 1.0 };
        Study { method, steps: (2..=13).map(step).collect(), noise: 1e-15 }
    }

    #[test]
    fn a_rate_below_theory_fails() {
        assert!(made_up(Method::FiniteDifference, |n| 1.0 / n).meets_theory());
        assert!(!made_up(Method::FiniteDifference, |n| n.powf(-0.8)).meets_theory());
        assert!(made_up(Method::MonteCarlo, |n| n.powf(-0.5)).meets_theory());
        assert!(!made_up(Method::MonteCarlo, |n| n.powf(-0.5) + 0.3).meets_theory());
        assert!(made_up(Method::Collocation, |n| 10_f64.powf(-n)).meets_theory());
        assert!(!made_up(Method::Collocation, |n| 1e-6 * n.powi(-6)).meets_theory());
        assert!(!made_up(Method::Collocation, |n| 4_f64.powf(-n)).meets_theory());
    }
}
