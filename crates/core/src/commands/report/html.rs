//! The page's text and markup.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::cells::{DIGITS, amount, amounts, columns, figure, shares, table};
use super::figures;
use super::findings::Findings;
use super::years;
use crate::chart::{cost_chart, design_chart};
use crate::commands::design::Contract;
use crate::commands::population::PopulationResult;
use crate::commands::validate::ValidatePoint;
use crate::error::Error;
use crate::parts::AtLine;
use crate::survey::Per;
use crate::totals::{Group, Totals};
use crate::words::{self, percent, short};

fn cost(findings: &Findings<'_>, value: f64) -> String {
    amount(findings.denoised(value))
}

/// A column of capitals, with the decimals that the poverty line's size calls for.
fn capitals<T>(findings: &Findings<'_>, rows: &[T], field: impl Fn(&T) -> f64) -> Vec<String> {
    let values: Vec<f64> = rows.iter().map(field).collect();
    let largest = values.iter().copied().fold(findings.poverty_line(), f64::max);
    let more = largest.log10().floor() - findings.poverty_line().log10().floor();
    words::column(&values, DIGITS + more as usize)
}

pub(super) fn page(findings: &Findings<'_>) -> Result<Markup, Error> {
    let title = findings.title;
    Ok(html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (title) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body { main {
                h1 { (title) }
                (recommendation(findings))
                @if let Some((name, totals)) = findings.survey { (budget(findings, name, totals)) }
                (years::sections(findings.process, findings.project)?)
                (costs(findings)?)
                (alternatives(findings)?)
                (insurance(findings)?)
                (check(findings))
                (limits())
                (reproduction(findings))
            } }
        }
    })
}

fn recommendation(findings: &Findings<'_>) -> Markup {
    let (process, strategy) = (findings.process, &findings.compare.strategy);
    let costs = AtLine::of(process, findings.compare.solutions.optimal());
    let is_floor_rule = strategy.threshold() == process.floor() && strategy.bands().is_empty();
    html! {
        section.lead {
            h2 { "Recommendation" }
            ul { @for sentence in words::rule(process, strategy, amount) { li { (sentence) } } }
            p {
                "For a household at the poverty line of " (amount(costs.line)) ", this is expected to cost "
                strong { (cost(findings, costs.cost)) } " in today's money, over all future years. "
                @if is_floor_rule {
                    "Lifting households any higher would cost more than it saves."
                } @else if strategy.threshold() == process.floor() {
                    "Topping up only to the floor costs the same there; the saving is on households with more capital."
                } @else {
                    "Topping up only to the floor would cost " (cost(findings, costs.floor_rule)) ", so the rule saves "
                    strong { (percent(costs.saving, costs.floor_rule)) }
                    ". It spends more at first, so that households can outgrow their losses."
                }
            }
            (break_even(findings, is_floor_rule))
            @if findings.population.is_some_and(|result| result.per == Per::Person) {
                p { "The scenario describes one person, so capital and costs on this page are per person, except the budget's totals." }
            }
            p {
                "The floor is the least capital that covers a household's basic needs. "
                (words::insurance(process, amount).unwrap_or_else(|| "Here it is the poverty line.".to_owned()))
            }
        }
        @if !findings.verified {
            p.warning { "These figures did not pass every numerical check. See “How the figures were checked” before relying on them." }
        }
    }
}

fn break_even(findings: &Findings<'_>, is_floor_rule: bool) -> Markup {
    let process = findings.process;
    let [assumed, limit] =
        [process.growth_rate(), findings.break_even_growth].map(|rate| percent(rate, 1.0));
    let has_tiers = process.regimes().len() > 1;
    html! {
        p {
            "This assumes that, between losses, capital above the floor grows at a continuous rate of " (assumed) " a year"
            @if process.premium_rate() > 0.0 { ", after the premium" }
            @if has_tiers { ", up to the next income tier" }
            ". "
            @if is_floor_rule {
                strong { "Lifting households higher would pay at a growth rate above " (limit) }
                @if has_tiers { ", and the tiers may make it pay sooner" }
            } @else {
                strong { "The saving vanishes at a growth rate below " (limit) }
                @if has_tiers { ", if growth slows alike in every tier" }
                @if has_tiers && findings.compare.strategy.threshold() > process.floor() {
                    "; a saving on households with more capital may outlast it"
                }
            }
            "."
        }
    }
}

