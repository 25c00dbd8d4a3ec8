//! The page's text and markup.

use cashfloor_model::PovertyMeasure;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::ReportResult;
use super::cells::{DIGITS, amounts, columns, figure, note, number, shares};
use super::contents::{CHECK, Contents, RATES};
use super::figures;
use super::recommendation::recommendation;
use super::{budget, evidence, programmes, years};
use crate::commands::accuracy::what_was_checked;
use crate::commands::design::Contract;
use crate::commands::validate::ValidatePoint;
use crate::error::Error;
use crate::render::chart::{cost_chart, design_chart, growth_chart, rule_charts};
use crate::render::{self, percent, short};

/// A column of capitals, with the decimals that the poverty line's size calls for.
fn capitals<T>(report: &ReportResult, rows: &[T], field: impl Fn(&T) -> f64) -> Vec<String> {
    let values: Vec<f64> = rows.iter().map(field).collect();
    let largest = values.iter().copied().fold(report.poverty_line(), f64::max);
    let more = largest.log10().floor() - report.poverty_line().log10().floor();
    render::column(&values, DIGITS + more as usize)
}

pub(super) fn page(report: &ReportResult) -> Result<Markup, Error> {
    let (title, mut contents) = (&report.brief.title, Contents::default());
    let sections = sections(report, &mut contents)?;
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
                (recommendation(report))
                (contents.table())
                (sections)
            } }
        }
    })
}

/// All that follows the recommendation.
fn sections(report: &ReportResult, contents: &mut Contents) -> Result<Markup, Error> {
    Ok(html! {
        @if let Some((name, totals)) = &report.brief.survey { (budget::budget(report, name, totals, contents)) }
        (budget::frontier(report, contents)?)
        (years::sections(&report.compare.process, report.project.as_ref(), contents)?)
        (programmes::section(&report.compare.process, report.appraise.as_ref(), contents)?)
        @if let Some(result) = &report.calibrate { (evidence::section(result, contents)?) }
        (costs(report, contents)?)
        (alternatives(report, contents)?)
        (insurance(report, contents)?)
        (check(report, contents))
        (limits(report, contents))
        (reproduction(report, contents))
    })
}

fn costs(report: &ReportResult, contents: &mut Contents) -> Result<Markup, Error> {
    let comparison = &report.compare.solutions;
    let (points, strategy) = (&report.compare.points, &report.compare.strategy);
    let unknown = || vec!["–".to_owned(); points.len()];
    let mut table = vec![
        ("Capital", capitals(report, points, |point| point.capital)),
        ("Transfer today", amounts(points, |point| strategy.transfer(point.capital))),
        ("Optimal rule", amounts(points, |point| report.denoised(point.cost))),
        ("Floor rule", amounts(points, |point| report.denoised(point.floor_cost))),
    ];
    if report.compare.poverty_left.is_some() {
        table.push((
            "Mean share poor",
            shares(points, |point| point.mean_poverty.unwrap_or_default().share_poor),
        ));
        table.push((
            "Mean gap",
            shares(points, |point| point.mean_poverty.unwrap_or_default().poverty_gap),
        ));
    }
    if report.is_apart() {
        table.push(("Objective", amounts(points, |point| point.objective)));
    }
    let risks =
        report.ten_year_risks.as_deref().map_or_else(unknown, |risks| shares(risks, |&risk| risk));
    let (heading, risk) = match report.has_growth_table() {
        true => ("Poor in ten years", "is below the floor ten years from now"),
        false => ("Risk within ten years", "falls below the floor within ten years"),
    };
    table.push((heading, risks));
    Ok(html! {
        (contents.heading("What it costs"))
        p {
            "The cost counts every future transfer, discounted at " (percent(report.compare.process.discount_rate(), 1.0))
            " a year. The floor rule tops up to the floor and no further. The last column is the chance that a household with no help " (risk) "."
            @if report.compare.poverty_left.is_some() { " " (render::MEAN_POVERTY) }
        }
        (figure(&cost_chart(&report.compare.process, comparison.optimal(), comparison.floor_rule()))?)
        (columns(&table))
        (note(report.units(), "Capital, transfers and costs"))
        (contents.heading("Who gets how much"))
        p {
            "A household in a shaded zone is lifted "
            @if strategy.lifts().all(|(_, until, to)| until == to) { "to the top of that zone" } @else { "as the rule says" }
            ", whether a loss or its own growth brought it there."
        }
        @for chart in rule_charts(&report.compare.process, strategy) { (figure(&chart)?) }
        (figure(&figures::transfers(report))?)
        @if report.has_growth_table() {
            (contents.heading("The scenario's growth"))
            p { "This is the scenario's table, less what any premium takes. Losses come on top of it." }
            (figure(&growth_chart(&report.compare.process, strategy))?)
        }
        (contents.heading("How it may play out"))
        p { "Each household starts at the poverty line" @if strategy.bands().iter().any(|band| band.from() > report.compare.process.floor()) { ", or between it and the first band above it" } ", and follows the rule. A line ends early if the household grows to four times the highest level that the rule lifts to." }
        (figure(&figures::paths(report)?)?)
    })
}

