//! The charts of growth that was fitted to a panel.

use super::figure::{Chart, Style};
use crate::commands::calibrate::{Backtest, CalibrateResult, Gain, Move};
use crate::error::Error;

const STEPS: u32 = 120;

/// The gain beside the losses, and the backtest of those who rose and those who fell.
pub(crate) fn calibration_charts(result: &CalibrateResult) -> Result<[Chart; 3], Error> {
    Ok([
        gain_chart(result)?,
        backtest_chart(result, "Backtest: the poor who rose above the line", |test| test.rose),
        backtest_chart(result, "Backtest: the others who fell below it", |test| test.fell),
    ])
}

fn gain_chart(result: &CalibrateResult) -> Result<Chart, Error> {
    let process = result.scenario().process()?;
    let top = result.top_decile.max(2.0 * process.floor());
    let gains =
        Vec::from_iter((0..=STEPS).map(|i| result.gain(top * f64::from(i) / f64::from(STEPS))));
    let curve = |field: fn(&Gain) -> f64| gains.iter().map(move |it| (it.capital, field(it)));
    let title = "Capital tends to rise where gain exceeds losses";
    let units = process.scenario().units();
    let mut chart = Chart::new(title, "Capital", "Capital a year")
        .with_zero()
        .with_x_in(units)
        .with_y_in(units);
    chart.add("Fitted gain", Style::Line, curve(|it| it.gain));
    chart.add_in(0, "90% band", Style::Dashed, curve(|it| it.low));
    chart.add_in(0, "", Style::Dashed, curve(|it| it.high));
    let premium = process.premium_rate();
    let lost = process.loss_rate() * (1.0 - process.mean_remaining()) + premium;
    let label = if premium > 0.0 { "Mean losses and premium" } else { "Mean losses" };
    chart.add(label, Style::Line, [(0.0, 0.0), (top, lost * top)]);
    Ok(chart)
}

fn backtest_chart(result: &CalibrateResult, title: &str, side: fn(&Backtest) -> Move) -> Chart {
    let points = |law, share: fn(Move) -> Option<f64>| {
        result.tests_of(law).filter_map(move |test| Some((test.years, 100.0 * share(side(test))?)))
    };
    let mut chart = Chart::new(title, "Years after the first wave", "Per cent").with_zero();
    // A line through one point cannot be seen.
    let line = |style| if result.tests_of("table").count() == 1 { Style::Dots } else { style };
    let laws = [
        ("table", "Fitted table", Style::Line),
        ("paper", "Paper's law", Style::Dashed),
        ("scenario", "Scenario", Style::Dashed),
    ];
    for (law, label, style) in laws {
        chart.add(label, line(style), points(law, |shares| shares.predicted));
    }
    const BLACK: usize = 6;
    chart.add_in(BLACK, "Observed", Style::Triangles, points("table", |shares| shares.observed));
    chart
}
