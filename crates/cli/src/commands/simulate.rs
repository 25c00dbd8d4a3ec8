//! `cashfloor simulate`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use cashfloor_ide_solver::solve;
use cashfloor_model::{Process, Strategy};
use cashfloor_montecarlo::{Estimate, EventKind, Optimum, sample_path, simulate};
use cashfloor_report::words::{self, short, significant};
use clap::Args;
use serde_json::{Value, json};

use crate::flags::{self, Query, Simulation};
use crate::output;
use crate::progress::Progress;
use crate::save::Destination;
use crate::{Status, warn};

/// The most rows that a file of sample paths may be expected to have.
const MAX_SAMPLE_EVENTS: f64 = 1e7;

/// Estimate a strategy's cost from exact random paths
#[derive(Debug, Args)]
#[command(after_help = "\
Without --threshold, --band or --optimize, the strategy is the one that `solve` finds.

Examples:
  cashfloor simulate --paths 1e5 --at 20,40
  cashfloor simulate --threshold 30 --precision 1e-3
  cashfloor simulate --optimize --paths 1e5
  cashfloor simulate --sample-paths paths.csv --sample-count 3 --years 20")]
pub(crate) struct Simulate {
    #[command(flatten)]
    query: Query,
    #[command(flatten)]
    simulation: Simulation,
    /// Write a few paths from the first capital, with their losses and transfers
    #[arg(long, value_name = "FILE.csv")]
    sample_paths: Option<PathBuf>,
    /// How many sample paths to write
    #[arg(long, value_name = "N", default_value = "5", value_parser = flags::count, requires = "sample_paths")]
    sample_count: u64,
    /// How long each sample path lasts
    #[arg(
        long,
        value_name = "T",
        default_value_t = 25.0,
        requires = "sample_paths",
        allow_hyphen_values = true
    )]
    years: f64,
}

impl Simulate {
    pub(crate) fn run(&self, seed: u64) -> Result<Status> {
        let (process, grid) = self.query.problem()?;
        let samples = Destination::optional(
            self.sample_paths.as_deref(),
            &[self.query.scenario.scenario.as_deref()],
        )?;
        let progress = Progress::new("paths");
        let options = self.simulation.options(seed, &progress)?;
        let (strategy, optimum) = self.simulation.chosen(&process, &options)?;
        let (strategy, status) = match strategy {
            Some(strategy) => (strategy, Status::Passed),
            None => {
                let solution = solve(&process, &grid)?;
                (solution.strategy().clone(), output::solved(solution.accuracy()))
            }
        };
        let capitals = self.query.capitals.or_telling(&process, &strategy);
        if let Some(destination) = samples {
            self.write_samples(destination, &process, &strategy, capitals[0], seed)?;
        }
        let simulation = simulate(&process, &strategy, &capitals, &options)?;
        progress.finish();

        let estimates = simulation.estimates();
        let point = |estimate: &Estimate| {
            let (low, high) = estimate.interval();
            json!({
                "capital": estimate.capital(), "cost": estimate.cost(), "standard_error": estimate.standard_error(),
                "interval_low": low, "interval_high": high, "reliable": estimate.reliable(),
            })
        };
        let result = json!({
            "model": output::model_json(&process),
            "strategy": output::strategy_json(&strategy),
            "threshold_interval": interval_json(optimum.as_ref()),
            "paths": simulation.paths(),
            "seed": seed,
            "points": estimates.iter().map(point).collect::<Vec<_>>(),
        });
        self.query.output.print(result, "points", || {
            let mut lines = rule(&process, &strategy, optimum.as_ref());
            let row = |estimate: &Estimate| {
                let (low, high) = estimate.interval();
                let amount = |value| words::simulated(value, estimate.standard_error());
                let interval = format!("{} to {}", amount(low), amount(high));
                let trust = if estimate.reliable() { "" } else { UNRELIABLE };
                [
                    short(estimate.capital(), 8),
                    amount(estimate.cost()),
                    significant(estimate.standard_error(), 2),
                    interval,
                    trust.to_owned(),
                ]
            };
            lines.extend(output::table(
                ["capital", "cost", "standard error", "99% interval", ""],
                estimates.iter().map(row),
            ));
            lines.push(format!("\n{} paths from each capital, seed {seed}.", simulation.paths()));
            lines
        })?;
        Ok(status.and(caveats(estimates.iter(), simulation.precision_reached())))
    }

    fn write_samples(
        &self,
        mut destination: Destination,
        process: &Process,
        strategy: &Strategy,
        capital: f64,
        seed: u64,
    ) -> Result<()> {
        let events = self.sample_count as f64 * (200.0 + 2.0 * self.years * process.loss_rate());
        ensure!(
            events <= MAX_SAMPLE_EVENTS,
            "the sample paths would have about {events:.1e} rows; the limit is {MAX_SAMPLE_EVENTS:e}"
        );
        let mut writer = csv::Writer::from_writer(&mut destination);
        writer.write_record([
            "path",
            "time",
            "event",
            "capital_before",
            "capital_after",
            "amount",
        ])?;
        for index in 0..self.sample_count {
            for event in sample_path(process, strategy, capital, self.years, seed, index)? {
                let kind = match event.kind {
                    EventKind::Loss => "loss",
                    EventKind::Transfer => "transfer",
                    _ => "growth",
                };
                writer.serialize((
                    index + 1,
                    event.time,
                    kind,
                    event.before,
                    event.after,
                    (event.after - event.before).abs(),
                ))?;
            }
        }
        writer.flush()?;
        drop(writer);
        destination.commit(&[])
    }
}

pub(super) const UNRELIABLE: &str = "too few paths paid";

pub(super) fn interval_json(optimum: Option<&Optimum>) -> Value {
    optimum
        .map(Optimum::interval)
        .map_or(Value::Null, |(low, high)| json!({ "low": low, "high": high }))
}

/// The strategy in words, and how well a search has placed it.
pub(super) fn rule(
    process: &Process,
    strategy: &Strategy,
    optimum: Option<&Optimum>,
) -> Vec<String> {
    let amount = |value| short(value, if optimum.is_some() { 6 } else { 8 });
    let mut lines = words::rule(process, strategy, amount);
    if let Some((low, high)) = optimum.map(Optimum::interval) {
        lines.push(format!(
            "By simulation alone, the best threshold is between {} and {} (99%).",
            amount(low),
            amount(high)
        ));
        if !process.scenario().household().tiers().is_empty() {
            lines.push("With income tiers, a strategy with bands may cost less; `cashfloor solve` finds those.".to_owned());
        }
    }
    lines
}

/// Warns of intervals that cannot be trusted, and fails if a target precision was missed.
pub(super) fn caveats<'a>(
    estimates: impl Iterator<Item = &'a Estimate>,
    precision_reached: bool,
) -> Status {
    let doubtful: Vec<String> =
        estimates.filter(|e| !e.reliable()).map(|e| short(e.capital(), 8)).collect();
    if !doubtful.is_empty() {
        warn(format_args!(
            "at capital {}, too few paths paid anything, or met a rare event, for the interval to be trusted; give more --paths",
            doubtful.join(", ")
        ));
    }
    Status::unless(precision_reached, || {
        format!(
            "the precision was not reached: it would take over {:e} paths",
            cashfloor_montecarlo::Options::MAX_PATHS
        )
    })
}
