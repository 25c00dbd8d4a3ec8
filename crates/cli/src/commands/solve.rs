//! `cashfloor solve`.

use anyhow::Result;
use cashfloor_core::{Method, SolveRequest, solve};
use clap::Args;

use crate::flags::{self, Plot, Query, request};
use crate::output::{self, Status};
use crate::progress::Progress;

/// Find when to transfer, how much, and what it costs
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  cashfloor solve
  cashfloor solve --set valuation.discount_rate=0.2 --at 20,30,100 --format json
  cashfloor solve --plot cost.svg
  cashfloor solve --method finite-difference --nodes 2000 --tolerance 1e-2")]
pub(crate) struct SolveArgs {
    #[command(flatten)]
    query: Query,
    #[command(flatten)]
    plot: Plot,
    /// How the inequality is solved [default: collocation]
    #[arg(long, value_parser = flags::choice::<Method>())]
    method: Option<Method>,
    /// Nodes of the finite-difference grid; for collocation, the size at which refinement stops
    #[arg(long, value_name = "N", value_parser = flags::count, allow_hyphen_values = true)]
    nodes: Option<u64>,
}

impl SolveArgs {
    pub(crate) fn run(&self) -> Result<Status> {
        let query = &self.query;
        let scenario = query.scenario.affordable()?;
        let plot = self.plot.open(&[query.scenario.path()])?;
        let request = request!(SolveRequest, self => [method nodes], query.capitals => [at], query.accuracy => [tolerance]);
        let answer = Progress::during(|_| solve(&scenario, &request))?;
        plot.save(&answer)?;
        output::deliver(&answer, query.output.format)
    }
}