fn budget(findings: &Findings<'_>, name: &str, budget: &Totals) -> Markup {
    let [below, receiving, saved] = budget.percentages();
    let represented = match findings.population.map_or(Per::Household, |result| result.per) {
        Per::Household => "Households represented",
        Per::Person => "People represented",
    };
    let money = [budget.immediate_transfers, budget.total_cost, budget.saving];
    let money = amounts(&money, |&value| findings.denoised(value));
    let rows = [
        (represented, amount(budget.total_weight)),
        ("Share below the poverty line", below),
        ("Share that gets a transfer today", receiving),
        ("Transfers due today", money[0].clone()),
        ("Expected cost over all years, today's included", money[1].clone()),
        ("Saving against the floor rule", format!("{} ({saved})", money[2])),
    ];
    html! {
        h2 { "Budget" }
        p {
            "From " (amount(budget.households as f64)) " records in " (name) "."
            @if let Some(result) = findings.population { " " (result.notes().join(" ")) }
            @else if budget.skipped > 0 { " Rows left out for a blank or NA cell: " (budget.skipped) "." }
            " If the share below the line looks wrong, check that capital is in the poverty line's unit."
        }
        (table(["Programme", "Amount"], rows.map(|(name, value)| [name.to_owned(), value])))
        @if let Some(result) = findings.population { (groups(result)) }
    }
}

fn groups(result: &PopulationResult) -> Markup {
    html! {
        @if let Some(by) = &result.by {
            h2 { "Budget by " (by) }
            p { "Every group follows the same rule. The total cost is over all years, and the saving is against the floor rule." }
            div.groups { (table(Group::header(by, result.per), Group::cells(&result.groups, DIGITS))) }
        }
    }
}

fn costs(findings: &Findings<'_>) -> Result<Markup, Error> {
    let comparison = &findings.compare.solutions;
    let (points, strategy) = (&findings.compare.points, &findings.compare.strategy);
    let unknown = || vec!["–".to_owned(); points.len()];
    let table = columns(&[
        ("Capital", capitals(findings, points, |point| point.capital)),
        ("Transfer today", amounts(points, |point| strategy.transfer(point.capital))),
        ("Optimal rule", amounts(points, |point| findings.denoised(point.cost))),
        ("Floor rule", amounts(points, |point| findings.denoised(point.floor_cost))),
        (
            "Risk within ten years",
            findings.risks.map_or_else(unknown, |risks| shares(risks, |&risk| risk)),
        ),
    ]);
    Ok(html! {
        h2 { "What it costs" }
        p {
            "The cost counts every future transfer, discounted at " (percent(findings.process.discount_rate(), 1.0))
            " a year. The floor rule tops up to the floor and no further. The last column is the chance that a household with no help falls below the floor within ten years."
        }
        (figure(&cost_chart(findings.process, comparison.optimal(), comparison.floor_rule()))?)
        (table)
        h2 { "Who gets how much" }
        p { "A household in a shaded zone is lifted to the top of that zone, whether a loss or its own growth brought it there." }
        (figure(&figures::transfers(findings))?)
        h2 { "How it may play out" }
        p { "Each household starts at the poverty line, or between it and the first band if there is one, and follows the rule. A line ends early if the household grows to four times the highest level that the rule lifts to." }
        (figure(&figures::paths(findings)?)?)
    })
}

fn alternatives(findings: &Findings<'_>) -> Result<Markup, Error> {
    let (process, household) = (findings.process, findings.process.scenario().household());
    let [cost, threshold] = figures::sensitivity(findings);
    Ok(html! {
        h2 { "If another threshold is chosen" }
        p { "The gap between the two lines is the extra cost of using a given threshold in place of the optimal rule." }
        (figure(&figures::other_thresholds(findings)?)?)
        h2 { "If the rates are different" }
        p {
            "The scenario has a discount rate of " (short(process.discount_rate(), 4)) ", a loss rate of "
            (short(process.loss_rate(), 4)) " and an income rate of " (short(household.income_rate(), 4))
            " a year. Each is varied alone, and the best rule is found anew. Growth moves with the income rate."
            @if !household.tiers().is_empty() { " So does every tier's income." }
            @if !process.scenario().shared_events().is_empty() { " The loss rate includes the shared events, which vary with it." }
        }
        (figure(&cost)?)
        (figure(&threshold)?)
    })
}

fn insurance(findings: &Findings<'_>) -> Result<Markup, Error> {
    let design = findings.design;
    let covers = &design.covers;
    let saving = |contract: &Contract| percent(contract.saving, design.uninsured_cost);
    let table = columns(&[
        ("Cover", covers.iter().map(|contract| contract.cover.to_string()).collect()),
        ("Retention", covers.iter().map(|contract| format!("{:.3}", contract.retention)).collect()),
        ("Premium", shares(covers, |contract| contract.premium_rate)),
        ("Cost", amounts(covers, |contract| findings.denoised(contract.cost))),
        ("Saving", covers.iter().map(saving).collect()),
    ]);
    Ok(html! {
        h2 { "Insurance options" }
        p {
            "Households pay the premium, a yearly share of their capital, priced at expected claims plus " (percent(findings.design.loading, 1.0))
            ". The retention is the part of a loss that they still bear. The table gives each cover's best contract, the government's cost from the poverty line, and its saving against no cover. The premium is a cost to households that is not counted here."
            @if design.basis_risk_cost.is_some() {
                " Index cover pays only in shared events, and the same whatever the household lost. The gap between its cost and the others' is the price of that basis risk."
            }
        }
        (figure(&design_chart(&design.searches))?)
        (table)
    })
}

