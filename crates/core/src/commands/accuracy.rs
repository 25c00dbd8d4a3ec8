//! How far a result can be trusted.

use cashfloor_ide_solver::Solution;
use serde::Serialize;

use crate::message::Warning;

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

    /// What `optimal` rests on.
    pub(crate) fn what_was_checked(&self) -> String {
        let bar =
            if self.error_estimate <= self.tolerance { "tolerance" } else { "estimated error" };
        format!(
            "the HJB inequality was sampled on every panel and zone, with a search for minima\n\
             between samples, and no failure that was found could save more than the {bar}"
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

/// A confidence interval.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Interval {
    /// Its lower end.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}