fn alternatives(report: &ReportResult, contents: &mut Contents) -> Result<Markup, Error> {
    let (process, household) =
        (&report.compare.process, report.compare.process.scenario().household());
    let [cost, threshold] = figures::sensitivity(report);
    Ok(html! {
        (contents.heading("If another threshold is chosen"))
        p { "The gap between the two lines is " @if report.is_apart() { "what the objective loses by" } @else { "the extra cost of" } " using a given threshold in place of the optimal rule." }
        (figure(&figures::other_thresholds(report)?)?)
        (contents.heading(RATES))
        p {
            "The scenario has a discount rate of " (short(process.discount_rate(), 4))
            @if report.has_growth_table() {
                " and a loss rate of " (short(process.loss_rate(), 4))
                " a year. Each is varied alone, and so is growth, with every gain in the table scaled alike. The best rule is found anew."
            } @else {
                ", a loss rate of " (short(process.loss_rate(), 4)) " and an income rate of " (short(household.income_rate(), 4))
                " a year. Each is varied alone, and the best rule is found anew. Growth moves with the income rate."
            }
            @if !household.tiers().is_empty() { " So does every tier's income." }
            @if !process.scenario().shared_events().is_empty() { " The loss rate includes the shared events, which vary with it." }
        }
        (figure(&cost)?)
        (figure(&threshold)?)
    })
}

fn insurance(report: &ReportResult, contents: &mut Contents) -> Result<Markup, Error> {
    let design = &report.design;
    let covers = &design.covers;
    let saving = |contract: &Contract| percent(contract.saving, design.uninsured_cost);
    let mut table = vec![
        ("Cover", covers.iter().map(|contract| contract.cover.to_string()).collect()),
        ("Retention", covers.iter().map(|contract| format!("{:.3}", contract.retention)).collect()),
        ("Premium", shares(covers, |contract| contract.premium_rate)),
        ("Cost", amounts(covers, |contract| report.denoised(contract.cost))),
        match report.is_apart() {
            true => ("Objective", amounts(covers, |contract| contract.objective)),
            false => ("Saving", covers.iter().map(saving).collect()),
        },
    ];
    if report.compare.poverty_left.is_some() {
        table
            .push(("Mean share poor", shares(covers, |contract| contract.mean_poverty.share_poor)));
        table.push(("Mean gap", shares(covers, |contract| contract.mean_poverty.poverty_gap)));
    }
    if let Some(in_full) = &design.full_payment {
        table.push((
            "Cost under full payment",
            amounts(&in_full.covers, |contract| report.denoised(contract.cost)),
        ));
    }
    Ok(html! {
        (contents.heading("Insurance options"))
        p {
            "The premium is a yearly share of a household's capital, priced at expected claims plus " (percent(report.design.loading, 1.0))
            ". The retention is the part of a loss that they still bear. The table gives each cover's best contract, the government's cost from the poverty line, and "
            @if report.is_apart() { "the objective, by which contracts are ranked" } @else { "its saving against no cover" } ". What households pay of it is not counted here. "
            (design.consequences(|cost| report.cost(cost)).join(" "))
            @if design.basis_risk_cost.is_some() {
                " Index cover pays only in shared events, and the same whatever the household lost. The gap between its cost and the others' is the price of that basis risk."
            }
        }
        (figure(&design_chart(&design.searches, report.units()))?)
        div.dense { (columns(&table)) }
        (note(report.units(), "Costs"))
    })
}

