//! `project`, and the projection that it shares with `report`.

pub(crate) mod bad_years;
pub(crate) mod outlook;
mod start;
mod text;

use cashfloor_ide_solver::internal::projection::{Plan, Projection};
use cashfloor_ide_solver::{evaluate, solve};
use cashfloor_model::{Process, Scenario, Strategy};
use serde::Serialize;

use self::start::{Policy, Projected};
use crate::answer::{self, Answer, Row, Schema};
use crate::commands::accuracy::Accuracy;
use crate::commands::headline::Model;
use crate::commands::project::outlook::{Census, GroupOutlook, Outlook, Year};
use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::options::capitals::Capitals;
use crate::options::request;
use crate::render::chart::{Chart, bill_chart, frontier_charts, poverty_chart};
use crate::survey::export::as_text;
use crate::survey::funding::Funding;
use crate::survey::input::TableInput;
use crate::survey::population::Count;
use crate::survey::recipients::Recipients;
use crate::survey::rules::{RuleRange, Rules};
use crate::survey::totals::unit_warning;
use crate::survey::{Adjustments, Per, Survey};

request! {
    /// What to ask of [`project`]. Unless a strategy is given, it is the one that
    /// [`solve`](crate::solve) finds, to the tolerance.
    ProjectRequest with [budget own_scenarios strategy solver seed monitor] {
        /// Project this survey.
        households("FILE"): Option<TableInput>,
        /// The capital of one household, if there is no survey.
        at("X"): Capitals | "the poverty line",
        /// How many years to project.
        years("N"): u64 = 20,
        /// Histories of the shared events to draw; 0 leaves out the bad-year bills.
        futures("N"): u64 = 10_000,
        /// For each N, give the bill that is exceeded one year in N.
        return_periods("N,M,…"): Vec<f64> = vec![10.0, 20.0, 100.0],
        /// The tolerance to which the strategy is found, as in `solve`.
        tolerance("SHARE"): f64 = 1e-8,
    }
}

/// The result of [`project`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ProjectResult {
    schema: Schema,
    /// What follows from the scenario. If households' [rules](Self::rules) differ, this and
    /// `strategy` are those of just one of their scenarios, and null in JSON.
    #[serde(skip)]
    pub model: Model,
    #[serde(rename = "model")]
    common_model: Option<Model>,
    /// The strategy that was projected.
    #[serde(skip)]
    pub strategy: Strategy,
    #[serde(flatten)]
    pub(super) rules: Rules,
    /// Its error estimate and tolerance are those of the years: absolute in shares, and relative
    /// to the largest year's in amounts. The rest is about the strategy.
    pub accuracy: Accuracy,
    /// The capital of the one household; `None` for a survey.
    pub capital: Option<f64>,
    /// Whether the strategy, the weights and the shares are those of households or of people.
    pub per: Per,
    /// The rows whose negative capital was counted as 0.
    pub zeroed: u64,
    /// The histories of the shared events that were asked for.
    pub futures: u64,
    /// The seed of the random numbers.
    pub seed: u64,
    /// The price of poverty, and what a budget buys.
    #[serde(flatten)]
    pub funding: Funding,
    /// What all the households get. In JSON its fields are those of the result itself.
    #[serde(flatten)]
    pub total: Outlook,
    /// The same for each label, in natural order; empty if the request has no `by`.
    pub groups: Vec<GroupOutlook>,
    #[serde(skip)]
    by: Option<String>,
    #[serde(skip)]
    adjustments: Adjustments,
    #[serde(skip)]
    warnings: Vec<Warning>,
}

/// Gives each year's transfers, bad-year bills and poverty, for one household or a weighted survey.
pub fn project(scenario: &Scenario, request: &ProjectRequest) -> Result<ProjectResult, Error> {
    let process = scenario.process()?;
    request.plan(&process)?;
    let survey = request.own_survey()?.map(Survey::projected).transpose()?;
    let recipients = Recipients::new(scenario, &request.at.levels()?, survey.as_ref())?;
    let options = request.solver(&[])?;
    let is_given = request.strategy(&process)?.is_some();
    if is_given && request.budget.is_some() {
        return Err(Error::bad_input("a budget chooses the strategy")
            .advise("; {budget} cannot be used with {threshold}, {trigger}, {cutoff} or {band}"));
    }
    let (process, funding) =
        Funding::within(request.budget, scenario, recipients, &options, &request.monitor)?;
    let policy = |process: &Process| {
        Ok(match request.strategy(process)? {
            Some(strategy) => evaluate(process, &strategy, &options)?,
            None => solve(process, &options)?,
        })
    };
    let mut result = request.run(process, &policy, recipients, &request.monitor)?;
    if !is_given {
        result.warnings.extend(result.rules.failures());
    }
    result.warnings.extend(funding.warning(scenario));
    Ok(ProjectResult { funding, ..result })
}

