//! The parts that recur in results.

use cashfloor_ide_solver::Solution;
use cashfloor_model::Process;
use serde::Serialize;

use crate::message::Warning;

/// What follows from a scenario.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Model {
    /// The poverty line after any premium.
    pub floor: f64,
    /// The yearly growth of capital above the floor.
    pub growth_rate: f64,
    /// The yearly premium for a unit of capital.
    pub premium_rate: f64,
    /// The mean share that a loss leaves, after insurance.
    pub mean_remaining: f64,
}

impl Model {
    pub(crate) fn of(process: &Process) -> Self {
        Self {
            floor: process.floor(),
            growth_rate: process.growth_rate(),
            premium_rate: process.premium_rate(),
            mean_remaining: process.mean_remaining(),
        }
    }
}

/// How far a solution can be trusted.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Accuracy {
    /// The estimated largest error in the objective, relative to the larger of its size and the
    /// cost at the floor. A [projection](crate::ProjectResult::accuracy) gives that of its years.
    pub error_estimate: f64,
    /// Whether the HJB inequality holds everywhere.
    pub optimal: bool,
    /// The tolerance that was asked for.
    pub tolerance: f64,
    /// Whether the estimate is within it.
    pub converged: bool,
    /// The estimated largest relative error in the strategy's edges; 1 if their number is unsettled.
    pub edge_error: f64,
    /// Where the inequality fails, rising in capital.
    pub violations: Vec<Violation>,
    /// The amount that the estimate is relative to.
    #[serde(skip)]
    pub(crate) scale: f64,
    /// The estimated error of a cost, in money.
    #[serde(skip)]
    pub(crate) cost_error: f64,
}

/// A stretch of capital on which a strategy does the wrong thing.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// Where the stretch starts.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// True if the strategy waits where it should transfer; false for the reverse.
    pub should_transfer: bool,
}

impl Accuracy {
    pub(crate) fn of(solution: &Solution) -> Self {
        let accuracy = solution.accuracy();
        let violations = accuracy.violations().iter().map(|violation| Violation {
            from: violation.from,
            to: violation.to,
            should_transfer: violation.should_transfer,
        });
        Self {
            error_estimate: accuracy.error_estimate(),
            optimal: accuracy.optimal(),
            tolerance: accuracy.tolerance(),
            converged: accuracy.converged(),
            edge_error: accuracy.edge_error(),
            violations: violations.collect(),
            scale: accuracy.scale(),
            cost_error: accuracy.cost_error(),
        }
    }

    /// The estimate beside the tolerance, after an empty line.
    pub(crate) fn sentence(&self) -> String {
        let reached = if self.converged { "within" } else { "NOT within" };
        format!(
            "\nEstimated relative error {:.1e}, {reached} the tolerance {:e}.",
            self.error_estimate, self.tolerance
        )
    }

    /// The failures of the cost of a given strategy, which need not be optimal.
    pub(crate) fn evaluation_failures(&self) -> Vec<Warning> {
        let missed = format_args!(
            "the tolerance {:e} was not reached: the cost has an estimated relative error of {:.1e}",
            self.tolerance, self.error_estimate
        );
        Vec::from_iter(Warning::unless(self.converged, missed))
    }

    /// The failures of a solution that is meant to be optimal.
    pub(crate) fn solve_failures(&self) -> Vec<Warning> {
        let unverified =
            Warning::unless(self.optimal, "the strategy that was found fails the verification");
        unverified.into_iter().chain(self.evaluation_failures()).collect()
    }
}

/// A strategy beside the floor rule, for a household at the poverty line.
pub(crate) struct AtLine {
    pub(crate) line: f64,
    pub(crate) cost: f64,
    pub(crate) floor_rule: f64,
    /// Negative if the strategy costs more.
    pub(crate) saving: f64,
}

impl AtLine {
    pub(crate) fn of(process: &Process, solution: &Solution) -> Self {
        let line = process.scenario().household().poverty_line();
        // The floor rule needs no solve here: it lifts to the floor, and then holds it.
        let gap = process.floor() - line;
        let first = if gap > 0.0 { gap + process.scenario().fixed_cost() } else { 0.0 };
        let floor_rule = process.holding_cost() + first;
        let cost = solution.cost(line);
        Self { line, cost, floor_rule, saving: floor_rule - cost }
    }
}

/// A confidence interval.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Interval {
    /// Its lower end.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}
