//! `cargo xtask full-size`.

use std::process::Command;

use anyhow::{Context, Result};
use cashfloor_tests::{FULL_SIZE, in_workspace};
use clap::Args;

/// Run the tests of the methods on all their scenarios, seeds and paths
#[derive(Debug, Args)]
pub(crate) struct FullSize {
    /// Only the tests whose names contain one of these, such as z_scores or calibration
    names: Vec<String>,
}

impl FullSize {
    pub(crate) fn run(&self) -> Result<bool> {
        let mut tests = Command::new(env!("CARGO"));
        tests.args(["test", "--workspace", "--test", "methods", "--"]).args(&self.names);
        tests.env(FULL_SIZE, "1").current_dir(in_workspace(""));
        Ok(tests.status().context("cannot start cargo")?.success())
    }
}