fn check(findings: &Findings<'_>) -> Markup {
    let (validation, accuracy) = (findings.validate, &findings.validate.accuracy);
    let checks = &validation.points;
    html! {
        h2 { "How the figures were checked" }
        p {
            "The costs come from a grid solver, with an estimated relative error of " (format!("{:.0e}", accuracy.error_estimate))
            @if !accuracy.converged || !findings.compare.solutions.floor_rule_converged() { strong { "; the tolerance was not reached" } }
            @if accuracy.optimal { ". The rule passed the test that no other rule costs less. " } @else { strong { ". The rule failed the test of optimality. " } }
            "It was then simulated on " (amount(validation.paths as f64)) " independent paths from each capital"
            @if checks.iter().any(|check| check.closed_form.is_some()) { ", and set against an exact formula. " } @else { "; no exact formula exists for this scenario. " }
            strong { @if validation.agree { "The methods agree." } @else { "The methods disagree." } }
            " z is the simulation's distance from the grid in standard errors; noise explains up to " (format!("{:.1}", validation.critical_z)) "."
        }
        (check_table(findings))
        @if checks.iter().any(|check| !check.reliable) {
            p { "* Too few paths paid anything, or met a rare event, for this standard error to be trusted." }
        }
    }
}

fn check_table(findings: &Findings<'_>) -> Markup {
    let (checks, accuracy) = (&findings.validate.points, &findings.validate.accuracy);
    // The grid's verified decimals, and those that show the smallest standard error.
    let decimals = |size: f64| (-size.log10()).ceil().max(0.0) as usize;
    let scale = accuracy.scale;
    let exact = decimals(scale * 10_f64.powi(1 - words::digits(accuracy) as i32));
    let errors = checks.iter().map(|check| check.standard_error).filter(|&error| error > 0.0);
    let noisy = errors.map(decimals).max().map_or(exact, |most| most.min(exact));
    let simulated = |check: &ValidatePoint| {
        let mark = if check.reliable { "" } else { "*" };
        format!("{:.noisy$} ± {:.noisy$}{mark}", check.simulated, check.standard_error)
    };
    let formula = |check: &ValidatePoint| {
        check.closed_form.map_or("–".to_owned(), |cost| format!("{cost:.exact$}"))
    };
    columns(&[
        ("Capital", capitals(findings, checks, |check| check.capital)),
        ("Grid", checks.iter().map(|check| format!("{:.exact$}", check.grid)).collect()),
        ("Formula", checks.iter().map(formula).collect()),
        ("Simulation", checks.iter().map(simulated).collect()),
        ("z", checks.iter().map(|check| format!("{:.1}", check.z_score)).collect()),
    ])
}

fn limits() -> Markup {
    html! {
        h2 { "Limits of the model" }
        ul {
            li { "The model is stylised. A household has one kind of capital, and fixed rates of income, consumption and investment. The growth rate that these give is an assumption." }
            li { "There is no behavioural response: households do not change their effort, saving or risk-taking because of transfers or insurance." }
            li { "Losses come at random at steady rates, with no seasons and no trend. A shared event strikes every household, and all other losses are independent." }
            li { "The reserve covers only the shared events that the scenario lists, and is no surer than their rates. It assumes enough households for their own luck to average out." }
            li { "The years ahead follow today's households at today's prices. Nobody joins or leaves, and without help nobody below the floor recovers." }
            li { "The government is assumed to see each household's capital and to pay at once, with no cost of administration." }
            li { "The aim is the least cost of keeping everyone above the floor, not the most welfare." }
            li { "The figures are no better than the scenario's inputs, which are far less certain than the arithmetic." }
        }
    }
}

fn reproduction(findings: &Findings<'_>) -> Markup {
    html! {
        h2 { "To reproduce this page" }
        p { "It was made by cashfloor " (env!("CARGO_PKG_VERSION")) ". Save the scenario below as scenario.toml, and run:" }
        pre {
            (format!("cashfloor report scenario.toml --tolerance {:e} --seed {} --loading {} --out report.html", findings.compare.accuracy.tolerance, findings.validate.seed, findings.design.loading))
        }
        @if findings.survey.is_some() { p { "For the budget, add --households with the survey file, and the flags that it was read with." } }
        pre #scenario { (findings.process.scenario()) }
        p { "The model is that of Azcue, Constantinescu, Flores-Contró and Muler, “Optimal Cash Transfers and Microinsurance to Reduce Social Protection Costs”." }
    }
}
