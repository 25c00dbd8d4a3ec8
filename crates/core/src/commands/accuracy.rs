//! How far a result can be trusted.

pub use cashfloor_ide_solver::{Accuracy, Violation};
use cashfloor_model::Process;
use serde::Serialize;

use crate::message::Warning;

/// The estimate beside the tolerance, after an empty line.
pub(crate) fn error_sentence(accuracy: &Accuracy) -> String {
    let reached = if accuracy.converged { "within" } else { "NOT within" };
    format!(
        "\nEstimated relative error {:.1e}, {reached} the tolerance {:e}.",
        accuracy.error_estimate, accuracy.tolerance
    )
}

/// What [`Accuracy::optimal`] rests on, in plain words.
pub(crate) fn what_was_checked(accuracy: &Accuracy) -> String {
    let bar =
        if accuracy.error_estimate <= accuracy.tolerance { "tolerance" } else { "estimated error" };
    format!(
        "the rule was tested at many levels of capital, and no change that was found\n\
         could save more than the {bar}"
    )
}

/// The failures of the cost of a given strategy, which need not be optimal.
pub(crate) fn evaluation_failures(accuracy: &Accuracy) -> Vec<Warning> {
    let missed = format_args!(
        "the tolerance {:e} was not reached: the cost has an estimated relative error of {:.1e}",
        accuracy.tolerance, accuracy.error_estimate
    );
    Vec::from_iter(Warning::unless(accuracy.converged, missed))
}

/// The failures of a solution that is meant to be optimal.
pub(crate) fn solve_failures(accuracy: &Accuracy) -> Vec<Warning> {
    let unverified =
        Warning::unless(accuracy.optimal, "the strategy that was found fails the verification");
    unverified.into_iter().chain(evaluation_failures(accuracy)).collect()
}

/// A range of values, such as a confidence interval.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Interval {
    /// Its lower end.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

/// A premium cannot shrink capital below the start of growth. Cover then looks free to those who are
/// above the floor but do not grow.
pub(crate) fn unpaid_premium(process: &Process) -> Option<Warning> {
    let start = process.growth_law().start();
    (process.premium_rate() > 0.0 && start > process.floor()).then(|| {
        Warning::caution(format!(
            "nothing grows below capital {}, so households there are taken to pay the premium from \
             their consumption; that flatters insurance",
            crate::render::significant(start, 4)
        ))
    })
}
