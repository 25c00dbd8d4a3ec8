//! Scenario files and tables, from the command line.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use cashfloor_model::{Draft, Process, Scenario, limits};
use cashfloor_table::{DecimalMark, Summary, Table};
use clap::{Args, ValueEnum};

use crate::warn;

#[derive(Debug, Args)]
pub(crate) struct ScenarioFile {
    /// Scenario file, or - for standard input [default: the built-in one; see `cashfloor init`]
    #[arg(value_name = "SCENARIO")]
    pub(crate) scenario: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

impl ScenarioFile {
    pub(crate) fn draft(&self) -> Result<Draft> {
        self.settings.draft(self.scenario.as_deref())
    }

    /// For commands that replace the insurance, and so do not mind an unaffordable one.
    pub(crate) fn scenario(&self) -> Result<Scenario> {
        self.draft()?.scenario().map_err(|error| in_scenario(self.scenario.as_deref(), error))
    }

    pub(crate) fn process(&self) -> Result<Process> {
        self.draft()?.process().map_err(|error| in_scenario(self.scenario.as_deref(), error))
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
        let text = match path {
            Some(path) => {
                read_text(path).with_context(|| format!("cannot read {}", path.display()))?
            }
            None => Scenario::TEMPLATE.to_owned(),
        };
        let mut draft = Draft::parse(&text).map_err(|error| in_scenario(path, error))?;
        for setting in &self.set {
            let (key, value) = setting
                .split_once('=')
                .with_context(|| format!("--set {setting:?} is not KEY=VALUE"))?;
            draft.set(key.trim(), value).context("--set")?;
        }
        Ok(draft)
    }
}

/// Names the file, if the fault is in it.
pub(crate) fn in_scenario(path: Option<&Path>, error: cashfloor_model::Error) -> anyhow::Error {
    match path {
        Some(path) => anyhow!(error).context(path.display().to_string()),
        // Lines of the built-in text would mean nothing to the user.
        None => anyhow!("{}: {}", error.key(), error.kind()),
    }
}

fn read_text(path: &Path) -> Result<String> {
    let limit = limits::SCENARIO_BYTES as u64;
    let too_large = || format!("it is larger than the limit of {} MB", limit >> 20);
    let source: Box<dyn Read> = if path == Path::new("-") {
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
    Ok(cashfloor_table::decode(&bytes))
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Mark {
    /// As in 1,234.5
    Point,
    /// As in 1.234,5
    Comma,
}

#[derive(Debug, Args)]
pub(crate) struct TableFlags {
    /// The table's decimal mark, where its cells do not show it
    #[arg(long, value_enum, value_name = "MARK")]
    decimal: Option<Mark>,
    /// The sheet of a workbook [default: the one that has the columns]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl TableFlags {
    /// Opens a table for a main column and perhaps a second. If the main one is not `named`, it is the
    /// one called `usual`, or else the only one.
    pub(crate) fn open(
        &self,
        path: &Path,
        named: Option<&str>,
        usual: &str,
        second: Option<&str>,
    ) -> Result<Table> {
        let mut options = cashfloor_table::Options::default();
        if let Some(mark) = self.decimal {
            options = options.with_decimal_mark(match mark {
                Mark::Point => DecimalMark::Point,
                Mark::Comma => DecimalMark::Comma,
            });
        }
        if let Some(sheet) = &self.sheet {
            options = options.with_sheet(sheet);
        }
        let open = |main: &str| {
            Table::open(path, &[main].into_iter().chain(second).collect::<Vec<_>>(), &options)
        };
        let table = match open(named.unwrap_or(usual)) {
            Err(cashfloor_table::Error::MissingColumn { found, wanted, .. })
                if named.is_none() && wanted == usual =>
            {
                match &found[..] {
                    [only] if only.starts_with(char::is_alphabetic) => {
                        open(only).map_err(Into::into)
                    }
                    _ => Err(anyhow!(
                        "there is no column {usual:?}; choose one of {found:?} with --{usual}-column"
                    )),
                }
            }
            other => other.map_err(Into::into),
        };
        table.with_context(|| path.display().to_string())
    }
}

/// Tells the user what the reader passed over or assumed.
pub(crate) fn report_reading(summary: &Summary) {
    if summary.skipped().count() > 0 {
        warn(format_args!("skipped {} with a blank or NA cell", summary.skipped()));
    }
    if let Some(cell) = summary.assumed_point() {
        warn(format_args!(
            "read {cell:?} with a decimal point; if the point separates thousands, give --decimal comma"
        ));
    }
}
