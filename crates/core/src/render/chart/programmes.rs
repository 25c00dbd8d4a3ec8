//! The chart of programmes beside the frontier.

use cashfloor_ide_solver::MeanPoverty;

use super::figure::{Chart, Style};
use crate::commands::appraise::{AppraiseResult, Burden, ProgrammeAppraisal};
use crate::render::label;

/// The last colour. Each of those before it marks one programme.
const BLACK: usize = 6;

/// Cost against poverty, and the gap against the share poor, in as many panels as give each programme
/// a colour of its own.
pub(crate) fn programme_charts(result: &AppraiseResult) -> Vec<Chart> {
    result
        .programmes
        .chunks(BLACK)
        .flat_map(|programmes| [panel(result, programmes), depth(result, programmes)])
        .collect()
}

fn panel(result: &AppraiseResult, programmes: &[ProgrammeAppraisal]) -> Chart {
    let title = "Each programme beside the least possible cost";
    let mut chart = Chart::new(
        title,
        &format!("Discounted {}", result.poverty_unit().many),
        "Expected discounted cost",
    )
    .with_zero()
    .with_y_in(result.units());
    let frontier = result.frontier.iter().map(|point| (point.poverty, point.least_cost));
    chart.add_in(BLACK, "Least cost", Style::Line, frontier);
    let place = |burden: &Burden| [(burden.poverty, burden.cost)];
    chart.add_in(BLACK, "Optimal rule", Style::Triangles, place(&result.optimal));
    chart.add_in(BLACK, "No help", Style::Dots, place(&result.unaided));
    for (colour, programme) in programmes.iter().enumerate() {
        let (name, point) = (label(&programme.name), (programme.poverty, programme.cost));
        // The drop to the frontier is the excess.
        chart.add_in(colour, "", Style::Dashed, [point, (point.0, programme.least_cost)]);
        chart.add_in(colour, &name, Style::Dots, [point]);
        if let Some(tuned) = &programme.tuned {
            let point = [(tuned.poverty, tuned.cost)];
            chart.add_in(colour, &format!("{name}, tuned"), Style::Triangles, point);
        }
    }
    chart
}

fn depth(result: &AppraiseResult, programmes: &[ProgrammeAppraisal]) -> Chart {
    let mut chart = Chart::new(
        "How many are poor, and how poor",
        "Mean share poor, per cent",
        "Mean gap, per cent",
    )
    .with_zero();
    let place = |it: MeanPoverty| (100.0 * it.share_poor, 100.0 * it.poverty_gap);
    chart.add_in(BLACK, "Optimal rule", Style::Triangles, [place(result.optimal.mean_poverty)]);
    chart.add_in(BLACK, "No help", Style::Dots, [place(result.unaided.mean_poverty)]);
    for (colour, programme) in programmes.iter().enumerate() {
        let [own, least] = [programme.mean_poverty, programme.least_cost_mean_poverty].map(place);
        let name = label(&programme.name);
        chart.add_in(colour, "", Style::Dashed, [own, least]);
        chart.add_in(colour, &name, Style::Dots, [own]);
        chart.add_in(colour, &format!("{name}, at least cost"), Style::Triangles, [least]);
    }
    chart
}
