//! All that the page shows.

use std::fmt;

use cashfloor_ide_solver::Options;
use cashfloor_model::Units;
use serde::Serialize;

use super::cells;
use crate::answer::{Answer, Row, Schema};
use crate::error::Error;
use crate::message::Warning;
use crate::{
    AppraiseResult, CalibrateResult, CompareResult, DesignResult, Funding, PopulationResult,
    ProjectResult, Totals, ValidateResult,
};

/// The tolerance of the many solves that are only drawn, or shown to four digits.
const SKETCH_TOLERANCE: f64 = 1e-6;

/// The result of [`report`](crate::report). Its text and its rows are those of `compare`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ReportResult {
    pub(super) schema: Schema,
    /// Whether the costs reached the tolerance and passed every check. If not, the page says so.
    pub verified: bool,
    /// The optimal strategy beside the other policies.
    pub compare: CompareResult,
    /// The growth rate below which the optimal strategy saves nothing against the floor rule. With
    /// tiers, that is the saving at the poverty line if there is one. With a fixed cost or another
    /// objective, it is where lifts above the floor stop paying, and `None` if none pays now.
    /// It is `None` with a growth table, which has no single rate.
    pub break_even_growth: Option<f64>,
    /// The price of poverty, and what a budget buys: for the survey, or else one household at the
    /// poverty line.
    #[serde(flatten)]
    pub funding: Funding,
    /// The insurance options, at the poverty line.
    pub design: DesignResult,
    /// The check by simulation and the closed form.
    pub validate: ValidateResult,
    /// The budget, if there is a survey.
    pub population: Option<PopulationResult>,
    /// The years to come, for the survey or else one household at the poverty line; `None` if they
    /// are past the limits of a projection.
    pub project: Option<ProjectResult>,
    /// For each of `compare`'s points, the chance of falling below the floor within ten years with
    /// no help; `None` likewise. With a growth table, it is the chance of being below it after ten years.
    pub ten_year_risks: Option<Vec<f64>>,
    /// The test of the model, if there is a panel. The other results keep the scenario's growth.
    pub calibrate: Option<CalibrateResult>,
    /// The scenario's programmes, for the same households as `project`; `None` if it has none, or
    /// they were refused.
    pub appraise: Option<AppraiseResult>,
    #[serde(skip)]
    pub(super) warnings: Vec<Warning>,
    #[serde(skip)]
    pub(super) brief: Brief,
}

/// A [`ReportRequest`](crate::ReportRequest) that has been checked, and whose survey has been costed.
#[derive(Debug, Clone)]
#[allow(missing_docs)] // As in the request.
pub struct Brief {
    pub title: String,
    pub solver: Options,
    pub seed: u64,
    pub loading: Option<f64>,
    pub capitals: Vec<f64>,
    /// Its name and its totals.
    pub survey: Option<(String, Totals)>,
}

impl Brief {
    pub(super) fn sketching(&self) -> Result<Options, Error> {
        Ok(self.solver.clone().with_tolerance(self.solver.tolerance().max(SKETCH_TOLERANCE))?)
    }
}

impl ReportResult {
    pub(super) fn units(&self) -> &Units {
        self.compare.process.scenario().units()
    }

    /// The survey's result, if its households set scenario keys for themselves.
    pub(super) fn own_scenarios(&self) -> Option<&PopulationResult> {
        self.population.as_ref().filter(|result| result.rules().is_some())
    }

    pub(super) fn poverty_line(&self) -> f64 {
        self.compare.process.scenario().household().poverty_line()
    }

    pub(super) fn has_growth_table(&self) -> bool {
        self.compare.process.scenario().household().growth_table().is_some()
    }

    /// Whether the objective is something other than the cost.
    pub(super) fn is_apart(&self) -> bool {
        self.compare.process.scenario().objective_key().is_some()
    }

    /// A cost, with what is only numerical noise made 0.
    pub(super) fn denoised(&self, cost: f64) -> f64 {
        let noise = 1e3 * self.compare.solutions.floor_rule().accuracy().cost_error();
        if cost.abs() < noise { 0.0 } else { cost }
    }

    /// A cost in words.
    pub(super) fn cost(&self, cost: f64) -> String {
        cells::amount(self.units(), self.denoised(cost))
    }
}

impl Answer for ReportResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        self.compare.rows()
    }
}

impl fmt::Display for ReportResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.compare.fmt(f)
    }
}
