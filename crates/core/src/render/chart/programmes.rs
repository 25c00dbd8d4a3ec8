//! The chart of programmes beside the frontier.

use super::figure::{Chart, Style};
use crate::commands::appraise::{AppraiseResult, Burden, ProgrammeAppraisal};
use crate::render::label;

/// The last colour. Each of those before it marks one programme.
const BLACK: usize = 6;

/// Cost against years poor, in as many panels as give each programme a colour of its own.
pub(crate) fn programme_charts(result: &AppraiseResult) -> Vec<Chart> {
    result.programmes.chunks(BLACK).map(|programmes| panel(result, programmes)).collect()
}

fn panel(result: &AppraiseResult, programmes: &[ProgrammeAppraisal]) -> Chart {
    let title = "Each programme beside the least possible cost";
    let mut chart = Chart::new(title, "Discounted years poor", "Expected discounted cost")
        .with_zero()
        .with_y_in(result.units());
    let frontier = result.frontier.iter().map(|point| (point.years_poor, point.least_cost));
    chart.add_in(BLACK, "Least cost", Style::Line, frontier);
    let place = |burden: &Burden| [(burden.years_poor, burden.cost)];
    chart.add_in(BLACK, "Optimal rule", Style::Triangles, place(&result.optimal));
    chart.add_in(BLACK, "No help", Style::Dots, place(&result.unaided));
    for (colour, programme) in programmes.iter().enumerate() {
        let (name, point) = (label(&programme.name), (programme.years_poor, programme.cost));
        // The drop to the frontier is the excess.
        chart.add_in(colour, "", Style::Dashed, [point, (point.0, programme.least_cost)]);
        chart.add_in(colour, &name, Style::Dots, [point]);
        if let Some(tuned) = &programme.tuned {
            let point = [(tuned.years_poor, tuned.cost)];
            chart.add_in(colour, &format!("{name}, tuned"), Style::Triangles, point);
        }
    }
    chart
}
