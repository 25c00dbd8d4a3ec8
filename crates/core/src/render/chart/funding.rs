//! The charts of poverty against the budget.

use cashfloor_model::Units;

use super::figure::{Chart, Style};
use crate::survey::funding::{FrontierPoint, Funding};

/// Poverty by its measure, and then the shares poor and left out with the gap, against the cost.
pub(crate) fn frontier_charts(funding: &Funding, units: &Units) -> [Chart; 2] {
    type Field = fn(&FrontierPoint) -> f64;
    let chart = |title, y: &str, series: &[(&str, Field)]| {
        let mut chart =
            Chart::new(title, "Expected discounted cost", y).with_zero().with_x_in(units);
        for (label, field) in series {
            chart.add(
                label,
                Style::Dotted,
                funding.frontier.iter().map(|it| (it.total_cost, field(it))),
            );
        }
        if let Some(chosen) = funding.chosen() {
            chart.add(
                "This budget",
                Style::Triangles,
                series.iter().map(|it| (chosen.total_cost, it.1(chosen))),
            );
        }
        chart
    };
    let left_out = match funding.has_one_cutoff {
        true => "The poorest, who are left out",
        false => "The poor who get nothing today",
    };
    [
        chart(
            "Poverty as the budget grows",
            &format!("Discounted {}", funding.unit.many),
            &[("The best rule at each price", |it| it.poverty)],
        ),
        chart(
            "Who stays poor, and how poor",
            "Per cent",
            &[
                ("Mean share poor", |it| 100.0 * it.mean_poverty.share_poor),
                ("Mean gap", |it| 100.0 * it.mean_poverty.poverty_gap),
                (left_out, |it| 100.0 * it.share_left_poor),
            ],
        ),
    ]
}
