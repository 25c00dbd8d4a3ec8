//! What the page says of the years to come, and the projections behind it.

use cashfloor_ide_solver::internal::projection::{self, Histogram, Plan, Projection};
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Process, Strategy};
use maud::{Markup, html};

use super::cells::{amount, columns, figure, note, number};
use super::contents::Contents;
use crate::commands::project::bad_years::BadYear;
use crate::commands::project::{ProjectRequest, ProjectResult};
use crate::error::{Error, ErrorKind};
use crate::message::{Severity, Warning};
use crate::monitor::Monitor;
use crate::render::chart::{bill_chart, poverty_chart};
use crate::render::{Column, percent, short};
use crate::survey::Survey;
use crate::survey::recipients::Recipients;

/// The years within which the page gives the risk of falling below the floor.
const RISK_YEARS: u64 = 10;
/// Each group has futures of its own, and more would make the page slow.
pub(super) const MOST_GROUPS: usize = 50;
/// The years that the tables list. The charts show all.
const LISTED_YEARS: [u64; 8] = [1, 2, 3, 4, 5, 10, 15, 20];

/// The projections. The rest of the page stands without them, so a refusal is only a warning.
pub(super) struct Years {
    pub(super) project: Option<ProjectResult>,
    /// For each capital, the chance of being below the floor, unaided, after [`RISK_YEARS`].
    pub(super) risks: Option<Vec<f64>>,
    pub(super) warnings: Vec<Warning>,
}

impl Years {
    pub(super) fn new(
        (process, options): (&Process, &Options),
        survey: Option<&Survey<'_>>,
        capitals: &[f64],
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let (request, whom) = (
            ProjectRequest::default().seed(seed),
            Recipients::new(process.scenario(), &[], survey)?,
        );
        let mut warnings = Vec::new();
        let optimal = |process: &Process| Ok(solve(process, options)?);
        let project = request.run(process.clone(), &optimal, whom, monitor);
        let project = unless_refused(project, "the yearly budget", &mut warnings)?;
        let risks = risks(process, capitals, monitor);
        let risks = unless_refused(risks, "the risk within ten years", &mut warnings)?;
        let converged = project.as_ref().is_none_or(|project| project.accuracy.converged);
        warnings.extend(Warning::unless(
            converged,
            "the yearly figures are rough; the page says how rough",
        ));
        Ok(Self { project, risks, warnings })
    }
}

pub(super) fn unless_refused<T>(
    result: Result<T, Error>,
    what: &str,
    warnings: &mut Vec<Warning>,
) -> Result<Option<T>, Error> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::BadInput | ErrorKind::Numerical) => {
            // Any advice would name options that only another command has.
            let message = error.within(format!("the page leaves out {what}")).advise("");
            warnings.push(Warning::new(Severity::Caution, message.into_message()));
            Ok(None)
        }
        other => other.map(Some),
    }
}

/// The chance of being below the floor at the end. Under the paper's law nobody recovers unaided, so
/// that is the chance of having fallen below it.
fn risks(process: &Process, capitals: &[f64], monitor: &Monitor) -> Result<Vec<f64>, Error> {
    let plan = Plan::new(RISK_YEARS, 0, &[], 0)?;
    let floor_rule = Strategy::new(process.floor(), Vec::new())?;
    let watch = |done, _| monitor.step("futures", done, None).is_ok();
    let mut risks = Vec::new();
    for capitals in capitals.chunks(Plan::MAX_GROUPS) {
        let mut population = Histogram::new(process, &floor_rule);
        capitals.iter().enumerate().for_each(|(group, &x)| population.add(group, x, 1.0));
        let Projection { groups, .. } = projection::project(process, &population, &plan, &watch)?;
        let last_years = groups.iter().filter_map(|group| group.years.last());
        risks.extend(last_years.map(|year| year.share_poor_unaided));
    }
    Ok(risks)
}

pub(super) fn sections(
    process: &Process,
    project: Option<&ProjectResult>,
    contents: &mut Contents,
) -> Result<Markup, Error> {
    let Some(project) = project else {
        return Ok(html! {
            (contents.heading("The budget year by year"))
            p { "It could not be projected for this scenario; " code { "cashfloor project" } " says why." }
        });
    };
    Ok(html! {
        (budget(process, project, contents)?)
        (poverty(project, contents)?)
        (groups(project, contents))
    })
}

