//! Release builds of the programs that are timed.

use std::process::Command;

use anyhow::{Context, Result};
use cashfloor_tests::in_workspace;
use tempfile::TempDir;

use super::python::Python;
use crate::chores::output;

/// `cashfloor`, built as users build it, and a folder for its files. Its arguments come in groups.
pub(super) struct Program {
    path: String,
    folder: TempDir,
}

impl Program {
    pub(super) fn build() -> Result<Self> {
        Ok(Self { path: executable(&mut cargo_build())?, folder: tempfile::tempdir()? })
    }

    /// The path of a file in the folder.
    pub(super) fn file(&self, name: &str) -> String {
        self.folder.path().join(name).to_string_lossy().into_owned()
    }

    pub(super) fn run(&self, arguments: &[&[&str]]) -> Result<()> {
        output(Command::new(&self.path).args(arguments.concat())).map(drop)
    }

    /// The peak resident memory of a run, in MB.
    pub(super) fn memory(&self, python: &Python, arguments: &[&[&str]]) -> Result<f64> {
        python.script("peak_memory.py", &[vec![&*self.path], arguments.concat()].concat())
    }
}

/// The path of a simulation that was compiled without vectorising.
///
/// Turning dispatch off is not enough: the compiler still uses SSE2 or NEON, two lanes at a time.
pub(super) fn scalar_simulation() -> Result<String> {
    executable(
        cargo_build()
            .args(["--package", "cashfloor-montecarlo", "--example", "threshold"])
            .env("RUSTFLAGS", "-C no-vectorize-loops -C no-vectorize-slp")
            .env("CARGO_TARGET_DIR", in_workspace("target/scalar")),
    )
}

fn cargo_build() -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.args(["build", "--release", "--quiet", "--message-format", "json"]);
    command.current_dir(in_workspace("."));
    command
}

fn executable(build: &mut Command) -> Result<String> {
    let messages = output(build)?;
    let messages = serde_json::Deserializer::from_slice(&messages).into_iter::<serde_json::Value>();
    messages
        .flatten()
        .find_map(|message| message["executable"].as_str().map(str::to_owned))
        .context("cargo built no program")
}
