//! `cashfloor sweep`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use cashfloor_analysis::{Axis, SweepRow};
use cashfloor_report::SweepPlot;
use cashfloor_report::words::short;
use clap::Args;
use serde_json::{Map, Value, json};

use crate::flags::{self, Tolerance};
use crate::input::ScenarioFile;
use crate::output::{Format, Output, SCHEMA, merged, write_csv_row};
use crate::progress::Progress;
use crate::save::Destination;
use crate::{Status, warn};

/// Solve over a grid of scenario values
#[derive(Debug, Args)]
#[command(after_help = "\
Rows come in a fixed order, the last key changing fastest. An invalid point becomes a row with its
reason.

Examples:
  cashfloor sweep --vary valuation.discount_rate=0.05:0.5:10
  cashfloor sweep --vary losses.rate=0.5:2:16 --vary losses.remaining.alpha=1,2,5 --plot sweep.svg")]
pub(crate) struct Sweep {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// KEY=FIRST:LAST:COUNT, ends included, or KEY=A,B,C; repeatable, for a product
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    vary: Vec<Axis>,
    /// Capital levels at which to add the cost
    #[arg(long, value_name = "X,Y,…", value_delimiter = ',', value_parser = flags::capital, allow_hyphen_values = true)]
    at: Vec<f64>,
    #[command(flatten)]
    tolerance: Tolerance,
    #[command(flatten)]
    output: Output,
    /// Draw the threshold and the cost against the first key, with a line for values of a second
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Sweep {
    pub(crate) fn run(&self) -> Result<Status> {
        ensure!(
            self.plot.is_none() || self.vary.len() <= 2,
            "--plot draws one or two keys, not {}",
            self.vary.len()
        );
        let options = self.tolerance.options(&self.at)?;
        let sweep = cashfloor_analysis::Sweep::new(self.scenario.draft()?, self.vary.clone())?;
        let destination =
            Destination::optional(self.plot.as_deref(), &[self.scenario.scenario.as_deref()])?;
        let mut plot = SweepPlot::new(&self.vary);

        let progress = Progress::new("points");

        let report = progress.reporter();
        let (mut done, mut invalid, mut inaccurate, mut first_reason) = (0, 0, 0, None);
        let mut out = io::stdout().lock();
        sweep.run(&options, |row| {
            progress.around(|| self.print(&mut out, &self.fields(&row), done == 0))?;
            match &row.outcome {
                Ok(solution) => {
                    inaccurate += u64::from(
                        !(solution.accuracy().converged() && solution.accuracy().optimal()),
                    )
                }
                Err(error) => {
                    (invalid, first_reason) =
                        (invalid + 1, first_reason.take().or(Some(error.to_string())))
                }
            }
            plot.add(done, &row);
            done += 1;
            report(done, sweep.points());
            anyhow::Ok(())
        })?;
        progress.finish();
        if self.output.format == Format::Json {
            writeln!(out, "\n]}}")?;
        }

        match first_reason {
            Some(reason) if invalid == done => bail!("no point of the sweep is valid: {reason}"),
            Some(_) => warn(format_args!(
                "{invalid} of {done} points are invalid; their rows give the reason"
            )),
            None => {}
        }
        if let Some(destination) = destination {
            destination.save(&plot.into_svg()?)?;
        }
        Ok(Status::unless(inaccurate == 0, || {
            format!("the tolerance was not reached at {inaccurate} of {done} points")
        }))
    }

    fn fields(&self, row: &SweepRow) -> Value {
        let solution = row.outcome.as_ref().ok();
        let keys = self
            .vary
            .iter()
            .zip(&row.values)
            .map(|(axis, value)| (axis.key().to_owned(), json!(value)));
        let costs =
            self.at.iter().map(|&x| (format!("cost_at_{x}"), json!(solution.map(|s| s.cost(x)))));
        let result = json!({
            "threshold": solution.map(|s| s.strategy().threshold()),
            "cost_at_floor": solution.map(|s| s.cost_at_floor()),
            "floor": solution.map(|s| s.floor()),
            "band_count": solution.map(|s| s.strategy().bands().len()),
        });
        let verdict = json!({
            "error_estimate": solution.map(|s| s.accuracy().error_estimate()),
            "converged": solution.map(|s| s.accuracy().converged()),
            "optimal": solution.map(|s| s.accuracy().optimal()),
            "error": row.outcome.as_ref().err().map(ToString::to_string),
            "bands": solution.map_or(json!([]), |s| crate::output::strategy_json(s.strategy())["bands"].take()),
        });
        [result, costs.collect::<Map<_, _>>().into(), verdict]
            .into_iter()
            .fold(keys.collect::<Map<_, _>>().into(), merged)
    }

    fn print(&self, out: &mut impl Write, row: &Value, first: bool) -> Result<()> {
        match self.output.format {
            Format::Json if first => write!(out, "{{\"schema\": {SCHEMA}, \"rows\": [\n{row}")?,
            Format::Json => write!(out, ",\n{row}")?,
            Format::Csv => {
                let mut writer = csv::Writer::from_writer(out);
                write_csv_row(&mut writer, row, first)?;
                writer.flush()?;
            }
            Format::Text => {
                let columns = || {
                    row.as_object()
                        .into_iter()
                        .flatten()
                        .take_while(|(name, _)| *name != "error_estimate")
                };
                let cell = |name: &str, text: &str| format!("  {text:>0$}", name.len().max(12));
                if first {
                    writeln!(
                        out,
                        "{}",
                        columns().map(|(name, _)| cell(name, name)).collect::<String>()
                    )?;
                }
                let cells = columns()
                    .filter_map(|(name, value)| Some(cell(name, &short(value.as_f64()?, 8))));
                let remark = match row["error"].as_str() {
                    Some(reason) => format!("  {reason}"),
                    None if row["converged"] == true && row["optimal"] == true => String::new(),
                    None => "  tolerance not reached".to_owned(),
                };
                writeln!(out, "{}{remark}", cells.collect::<String>())?;
            }
        }
        Ok(())
    }
}
