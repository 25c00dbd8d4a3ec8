//! `validate`.

use std::fmt;

use cashfloor_analysis::Check;
use cashfloor_ide_solver::{Solution, evaluate, solve};
use cashfloor_model::{Process, Scenario, Strategy};
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::commands::accuracy::{Accuracy, Interval, evaluation_failures, solve_failures};
use crate::commands::sampling::{self, Sampling, UNRELIABLE};
use crate::error::Error;
use crate::message::Warning;
use crate::options::capitals;
use crate::options::request;
use crate::render::{self, Labels};

request! {
    /// What to ask of [`validate`]. Unless a strategy is given or searched for, it is the one that
    /// [`solve`](crate::solve) finds.
    ValidateRequest with [sampling at tolerance monitor] {}
}

/// The result of [`validate`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ValidateResult {
    schema: Schema,
    /// Whether the methods agree at every point.
    pub agree: bool,
    /// The largest |z| that noise explains, given the number of comparisons.
    pub critical_z: f64,
    /// The strategy that was checked.
    pub strategy: Strategy,
    /// The 99% interval of the best threshold, if that was searched for.
    pub threshold_interval: Option<Interval>,
    /// The paths from each capital.
    pub paths: u64,
    /// The seed of the random numbers.
    pub seed: u64,
    /// The methods at each capital that was asked about.
    pub points: Vec<ValidatePoint>,
    /// That of the grid solver.
    pub accuracy: Accuracy,
    #[serde(skip)]
    warnings: Vec<Warning>,
    #[serde(skip)]
    process: Process,
}

/// The methods side by side at one capital.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ValidatePoint {
    /// The household's capital now.
    pub capital: f64,
    /// The grid solver's cost.
    pub grid: f64,
    /// The closed form's, where there is one.
    pub closed_form: Option<f64>,
    /// The simulated cost.
    pub simulated: f64,
    /// Its standard error.
    pub standard_error: f64,
    /// The simulated cost less the grid's, in standard errors.
    pub z_score: f64,
    /// Whether enough paths paid for the standard error to be trusted.
    pub reliable: bool,
    /// Whether both witnesses agree with the grid, in cost and in objective.
    pub agree: bool,
    /// The grid solver's objective.
    pub grid_objective: f64,
    /// The simulated objective.
    pub simulated_objective: f64,
    /// Its standard error.
    pub objective_standard_error: f64,
    /// The simulated objective less the grid's, in standard errors.
    pub objective_z_score: f64,
}

/// Sets the grid solver, simulation and the closed form side by side.
pub fn validate(scenario: &Scenario, request: &ValidateRequest) -> Result<ValidateResult, Error> {
    let (process, at) = (scenario.process()?, request.at.levels()?);
    let solver = request.solver(&at)?;
    let sampling = request.sampling(&process)?;
    let solution = match &sampling.strategy {
        Some(strategy) => evaluate(&process, strategy, &solver)?,
        None => solve(&process, &solver)?,
    };
    ValidateResult::new(process, &solution, &at, &sampling, request.seed)
}

impl ValidateResult {
    pub(super) fn new(
        process: Process,
        solution: &Solution,
        at: &[f64],
        sampling: &Sampling,
        seed: u64,
    ) -> Result<Self, Error> {
        let capitals = capitals::or_default(at, &process, solution.strategy());
        let validation =
            cashfloor_analysis::validate(&process, solution, &capitals, &sampling.options)?;
        let (accuracy, checks) = (solution.accuracy().clone(), validation.checks());
        let mut warnings = match sampling.strategy {
            Some(_) => evaluation_failures(&accuracy),
            None => solve_failures(&accuracy),
        };
        let estimates = checks.iter().map(|check| &check.simulated);
        warnings.extend(sampling::caveats(estimates, validation.precision_reached()));
        warnings.extend(Warning::unless(validation.agree(), "the methods disagree"));
        Ok(Self {
            schema: Schema,
            agree: validation.agree(),
            critical_z: validation.critical_z(),
            strategy: solution.strategy().clone(),
            threshold_interval: sampling.threshold_interval,
            paths: validation.paths(),
            seed,
            points: checks.iter().map(point).collect(),
            accuracy,
            warnings,
            process,
        })
    }
}

fn point(check: &Check) -> ValidatePoint {
    ValidatePoint {
        capital: check.simulated.capital(),
        grid: check.grid,
        closed_form: check.closed_form,
        simulated: check.simulated.cost(),
        standard_error: check.simulated.standard_error(),
        z_score: check.z_score,
        reliable: check.simulated.reliable(),
        agree: check.agree,
        grid_objective: check.grid_objective,
        simulated_objective: check.simulated.objective(),
        objective_standard_error: check.simulated.objective_error(),
        objective_z_score: check.objective_z_score,
    }
}

impl Answer for ValidateResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        answer::rows(&self.points)
    }
}

impl ValidateResult {
    fn objective_table(&self) -> Vec<String> {
        let row = |point: &ValidatePoint| {
            [
                render::short(point.capital, 8),
                render::cost(point.grid_objective, &self.accuracy),
                render::simulated(point.simulated_objective, point.objective_standard_error),
                render::significant(point.objective_standard_error, 2),
                format!("{:.2}", point.objective_z_score),
            ]
        };
        let header = ["capital", "grid", "simulated", "standard error", "z"];
        render::table(header, self.points.iter().map(row))
    }
}

impl fmt::Display for ValidateResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cost = |value| render::cost(value, &self.accuracy);
        let row = |point: &ValidatePoint| {
            let remark = match (point.agree, point.reliable) {
                (false, _) => "DISAGREE",
                (true, false) => UNRELIABLE,
                (true, true) => "",
            };
            [
                render::short(point.capital, 8),
                cost(point.grid),
                point.closed_form.map_or("none".to_owned(), cost),
                render::simulated(point.simulated, point.standard_error),
                render::significant(point.standard_error, 2),
                format!("{:.2}", point.z_score),
                remark.to_owned(),
            ]
        };
        let header = ["capital", "grid", "closed form", "simulated", "standard error", "z", ""];
        let verdict = if self.agree { "agree" } else { "DISAGREE" };
        let mut lines = sampling::rule(&self.process, &self.strategy, self.threshold_interval);
        let has_objective = self.process.scenario().objective_key().is_some();
        lines.extend(has_objective.then(|| "\nWhat the government pays:".to_owned()));
        lines.extend(render::table(header, self.points.iter().map(row)));
        if has_objective {
            lines.push("\nThe objective:".to_owned());
            lines.extend(self.objective_table());
        }
        lines.extend(self.process.scenario().units().note("Capital and costs"));
        lines.push(format!(
            "\nThe methods {verdict}. Over these points, noise explains |z| up to {:.2}.",
            self.critical_z
        ));
        f.write_str(&lines.join("\n"))
    }
}
