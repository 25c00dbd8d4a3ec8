//! The charts of the years to come.

use cashfloor_model::Units;

use super::figure::{Chart, Style};
use crate::commands::project::outlook::{Outlook, Year};
use crate::render::short;

/// The most reserves that are drawn, so that each line has a colour of its own.
const RESERVES: usize = 5;

fn points(outlook: &Outlook, field: impl Fn(&Year) -> f64) -> impl Iterator<Item = (f64, f64)> {
    outlook.years.iter().map(move |year| (year.year as f64, field(year)))
}

/// Each year's expected transfers, beside its reserves and the floor rule's.
pub(crate) fn bill_chart(outlook: &Outlook, units: &Units) -> Chart {
    let mut chart =
        Chart::new("The yearly bill, after today's transfers", "Year", "Transfers in the year")
            .with_y_in(units)
            .with_zero()
            .with_whole_x();
    // A line through one point cannot be seen.
    let line = |style| if outlook.years.len() == 1 { Style::Dots } else { style };
    chart.add("Expected", Style::Dotted, points(outlook, |year| year.transfers));
    let floor_rule = points(outlook, |year| year.floor_rule_transfers);
    chart.add("Expected, floor rule", line(Style::Dashed), floor_rule);
    for (i, period) in outlook.telling_periods().into_iter().enumerate().take(RESERVES) {
        let label = format!("1 year in {}", short(period, 6));
        chart.add(&label, line(Style::Line), points(outlook, |year| year.reserve[i].transfers));
    }
    chart
}

/// The share below the floor and the gap, with the programme and without it.
pub(crate) fn poverty_chart(outlook: &Outlook) -> Chart {
    let mut chart = Chart::new("Poverty at the end of each year", "Year", "Per cent")
        .with_zero()
        .with_whole_x();
    let percent = |field: fn(&Year) -> f64| points(outlook, move |year| 100.0 * field(year));
    let today = [(0.0, 100.0 * outlook.share_poor_today)];
    let dashed = if outlook.years.len() == 1 { Style::Triangles } else { Style::Dashed };
    let gap =
        if outlook.has_support() { "Gap, after allowances" } else { "Gap, with the programme" };
    chart.add_in(0, "Poor, with the programme", Style::Dotted, percent(|year| year.share_poor));
    chart.add_in(0, gap, dashed, percent(|year| year.poverty_gap_after_support));
    let unaided = today.into_iter().chain(percent(|year| year.share_poor_unaided));
    chart.add_in(1, "Poor, unaided", Style::Line, unaided);
    chart.add_in(1, "Gap, unaided", dashed, percent(|year| year.poverty_gap_unaided));
    chart
}
