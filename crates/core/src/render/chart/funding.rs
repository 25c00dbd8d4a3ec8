//! The charts of poverty against the budget.

use cashfloor_model::Units;

use super::figure::{Chart, Style};
use crate::survey::funding::{FrontierPoint, Funding};

/// The years poor, and the share left out, against the cost.
pub(crate) fn frontier_charts(funding: &Funding, units: &Units) -> [Chart; 2] {
    let chart = |title, y, field: fn(&FrontierPoint) -> f64| {
        let mut chart =
            Chart::new(title, "Expected discounted cost", y).with_zero().with_x_in(units);
        let place = |point: &FrontierPoint| (point.total_cost, field(point));
        chart.add("The best rule at each price", Style::Dotted, funding.frontier.iter().map(place));
        if let Some(chosen) = funding.chosen() {
            chart.add("This budget", Style::Triangles, [place(chosen)]);
        }
        chart
    };
    let left_out = match funding.has_one_cutoff {
        true => "The poorest, who are left out",
        false => "The poor who get nothing today",
    };
    [
        chart("Poverty as the budget grows", "Discounted years poor", |point| point.years_poor),
        chart(left_out, "Per cent", |point| 100.0 * point.share_left_poor),
    ]
}
