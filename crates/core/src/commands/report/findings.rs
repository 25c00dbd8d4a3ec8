//! All that the page states.

use cashfloor_ide_solver::Options;
use cashfloor_model::Process;

use super::cells::amount;
use crate::commands::compare::CompareResult;
use crate::commands::design::DesignResult;
use crate::commands::population::PopulationResult;
use crate::commands::project::ProjectResult;
use crate::commands::validate::ValidateResult;
use crate::survey::funding::Funding;
use crate::survey::totals::Totals;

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
    pub(super) project: Option<&'a ProjectResult>,
    /// For each of `compare`'s points, the chance of falling below the floor within ten years.
    pub(super) risks: Option<&'a [f64]>,
    pub(super) funding: &'a Funding,
    pub(super) break_even_growth: Option<f64>,
    pub(super) verified: bool,
    /// For the solves that are only drawn.
    pub(super) sketching: Options,
}

impl Findings<'_> {
    pub(super) fn poverty_line(&self) -> f64 {
        self.process.scenario().household().poverty_line()
    }

    /// Whether the objective is something other than the cost.
    pub(super) fn is_apart(&self) -> bool {
        self.process.scenario().objective_key().is_some()
    }

    /// A cost, with what is only numerical noise made 0.
    pub(super) fn denoised(&self, cost: f64) -> f64 {
        let noise = 1e3 * self.compare.solutions.floor_rule().accuracy().cost_error();
        if cost.abs() < noise { 0.0 } else { cost }
    }

    /// A cost in words.
    pub(super) fn cost(&self, cost: f64) -> String {
        amount(self.denoised(cost))
    }
}
