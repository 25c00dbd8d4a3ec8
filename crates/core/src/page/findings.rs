//! All that the page states.

use cashfloor_ide_solver::Options;
use cashfloor_model::Process;

use crate::commands::compare::CompareResult;
use crate::commands::design::DesignResult;
use crate::commands::population::Totals;
use crate::commands::validate::ValidateResult;

/// The parts of a report's result.
pub(crate) struct Findings<'a> {
    pub(crate) title: &'a str,
    pub(crate) process: &'a Process,
    pub(crate) compare: &'a CompareResult,
    pub(crate) design: &'a DesignResult,
    pub(crate) validate: &'a ValidateResult,
    /// Its name and its totals.
    pub(crate) survey: Option<&'a (String, Totals)>,
    pub(crate) verified: bool,
    /// For the solves that are only drawn.
    pub(crate) sketching: Options,
}

impl Findings<'_> {
    pub(super) fn poverty_line(&self) -> f64 {
        self.process.scenario().household().poverty_line()
    }
}
