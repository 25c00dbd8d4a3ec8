//! The charts that only the page has.

use cashfloor_ide_solver::{Solution, evaluate, solve};
use cashfloor_model::{Band, Draft, Scenario, Strategy};
use cashfloor_montecarlo::{Event, EventKind, sample_path};
use cashfloor_numerics::linspace;
use rayon::prelude::*;

use super::ReportResult;
use crate::error::Error;
use crate::render::chart::{Chart, Style, over_capital, top};

const COST_AT_LINE: &str = "Cost from the poverty line";

pub(super) fn transfers(report: &ReportResult) -> Chart {
    let strategy = &report.compare.strategy;
    let (mut chart, capitals) = over_capital(
        "Transfer due today",
        "Transfer",
        report.units(),
        strategy,
        1.5 * top(strategy),
    );
    chart.add("Optimal rule", Style::Line, capitals.iter().map(|&x| (x, strategy.transfer(x))));
    chart.add(
        "Floor rule",
        Style::Dashed,
        capitals.iter().map(|&x| (x, (report.compare.process.floor() - x).max(0.0))),
    );
    chart
}

pub(super) fn paths(report: &ReportResult) -> Result<Chart, Error> {
    const PATHS: usize = 3;
    /// About how many losses a path shows.
    const LOSSES: f64 = 8.0;
    let (process, strategy) = (&report.compare.process, &report.compare.strategy);
    let (years, ceiling) = (LOSSES / process.loss_rate(), 4.0 * top(strategy));
    let mut chart = Chart::new("Three simulated households", "Years", "Capital")
        .with_zero()
        .with_y_in(report.units());
    let mut events = Vec::new();
    // A household that starts at the floor may never come near a band.
    let start = |index: usize| {
        let mut feet = strategy.bands().iter().map(Band::from);
        let foot = feet.find(|&foot| foot > process.floor()).unwrap_or(process.floor());
        report.poverty_line() + (foot - process.floor()) * [0.0, 0.6, 0.95][index]
    };
    for index in 0..PATHS {
        let path = sample_path(
            process,
            strategy,
            start(index),
            years,
            report.validate.seed,
            index as u64,
        )?;
        let shown: Vec<Event> = path.take_while(|event| event.before <= ceiling).collect();
        let points =
            shown.iter().flat_map(|event| [(event.time, event.before), (event.time, event.after)]);
        chart.add_in([0, 5, 3][index], &format!("Household {}", index + 1), Style::Line, points);
        events.extend(shown);
    }
    let marks = |kind| {
        events
            .iter()
            .filter(move |e| e.kind == kind && e.before != e.after)
            .map(|e| (e.time, e.after))
    };
    chart.add_in(1, "After a loss", Style::Dots, marks(EventKind::Loss));
    chart.add_in(2, "After a transfer", Style::Triangles, marks(EventKind::Transfer));
    let end = events.iter().map(|event| event.time).fold(0.0, f64::max);
    chart.add_in(6, "Floor", Style::Dashed, [0.0, end].map(|time| (time, process.floor())));
    Ok(chart)
}

