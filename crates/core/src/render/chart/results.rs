//! The charts that commands draw.

use cashfloor_analysis::{Design, Family, Fit, LossRecords};
use cashfloor_ide_solver::Solution;
use cashfloor_model::{Process, Strategy, Units};
use cashfloor_numerics::linspace;

use super::figure::{Chart, Style};
use crate::options::capitals::near_ceiling;

pub(super) const BLACK: usize = 6;
const POINTS: usize = 161;
const COST: &str = "Expected discounted cost";
const OBJECTIVE: &str = "Expected discounted objective";

/// The highest level that `strategy` lifts to.
pub(crate) fn top(strategy: &Strategy) -> f64 {
    strategy.lifts().map(|(_, _, to)| to).fold(0.0, f64::max)
}

/// An empty chart of an amount over capital with the action zones shaded, and levels of capital to
/// draw it at. Each edge is among them from both sides.
pub(crate) fn over_capital(
    title: &str,
    y: &str,
    units: &Units,
    strategy: &Strategy,
    end: f64,
) -> (Chart, Vec<f64>) {
    let mut chart = Chart::new(title, "Capital", y).with_zero().with_x_in(units).with_y_in(units);
    let zones = strategy.lifts().map(|(from, until, _)| (from, until));
    chart.zones = zones.filter(|(from, until)| from < until).collect();
    let edges = strategy.lifts().flat_map(|(from, until, _)| [from, until]);
    let edges = edges.flat_map(|edge| [edge.next_down().max(0.0), edge]);
    let mut capitals: Vec<f64> = linspace(0.0, end, POINTS).chain(edges).collect();
    capitals.sort_by(f64::total_cmp);
    (chart, capitals)
}

/// The cost of a strategy and of the floor rule against capital, with the action zones shaded.
/// Where the objective is not the cost, it is the objectives that are compared.
pub fn cost_chart(process: &Process, solution: &Solution, floor_rule: &Solution) -> Chart {
    let (strategy, floor) = (solution.strategy(), process.floor());
    let end =
        (4.0 * floor).max(1.6 * top(strategy)).max(1.2 * near_ceiling(process).unwrap_or(0.0));
    let apart = process.scenario().objective_key().is_some();
    let (title, y) = if apart {
        ("Cost and objective for one household", "Expected discounted amount")
    } else {
        ("Cost of protecting one household", COST)
    };
    let (mut chart, mut capitals) =
        over_capital(title, y, process.scenario().units(), strategy, end);
    capitals.extend([floor.next_down(), floor]);
    capitals.sort_by(f64::total_cmp);
    let mut draw = |label: &str, style, value: &dyn Fn(f64) -> f64| {
        chart.add(label, style, capitals.iter().map(|&x| (x, value(x))));
    };
    let rule = if solution.accuracy().optimal() { "Optimal rule" } else { "This rule" };
    if apart {
        draw(&format!("{rule}: objective"), Style::Line, &|x| solution.objective(x));
        draw("Floor rule: objective", Style::Dashed, &|x| floor_rule.objective(x));
        draw(&format!("{rule}: cost"), Style::Line, &|x| solution.cost(x));
    } else {
        draw(&format!("{rule} (V)"), Style::Line, &|x| solution.cost(x));
        draw("Floor rule (C)", Style::Dashed, &|x| floor_rule.cost(x));
    }
    if process.scenario().household().growth_table().is_some() {
        mark_levels(&mut chart, process);
    }
    chart
}

/// The objective against the retention for each cover, with the best contracts marked.
pub fn design_chart(designs: &[Design], units: &Units) -> Chart {
    let apart = designs.iter().flat_map(Design::offers).any(|offer| offer.objective != offer.cost);
    let (title, y) = if apart {
        ("Objective by insurance contract", OBJECTIVE)
    } else {
        ("Cost by insurance contract", COST)
    };
    let mut chart = Chart::new(title, "Retention (0 is the most cover, 1 is none)", y)
        .with_zero()
        .with_y_in(units);
    for design in designs {
        // Towards the limit of affordability the cost has no bound, and would flatten all else.
        let none = design.uninsured();
        let highest = none.objective + none.objective.abs().max(none.cost);
        let shown = design.offers().iter().filter(|offer| offer.objective <= highest);
        let points = shown.map(|offer| (offer.retention, offer.objective));
        chart.add(design.cover().name(), Style::Line, points);
    }
    let best = designs.iter().map(|design| (design.best().retention, design.best().objective));
    chart.add_in(6, "best of each", Style::Dots, best);
    chart
}

/// The records' distribution of the share lost, against each fitted law's.
pub fn fit_chart(records: &LossRecords, fits: &[Fit]) -> Chart {
    choice_chart(records, fits, fits.first().map_or(Family::Empirical, |fit| fit.family))
}

/// As [`fit_chart`], with the `chosen` law drawn solid, and named in the title.
pub(crate) fn choice_chart(records: &LossRecords, fits: &[Fit], chosen: Family) -> Chart {
    const STEPS: usize = 400;
    let mut chart = Chart::new(
        &format!("Losses and fitted laws: {chosen} is chosen"),
        "Share of capital lost",
        "Chance of a loss at least this large",
    )
    .with_zero();
    let (mut staircase, mut drawn) = (vec![(1.0, 0.0)], 0.0);
    for (left, probability) in records.steps() {
        if probability - drawn >= 1.0 / STEPS as f64 {
            staircase.extend([(1.0 - left, drawn), (1.0 - left, probability)]);
            drawn = probability;
        }
    }
    staircase.push((0.0, 1.0));
    chart.add_in(6, "records", Style::Line, staircase);
    for (colour, fit) in fits.iter().filter(|fit| fit.aic.is_some()).enumerate() {
        // Denser near 0, where small losses crowd.
        let shares = linspace(0.0, 1.0, POINTS).map(|root| root * root);
        let style = if fit.family == chosen { Style::Line } else { Style::Dashed };
        chart.add_in(
            colour,
            fit.family.name(),
            style,
            shares.map(|lost| (lost, fit.remaining.cdf(1.0 - lost))),
        );
    }
    chart
}

/// Draws upright lines at the poverty line, and at the ceiling if the chart reaches it.
pub(super) fn mark_levels(chart: &mut Chart, process: &Process) {
    let (end, low, high) = chart
        .data()
        .fold((0.0, 0.0, 0.0), |(end, low, high), (_, x, y)| (x.max(end), y.min(low), y.max(high)));
    let upright = |x| [(x, low), (x, high)];
    if let Some(ceiling) = process.growth_law().ceiling().filter(|&ceiling| ceiling <= end) {
        chart.add("Ceiling", Style::Dashed, upright(ceiling));
    }
    chart.add_in(BLACK, "Poverty line", Style::Dashed, upright(process.floor()));
}
