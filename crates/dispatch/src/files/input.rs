//! Scenario files and tables.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Result, ensure};
use cashfloor_core::{TableInput, limits};

use super::place::Place;
use super::stdio::is_dash;

const STDIN: &str = "standard input";

/// A scenario's text.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let limit = limits::SCENARIO_BYTES as u64;
    let too_large = || format!("it is larger than the limit of {} MB", limit >> 20);
    let source: Box<dyn Read> = if is_dash(path) {
        Box::new(std::io::stdin())
    } else {
        let file = File::open(path)?;
        ensure!(file.metadata()?.len() <= limit, too_large());
        Box::new(file)
    };
    let mut source = source.take(limit);
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes)?;
    ensure!(source.into_inner().read(&mut [0])? == 0, too_large());
    Ok(cashfloor_core::internal::decode(&bytes))
}

/// The table that an argument names. Only the program reads standard input.
pub(crate) fn table(path: &Path, is_program: bool) -> Result<TableInput> {
    if is_program && is_dash(path) {
        return Ok(TableInput::from_reader(STDIN, std::io::stdin())?);
    }
    Ok(path.to_owned().into())
}

/// Refuses, before any is read, several inputs that come from standard input.
pub(crate) fn ensure_apart(inputs: &[&Path]) -> Result<()> {
    let is_stdin = |path| is_dash(path) || matches!(Place::of(path), Ok(Place::Descriptor(0)));
    ensure!(
        inputs.len() < 2 || inputs.iter().filter(|path| is_stdin(path)).count() < 2,
        "only one of the scenario and the table can come from {STDIN}; name a file for the other"
    );
    Ok(())
}

pub(crate) fn name(path: &Path) -> String {
    if is_dash(path) { STDIN.to_owned() } else { path.display().to_string() }
}