impl ProjectRequest {
    /// Refuses what is past the limits whatever the survey holds.
    fn plan(&self, process: &Process) -> Result<Plan, Error> {
        let plan = Plan::new(self.years, self.futures, &self.return_periods, self.seed)?;
        plan.admits(process, 1)?;
        Ok(plan)
    }

    /// Projects the strategy that `policy` gives. Of the request, only the years, the futures, the return
    /// periods and the seed count. The warnings are those of the survey and the projection.
    pub(crate) fn run(
        &self,
        process: Process,
        policy: Policy<'_>,
        recipients: Recipients<'_>,
        monitor: &Monitor,
    ) -> Result<ProjectResult, Error> {
        let plan = self.plan(&process)?;
        let funding = Funding::given(process.scenario(), recipients.set_from());
        let Projected { rules, censuses, years: projected, count: Count { skipped, pass, .. } } =
            Projected::new(process.scenario(), policy, &plan, recipients, monitor)?;
        let all = censuses.iter().fold(Census::default(), Census::plus);
        let total = Outlook::new(&all, pass.adjustments.skipped(), &projected.total);
        let groups = pass.groups.into_iter().map(|(group, name)| GroupOutlook {
            name,
            outlook: Outlook::new(&censuses[group], skipped[group], &projected.groups[group]),
        });
        let mut accuracy = rules.accuracy.clone();
        accuracy.error_estimate = projected.error_estimate;
        accuracy.tolerance = Projection::TOLERANCE;
        accuracy.converged = projected.error_estimate <= Projection::TOLERANCE;
        let mut warnings = pass.warnings;
        warnings.extend(unit_warning(
            all.households,
            all.weight_below_line,
            all.weight,
            recipients.per(),
        ));
        warnings.extend(missed(&accuracy));
        Ok(ProjectResult {
            schema: Schema,
            model: Model::of(&rules.process),
            common_model: rules.common(Model::of(&rules.process)),
            strategy: rules.strategy.clone(),
            accuracy,
            capital: recipients.capital(),
            per: recipients.per(),
            zeroed: pass.adjustments.zeroed.count(),
            futures: self.futures,
            seed: self.seed,
            funding,
            total,
            groups: groups.collect(),
            by: recipients.by().map(str::to_owned),
            adjustments: pass.adjustments,
            warnings,
            rules,
        })
    }
}

impl ProjectResult {
    /// The range of the households' rules; `None` unless the request has `set_from`.
    pub fn rules(&self) -> Option<&RuleRange> {
        self.rules.range.as_ref()
    }
}

fn missed(accuracy: &Accuracy) -> Option<Warning> {
    let fact = format_args!(
        "the tolerance {:e} was not reached: the years have an estimated relative error of {:.1e}",
        accuracy.tolerance, accuracy.error_estimate
    );
    Warning::unless(accuracy.converged, fact)
}

/// A year's fields, with two for each bad-year bill; and after all those, three more for each.
fn row(group: Option<&str>, year: &Year) -> Row {
    let mut row = Row::from_iter(group.map(|name| ("name".into(), as_text(name).into())));
    row.extend(answer::row(year));
    for reserve in &year.reserve {
        let name = format!("reserve_{}", reserve.return_period);
        row.insert(name.clone(), reserve.transfers.into());
        row.insert(name + "_standard_error", reserve.standard_error.into());
    }
    for reserve in &year.reserve {
        let name = |field: &str| format!("reserve_{}_{field}", reserve.return_period);
        row.insert(name("mean_beyond"), reserve.mean_beyond.into());
        row.insert(name("mean_beyond_standard_error"), reserve.mean_beyond_standard_error.into());
        row.insert(name("at_jump"), reserve.at_jump.into());
    }
    answer::move_to_end(&mut row, &["support", "subsidy", "poverty_gap_after_support"]);
    row
}

impl Answer for ProjectResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        if self.groups.is_empty() {
            return self.total.years.iter().map(|year| row(None, year)).collect();
        }
        // There are no rows of totals, which a sum down a column would count twice.
        let groups = self.groups.iter();
        groups
            .flat_map(|it| it.outlook.years.iter().map(|year| row(Some(&it.name), year)))
            .collect()
    }

    fn charts(&self) -> Result<Vec<Chart>, Error> {
        let units = self.units();
        let mut charts = vec![bill_chart(&self.total, units), poverty_chart(&self.total)];
        charts
            .extend(self.funding.budget.iter().flat_map(|_| frontier_charts(&self.funding, units)));
        Ok(charts)
    }
}
