//! `cashfloor fit`.

use std::path::PathBuf;

use anyhow::Result;
use cashfloor_core::{Answer, Family, FitRequest, Format, fit};
use clap::Args;

use crate::flags::{self, Output, Plot, TableFlags, request};
use crate::input::{self, Settings, in_scenario};
use crate::output::{self, Status};
use crate::progress::Progress;
use crate::save::Destination;

/// Fit a loss law to records, and write it into a scenario
#[derive(Debug, Args)]
#[command(mut_arg("plot", |arg| arg.help("Draw the records against the fitted laws")), after_help = "\
Each row is a period. Zeros are periods without a loss; blank and NA cells are skipped.

Examples:
  cashfloor fit data/synthetic-losses.csv --loss-column share_lost --plot fit.svg
  cashfloor fit data/synthetic-losses.csv --loss-column lost --value-column herd --law beta
  cashfloor fit data/synthetic-losses.csv --loss-column share_lost --resamples 200
  cashfloor fit data/synthetic-panel.csv --loss-column lost --value-column herd \\
      --years-per-row 0.5 --period-columns year,season --shared-above 0.2")]
pub(crate) struct FitArgs {
    /// The records: CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also in gzip or zip; - for standard input
    file: PathBuf,
    /// The share lost, or with --value-column the amount [default: "loss", or the only column]
    #[arg(long, value_name = "NAME")]
    loss_column: Option<String>,
    /// What the loss is to be divided by
    #[arg(long, value_name = "NAME")]
    value_column: Option<String>,
    /// The survey weights [default: each row counts as one]
    #[arg(long, value_name = "NAME")]
    weight_column: Option<String>,
    /// Rows that agree in these columns share a period, and are resampled together
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    period_columns: Vec<String>,
    /// Make a shared event of each period whose mean share lost is above this; needs
    /// --period-columns and --years-per-row
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true)]
    shared_above: Option<f64>,
    /// Count shares above 1 as total losses, in place of refusing them
    #[arg(long)]
    cap: bool,
    /// Fit and take this law alone; beta-alpha is Beta(alpha, 1) [default: the best by AIC that
    /// reproduces the records' cost, or else empirical]
    #[arg(long, value_name = "NAME", value_parser = flags::choice::<Family>())]
    law: Option<Family>,
    /// The time that a row covers; the loss rate is then events / (rows × T)
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    years_per_row: Option<f64>,
    /// Give 90% intervals for the threshold and the cost, from N resamples (10 to 100,000)
    #[arg(long, value_name = "N")]
    resamples: Option<u64>,
    /// The scenario for the costs, and for --out to start from [default: the built-in one]
    #[arg(long, value_name = "BASE")]
    scenario: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    /// Write the scenario with the chosen law, ready for `solve`
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    plot: Plot,
    #[command(flatten)]
    table: TableFlags,
    #[command(flatten)]
    output: Output,
}

impl FitArgs {
    pub(crate) fn run(&self, seed: Option<u64>) -> Result<Status> {
        let (file, base_file) = (Some(self.file.as_path()), self.scenario.as_deref());
        input::ensure_apart(base_file, file)?;
        let base = self
            .settings
            .draft(base_file)?
            .scenario()
            .map_err(|error| in_scenario(base_file, error))?;
        let out = Destination::optional(self.out.as_deref(), &[file, base_file])?;
        let plot = self.plot.open(&[file, base_file, self.out.as_deref()])?;
        let request = request!(
            FitRequest,
            self => [loss_column value_column weight_column period_columns],
            self => [shared_above cap law years_per_row resamples],
            self.table => [decimal sheet missing scale dash_as_zero skip_rows keep_rows],
        );
        let request = request.seed(seed).file(input::table(&self.file)?);
        let answer = Progress::during(|monitor| fit(&base, &request.monitor(monitor)))?;
        if let Some(out) = out {
            out.save(&answer.scenario_file()?)?;
            output::warn(&answer.scenario_warnings());
        }
        plot.save(&answer)?;
        output::print(answer.render(self.output.format))?;
        // The note closes the text. Beside JSON or CSV, only those who take the scenario need it.
        match answer.sampling_note() {
            Some(note) if self.output.format == Format::Text => {
                output::print(format!("\nNote: {}.\n", note.spelled(output::spell)))?;
            }
            Some(note) if self.out.is_some() => output::warn(&[note]),
            _ => {}
        }
        Ok(output::conclude(&answer))
    }
}
