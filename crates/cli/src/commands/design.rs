//! `cashfloor design`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use cashfloor_analysis::design;
use cashfloor_model::Cover;
use cashfloor_report::design_chart;
use cashfloor_report::words::{percent, short, significant};
use clap::Args;
use serde_json::json;

use crate::Status;
use crate::flags::{self, Tolerance};
use crate::input::ScenarioFile;
use crate::output::{self, Output};
use crate::save::Destination;

/// Find the insurance that costs the government least
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  cashfloor design --loading 4.5
  cashfloor design --cover excess-of-loss --loading 4.5 --at 20 --plot design.svg")]
pub(crate) struct Design {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// proportional, excess-of-loss or total-loss; repeatable [default: all three]
    #[arg(long, value_name = "KIND", value_delimiter = ',')]
    cover: Vec<Cover>,
    /// The insurer's mark-up on expected claims [default: the scenario's, or 0.5]
    #[arg(long, value_name = "G", allow_hyphen_values = true)]
    loading: Option<f64>,
    /// The household's capital [default: the poverty line]
    #[arg(long, value_name = "X", value_parser = flags::capital, allow_hyphen_values = true)]
    at: Option<f64>,
    #[command(flatten)]
    tolerance: Tolerance,
    #[command(flatten)]
    output: Output,
    /// Draw the cost against the retention
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Design {
    pub(crate) fn run(&self) -> Result<Status> {
        ensure!(
            !self.cover.contains(&Cover::None),
            "--cover none has no retention to choose; use `cashfloor solve`"
        );
        let (scenario, options) = (self.scenario.scenario()?, self.tolerance.options(&[])?);
        let plot =
            Destination::optional(self.plot.as_deref(), &[self.scenario.scenario.as_deref()])?;
        let loading = self.loading.unwrap_or(scenario.insurance().market_loading());
        let capital = self.at.unwrap_or(scenario.household().poverty_line());
        let covers = Cover::INSURED
            .iter()
            .filter(|cover| self.cover.is_empty() || self.cover.contains(cover));
        let designs = covers
            .map(|&cover| design(&scenario, cover, loading, capital, &options))
            .collect::<Result<Vec<_>, _>>()?;
        if let Some(plot) = plot {
            plot.save(&design_chart(&designs).to_svg()?)?;
        }

        // Covers coincide at either end, where the first is named.
        let winner = designs.iter().fold(&designs[0], |winner, design| {
            if design.best().cost < winner.best().cost * (1.0 - options.tolerance()) {
                design
            } else {
                winner
            }
        });
        let uninsured = winner.uninsured().cost;
        let entry = |design: &cashfloor_analysis::Design| {
            let best = design.best();
            json!({
                "cover": design.cover().name(), "retention": best.retention, "cost": best.cost, "premium_rate": best.premium_rate,
                "floor": best.floor, "threshold": best.threshold, "saving": uninsured - best.cost,
            })
        };
        let result = json!({
            "capital": capital,
            "loading": loading,
            "uninsured_cost": uninsured,
            "best": entry(winner),
            "covers": designs.iter().map(entry).collect::<Vec<_>>(),
        });
        self.output.print(result, "covers", || {
            let digits = (-options.tolerance().log10()).clamp(3.0, 7.0) as usize;
            let choice = match winner.best().retention {
                0.0 => "full cover".to_owned(),
                1.0 => "no cover".to_owned(),
                retention => format!("{} cover with retention {retention:.4}", winner.cover()),
            };
            let mut lines = vec![
                format!(
                    "At capital {} and loading {loading}, the best choice is {choice}.",
                    short(capital, 15)
                ),
                format!(
                    "It costs the government {}, against {} with no cover.",
                    significant(winner.best().cost, digits),
                    significant(uninsured, digits)
                ),
            ];
            let row = |design: &cashfloor_analysis::Design| {
                let best = design.best();
                let [premium, threshold, cost] =
                    [best.premium_rate, best.threshold, best.cost].map(|x| significant(x, digits));
                [
                    design.cover().to_string(),
                    format!("{:.4}", best.retention),
                    premium,
                    threshold,
                    cost,
                    percent(uninsured - best.cost, uninsured),
                ]
            };
            lines.extend(output::table(
                ["cover", "retention", "premium rate", "threshold", "cost", "saving"],
                designs.iter().map(row),
            ));
            lines
        })?;
        let converged =
            designs.iter().all(|design| design.best().converged && design.uninsured().converged);
        Ok(Status::unless(converged, || {
            "the tolerance was not reached for some of these contracts".to_owned()
        }))
    }
}
