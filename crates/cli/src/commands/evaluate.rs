//! `cashfloor evaluate`.

use anyhow::Result;
use cashfloor_core::{EvaluateRequest, evaluate};
use clap::Args;

use crate::flags::{GivenStrategy, Plot, Query, request};
use crate::output::{self, Status};
use crate::progress::Progress;

/// Find the cost of a given strategy, and whether it is optimal
#[derive(Debug, Args)]
#[command(after_help = "\
If no edge or band is given, the strategy tops up to the floor.

Examples:
  cashfloor evaluate --threshold 40
  cashfloor evaluate --threshold 25 --band 32:47
  cashfloor evaluate --set transfers.fixed_cost=1 --trigger 23 --threshold 28")]
pub(crate) struct EvaluateArgs {
    #[command(flatten)]
    given: GivenStrategy,
    #[command(flatten)]
    query: Query,
    #[command(flatten)]
    plot: Plot,
}

impl EvaluateArgs {
    pub(crate) fn run(&self) -> Result<Status> {
        let query = &self.query;
        let scenario = query.scenario.affordable()?;
        let plot = self.plot.open(&[query.scenario.path()])?;
        let request = request!(EvaluateRequest, self.given => [threshold trigger cutoff band], query.capitals => [at], query.accuracy => [tolerance]);
        let answer = Progress::during(|_| evaluate(&scenario, &request))?;
        plot.save(&answer)?;
        output::deliver(&answer, query.output.format)
    }
}
