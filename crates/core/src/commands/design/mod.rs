//! `design`.

mod households;
mod text;

use std::io::Write;

use cashfloor_analysis::Design;
use cashfloor_ide_solver::Options;
use cashfloor_model::{Cover, Insurance, Scenario};
use serde::Serialize;

pub use self::households::{TailoredGroup, Tailoring};
use crate::answer::{self, Answer, Row, Schema};
use crate::commands::accuracy::unpaid_premium;
use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::options::capitals::Capitals;
use crate::options::request;
use crate::render::chart::{Chart, design_chart};
use crate::survey::export::{ExportFormat, Sheet};
use crate::survey::input::TableInput;
use crate::survey::recipients::own_capitals;

request! {
    /// What to ask of [`design`].
    DesignRequest with [contracts tolerance own_scenarios monitor] {
        /// The household's capital; with `by_wealth`, a list or FROM:TO:COUNT.
        at("X"): Capitals | "the poverty line",
        /// Find each household's best contract, and the best single one for this whole survey.
        households("FILE"): Option<TableInput>,
    }
}

/// The result of [`design`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct DesignResult {
    schema: Schema,
    /// The household's capital; a survey's weighted mean.
    pub capital: f64,
    /// The insurer's mark-up on expected claims.
    pub loading: f64,
    /// The government's cost with no cover.
    pub uninsured_cost: f64,
    /// The objective with no cover.
    pub uninsured_objective: f64,
    /// The one of `covers` with the least objective.
    pub best: Contract,
    /// The best contract of each cover.
    pub covers: Vec<Contract>,
    /// What paying on the event, not on the loss, adds to the objective: that under index cover,
    /// less the least under the other `covers`. `None` unless both kinds were tried.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub basis_risk_cost: Option<f64>,
    /// What each household's own best contract would do, if there is a survey. In JSON its fields
    /// are those of the result itself.
    #[serde(flatten)]
    pub tailoring: Option<Tailoring>,
    #[serde(skip)]
    byte_order_mark: &'static str,
    #[serde(skip)]
    warnings: Vec<Warning>,
    #[serde(skip)]
    tolerance: f64,
    #[serde(skip)]
    scenario: Scenario,
    #[serde(skip)]
    pub(crate) searches: Vec<Design>,
}

/// A contract, and what the government pays under it. For a survey, the costs, the objective and the
/// years poor are weighted sums, and the premium rate, the floor and the edges are weighted means.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Contract {
    /// Its kind.
    pub cover: Cover,
    /// What the household keeps: 1 is no cover, and 0 the most.
    pub retention: f64,
    /// What the optimal strategy costs the government.
    pub cost: f64,
    /// The yearly premium for a unit of capital.
    pub premium_rate: f64,
    /// The capital below which a household is poor, after that premium.
    pub floor: f64,
    /// The optimal threshold.
    pub threshold: f64,
    /// The cost with no cover, less `cost`. It can be negative where the objective is not the cost.
    pub saving: f64,
    /// The least objective, by which contracts are ranked.
    pub objective: f64,
    /// The expected discounted years below the floor.
    pub years_poor: f64,
    /// The optimal trigger.
    pub trigger: f64,
    /// The optimal cutoff.
    pub cutoff: f64,
}

/// Finds the insurance of least objective, which by default is the government's cost. It
/// replaces any that the scenario has.
pub fn design(scenario: &Scenario, request: &DesignRequest) -> Result<DesignResult, Error> {
    run(scenario, request, None)
}

/// As [`design`] for a survey, and writes each household's row to `out` with its best contract.
pub fn design_export(
    scenario: &Scenario,
    request: &DesignRequest,
    format: ExportFormat,
    out: impl Write + Send,
) -> Result<DesignResult, Error> {
    let (result, byte_order_mark) =
        format.write(out, |sheet| run(scenario, request, Some(sheet)))?;
    Ok(DesignResult { byte_order_mark, ..result })
}

fn run(
    scenario: &Scenario,
    request: &DesignRequest,
    sheet: Option<&mut dyn Sheet>,
) -> Result<DesignResult, Error> {
    let capital = match request.at.levels()?[..] {
        [] => None,
        [capital] => Some(capital),
        _ => {
            return Err(Error::bad_input("insurance is designed for one level of capital")
                .advise("; give one in {at}"));
        }
    };
    let contracts = ContractSearch { covers: &request.cover, loading: request.loading, capital };
    let (options, monitor) = (request.solver(&[])?, &request.monitor);
    match (request.own_survey()?, capital, sheet) {
        (None, _, None) => contracts.search(scenario, &options, monitor),
        (None, _, Some(_)) => {
            Err(Error::bad_input("there is no survey to write").advise("; give {households}"))
        }
        (Some(survey), None, sheet) => {
            contracts.search_survey(scenario, &survey, &options, monitor, sheet)
        }
        (Some(_), Some(_), _) => Err(own_capitals()),
    }
}

