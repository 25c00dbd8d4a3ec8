//! `cashfloor report`.

use std::path::PathBuf;

use anyhow::Result;
use cashfloor_core::{ReportRequest, report};
use clap::Args;

use crate::flags::{At, SurveyFlags, TableFlags, Tolerance, request};
use crate::input::{self, ScenarioFile};
use crate::output::{self, Status};
use crate::progress::Progress;
use crate::save::Destination;

/// Write one self-contained HTML page to hand over
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  cashfloor report --out report.html
  cashfloor report --households data/synthetic-households.csv \\
      --weight-column weight --out budget.html")]
pub(crate) struct ReportArgs {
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
    /// Add the budget for this survey: CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also in gzip or zip; - for standard input
    #[arg(long, value_name = "FILE")]
    households: Option<PathBuf>,
    #[command(flatten)]
    survey: SurveyFlags,
    #[command(flatten)]
    table: TableFlags,
    #[command(flatten)]
    capitals: At,
    #[command(flatten)]
    accuracy: Tolerance,
}

impl ReportArgs {
    pub(crate) fn run(&self, seed: Option<u64>) -> Result<Status> {
        let survey = self.households.as_deref();
        input::ensure_apart(self.scenario.path(), survey)?;
        let scenario = self.scenario.affordable()?;
        let out = Destination::new(&self.out, &[self.scenario.path(), survey])?;
        let request = request!(
            ReportRequest,
            self => [title loading],
            self.survey => [capital_column weight_column size_column by negative budget],
            self.table => [decimal sheet missing scale dash_as_zero skip_rows keep_rows],
            self.capitals => [at],
            self.accuracy => [tolerance],
        );
        let request = request.seed(seed).households(survey.map(input::table).transpose()?);
        let answer = Progress::during(|monitor| report(&scenario, &request.monitor(monitor)))?;
        let is_file = out.is_file();
        out.save(&Progress::during(|_| answer.html())?)?;
        if is_file {
            output::say("note", format_args!("wrote {}", self.out.display()));
        }
        Ok(output::conclude(&answer))
    }
}
