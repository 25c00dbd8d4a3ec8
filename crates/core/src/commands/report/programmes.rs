//! What the page says of the scenario's programmes.

use cashfloor_model::Process;
use maud::{Markup, html};

use super::cells::{columns, figure, note};
use super::contents::Contents;
use super::years::unless_refused;
use crate::commands::appraise::text::{TARGETING, YEARS};
use crate::commands::appraise::{AppraiseRequest, AppraiseResult, ProgrammeAppraisal};
use crate::commands::project::bad_years::jumps;
use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::render::chart::programme_charts;
use crate::render::{MEAN_POVERTY, label};
use crate::survey::Survey;
use crate::survey::recipients::Recipients;

/// Enough for a decision, at a sixth of the work of `appraise`'s default.
const PRECISION: f64 = 0.005;

/// The appraisal, if there are programmes. The rest of the page stands without it, so a refusal is
/// only a warning.
pub(super) fn appraise(
    process: &Process,
    survey: Option<&Survey<'_>>,
    seed: u64,
    monitor: &Monitor,
    warnings: &mut Vec<Warning>,
) -> Result<Option<AppraiseResult>, Error> {
    if process.scenario().programmes().is_empty() {
        return Ok(None);
    }
    if survey.is_some_and(|survey| !survey.set_from.is_empty()) {
        let fact =
            "the page leaves out the programmes: they are appraised under one scenario for all";
        warnings.push(Warning::caution(fact).advise(", and not with {set_from}"));
        return Ok(None);
    }
    let request = AppraiseRequest::default().seed(seed).precision(PRECISION);
    let result = request.run(process, Recipients::new(process.scenario(), &[], survey)?, monitor);
    let result = unless_refused(result, "the programmes", warnings)?;
    warnings.extend(result.iter().flat_map(AppraiseResult::failures));
    Ok(result)
}

pub(super) fn section(
    process: &Process,
    result: Option<&AppraiseResult>,
    contents: &mut Contents,
) -> Result<Markup, Error> {
    Ok(html! {
        @if !process.scenario().programmes().is_empty() {
            (contents.heading("The programmes, beside the best possible"))
            @match result {
                Some(result) => (appraisal(result, contents)?),
                None => p { "They could not be appraised; " code { "cashfloor appraise" } " says why." },
            }
        }
    })
}

fn appraisal(result: &AppraiseResult, contents: &mut Contents) -> Result<Markup, Error> {
    Ok(html! {
        @for failure in result.failures() { p.warning { "Warning: " (failure) "." } }
        @for programme in &result.programmes {
            @let (excess, parts) = result.causes(&programme.excess);
            p { strong { (result.verdict(programme)) } " " (result.harm_to_the_poorest(programme).join(" ")) " " (excess) }
            ul { @for (part, cause) in parts { li { (part) " for " (cause) } } }
        }
        p { (result.what_is_counted()) " " (result.basis().join(" ")) }
        @for chart in &programme_charts(result) { (figure(chart)?) }
        div.dense { (columns(&result.comparison_columns())) }
        (note(result.units(), "Costs"))
        p { (result.optimal_rule()) " " (MEAN_POVERTY) " " (TARGETING) " " (result.errors()) }
        @if let Some(groups) = result.group_columns() { div.groups { (columns(&groups)) } (note(result.units(), "Costs")) }
        (contents.heading("The programmes year by year"))
        p { (YEARS) " " (result.bad_years().unwrap_or_default()) }
        @for programme in &result.programmes { (years(result, programme)) }
    })
}

fn years(result: &AppraiseResult, programme: &ProgrammeAppraisal) -> Markup {
    // The bad years get tables of their own, so that a phone shows them without scrolling.
    let [expected, bad_years @ ..] = result.year_columns(programme);
    let bad_years = bad_years.iter().filter(|it| !it.is_empty());
    html! {
        p { strong { (label(&programme.name)) } " costs " (result.due_today(programme)) " today, and then:" }
        div.dense { (columns(&expected)) @for bills in bad_years { (columns(&[&expected[..1], bills].concat())) } }
        (note(result.units(), "Bills"))
        @if let Some(jumps) = jumps(programme.years.iter().map(|year| &year.reserve[..])) { p { (jumps) } }
    }
}
