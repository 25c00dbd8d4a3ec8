//! The charts that explain a rule range by range.

use cashfloor_model::internal::Total;
use cashfloor_model::{Process, Strategy};

use super::figure::{Chart, Style};
use super::results::{BLACK, mark_levels, over_capital, top};
use crate::render::ranges::{CapitalRange, Treatment, ranges};
use crate::render::{is_told_by_range, short};

/// Each range has a colour and a label of its own, if there are no more than these.
const LABELLED_RANGES: usize = 6;

/// One for each instrument of the rule; none if its threshold says all.
pub(crate) fn rule_charts(process: &Process, strategy: &Strategy) -> impl Iterator<Item = Chart> {
    let transfers = is_told_by_range(process).then(|| rule_chart(process, strategy));
    let allowance = process.scenario().income_support().then(|| allowance_chart(process, strategy));
    transfers.into_iter().chain(allowance)
}

/// The allowance of a household that is not lifted, beside its whole shortfall.
fn allowance_chart(process: &Process, strategy: &Strategy) -> Chart {
    let (floor, support, end) =
        (process.floor(), process.rate(Total::Support), 1.5 * top(strategy));
    let (mut chart, _) = over_capital(
        "The allowance, by capital",
        "Paid a year",
        process.scenario().units(),
        strategy,
        end,
    );
    let ends = ranges(process, strategy).into_iter().flat_map(|range| {
        let allowance = |x| {
            if strategy.transfer(range.from) > 0.0 { 0.0 } else { support.piece(range.from).at(x) }
        };
        [range.from, range.until.min(end)].map(|x| (x, allowance(x)))
    });
    let needs = process.scenario().household().basic_needs().unwrap_or(0.0);
    chart.add_in(BLACK, "Shortfall from basic needs", Style::Dashed, [(0.0, needs), (floor, 0.0)]);
    chart.add_in(0, "Allowance", Style::Line, ends);
    chart
}

/// Capital after today's transfer against capital before it: level in a zone, and else the diagonal.
fn rule_chart(process: &Process, strategy: &Strategy) -> Chart {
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
    let line = if process.floor() == process.scenario().household().poverty_line() {
        "Poverty line"
    } else {
        "Floor"
    };
    chart.add_in(BLACK, line, Style::Dashed, [0.0, end].map(|x| (x, process.floor())));
    let amount = |value| short(value, 3);
    for (i, range @ &CapitalRange { from, until, treatment }) in ranges.iter().enumerate() {
        let (what, level) = match treatment {
            Treatment::Lifted(to) => (format!("topped up to {}", amount(to)), Some(to)),
            Treatment::Supported | Treatment::PartlySupported(_) => {
                ("an allowance".to_owned(), None)
            }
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