pub(super) fn other_thresholds(report: &ReportResult) -> Result<Chart, Error> {
    const POINTS: usize = 41;
    let (process, optimal, line) =
        (&report.compare.process, report.compare.solutions.optimal(), report.poverty_line());
    let floor = process.floor();
    // A threshold at a ceiling or above it would never stop paying.
    let room = process.growth_law().ceiling().map_or(f64::INFINITY, |ceiling| ceiling - floor);
    let end = floor + (2.0 * (top(optimal.strategy()) - floor)).max(0.5 * floor).min(0.99 * room);
    // Denser near the floor, where the cost changes fastest.
    let thresholds: Vec<f64> =
        linspace(0.0, 1.0, POINTS).map(|share| floor + (end - floor) * share * share).collect();
    let (best, waits) = (optimal.strategy(), process.scenario().fixed_cost() > 0.0);
    let below =
        Vec::from_iter(best.bands().iter().copied().filter(|band| band.to() < best.cutoff()));
    let cost = |&threshold: &f64| {
        let trigger = if waits { best.trigger().min(threshold) } else { threshold };
        let strategy = Strategy::with_trigger(best.cutoff(), trigger, threshold, below.clone())?;
        Ok((threshold, evaluate(process, &strategy, &report.brief.sketching()?)?.objective(line)))
    };
    let chart = match report.is_apart() {
        true => Chart::new("Other thresholds", "Threshold", "Objective from the poverty line"),
        false => Chart::new("Cost of other thresholds", "Threshold", COST_AT_LINE),
    };
    let mut chart = chart.with_x_in(report.units()).with_y_in(report.units());
    chart.add(
        if below.is_empty() {
            "One threshold, no bands"
        } else {
            "One threshold, same bands below"
        },
        Style::Line,
        thresholds.par_iter().map(cost).collect::<Result<Vec<_>, Error>>()?,
    );
    chart.add(
        "Optimal rule",
        Style::Dashed,
        [floor, end].map(|threshold| (threshold, optimal.objective(line))),
    );
    Ok(chart)
}

/// The cost and the threshold, as each rate goes from half to twice its stated value.
pub(super) fn sensitivity(report: &ReportResult) -> [Chart; 2] {
    const MULTIPLE: &str = "Rate, as a multiple of the scenario's";
    let scenario = report.compare.process.scenario();
    let (draft, multiples) = (Draft::from(scenario), Vec::from_iter(linspace(0.5, 2.0, 25)));
    let mut cost = Chart::new("Sensitivity of the cost", MULTIPLE, COST_AT_LINE)
        .with_zero()
        .with_y_in(report.units());
    let mut threshold = Chart::new("Sensitivity of the threshold", MULTIPLE, "Optimal threshold")
        .with_y_in(report.units());
    for (label, style, keys) in rates(scenario) {
        // The premium may become unaffordable; the curve then ends.
        let solve_at = |&multiple: &f64| {
            let mut draft = draft.clone();
            for (key, stated) in &keys {
                draft.set_number(key, multiple * stated).ok()?;
            }
            Some((multiple, solve(&draft.process().ok()?, &report.brief.sketching().ok()?).ok()?))
        };
        let solved: Vec<_> = multiples.par_iter().filter_map(solve_at).collect();
        let curve = |y: &dyn Fn(&Solution) -> f64| {
            Vec::from_iter(solved.iter().map(|(multiple, solution)| (*multiple, y(solution))))
        };
        cost.add(label, style, curve(&|solution| solution.cost(report.poverty_line())));
        threshold.add(label, style, curve(&|solution| solution.strategy().threshold()));
    }
    [cost, threshold]
}

/// Keys that are varied together, each with its stated value.
type Keys = Vec<(String, f64)>;

fn rates(scenario: &Scenario) -> [(&'static str, Style, Keys); 3] {
    let household = scenario.household();
    let events = scenario.shared_events().iter().enumerate();
    let events = events.map(|(i, event)| (format!("losses.shared[{i}].rate"), event.rate()));
    let tiers = household.tiers().iter().enumerate();
    let tiers = tiers
        .map(|(i, tier)| (format!("household.income_tiers[{i}].income_rate"), tier.income_rate()));
    let gains = household.growth_table().map(|table| {
        let gains = table.gain().iter().enumerate();
        gains.map(|(i, &gain)| (format!("growth.gain[{i}]"), gain)).collect()
    });
    let key = |name: &str, value| std::iter::once((name.to_owned(), value));
    [
        (
            "Discount rate",
            Style::Line,
            key("valuation.discount_rate", scenario.discount_rate()).collect(),
        ),
        (
            "Loss rate",
            Style::Dashed,
            key("losses.rate", scenario.loss_rate()).chain(events).collect(),
        ),
        match gains {
            Some(gains) => ("Growth", Style::Dotted, gains),
            None => (
                "Income rate",
                Style::Dotted,
                key("household.income_rate", household.income_rate()).chain(tiers).collect(),
            ),
        },
    ]
}
