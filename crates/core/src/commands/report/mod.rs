//! `report`: the results of the other commands, gathered for one page.

mod budget;
mod cells;
mod contents;
mod evidence;
mod figures;
mod html;
mod programmes;
mod recommendation;
mod result;
mod years;

use cashfloor_analysis::internal::break_even_growth;
use cashfloor_ide_solver::Options;
use cashfloor_model::{Process, Scenario};

pub use self::result::{Brief, ReportResult};
use self::years::{MOST_GROUPS, Years};
use super::calibrate::CalibrateResult;
use super::compare::CompareResult;
use super::design::ContractSearch;
use super::population::{self};
use super::validate::ValidateResult;
use crate::answer::{Answer, Schema};
use crate::commands::accuracy::unpaid_premium;
use crate::commands::sampling::Sampling;
use crate::error::Error;
use crate::message::{Severity, Warning};
use crate::monitor::Monitor;
use crate::options::request;
use crate::survey::Survey;
use crate::survey::funding::Funding;
use crate::survey::input::TableInput;
use crate::survey::recipients::Recipients;

request! {
    /// What to ask of [`report`]. A survey adds its budget, and a panel a test of the model.
    ReportRequest with [budget own_scenarios panel loading at tolerance seed monitor] {
        /// Add the budget for this survey.
        households("FILE"): Option<TableInput>,
        /// Test the model against this panel, which is read with the same options as the survey.
        panel("FILE"): Option<TableInput>,
        /// The panel's column of capital.
        #[record(needs("panel"))]
        panel_capital_column("NAME"): Option<String> | "the same as the survey's",
        /// The panel's column of weights, or "none".
        #[record(needs("panel"))]
        panel_weight_column("NAME"): Option<String> | "the same as the survey's",
        /// The page's heading. It is shown as text, never as markup.
        title("TEXT"): String = "When to top up a household's capital".to_owned(),
    }
}

impl Default for Brief {
    fn default() -> Self {
        let ReportRequest { title, seed, loading, .. } = ReportRequest::default();
        Self {
            title,
            solver: Options::default(),
            seed,
            loading,
            capitals: Vec::new(),
            survey: None,
        }
    }
}

