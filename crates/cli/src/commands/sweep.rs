//! `cashfloor sweep`.

use anyhow::{Result, ensure};
use cashfloor_core::{SweepPrinter, SweepRequest, sweep_each};
use clap::Args;

use crate::flags::{Output, Plot, Tolerance, request};
use crate::input::ScenarioFile;
use crate::output::{self, Status};
use crate::progress::Progress;

/// The most points that are solved for the exit status alone, once nobody reads the rows: a matter
/// of seconds.
const MAX_UNREAD_POINTS: u64 = 1000;

/// Ends a sweep that nobody is waiting for.
#[derive(Debug, thiserror::Error)]
#[error("the rows have no reader")]
struct Abandoned;

/// Solve over a grid of scenario values
#[derive(Debug, Args)]
#[command(mut_arg("plot", |arg| arg.help("Draw the threshold and the cost against the first key, with a line for values of a second")), after_help = "\
Rows come in a fixed order, the last key changing fastest. An invalid point becomes a row with its
reason.

Examples:
  cashfloor sweep --vary valuation.discount_rate=0.05:0.5:10
  cashfloor sweep --vary losses.rate=0.5:2:16 --vary losses.remaining.alpha=1,2,5 --plot sweep.svg")]
pub(crate) struct SweepArgs {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// KEY=FIRST:LAST:COUNT, ends included, or KEY=A,B,C; repeatable, for a product
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    vary: Vec<String>,
    /// Capital levels at which to add the cost, each a number or FROM:TO:COUNT
    #[arg(long, value_name = "X,Y,…", allow_hyphen_values = true)]
    at: Vec<String>,
    #[command(flatten)]
    accuracy: Tolerance,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plot: Plot,
}

impl SweepArgs {
    pub(crate) fn run(&self) -> Result<Status> {
        let request = request!(SweepRequest, self => [vary at], self.accuracy => [tolerance]);
        if self.plot.plot.is_some() {
            request.check_chart()?;
        }
        let base = self.scenario.draft()?;
        let plot = self.plot.open(&[self.scenario.path()])?;

        let (progress, mut printer) = (Progress::new(), SweepPrinter::new(self.output.format));
        let mut status = Status::Passed;
        let answer = sweep_each(base, &request.monitor(progress.monitor()), |point| {
            if point.is_inaccurate() {
                status = Status::Failed;
            }
            let wanted =
                progress.around(|| output::print(printer.row(&point)))? || self.plot.plot.is_some();
            ensure!(wanted || progress.remaining() <= MAX_UNREAD_POINTS, Abandoned);
            Ok(())
        });
        drop(progress);
        // The rows are ended even if none was valid, since they give the reasons.
        let ended = output::print(printer.end());
        let answer = match answer {
            Err(error) if error.is::<Abandoned>() => return Ok(status),
            answer => answer?,
        };
        plot.save(&answer)?;
        ended?;
        Ok(output::conclude(&answer))
    }
}
