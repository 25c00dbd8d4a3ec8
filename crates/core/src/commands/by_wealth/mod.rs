//! `design --by-wealth`.

mod text;

use cashfloor_ide_solver::Options;
use cashfloor_ide_solver::internal::by_wealth::{self, Remedy, Schedule, ScheduleViolation};
use cashfloor_model::{Cover, Insurance, Scenario, Strategy};
use cashfloor_montecarlo::internal::Course;
use serde::Serialize;

use super::design::{Contract, ContractSearch};
use crate::answer::{self, Answer, Row, Schema};
use crate::commands::accuracy::{Accuracy, solve_failures};
use crate::error::Error;
use crate::message::Warning;
use crate::options::capitals;
use crate::options::request;
use crate::render::chart::{Chart, by_wealth_charts};
use crate::render::short;

/// Constant contracts are solved this much more closely, so that their error never decides a comparison.
const CONSTANT_TOLERANCE: f64 = 1e-6;
/// The losses that the check simulates. They give a standard error of about half a percent.
const EVENTS: u64 = 1_200_000;
/// A right cost lies further from its simulation than this many standard errors once in 100,000 runs.
const STANDARD_ERRORS: f64 = 4.5;
/// A loss that this many paths should meet may be met by none, and the standard error then omits it.
const UNSEEN: f64 = 10.0;

request! {
    /// What to ask of [`design_by_wealth`]. The covers are those of the best constant contract.
    ByWealthRequest with [contracts at seed monitor] {
        /// Largest error in cost, relative to the cost at the poverty line.
        tolerance("SHARE"): f64 = 1e-4,
    }
}

/// The result of [`design_by_wealth`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ByWealthResult {
    schema: Schema,
    /// The insurer's mark-up on expected claims.
    pub loading: f64,
    /// The poverty line, at which the next three costs are taken.
    pub capital: f64,
    /// The least expected discounted transfers.
    pub cost: f64,
    /// The same with no cover.
    pub uninsured_cost: f64,
    /// The best contract that is the same at every capital.
    pub best_constant: Contract,
    /// The strategy's threshold.
    pub threshold: f64,
    /// The transfers.
    pub strategy: Strategy,
    /// The least capital that buys cover, if any does.
    pub cover_from: Option<f64>,
    /// The least capital that can afford full cover, if any can. From there up, the cost is 0.
    pub safe_from: Option<f64>,
    /// How far the costs can be trusted. `optimal` covers the contracts too.
    pub accuracy: Accuracy,
    /// The schedule, simulated from the poverty line; `None` if its paths would be too long.
    pub simulation: Option<SimulatedCost>,
    /// The schedule at each level of capital.
    pub points: Vec<ByWealthPoint>,
    #[serde(skip)]
    warnings: Vec<Warning>,
    #[serde(skip)]
    schedule: Schedule,
}

/// The schedule at one level of capital. Capital that is lifted at once has no contract of its own.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ByWealthPoint {
    /// The household's capital.
    pub capital: f64,
    /// The least expected discounted transfers.
    pub cost: f64,
    /// The level that no loss takes the household below; 0 with no cover.
    pub protected: f64,
    /// The largest share of its capital that it can lose: 1 is no cover, and 0 full cover.
    pub retention: f64,
    /// The yearly premium for a unit of capital.
    pub premium_rate: f64,
    /// What is paid now.
    pub transfer: f64,
}

/// A schedule's cost by simulation, which shares only the model with the solver.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimulatedCost {
    /// The mean of the paths' transfers.
    pub cost: f64,
    /// Its standard error.
    pub standard_error: f64,
    /// The number of paths.
    pub paths: u64,
    /// Whether the solver's cost is within sampling error of it, and every premium was affordable.
    pub agrees: bool,
}

/// Chooses the contract at each level of capital together with the transfers, and checks the result by
/// simulation. It replaces any insurance that the scenario has.
///
/// It refuses a fixed cost, a price of poverty and a weight on consumption.
pub fn design_by_wealth(
    scenario: &Scenario,
    request: &ByWealthRequest,
) -> Result<ByWealthResult, Error> {
    let given = request.at.levels()?;
    let options = Options::default().with_tolerance(request.tolerance)?;
    let options = given.iter().copied().fold(options, Options::covering);
    let loading = request.loading.unwrap_or(scenario.insurance().market_loading());
    let schedule = by_wealth::solve(scenario, loading, &options)?;
    let constant = ContractSearch { covers: &request.cover, loading: Some(loading), capital: None }
        .search(
            scenario,
            &Options::default().with_tolerance(CONSTANT_TOLERANCE)?,
            &request.monitor,
        )?;
    let mut result = ByWealthResult {
        schema: Schema,
        loading,
        capital: constant.capital,
        cost: schedule.cost(constant.capital),
        uninsured_cost: constant.uninsured_cost,
        best_constant: constant.best,
        threshold: schedule.strategy().threshold(),
        strategy: schedule.strategy().clone(),
        cover_from: schedule.cover_from(),
        safe_from: schedule.safe_from(),
        accuracy: accuracy(&schedule, request.tolerance),
        simulation: simulate(&schedule, loading, request.seed)?,
        points: levels(given, &schedule).into_iter().map(|x| point(&schedule, x)).collect(),
        warnings: constant.warnings().to_vec(),
        schedule,
    };
    result.warnings.extend(result.checks());
    Ok(result)
}

