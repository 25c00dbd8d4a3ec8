//! The charts that explain a rule under a growth table.

use cashfloor_model::{Process, Strategy};

use super::figure::{Chart, Style};
use super::results::{BLACK, mark_levels, over_capital, top};
use crate::render::ranges::{CapitalRange, Treatment, ranges};
use crate::render::short;

/// Each range has a colour and a label of its own, if there are no more than these.
const LABELLED_RANGES: usize = 6;

/// Capital after today's transfer against capital before it: level in a zone, and else the diagonal.
pub(crate) fn rule_chart(process: &Process, strategy: &Strategy) -> Chart {
    let (end, ranges) = (1.5 * top(strategy), ranges(process, strategy));
    let units = process.scenario().units();
    let (mut chart, _) = over_capital(
        "The rule, by capital",
        "Capital after today's transfer",
        units,
        strategy,
        end,
    );
    // First, so that a lift to the line is drawn over it.
    chart.add_in(BLACK, "Poverty line", Style::Dashed, [0.0, end].map(|x| (x, process.floor())));
    let amount = |value| short(value, 3);
    for (i, range @ &CapitalRange { from, until, treatment }) in ranges.iter().enumerate() {
        let (what, level) = match treatment {
            Treatment::Lifted(to) => (format!("topped up to {}", amount(to)), Some(to)),
            Treatment::LeftToGrow => ("left to grow".to_owned(), None),
            Treatment::LeftPoor => ("left poor".to_owned(), None),
            Treatment::NotPoor => ("nothing".to_owned(), None),
        };
        let (colour, label) = match ranges.len() <= LABELLED_RANGES {
            true => (i, format!("{}: {what}", range.span(amount))),
            false => (0, String::new()),
        };
        let points = [from, until.min(end)].map(|x| (x, level.unwrap_or(x)));
        chart.add_in(colour, &label, Style::Line, points);
    }
    chart
}

/// The capital gained a year, net of any premium, as far as any ceiling.
pub(crate) fn growth_chart(process: &Process, strategy: &Strategy) -> Chart {
    let growth = process.growth_law();
    let corners = growth.pieces().iter().map(|piece| piece.from);
    let end = 1.2 * corners.clone().fold(2.0 * top(strategy), f64::max);
    let units = process.scenario().units();
    let (mut chart, _) =
        over_capital("Growth between losses", "Capital gained a year", units, strategy, end);
    let capitals = [0.0].into_iter().chain(corners).chain([end]);
    chart.add("With no help", Style::Line, capitals.map(|x| (x, growth.at(x))));
    mark_levels(&mut chart, process);
    chart
}
