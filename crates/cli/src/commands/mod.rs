//! The commands, one to a file.

mod closed_form;
mod compare;
mod completions;
mod design;
mod evaluate;
mod fit;
mod init;
mod population;
mod report;
mod simulate;
mod solve;
mod sweep;
mod validate;

use anyhow::Result;
use clap::Subcommand;

use crate::Status;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    Solve(solve::Solve),
    Evaluate(evaluate::Evaluate),
    Compare(compare::Compare),
    Design(design::Design),
    Sweep(sweep::Sweep),
    Fit(fit::Fit),
    Population(population::Population),
    Report(report::Report),
    ClosedForm(closed_form::ClosedForm),
    Simulate(simulate::Simulate),
    Validate(validate::Validate),
    Init(init::Init),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(&self, seed: u64) -> Result<Status> {
        match self {
            Self::Solve(command) => command.run(),
            Self::Evaluate(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Design(command) => command.run(),
            Self::Sweep(command) => command.run(),
            Self::Fit(command) => command.run(),
            Self::Population(command) => command.run(),
            Self::Report(command) => command.run(seed),
            Self::ClosedForm(command) => command.run(),
            Self::Simulate(command) => command.run(seed),
            Self::Validate(command) => command.run(seed),
            Self::Init(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }

    pub(crate) fn is_parallel(&self) -> bool {
        matches!(
            self,
            Self::Design(_)
                | Self::Sweep(_)
                | Self::Fit(_)
                | Self::Report(_)
                | Self::Simulate(_)
                | Self::Validate(_)
        )
    }
}
