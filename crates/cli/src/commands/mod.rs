//! The commands, one to a file.

mod closed_form;
mod compare;
mod completions;
mod design;
mod evaluate;
mod fit;
mod init;
mod population;
mod project;
mod report;
mod simulate;
mod solve;
mod sweep;
mod validate;

use anyhow::Result;
use clap::Subcommand;

use crate::output::Status;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    Solve(solve::SolveArgs),
    Evaluate(evaluate::EvaluateArgs),
    Compare(compare::CompareArgs),
    Design(design::DesignArgs),
    Sweep(sweep::SweepArgs),
    Fit(fit::FitArgs),
    Population(population::PopulationArgs),
    Project(project::ProjectArgs),
    Report(report::ReportArgs),
    ClosedForm(closed_form::ClosedFormArgs),
    Simulate(simulate::SimulateArgs),
    Validate(validate::ValidateArgs),
    Init(init::InitArgs),
    Completions(completions::CompletionsArgs),
}

impl Command {
    /// `program` describes the whole command line.
    pub(crate) fn run(&self, seed: Option<u64>, program: fn() -> clap::Command) -> Result<Status> {
        match self {
            Self::Solve(command) => command.run(),
            Self::Evaluate(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Design(command) => command.run(seed),
            Self::Sweep(command) => command.run(),
            Self::Fit(command) => command.run(seed),
            Self::Population(command) => command.run(),
            Self::Project(command) => command.run(seed),
            Self::Report(command) => command.run(seed),
            Self::ClosedForm(command) => command.run(),
            Self::Simulate(command) => command.run(seed),
            Self::Validate(command) => command.run(seed),
            Self::Init(command) => command.run(),
            Self::Completions(command) => command.run(program()),
        }
    }

    pub(crate) fn is_parallel(&self) -> bool {
        matches!(
            self,
            Self::Design(_)
                | Self::Sweep(_)
                | Self::Fit(_)
                | Self::Project(_)
                | Self::Report(_)
                | Self::Simulate(_)
                | Self::Validate(_)
        ) || matches!(self, Self::Population(command) if command.survey.budget.is_some())
    }
}
