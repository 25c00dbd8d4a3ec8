//! `cashfloor sweep`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use cashfloor_analysis::{Axis, SweepRow};
use cashfloor_report::words::short;
use cashfloor_report::{Chart, Style, panels};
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
        let mut plot = Plot::new(&self.vary);

        let progress = Progress::new("points");

        let report = progress.reporter();
        let (mut done, mut invalid, mut inaccurate, mut first_reason) = (0, 0, 0, None);
        let mut out = io::stdout().lock();
        sweep.run(&options, |row| {
            progress.around(|| self.print(&mut out, &self.fields(&row), done == 0))?;
            match &row.outcome {
                Ok((_, solution)) => {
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
            destination.save(&panels(&plot.charts(), 2)?)?;
        }
        Ok(Status::unless(inaccurate == 0, || {
            format!("the tolerance was not reached at {inaccurate} of {done} points")
        }))
    }

    fn fields(&self, row: &SweepRow) -> Value {
        let (solution, floor) =
            row.outcome.as_ref().map_or((None, 0.0), |(floor, solution)| (Some(solution), *floor));
        let keys = self
            .vary
            .iter()
            .zip(&row.values)
            .map(|(axis, value)| (axis.key().to_owned(), json!(value)));
        let costs =
            self.at.iter().map(|&x| (format!("cost_at_{x}"), json!(solution.map(|s| s.cost(x)))));
        let result = json!({
            "threshold": solution.map(|s| s.strategy().threshold()),
            "cost_at_floor": solution.map(|s| s.cost(floor)),
            "floor": solution.map(|_| floor),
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

/// As much of a sweep as a chart can show, so that memory does not grow with the rows.
struct Plot<'a> {
    axes: &'a [Axis],
    /// For each chosen value of the second key: that value, and `(first key, threshold, cost)`.
    lines: Vec<(f64, Vec<[f64; 3]>)>,
}

impl<'a> Plot<'a> {
    const LINES: u64 = 7;
    const POINTS: u64 = 500;

    fn new(axes: &'a [Axis]) -> Self {
        Self { axes, lines: vec![(0.0, Vec::new()); Self::LINES as usize] }
    }

    fn add(&mut self, index: u64, row: &SweepRow) {
        let (Ok((floor, solution)), 1..=2) = (&row.outcome, self.axes.len()) else { return };
        let across = self.axes.get(1).map_or(1, Axis::count);
        let line = thinned(index % across, across, Self::LINES);
        if let (Some(line), Some(_)) =
            (line, thinned(index / across, self.axes[0].count(), Self::POINTS))
        {
            let (value, points) = &mut self.lines[line as usize];
            *value = row.values[row.values.len() - 1];
            points.push([row.values[0], solution.strategy().threshold(), solution.cost(*floor)]);
        }
    }

    fn charts(mut self) -> [Chart; 2] {
        self.lines.retain(|(_, points)| !points.is_empty());
        self.lines.iter_mut().for_each(|(_, points)| points.sort_by(|a, b| a[0].total_cmp(&b[0])));
        [
            (1, "Optimal threshold", "Threshold"),
            (2, "Cost at the floor", "Expected discounted cost"),
        ]
        .map(|(column, title, y)| {
            let mut chart = Chart::new(title, self.axes[0].key(), y);
            for (value, points) in &self.lines {
                let name = self.axes.get(1).and_then(|axis| axis.key().rsplit('.').next());
                let label = name.map_or("optimal rule".to_owned(), |name| {
                    format!("{name} = {}", short(*value, 4))
                });
                let style = if points.len() < 12 { Style::Dotted } else { Style::Line };
                chart.add(&label, style, points.iter().map(|point| (point[0], point[column])));
            }
            chart
        })
    }
}

/// The rank of `index` among at most `most` of `0..count`, evenly spread with both ends included.
fn thinned(index: u64, count: u64, most: u64) -> Option<u64> {
    if count <= most {
        return Some(index);
    }
    let rank = (index * (most - 1)).div_ceil(count - 1);
    (rank * (count - 1) / (most - 1) == index).then_some(rank)
}