fn check(report: &ReportResult, contents: &mut Contents) -> Markup {
    let (validation, accuracy) = (&report.validate, &report.validate.accuracy);
    let checks = &validation.points;
    html! {
        (contents.heading(CHECK))
        p {
            "The costs come from a grid solver, with an estimated relative error of " (format!("{:.0e}", accuracy.error_estimate))
            @if !accuracy.converged || !report.compare.solutions.floor_rule_converged() { strong { "; the tolerance was not reached" } }
            @if accuracy.optimal { ". The rule passed the test of optimality: " (what_was_checked(accuracy)) ". " } @else { strong { ". The rule failed the test of optimality. " } }
            "It was then simulated on " (number(validation.paths as f64)) " independent paths from each capital"
            @if checks.iter().any(|check| check.closed_form.is_some()) { ", and set against an exact formula. " } @else { "; no exact formula exists for this scenario. " }
            strong { @if validation.agree { "The methods agree." } @else { "The methods disagree." } }
            " z is the simulation's distance from the grid in standard errors; noise explains up to " (format!("{:.1}", validation.critical_z)) "."
        }
        (check_table(report))
        (note(report.units(), "Capital and costs"))
        @if checks.iter().any(|check| !check.reliable) {
            p { "* Too few paths paid anything, or met a rare event, for this standard error to be trusted." }
        }
    }
}

fn check_table(report: &ReportResult) -> Markup {
    let (checks, accuracy) = (&report.validate.points, &report.validate.accuracy);
    // The grid's verified decimals, and those that show the smallest standard error.
    let decimals = |size: f64| (-size.log10()).ceil().max(0.0) as usize;
    let scale = accuracy.scale();
    let exact = decimals(scale * 10_f64.powi(1 - render::digits(accuracy) as i32));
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
        ("Capital", capitals(report, checks, |check| check.capital)),
        ("Grid", checks.iter().map(|check| format!("{:.exact$}", check.grid)).collect()),
        ("Formula", checks.iter().map(formula).collect()),
        ("Simulation", checks.iter().map(simulated).collect()),
        ("z", checks.iter().map(|check| format!("{:.1}", check.z_score)).collect()),
    ])
}

fn limits(report: &ReportResult, contents: &mut Contents) -> Markup {
    let (process, scenario) = (&report.compare.process, report.compare.process.scenario());
    html! {
        (contents.heading("Limits of the model"))
        ul {
            li {
                "The model is stylised. A household has one kind of capital, and "
                @if report.has_growth_table() { "grows by the same table as every other. That table is an assumption, or an estimate if it was fitted to a panel." }
                @else { "fixed rates of income, consumption and investment. The growth rate that these give is an assumption." }
            }
            li { "There is no behavioural response: households do not change their effort, saving or risk-taking because of transfers or insurance." }
            li { "Losses come at random at steady rates, with no seasons and no trend. A shared event strikes every household, and all other losses are independent." }
            li { "A bad-year bill covers only the shared events that the scenario lists, and is no surer than their rates. It assumes enough households for their own luck to average out." }
            li { "The years ahead follow today's households at today's prices. Nobody joins or leaves" @if process.growth_law().start() >= process.floor() { ", and without help nobody below the floor recovers" } "." }
            li { @if report.appraise.is_some() { "Except in the programmes, the" } @else { "The" } " government is assumed to see each household's capital and to pay at once, with no cost of administration" @if scenario.fixed_cost() > 0.0 { " but the fixed cost of each transfer" } "." }
            @if scenario.poverty_price().is_some() {
                li {
                    @if scenario.poverty_measure() == PovertyMeasure::Headcount { "A year in poverty counts the same however deep it is. " }
                    "A price of poverty may leave out the poorest, who cost the most to lift. That follows from the aim, and is no advice to do so."
                }
            } @else if report.is_apart() {
                li { "The worth of consumption is a judgement, which the scenario states and no record can check." }
            } @else {
                li { "The aim is the least cost of " @if scenario.income_support() { "meeting everyone's basic needs" } @else { "keeping everyone above the floor" } ", not the most welfare." }
            }
            li { "The figures are no better than the scenario's inputs, which are far less certain than the arithmetic." }
        }
    }
}

fn reproduction(report: &ReportResult, contents: &mut Contents) -> Markup {
    html! {
        (contents.heading("To reproduce this page"))
        p { "It was made by cashfloor " (env!("CARGO_PKG_VERSION")) ". Save the scenario below as scenario.toml, and run:" }
        pre {
            (format!("cashfloor report scenario.toml --tolerance {:e} --seed {} --loading {} --out report.html", report.compare.accuracy.tolerance, report.validate.seed, report.design.loading))
        }
        @if report.brief.survey.is_some() { p { "For the budget, add --households with the survey file, and the flags that it was read with." } }
        @if report.calibrate.is_some() { p { "For the test of the model, add --panel with its file, and the flags that it was read with." } }
        pre #scenario { (report.compare.process.scenario()) }
        p { "The model is that of Azcue, Constantinescu, Flores-Contró and Muler, “Optimal Cash Transfers and Microinsurance to Reduce Social Protection Costs”." }
    }
}
