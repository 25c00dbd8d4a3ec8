//! `cashfloor design`.

use anyhow::Result;
use cashfloor_core::{ByWealthRequest, Cover, DesignRequest, design, design_by_wealth};
use clap::Args;

use crate::flags::{Output, Plot, Tolerance, request};
use crate::input::ScenarioFile;
use crate::output::{self, Status};
use crate::progress::Progress;

/// Find the insurance that costs the government least
#[derive(Debug, Args)]
#[command(mut_arg("plot", |arg| arg.help("Draw the cost against the retention; by wealth, the cost and cover against capital")), after_help = "\
Examples:
  cashfloor design --loading 4.5
  cashfloor design --cover excess-of-loss --loading 4.5 --at 20 --plot design.svg
  cashfloor design --by-wealth --loading 4.5 --at 20:100:5 --plot by-wealth.svg")]
pub(crate) struct DesignArgs {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// proportional, excess-of-loss, total-loss or index; repeatable [default: all, index only
    /// if the scenario has shared events]
    #[arg(long, value_name = "KIND", value_delimiter = ',')]
    cover: Vec<Cover>,
    /// The insurer's mark-up on expected claims [default: the scenario's, or 0.5]
    #[arg(long, value_name = "G", allow_hyphen_values = true)]
    loading: Option<f64>,
    /// Choose the contract at each capital together with the transfers, by default to a tolerance
    /// of 1e-4, and compare it with the best constant one
    #[arg(long)]
    by_wealth: bool,
    /// The household's capital [default: the poverty line]; by wealth, a list or FROM:TO:COUNT
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    at: Vec<String>,
    #[command(flatten)]
    accuracy: Tolerance,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plot: Plot,
}

impl DesignArgs {
    pub(crate) fn run(&self, seed: Option<u64>) -> Result<Status> {
        let scenario = self.scenario.scenario()?;
        let plot = self.plot.open(&[self.scenario.path()])?;
        if self.by_wealth {
            let request =
                request!(ByWealthRequest, self => [cover loading at], self.accuracy => [tolerance]);
            let request = request.seed(seed);
            let answer =
                Progress::during(|monitor| design_by_wealth(&scenario, &request.monitor(monitor)))?;
            plot.save(&answer)?;
            return output::deliver(&answer, self.output.format);
        }
        let request =
            request!(DesignRequest, self => [cover loading at], self.accuracy => [tolerance]);
        let answer = Progress::during(|monitor| design(&scenario, &request.monitor(monitor)))?;
        plot.save(&answer)?;
        output::deliver(&answer, self.output.format)
    }
}
