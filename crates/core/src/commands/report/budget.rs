//! What the page says of a survey's cost, and of a budget that does not cover everyone.

use maud::{Markup, html};

use super::ReportResult;
use super::cells::{DIGITS, amounts, columns, figure, note, number, table};
use super::contents::Contents;
use crate::commands::population::PopulationResult;
use crate::error::Error;
use crate::render::chart::frontier_charts;
use crate::render::{Labels, MEAN_POVERTY, percent};
use crate::survey::Per;
use crate::survey::totals::Totals;

pub(super) fn budget(
    report: &ReportResult,
    name: &str,
    budget: &Totals,
    contents: &mut Contents,
) -> Markup {
    let [below, receiving, saved] = budget.percentages();
    let per = report.population.as_ref().map_or(Per::Household, |result| result.per);
    let process =
        report.population.as_ref().map_or(&report.compare.process, |it| &it.rules.process);
    let scenario = process.scenario();
    let represented = match per {
        Per::Household => "Households represented",
        Per::Person => "People represented",
    };
    let money =
        [budget.immediate_transfers, budget.total_cost, budget.saving, budget.floor_rule_cost];
    let money = amounts(&money, |&value| report.denoised(value));
    let units = report.units();
    let mut rows = vec![
        (represented, number(budget.total_weight)),
        ("Share below the poverty line", below),
        ("Share that gets a transfer today", receiving),
        ("Transfers due today", units.amount(&money[0])),
        ("Expected cost over all years, today's included", units.amount(&money[1])),
        match scenario.objective_key().is_some() {
            true => ("Cost of the floor rule", units.amount(&money[3])),
            false => ("Saving against the floor rule", units.amount_and_share(&money[2], &saved)),
        },
    ];
    let [parts, years] = budget.parts(scenario);
    let parts = parts.iter().map(|(name, value)| (&name[..], units.amount(number(*value))));
    rows.splice(5..5, parts);
    rows.extend(years.iter().map(|(name, value)| (&name[..], number(*value))));
    rows.insert(2, ("Poverty gap today", percent(budget.poverty_gap, 1.0)));
    let price = scenario.poverty_price();
    html! {
        (contents.heading("Budget"))
        p {
            "From " (number(budget.households as f64)) " records in " (name) "."
            @if let Some(result) = &report.population { " " (result.notes().join(" ")) }
            @else if budget.skipped > 0 { " Rows left out for a blank or NA cell: " (budget.skipped) "." }
            " If the share below the line looks wrong, check that capital is in the poverty line's unit."
        }
        @if price.is_some() { p { strong { (report.funding.left_out(budget.share_left_poor, budget.total_weight, per, number)) } } }
        (table(["Under the optimal rule", "Amount"], rows.into_iter().map(|(name, value)| [name.to_owned(), value])))
        @if budget.unaided_mean_poverty.is_some() { p { (budget.poverty_sentences().join(" ")) } }
        @if let Some(result) = &report.population { (groups(report, result, contents)) }
    }
}

fn groups(report: &ReportResult, result: &PopulationResult, contents: &mut Contents) -> Markup {
    html! {
        @if let Some(table) = result.group_columns(DIGITS) {
            (contents.heading(&format!("Budget by {}", table[0].0)))
            p {
                @if !result.rules.differ() { "Every group follows the same rule. " } "The total cost is over all years"
                @if result.rules.process.scenario().objective_key().is_none() { ", and the saving is against the floor rule" } "."
            }
            div.groups { (columns(&table)) }
            (note(report.units(), "Transfers and costs"))
        }
    }
}

pub(super) fn frontier(report: &ReportResult, contents: &mut Contents) -> Result<Markup, Error> {
    let funding = &report.funding;
    Ok(html! {
        @if !funding.frontier.is_empty() {
            (contents.heading("Poverty as the budget grows"))
            p {
                @if report.brief.survey.is_none() { "This is for one household at the poverty line. " }
                "Each point is the best rule at some price for a " (funding.unit.one) ". " (MEAN_POVERTY) " "
                @if report.own_scenarios().is_some() {
                    "The price is the same for all. Those left out are poor, each by its own floor, and get nothing today."
                } @else if !funding.has_one_cutoff {
                    "Those left out are poor and get nothing today. They need not be the poorest: the rule says who they are."
                } @else {
                    "Counting heads favours those near the line, who are cheap to lift: "
                    strong { "it is the poorest who are left out" } ", namely all below the cutoff."
                }
            }
            @let [years, shares] = frontier_charts(funding, report.units());
            (figure(&years)?)
            @if report.brief.survey.is_some() { (figure(&shares)?) }
            div.dense { (columns(&funding.columns())) }
            (note(report.units(), "Capital, costs and the price of poverty"))
        }
    })
}
