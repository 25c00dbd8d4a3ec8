//! `cashfloor compare`.

use anyhow::Result;
use cashfloor_core::{CompareRequest, compare};
use clap::Args;

use crate::flags::{Query, request};
use crate::output::{self, Status};
use crate::progress::Progress;

/// Set the optimal strategy beside the floor rule, perpetual support and no help
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  cashfloor compare
  cashfloor compare --at 20,50,200 --format csv")]
pub(crate) struct CompareArgs {
    #[command(flatten)]
    query: Query,
}

impl CompareArgs {
    pub(crate) fn run(&self) -> Result<Status> {
        let query = &self.query;
        let request =
            request!(CompareRequest, query.capitals => [at], query.accuracy => [tolerance]);
        let scenario = query.scenario.affordable()?;
        output::deliver(&Progress::during(|_| compare(&scenario, &request))?, query.output.format)
    }
}
