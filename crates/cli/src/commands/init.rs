//! `cashfloor init`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use cashfloor_core::Scenario;
use clap::Args;

use crate::output::{self, Status, say};
use crate::save::Destination;

/// Write a commented scenario to start from
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  cashfloor init
  cashfloor init village.toml")]
pub(crate) struct InitArgs {
    /// Where to write it [default: standard output]
    file: Option<PathBuf>,
    /// The same as FILE
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    out: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

impl InitArgs {
    pub(crate) fn run(&self) -> Result<Status> {
        let Some(path) = self.file.as_ref().or(self.out.as_ref()) else {
            output::print(Scenario::TEMPLATE)?;
            return Ok(Status::Passed);
        };
        let out = Destination::new(path, &[])?;
        let is_file = out.is_file();
        ensure!(
            self.force || !(is_file && path.exists()),
            "{} exists; give --force to replace it",
            path.display()
        );
        out.save(Scenario::TEMPLATE)?;
        if is_file {
            say(
                "note",
                format_args!("wrote {0}; edit it, then run: cashfloor solve {0}", path.display()),
            );
        }
        Ok(Status::Passed)
    }
}
