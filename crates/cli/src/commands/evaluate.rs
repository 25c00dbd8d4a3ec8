//! `cashfloor evaluate`.

use anyhow::Result;
use cashfloor_ide_solver::evaluate;
use clap::Args;

use super::solve::Answer;
use crate::flags::GivenStrategy;
use crate::{Status, output};

/// Find the cost of a given strategy, and whether it is optimal
#[derive(Debug, Args)]
#[command(after_help = "\
Without --threshold or --band, the strategy tops up to the floor.

Examples:
  cashfloor evaluate --threshold 40
  cashfloor evaluate --threshold 25 --band 32:47")]
pub(crate) struct Evaluate {
    #[command(flatten)]
    given: GivenStrategy,
    #[command(flatten)]
    answer: Answer,
}

impl Evaluate {
    pub(crate) fn run(&self) -> Result<Status> {
        let solution = self.answer.give(|process, options| {
            Ok(evaluate(process, &self.given.strategy(process)?, &options)?)
        })?;
        Ok(output::converged("the cost", solution.accuracy()))
    }
}