impl ReportRequest {
    /// The survey and the panel. The options of columns serve either, or both.
    fn tables(&self) -> Result<(Option<Survey<'_>>, Option<Survey<'_>>), Error> {
        let panel = self.panel_survey()?.map(|panel| Survey {
            capital_column: self.panel_capital_column.as_deref().or(panel.capital_column),
            weight_column: match self.panel_weight_column.as_deref() {
                Some("none") => None,
                own => own.or(panel.weight_column),
            },
            ..panel
        });
        if panel.is_some()
            && self.households.is_none()
            && self.by.is_none()
            && self.set_from.is_empty()
        {
            return Ok((None, panel));
        }
        if panel.is_some() && !(self.skip_rows.is_empty() && self.keep_rows.is_empty()) {
            return Err(Error::bad_input("a row's number may be the survey's or the panel's")
                .advise("; with both, edit the file in place of {skip_rows} or {keep_rows}"));
        }
        Ok(match (self.own_survey()?.map(Survey::projected).transpose()?, panel) {
            (Some(survey), Some(panel)) => (
                Some(Survey { may_lack_ids: true, ..survey }),
                Some(Survey { ignores_conditions: !self.r#where.is_empty(), ..panel }),
            ),
            tables => tables,
        })
    }
}

/// Runs every analysis that [the page](ReportResult::html) shows.
pub fn report(scenario: &Scenario, request: &ReportRequest) -> Result<ReportResult, Error> {
    let (capitals, monitor) = (request.at.levels()?, &request.monitor);
    let (solver, (households, panel)) = (request.solver(&capitals)?, request.tables()?);
    let test = |panel| CalibrateResult::new(scenario, panel, &capitals, request.seed, monitor);
    let advise = |error: Error| match error.lacks_column() && households.is_some() {
        true => error
            .advise("; name the panel's own with {panel_capital_column} or {panel_weight_column}"),
        false => error,
    };
    let calibrate = panel.as_ref().map(test).transpose().map_err(advise)?;
    let recipients = Recipients::new(scenario, &[], households.as_ref())?;
    let funding = match request.budget.or(scenario.poverty_price()) {
        Some(_) => Funding::survey(request.budget, scenario, recipients, &solver, monitor)?,
        None => Funding::given(scenario, recipients.set_from()),
    };
    let process = funding.process(scenario)?;
    let cost = |survey| population::cost(survey, process.clone(), &solver, monitor, None);
    let population = households.as_ref().map(cost).transpose()?;
    let too_many = population.as_ref().is_some_and(|result| result.groups.len() > MOST_GROUPS);
    let households = households.map(|it| Survey { by: it.by.filter(|_| !too_many), ..it });
    let ungrouped = too_many.then(|| {
        Warning::note(format!(
            "with over {MOST_GROUPS} groups, the page gives the years only in total"
        ))
    });
    // The page is for others, who need not see the author's folders.
    let survey = request.households.iter().zip(&population).next().map(|(input, result)| {
        (input.name().file_name().unwrap_or_default().to_string_lossy().into(), result.totals)
    });
    let ReportRequest { ref title, seed, loading, .. } = *request;
    let brief = Brief { title: title.clone(), solver, seed, loading, capitals, survey };
    let result = gather(&process, brief, households.as_ref(), monitor)?;
    let of_survey = population.iter().flat_map(Answer::warnings).cloned();
    let warnings = of_survey
        .chain(ungrouped)
        .chain(calibrate.iter().flat_map(Answer::warnings).cloned())
        .chain(calibrate.as_ref().and_then(evidence::warning))
        .chain(funding.warning(scenario))
        .chain(result.warnings)
        .collect();
    Ok(ReportResult { population, calibrate, funding, warnings, ..result })
}

/// Runs the analyses that need no survey.
pub fn report_on(
    process: &Process,
    brief: Brief,
    monitor: &Monitor,
) -> Result<ReportResult, Error> {
    gather(process, brief, None, monitor)
}

fn gather(
    process: &Process,
    brief: Brief,
    survey: Option<&Survey<'_>>,
    monitor: &Monitor,
) -> Result<ReportResult, Error> {
    let compare = CompareResult::new(process.clone(), &brief.solver, &brief.capitals)?;
    let contracts = ContractSearch { loading: brief.loading, ..ContractSearch::default() };
    let design = contracts.search(process.scenario(), &brief.sketching()?, monitor)?;
    let sampling = Sampling::new(process, monitor.simulation(brief.seed), None, false)?;
    let optimal = compare.solutions.optimal();
    let validate =
        ValidateResult::new(process.clone(), optimal, &brief.capitals, &sampling, brief.seed)?;
    let capitals: Vec<f64> = compare.points.iter().map(|point| point.capital).collect();
    let mut years = Years::new((process, &brief.solver), survey, &capitals, brief.seed, monitor)?;
    let appraise = programmes::appraise(process, survey, brief.seed, monitor, &mut years.warnings)?;
    let verified = validate.passed() && compare.solutions.floor_rule_converged();
    let failure = Warning::unless(verified, "a numerical check failed; the page says which");
    let flattered = design.warnings().iter().find(|it| it.severity() == Severity::Caution).cloned();
    let flattered = flattered.or_else(|| unpaid_premium(process));
    Ok(ReportResult {
        schema: Schema,
        verified,
        break_even_growth: break_even_growth(process, &compare.strategy, &brief.sketching()?)?,
        funding: Funding::given(process.scenario(), &[]),
        compare,
        design,
        validate,
        population: None,
        calibrate: None,
        appraise,
        project: years.project,
        ten_year_risks: years.risks,
        warnings: years.warnings.into_iter().chain(flattered).chain(failure).collect(),
        brief,
    })
}

impl ReportResult {
    /// Draws the page. It is one document, which loads nothing and runs no script.
    pub fn html(&self) -> Result<String, Error> {
        Ok(html::page(self)?.into_string())
    }
}