/// The `given` levels, or else some that show the transfers and where cover starts and is full.
fn levels(given: Vec<f64>, schedule: &Schedule) -> Vec<f64> {
    if !given.is_empty() {
        return given;
    }
    let mut levels = capitals::or_default(&[], schedule.process(), schedule.strategy());
    levels.extend(schedule.cover_from().into_iter().chain(schedule.safe_from()));
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    levels
}

fn point(schedule: &Schedule, capital: f64) -> ByWealthPoint {
    let contract = schedule.protection(capital);
    ByWealthPoint {
        capital,
        cost: schedule.cost(capital),
        protected: contract.protected,
        retention: contract.retention,
        premium_rate: contract.premium_rate,
        transfer: schedule.strategy().transfer(capital),
    }
}

fn accuracy(schedule: &Schedule, tolerance: f64) -> Accuracy {
    let (error, scale) = (schedule.error_estimate(), schedule.cost(schedule.process().floor()));
    let mut accuracy = Accuracy::of_cost(error, scale, schedule.edge_error(), tolerance);
    for &ScheduleViolation { from, to, remedy } in schedule.violations() {
        match remedy {
            Remedy::Transfer => accuracy.add_violation(from, to, true),
            Remedy::Wait => accuracy.add_violation(from, to, false),
            Remedy::OtherCover => accuracy.optimal = false,
        }
    }
    accuracy
}

fn simulate(schedule: &Schedule, loading: f64, seed: u64) -> Result<Option<SimulatedCost>, Error> {
    let line = schedule.process().floor();
    let course = Course::new(schedule.process(), loading, schedule.nodes(), |s| schedule.depth(s));
    let run = match course.replay(line, EVENTS, seed) {
        Err(cashfloor_montecarlo::Error::LongPaths(_)) => return Ok(None),
        other => other?,
    };
    let cost = schedule.cost(line);
    let allowed = STANDARD_ERRORS * run.standard_error
        + 3.0 * schedule.error_estimate() * cost
        + UNSEEN * schedule.strategy().threshold() / run.paths as f64;
    let agrees = run.affordable && (run.cost - cost).abs() <= allowed;
    let (standard_error, paths) = (run.standard_error, run.paths);
    Ok(Some(SimulatedCost { cost: run.cost, standard_error, paths, agrees }))
}

impl ByWealthResult {
    fn checks(&self) -> Vec<Warning> {
        let simulated = match self.simulation {
            Some(run) => Warning::unless(run.agrees, "simulating the schedule gives another cost"),
            None => Some(Warning::caution(
                "the schedule was not simulated: losses are too frequent for this discount rate",
            )),
        };
        let wrong =
            self.schedule.violations().iter().find(|fault| fault.remedy == Remedy::OtherCover);
        let wrong = wrong.and_then(|fault| {
            let (from, to) = (short(fault.from, 4), short(fault.to, 4));
            Warning::unless(false, format!("other cover would cost less from {from} to {to}"))
        });
        let others = [wrong, simulated, self.beaten()].into_iter().flatten();
        solve_failures(&self.accuracy).into_iter().chain(others).collect()
    }

    /// Where the cost is convex, no contract beats a protected level. Only tiers can make it otherwise.
    fn beaten(&self) -> Option<Warning> {
        let slack = 3.0 * self.accuracy.error_estimate + CONSTANT_TOLERANCE;
        let unbeaten = self.cost <= self.best_constant.cost * (1.0 + slack);
        let fact = format!("constant {} cover costs less", self.best_constant.cover);
        let tiered = !self.schedule.process().scenario().household().tiers().is_empty();
        if !unbeaten && tiered && self.best_constant.cover != Cover::ExcessOfLoss {
            let reason =
                "with income tiers, a protected level need not be the best kind of contract";
            return Some(Warning::caution(format!("{fact}: {reason}")));
        }
        Warning::unless(unbeaten, fact)
    }
}

impl Answer for ByWealthResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        answer::rows(&self.points)
    }

    fn charts(&self) -> Result<Vec<Chart>, Error> {
        let Contract { cover, retention, .. } = self.best_constant;
        let scenario = self.schedule.process().scenario().clone();
        let process =
            scenario.with_insurance(Insurance::new(cover, retention, self.loading)?).process()?;
        let options = Options::default().with_tolerance(CONSTANT_TOLERANCE)?;
        let constant = cashfloor_ide_solver::solve(&process, &options)?;
        Ok(by_wealth_charts(&self.schedule, &constant).into())
    }
}