/// The contracts on offer, and to whom. What is empty takes its default.
#[derive(Default)]
pub(super) struct ContractSearch<'a> {
    pub(super) covers: &'a [Cover],
    pub(super) loading: Option<f64>,
    pub(super) capital: Option<f64>,
}

impl ContractSearch<'_> {
    fn covers(&self, scenario: &Scenario) -> Result<Vec<Cover>, Error> {
        if self.covers.contains(&Cover::None) {
            return Err(Error::bad_input("the cover \"none\" has no retention to choose")
                .advise("; in place of {cover=none}, use {solve()}"));
        }
        let mut covers = [Cover::INSURED, &[Cover::Index]].concat();
        covers.retain(|cover| match self.covers {
            [] => *cover != Cover::Index || !scenario.shared_events().is_empty(),
            asked => asked.contains(cover),
        });
        Ok(covers)
    }

    fn loading(&self, scenario: &Scenario) -> f64 {
        self.loading.unwrap_or(scenario.insurance().market_loading())
    }

    pub(super) fn search(
        &self,
        scenario: &Scenario,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<DesignResult, Error> {
        let loading = self.loading(scenario);
        let capital = self.capital.unwrap_or(scenario.household().poverty_line());
        let searches = each_cover(&self.covers(scenario)?, monitor, |cover| {
            cashfloor_analysis::design(scenario, cover, loading, capital, options)
        })?;
        Ok(DesignResult::new(scenario, searches, capital, loading, options.tolerance()))
    }
}

fn each_cover(
    covers: &[Cover],
    monitor: &Monitor,
    search: impl Fn(Cover) -> Result<Design, cashfloor_analysis::Error>,
) -> Result<Vec<Design>, Error> {
    let watched = (0..).zip(covers).map(|(done, &cover)| {
        monitor.step("covers", done, Some(covers.len() as u64))?;
        Ok(search(cover)?)
    });
    watched.collect()
}

impl DesignResult {
    /// What a text file should have before the rows of [`design_export`], for Excel to read them as
    /// UTF-8. It is empty if they are all ASCII.
    pub fn byte_order_mark(&self) -> &'static str {
        self.byte_order_mark
    }

    fn new(
        scenario: &Scenario,
        searches: Vec<Design>,
        capital: f64,
        loading: f64,
        tolerance: f64,
    ) -> Self {
        // Covers coincide at either end, where the first is named.
        let winner = searches.iter().fold(&searches[0], |winner, other| {
            if other.best().beats(&winner.best(), tolerance) { other } else { winner }
        });
        let uninsured_cost = winner.uninsured().cost;
        let contract = |search: &Design| {
            let best = search.best();
            Contract {
                cover: search.cover(),
                retention: best.retention,
                cost: best.cost,
                premium_rate: best.premium_rate,
                floor: best.floor,
                threshold: best.threshold,
                saving: uninsured_cost - best.cost,
                objective: best.objective,
                years_poor: best.years_poor,
                trigger: best.trigger,
                cutoff: best.cutoff,
            }
        };
        let least = |index: bool| {
            let kind = searches.iter().filter(|search| (search.cover() == Cover::Index) == index);
            kind.map(|search| search.best().objective).reduce(f64::min)
        };
        let missed = Warning::unless(
            searches.iter().all(|search| search.best().converged && search.uninsured().converged),
            "the tolerance was not reached for some of these contracts",
        );
        let insurance = Insurance::new(winner.cover(), winner.best().retention, loading);
        let insured = insurance.and_then(|it| scenario.clone().with_insurance(it).process());
        let flattered = insured.ok().as_ref().and_then(unpaid_premium);
        Self {
            schema: Schema,
            capital,
            loading,
            uninsured_cost,
            uninsured_objective: winner.uninsured().objective,
            best: contract(winner),
            covers: searches.iter().map(contract).collect(),
            basis_risk_cost: least(true).zip(least(false)).map(|(index, other)| index - other),
            tailoring: None,
            byte_order_mark: "",
            warnings: missed.into_iter().chain(flattered).collect(),
            tolerance,
            scenario: scenario.clone(),
            searches,
        }
    }
}

impl Answer for DesignResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        answer::rows(&self.covers)
    }

    fn charts(&self) -> Result<Vec<Chart>, Error> {
        Ok(vec![design_chart(&self.searches, self.scenario.units())])
    }
}
