//! `cashfloor completions`.

use anyhow::Result;
use clap::Args;
use clap_complete::Shell;

use crate::output::{self, Status};

/// Print a script that completes commands and flags in a shell
#[derive(Debug, Args)]
#[command(after_help = "\
Example, to be saved where your shell looks for completions:
  cashfloor completions bash")]
pub(crate) struct CompletionsArgs {
    /// The shell to complete in
    shell: Shell,
}

impl CompletionsArgs {
    pub(crate) fn run(&self, mut program: clap::Command) -> Result<Status> {
        // The generator panics if a write fails, so it gets a buffer.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "cashfloor", &mut script);
        output::print(script)?;
        Ok(Status::Passed)
    }
}
