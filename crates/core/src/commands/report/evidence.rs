//! What a panel says about the growth that the page assumes.

use maud::{Markup, html};

use super::cells::{columns, figure};
use super::contents::{Contents, link};
use crate::commands::calibrate::CalibrateResult;
use crate::error::Error;
use crate::message::Warning;
use crate::render::chart::calibration_charts;

const HEADING: &str = "Does the model fit these households?";

/// For the recommendation: whether its growth has been tested.
pub(super) fn standing(result: Option<&CalibrateResult>) -> Markup {
    html! {
        p {
            @match result.map(|result| result.miss("scenario")) {
                None => "Growth was assumed: this page does not test it against any household's records.",
                Some(None) => { "That growth is set against a panel in “" (link(HEADING)) "”" }
                Some(Some(miss)) => {
                    strong { "That growth fits the panel poorly" } ": " (miss) ". See “" (link(HEADING)) "”"
                }
            }
        }
    }
}

pub(super) fn warning(result: &CalibrateResult) -> Option<Warning> {
    // Fitting is no remedy if the fitted table does poorly too.
    let advice = match result.miss("table") {
        Some(_) => "",
        None => "; {calibrate()} writes a scenario with fitted growth",
    };
    result.miss("scenario").map(|miss| {
        Warning::caution(format!(
            "the scenario's growth, which the page uses, fits the panel poorly: {miss}"
        ))
        .advise(advice)
    })
}

pub(super) fn section(result: &CalibrateResult, contents: &mut Contents) -> Result<Markup, Error> {
    let [gain, backtests @ ..] = calibration_charts(result)?;
    Ok(html! {
        (contents.heading(HEADING))
        p {
            "The rest of this page uses the scenario's growth. Here growth is fitted afresh, to a panel of "
            (result.sample().join(" "))
        }
        @for doubt in result.doubts() { p.warning { "Warning: " (doubt) "." } }
        ul { @for finding in result.findings() { li { (finding) } } }
        p { (result.implications()) }
        (figure(&gain)?)
        p {
            "The backtest predicts moves across the poverty line, for households that a law was not fitted to. "
            (result.verdict("scenario", "The scenario's growth")) " " (result.verdict("table", "The fitted table"))
        }
        @if !result.backtest.is_empty() {
            @for (chart, (heading, table)) in backtests.iter().zip(result.backtest_tables()) {
                (figure(chart)?)
                p { (heading) ":" }
                (columns(&table))
            }
        }
        p { (Vec::from_iter(result.provisos()).join(" ")) }
    })
}
