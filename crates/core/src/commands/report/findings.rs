//! All that the page states.

use cashfloor_ide_solver::Options;
use cashfloor_model::Process;

use crate::commands::compare::CompareResult;
use crate::commands::design::DesignResult;
use crate::commands::population::PopulationResult;
use crate::commands::validate::ValidateResult;
use crate::totals::Totals;

/// The parts of a report's result.
pub(super) struct Findings<'a> {
    pub(super) title: &'a str,
    pub(super) process: &'a Process,
    pub(super) compare: &'a CompareResult,
    pub(super) design: &'a DesignResult,
    pub(super) validate: &'a ValidateResult,
    /// Its name and its totals.
    pub(super) survey: Option<&'a (String, Totals)>,
    /// Its groups and notes, if it was read here.
    pub(super) population: Option<&'a PopulationResult>,
    pub(super) verified: bool,
    /// For the solves that are only drawn.
    pub(super) sketching: Options,
}

impl Findings<'_> {
    pub(super) fn poverty_line(&self) -> f64 {
        self.process.scenario().household().poverty_line()
    }
}
