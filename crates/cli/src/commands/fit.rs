//! `cashfloor fit`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use cashfloor_analysis::{Family, LossRecords};
use cashfloor_model::Law;
use cashfloor_report::fit_chart;
use cashfloor_report::words::short;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::{Value, json};

use crate::input::{Settings, TableFlags, in_scenario, report_reading};
use crate::output::{self, Output};
use crate::save::Destination;
use crate::{Status, say, warn};

/// Fit a loss law to records, and write it into a scenario
#[derive(Debug, Args)]
#[command(after_help = "\
Each row is a period. Zeros are periods without a loss; blank and NA cells are skipped.

Examples:
  cashfloor fit data/synthetic-losses.csv --loss-column share_lost --plot fit.svg
  cashfloor fit data/synthetic-losses.csv --loss-column lost --value-column herd --law beta")]
pub(crate) struct Fit {
    /// The records: CSV, TSV or xlsx
    file: PathBuf,
    /// The share lost, or with --value-column the amount [default: "loss", or the only column]
    #[arg(long, value_name = "NAME")]
    loss_column: Option<String>,
    /// What the loss is to be divided by
    #[arg(long, value_name = "NAME")]
    value_column: Option<String>,
    /// Count shares above 1 as total losses, in place of refusing them
    #[arg(long)]
    cap: bool,
    /// Fit this law alone; beta-alpha is Beta(alpha, 1) [default: all but empirical, ranked by AIC]
    #[arg(long, value_name = "NAME", value_parser = family())]
    law: Option<Family>,
    /// The time that a row covers; the loss rate is then events / (rows × T)
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    years_per_row: Option<f64>,
    /// The scenario that --out starts from [default: the built-in one]
    #[arg(long, value_name = "BASE")]
    scenario: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    /// Write the scenario with the best law, ready for `solve`
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Draw the records against the fitted laws
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    table: TableFlags,
    #[command(flatten)]
    output: Output,
}

fn family() -> impl TypedValueParser<Value = Family> {
    let all = || Family::PARAMETRIC.iter().copied().chain([Family::Empirical]);
    PossibleValuesParser::new(all().map(Family::name))
        .try_map(move |name| all().find(|f| f.name() == name).ok_or("unknown law"))
}

impl Fit {
    pub(crate) fn run(&self) -> Result<Status> {
        let (file, base_file) = (Some(self.file.as_path()), self.scenario.as_deref());
        let base = self
            .settings
            .draft(base_file)?
            .scenario()
            .map_err(|error| in_scenario(base_file, error))?;
        let out = Destination::optional(self.out.as_deref(), &[file, base_file])?;
        let plot =
            Destination::optional(self.plot.as_deref(), &[file, base_file, self.out.as_deref()])?;

        let table = self.table.open(
            &self.file,
            self.loss_column.as_deref(),
            "loss",
            self.value_column.as_deref(),
        )?;
        let (records, summary) =
            LossRecords::read(&table, self.cap).with_context(|| self.file.display().to_string())?;
        report_reading(&summary);
        if records.unexposed().count() > 0 {
            warn(format_args!("skipped {} whose value is 0", records.unexposed()));
        }
        if records.capped().count() > 0 {
            warn(format_args!("counted {} with a share above 1 as total losses", records.capped()));
        }
        let loss_rate = self.years_per_row.map(|years| records.loss_rate(years)).transpose()?;
        let fits = self.fits(&records)?;

        let chart = plot.is_some().then(|| fit_chart(&records, &fits).to_svg()).transpose()?;
        if let Some(out) = out {
            let rate = loss_rate.unwrap_or(base.loss_rate());
            let scenario = base.with_losses(rate, fits[0].remaining.clone())?;
            scenario.process().context("the fitted scenario cannot be solved")?;
            let (family, events) = (fits[0].family, records.events());
            out.save(&format!("# The loss law ({family}) was fitted by `cashfloor fit` to {events} losses.\n\n{scenario}"))?;
            if loss_rate.is_none() {
                say(
                    "note",
                    format_args!(
                        "the loss rate stays at {rate}; give --years-per-row to take it from the records"
                    ),
                );
            }
        }
        if let Some((plot, chart)) = plot.zip(chart) {
            plot.save(&chart)?;
        }

        let entry = |fit: &cashfloor_analysis::Fit| -> Result<Value> {
            // A CSV cell cannot nest, so there the law is the TOML that a scenario takes.
            let remaining = if self.output.format == output::Format::Json {
                law_json(&fit.remaining)?
            } else {
                fit.remaining.to_string().into()
            };
            Ok(
                json!({ "name": fit.family.name(), "remaining": remaining, "log_likelihood": fit.log_likelihood, "aic": fit.aic, "ks": fit.ks }),
            )
        };
        let result = json!({
            "records": records.records(),
            "events": records.events(),
            "total_losses": records.total_losses(),
            "skipped": summary.skipped().count() + records.unexposed().count(),
            "capped": records.capped().count(),
            "loss_rate": loss_rate,
            "fits": fits.iter().map(entry).collect::<Result<Vec<_>>>()?,
        });
        self.output.print(result, "fits", || text(&records, loss_rate, &fits))?;
        Ok(Status::Passed)
    }

    /// At least one fit, best first.
    fn fits(&self, records: &LossRecords) -> Result<Vec<cashfloor_analysis::Fit>> {
        let mut fits = Vec::new();
        for fit in self.law.map_or_else(|| records.rank(), |family| vec![records.fit(family)]) {
            match fit {
                Err(error) if !fits.is_empty() => warn(error),
                other => fits.push(other?),
            }
        }
        Ok(fits)
    }
}

fn law_json(law: &Law) -> Result<Value> {
    Ok(toml::from_str::<Value>(&format!("law = {law}"))?["law"].take())
}

fn text(
    records: &LossRecords,
    loss_rate: Option<f64>,
    fits: &[cashfloor_analysis::Fit],
) -> Vec<String> {
    let (count, events, total) = (records.records(), records.events(), records.total_losses());
    let mut lines = vec![format!("{count} records with {events} losses, {total} of them total.")];
    lines.extend(loss_rate.map(|rate| format!("The loss rate is {} a year.", short(rate, 6))));
    let row = |fit: &cashfloor_analysis::Fit| {
        let [likelihood, aic] = [fit.log_likelihood, fit.aic]
            .map(|x| x.map_or("none".to_owned(), |x| format!("{x:.2}")));
        [fit.family.to_string(), likelihood, aic, format!("{:.4}", fit.ks)]
    };
    lines.extend(output::table(
        ["law", "log-likelihood", "AIC", "KS distance"],
        fits.iter().map(row),
    ));
    lines.push(match fits[0].family {
        Family::Empirical => {
            format!("\nThe empirical law has {} distinct values.", records.steps().count())
        }
        _ => format!(
            "\nThe share that a loss leaves, as a scenario states it:\n  remaining = {}",
            fits[0].remaining
        ),
    });
    lines
}
