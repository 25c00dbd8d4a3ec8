//! `cashfloor simulate`.

use std::path::PathBuf;

use anyhow::Result;
use cashfloor_core::{SimulateRequest, simulate};
use clap::Args;

use crate::flags::{self, GivenStrategy, Query, Sampling, request};
use crate::output::{self, Status};
use crate::progress::Progress;
use crate::save::Destination;

/// Estimate a strategy's cost from exact random paths
#[derive(Debug, Args)]
#[command(after_help = "\
Without --threshold, --band or --optimize, the strategy is the one that `solve` finds.

Examples:
  cashfloor simulate --paths 1e5 --at 20,40
  cashfloor simulate --threshold 30 --precision 1e-3
  cashfloor simulate --optimize --paths 1e5
  cashfloor simulate --sample-paths paths.csv --sample-count 3 --years 20")]
pub(crate) struct SimulateArgs {
    #[command(flatten)]
    query: Query,
    #[command(flatten)]
    given: GivenStrategy,
    #[command(flatten)]
    sampling: Sampling,
    /// Write a few paths from the first capital, with their losses and transfers
    #[arg(long, value_name = "FILE.csv")]
    sample_paths: Option<PathBuf>,
    /// How many sample paths to write [default: 5]
    #[arg(long, value_name = "N", value_parser = flags::count, requires = "sample_paths")]
    sample_count: Option<u64>,
    /// How long each sample path lasts [default: 25]
    #[arg(long, value_name = "T", requires = "sample_paths", allow_hyphen_values = true)]
    years: Option<f64>,
}

impl SimulateArgs {
    pub(crate) fn run(&self, seed: Option<u64>) -> Result<Status> {
        let query = &self.query;
        let scenario = query.scenario.affordable()?;
        let samples =
            Destination::optional(self.sample_paths.as_deref(), &[query.scenario.path()])?;
        let request = request!(
            SimulateRequest,
            self => [sample_count years],
            self.given => [threshold trigger cutoff band],
            self.sampling => [optimize paths precision estimator],
            query.capitals => [at],
            query.accuracy => [tolerance],
        );
        let request = request.seed(seed).sample_paths(samples.is_some());
        let answer = Progress::during(|monitor| simulate(&scenario, &request.monitor(monitor)))?;
        if let Some(mut samples) = samples {
            Progress::during(|_| answer.write_sample_paths(&mut samples))?;
            samples.commit(&[])?;
        }
        output::deliver(&answer, query.output.format)
    }
}
