//! `cashfloor report`.

use std::path::PathBuf;

use anyhow::Result;
use cashfloor_report::{Page, PageOptions};
use clap::Args;

use super::population::{SurveyColumns, cost};
use crate::flags::{Capitals, Tolerance};
use crate::input::ScenarioFile;
use crate::save::Destination;
use crate::{Status, say};

/// Write one self-contained HTML page to hand over
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  cashfloor report --out report.html
  cashfloor report --households data/synthetic-households.csv \\
      --weight-column weight --out budget.html")]
pub(crate) struct Report {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// Where to write the page
    #[arg(long, value_name = "FILE.html", default_value = "report.html")]
    out: PathBuf,
    /// The page's heading
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The mark-up at which insurance options are priced [default: the scenario's, or 0.5]
    #[arg(long, value_name = "G", allow_hyphen_values = true)]
    loading: Option<f64>,
    /// Add the budget for this survey: CSV, TSV or xlsx
    #[arg(long, value_name = "FILE")]
    households: Option<PathBuf>,
    #[command(flatten)]
    columns: SurveyColumns,
    #[command(flatten)]
    capitals: Capitals,
    #[command(flatten)]
    tolerance: Tolerance,
}

impl Report {
    pub(crate) fn run(&self, seed: u64) -> Result<Status> {
        let (process, solver) =
            (self.scenario.process()?, self.tolerance.options(&self.capitals.at)?);
        let out = Destination::new(
            &self.out,
            &[self.scenario.scenario.as_deref(), self.households.as_deref()],
        )?;
        let mut options = PageOptions::default()
            .with_solver(solver.clone())
            .with_seed(seed)
            .with_capitals(self.capitals.at.clone());
        if let Some(title) = &self.title {
            options = options.with_title(title);
        }
        if let Some(loading) = self.loading {
            options = options.with_loading(loading);
        }
        let mut status = Status::Passed;
        if let Some(path) = &self.households {
            let costed = cost((&self.columns.open(path)?, path), &process, &solver, |_, _| Ok(()))?;
            // The page is for others, who need not see the author's folders.
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            (options, status) = (
                options.with_budget(&name, costed.programme.budget(), costed.skipped),
                costed.status,
            );
        }
        let page = Page::new(&process, &options)?;
        out.save(page.html())?;
        say("note", format_args!("wrote {}", self.out.display()));
        Ok(status.and(Status::unless(page.verified(), || {
            "a numerical check failed; the page says which".to_owned()
        })))
    }
}
