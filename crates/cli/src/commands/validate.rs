//! `cashfloor validate`.

use anyhow::Result;
use cashfloor_core::{ValidateRequest, validate};
use clap::Args;

use crate::flags::{GivenStrategy, Query, Sampling, request};
use crate::output::{self, Status};
use crate::progress::Progress;

/// Set the grid solver, simulation and the closed form side by side
#[derive(Debug, Args)]
#[command(after_help = "\
It exits with status 1 if the methods disagree.

Examples:
  cashfloor validate
  cashfloor validate --threshold 40 --paths 1e5 --format json")]
pub(crate) struct ValidateArgs {
    #[command(flatten)]
    query: Query,
    #[command(flatten)]
    given: GivenStrategy,
    #[command(flatten)]
    sampling: Sampling,
}

impl ValidateArgs {
    pub(crate) fn run(&self, seed: Option<u64>) -> Result<Status> {
        let query = &self.query;
        let scenario = query.scenario.affordable()?;
        let request = request!(
            ValidateRequest,
            self.given => [threshold trigger cutoff band],
            self.sampling => [optimize paths precision estimator],
            query.capitals => [at],
            query.accuracy => [tolerance],
        )
        .seed(seed);
        let answer = Progress::during(|monitor| validate(&scenario, &request.monitor(monitor)))?;
        output::deliver(&answer, query.output.format)
    }
}
