//! Scenario files and tables, from the command line.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use cashfloor_core::{Draft, Scenario, TableInput, limits};
use clap::Args;

use crate::place::Place;
use crate::stdio::is_dash;

const STDIN: &str = "standard input";

#[derive(Debug, Args)]
pub(crate) struct ScenarioFile {
    /// Scenario file, or - for standard input [default: the built-in one; see `cashfloor init`]
    #[arg(value_name = "SCENARIO")]
    scenario: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

impl ScenarioFile {
    pub(crate) fn path(&self) -> Option<&Path> {
        self.scenario.as_deref()
    }

    pub(crate) fn draft(&self) -> Result<Draft> {
        self.settings.draft(self.path())
    }

    /// For commands that replace the insurance, and so do not mind an unaffordable one.
    pub(crate) fn scenario(&self) -> Result<Scenario> {
        self.draft()?.scenario().map_err(|error| in_scenario(self.path(), error))
    }

    /// The library would refuse an unaffordable premium too, but could not name its line.
    pub(crate) fn affordable(&self) -> Result<Scenario> {
        let process = self.draft()?.process().map_err(|error| in_scenario(self.path(), error))?;
        Ok(process.scenario().clone())
    }
}

#[derive(Debug, Args)]
pub(crate) struct Settings {
    /// Set a scenario key, as in valuation.discount_rate=0.2; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl Settings {
    /// The file at `path`, or the built-in scenario, with the settings applied.
    pub(crate) fn draft(&self, path: Option<&Path>) -> Result<Draft> {
        let mut draft = draft(path)?;
        for setting in &self.set {
            let (key, value) = setting
                .split_once('=')
                .with_context(|| format!("--set {setting:?} is not KEY=VALUE"))?;
            draft.set(key.trim(), value).context("--set")?;
        }
        Ok(draft)
    }
}

/// The file at `path`, or the built-in scenario.
pub(crate) fn draft(path: Option<&Path>) -> Result<Draft> {
    let text = match path {
        Some(path) => read_text(path).with_context(|| format!("cannot read {}", name(path)))?,
        None => Scenario::TEMPLATE.to_owned(),
    };
    Draft::parse(&text).map_err(|error| in_scenario(path, error))
}

/// Names the file, if the fault is in it.
pub(crate) fn in_scenario(path: Option<&Path>, error: cashfloor_model::Error) -> anyhow::Error {
    match path {
        Some(path) => anyhow!(error).context(name(path)),
        // Lines of the built-in text would mean nothing to the user.
        None => anyhow!("{}: {}", error.key(), error.kind()),
    }
}

fn read_text(path: &Path) -> Result<String> {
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

/// The table that an argument names.
pub(crate) fn table(path: &Path) -> Result<TableInput> {
    if is_dash(path) {
        return Ok(TableInput::from_reader(STDIN, std::io::stdin())?);
    }
    Ok(path.to_owned().into())
}

/// Refuses, before either is read, a scenario and a table that both come from standard input.
pub(crate) fn ensure_apart(scenario: Option<&Path>, table: Option<&Path>) -> Result<()> {
    let is_stdin = |path| is_dash(path) || matches!(Place::of(path), Ok(Place::Descriptor(0)));
    ensure!(
        !(scenario.is_some_and(is_stdin) && table.is_some_and(is_stdin)),
        "only one of the scenario and the table can come from {STDIN}; name a file for the other"
    );
    Ok(())
}

fn name(path: &Path) -> String {
    if is_dash(path) { STDIN.to_owned() } else { path.display().to_string() }
}