fn table(all: Vec<Column>) -> Markup {
    html! { div.dense { (columns(&all)) } }
}

fn listed_years(mut all: Vec<Column>) -> Markup {
    for (_, cells) in &mut all {
        let mut years = 1..;
        cells.retain(|_| years.next().is_some_and(|year| LISTED_YEARS.contains(&year)));
    }
    table(all)
}

fn budget(
    process: &Process,
    project: &ProjectResult,
    contents: &mut Contents,
) -> Result<Markup, Error> {
    let events = process.scenario().shared_events().iter().filter(|event| event.rate() > 0.0);
    let (count, rate) = (events.clone().count(), events.map(|event| event.rate()).sum());
    let accuracy = &project.accuracy;
    // The bad years get tables of their own, so that a phone shows them without scrolling.
    let bad_years = |figure| {
        listed_years([vec![project.year_column()], project.bad_year_columns(figure)].concat())
    };
    let has_bad_years = !project.total.telling_periods().is_empty();
    Ok(html! {
        (contents.heading("The budget year by year"))
        p {
            @if let Some(capital) = project.capital { "For one household that starts with " (amount(project.units(), capital)) }
            @else { "For all the " (project.per.plural()) " that the survey represents" }
            ", today's transfers come to " (amount(project.units(), project.total.immediate_transfers)) ". Each later year's expected transfers come on top of that, and are not discounted. "
            "“Payments” is their expected number."
        }
        (figure(&bill_chart(&project.total, project.units()))?)
        (listed_years(project.budget_columns()))
        (note(project.units(), "Transfers"))
        p {
            @if !has_bad_years {
                "No shared event, such as a drought, moves the bill in this scenario. Among many households a bad year then costs what an average one does, and no contingency is needed. If losses do strike many at once, this understates the need."
            } @else {
                "The scenario has " (count) @if count == 1 { " kind" } @else { " kinds" } " of shared event, coming "
                (short(rate, 3)) " times a year in all. “1 in N” is the bad-year bill: the whole bill that is exceeded one year in N, ± its standard error from "
                (number(project.futures as f64)) " simulated futures. Its excess over the expected transfers is the contingency to hold."
                @if project.capital.is_some() { " It is each household's part, among many like it." }
            }
        }
        @if has_bad_years {
            (bad_years(BadYear::Bill))
            p {
                @if let Some(jumps) = project.total.jumps() { (jumps) " " }
                "“Worst 1 in N” is the mean bill of the worst years, from the bad-year bill up."
            }
            (bad_years(BadYear::MeanBeyond))
            (note(project.units(), "Bills"))
        }
        @if !accuracy.converged {
            p.warning { "The yearly figures missed their tolerance, and have an estimated relative error of " (format!("{:.0e}", accuracy.error_estimate)) "." }
        }
    })
}

fn poverty(project: &ProjectResult, contents: &mut Contents) -> Result<Markup, Error> {
    Ok(html! {
        (contents.heading("Poverty over time"))
        p {
            "Households are poor below " (project.floor()) ". "
            @if project.capital.is_some() { "For one household, the share poor is its chance of being poor. " }
            @else { (percent(project.total.share_poor_today, 1.0)) " of " (project.per.plural()) " are poor today. " }
            "The gap is the mean shortfall as a share of the floor, counting 0 for those above it."
        }
        (figure(&poverty_chart(&project.total))?)
        (listed_years(project.poverty_columns()))
    })
}

fn groups(project: &ProjectResult, contents: &mut Contents) -> Markup {
    html! {
        @if !project.groups.is_empty() {
            (contents.heading("The years ahead, by group"))
            p {
                "The expected transfers of the first and the last year add up to the totals above."
                @if !project.total.telling_periods().is_empty() { " A shared event strikes every group at once." }
            }
            div.groups { (table(project.group_columns())) }
            (note(project.units(), "Transfers and bills"))
        }
    }
}
