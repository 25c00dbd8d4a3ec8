//! The page's lead: the rule, what it costs, and what that hangs on.

use maud::{Markup, html};

use super::ReportResult;
use super::cells::{amount, number};
use super::contents::{CHECK, RATES, link};
use super::evidence;
use crate::commands::headline::AtLine;
use crate::render::{self, percent};
use crate::survey::Per;

pub(super) fn recommendation(report: &ReportResult) -> Markup {
    let (process, strategy) = (&report.compare.process, &report.compare.strategy);
    let solutions = &report.compare.solutions;
    let costs = AtLine::of(process, solutions.optimal(), Some(solutions.floor_rule()));
    let is_floor_rule = strategy.threshold() == process.floor()
        && strategy.bands().is_empty()
        && !strategy.leaves_some_below(process.floor());
    html! {
        section.lead {
            h2 #recommendation { "Recommendation" }
            @if let Some(sentence) = report.funding.sentence(|value| amount(report.units(), value)) { p { (sentence) } }
            @if let Some(result) = report.own_scenarios() {
                ul { @for sentence in result.rules.sentences(number) { li { (sentence) } } }
                p {
                    "The survey's budget and its years use each household's own scenario. "
                    strong { "The rest of this page describes the scenario as it was given" }
                    ", before any column changed it. Its rule is:"
                }
            }
            ul { @for sentence in render::rule(process, strategy, number) { li { (sentence) } } }
            p {
                "For a household at the poverty line of " (amount(report.units(), costs.line)) ", this is expected to cost "
                strong { (report.cost(costs.cost)) } " in today's money, over all future years. "
                @if report.is_apart() {
                    (objectives(report))
                } @else if process.scenario().income_support() && strategy.leaves_some_below(process.floor()) {
                    "Topping everyone up to the floor would cost " (report.cost(costs.floor_rule)) ", so the rule saves "
                    strong { (percent(costs.saving, costs.floor_rule)) } "."
                } @else if is_floor_rule {
                    "Lifting households any higher would cost more than it saves."
                } @else if strategy.threshold() == process.floor() && !AtLine::needs_floor_rule(process) {
                    "Topping up only to the floor costs the same there; the saving is on households with more capital."
                } @else {
                    "Topping up only to the floor would cost " (report.cost(costs.floor_rule)) ", so the rule saves "
                    strong { (percent(costs.saving, costs.floor_rule)) }
                    ". It spends more at first, so that households can outgrow their losses."
                }
            }
            @if let Some(left) = &report.compare.poverty_left { p { (left.sentences(&costs).join(" ")) } }
            @let terms = Vec::from_iter(render::terms(process.scenario()));
            @if !terms.is_empty() { p { (terms.join(" ")) } }
            @if report.has_growth_table() { (assumed_table(report)) } @else { (break_even(report, is_floor_rule)) }
            (evidence::standing(report.calibrate.as_ref()))
            @if report.population.as_ref().is_some_and(|result| result.per == Per::Person) {
                p { "The scenario describes one person, so capital and costs on this page are per person, except the budget's totals." }
            }
            p {
                "The floor is the least capital that covers a household's basic needs. "
                (render::insurance(process, number).unwrap_or_else(|| "Here it is the poverty line.".to_owned()))
            }
        }
        @if !report.verified {
            p.warning { "These figures did not pass every numerical check. See “" (link(CHECK)) "” before relying on them." }
        }
    }
}

/// Where the cost is not what is minimised, a difference in cost is no saving.
fn objectives(report: &ReportResult) -> Markup {
    let (solutions, line) = (&report.compare.solutions, report.poverty_line());
    let (optimal, floor_rule) = (solutions.optimal(), solutions.floor_rule());
    html! {
        @if report.funding.price.is_some() {
            "It can expect " (number(optimal.years_poor(line))) " discounted years of poverty. "
        }
        "Topping up to the floor, and only so far, would cost " (report.cost(floor_rule.cost(line)))
        ". Judge the two by their objectives: " strong { (amount(report.units(), optimal.objective(line))) }
        " for this rule, against " (amount(report.units(), floor_rule.objective(line))) "."
    }
}

fn assumed_table(report: &ReportResult) -> Markup {
    let process = &report.compare.process;
    html! {
        p {
            "This assumes the scenario's table of growth. Between losses, a household at the poverty line gains "
            (amount(report.units(), process.growth(process.floor()))) " a year"
            @if process.premium_rate() > 0.0 { ", after the premium" }
            ". “" (link(RATES)) "” shows the effect of slower and faster growth."
        }
    }
}

fn break_even(report: &ReportResult, is_floor_rule: bool) -> Markup {
    let process = &report.compare.process;
    let rates = [process.growth_rate(), report.break_even_growth.unwrap_or(0.0)];
    let [assumed, limit] = rates.map(|rate| percent(rate, 1.0));
    let has_tiers = !process.scenario().household().tiers().is_empty();
    html! {
        p {
            "This assumes that, between losses, capital above the floor grows at a continuous rate of " (assumed) " a year"
            @if process.premium_rate() > 0.0 { ", after the premium" }
            @if has_tiers { ", up to the next income tier" }
            ". "
            @if report.break_even_growth.is_none() {
                "At that rate, lifting households above the floor does not pay"
            } @else if report.break_even_growth == Some(0.0) {
                strong { "Lifting households above the floor would pay even with next to no growth" }
            } @else if report.is_apart() || process.scenario().running_cost_key().is_some() {
                strong { "Lifting households above the floor stops paying at a growth rate below " (limit) }
            } @else if is_floor_rule {
                strong { "Lifting households higher would pay at a growth rate above " (limit) }
                @if has_tiers { ", and the tiers may make it pay sooner" }
            } @else {
                strong { "The saving vanishes at a growth rate below " (limit) }
                @if has_tiers { ", if growth slows alike in every tier" }
                @if has_tiers && report.compare.strategy.threshold() > process.floor() {
                    "; a saving on households with more capital may outlast it"
                }
            }
            "."
        }
    }
}
