//! `cashfloor closed-form`.

use anyhow::Result;
use cashfloor_core::{ClosedFormRequest, closed_form};
use clap::Args;

use crate::flags::{Query, request};
use crate::output::{self, Status};
use crate::progress::Progress;

/// Use the exact solution: Beta(alpha, 1) losses, no insurance, no tiers
#[derive(Debug, Args)]
#[command(mut_arg("tolerance", |arg| arg.hide(true)), after_help = "\
Examples:
  cashfloor closed-form
  cashfloor closed-form --set transfers.fixed_cost=1
  cashfloor closed-form --threshold 40 --at 20,50 --format csv")]
pub(crate) struct ClosedFormArgs {
    #[command(flatten)]
    query: Query,
    /// Lift capital below the trigger to Y [default: the trigger, or else the optimal strategy]
    #[arg(long, value_name = "Y", allow_hyphen_values = true)]
    threshold: Option<f64>,
    /// Wait until capital is below X [default: the threshold]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    trigger: Option<f64>,
}

impl ClosedFormArgs {
    pub(crate) fn run(&self) -> Result<Status> {
        let query = &self.query;
        let request = request!(ClosedFormRequest, self => [threshold trigger], query.capitals => [at], query.accuracy => [tolerance]);
        let scenario = query.scenario.affordable()?;
        output::deliver(
            &Progress::during(|_| closed_form(&scenario, &request))?,
            query.output.format,
        )
    }
}
