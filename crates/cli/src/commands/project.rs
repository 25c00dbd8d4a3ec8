//! `cashfloor project`.

use std::path::PathBuf;

use anyhow::Result;
use cashfloor_core::{ProjectRequest, project};
use clap::Args;

use crate::flags::{self, GivenStrategy, Plot, Query, SurveyFlags, TableFlags, request};
use crate::input;
use crate::output::{self, Status};
use crate::progress::Progress;

/// Give each year's budget, the reserve for a bad year, and poverty over time
#[derive(Debug, Args)]
#[command(
    mut_arg("at", |arg| arg.value_name("X").help("The capital of one household [default: the poverty line]")),
    mut_arg("tolerance", |arg| arg.help("The tolerance to which the strategy is found, as in `solve` [default: 1e-8]")),
    mut_arg("plot", |arg| arg.help("Draw the yearly bill with its reserves, and poverty over time")),
    after_help = "\
Without --threshold or --band, the strategy is the one that `solve` finds. A reserve differs from
the mean only if the scenario has shared events.

Examples:
  cashfloor project --at 30 --years 10
  cashfloor project --threshold 40 --format csv
  cashfloor project --households data/synthetic-households.csv \\
      --weight-column weight --by district --plot years.svg"
)]
pub(crate) struct ProjectArgs {
    #[command(flatten)]
    query: Query,
    /// How many years to project [default: 20]
    #[arg(long, value_name = "N", value_parser = flags::count, allow_hyphen_values = true)]
    years: Option<u64>,
    /// Histories of the shared events to draw; 0 leaves out the reserves [default: 10000]
    #[arg(long, value_name = "N", value_parser = flags::count, allow_hyphen_values = true)]
    futures: Option<u64>,
    /// For each N, give the bill that is exceeded one year in N [default: 10,20,100]
    #[arg(long, value_name = "N,M,…", value_delimiter = ',', allow_hyphen_values = true)]
    return_periods: Option<Vec<f64>>,
    #[command(flatten)]
    given: GivenStrategy,
    /// Project this survey: CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also in gzip or zip; - for standard input
    #[arg(long, value_name = "FILE")]
    households: Option<PathBuf>,
    #[command(flatten)]
    survey: SurveyFlags,
    #[command(flatten)]
    table: TableFlags,
    #[command(flatten)]
    plot: Plot,
}

impl ProjectArgs {
    pub(crate) fn run(&self, seed: Option<u64>) -> Result<Status> {
        let (query, survey) = (&self.query, self.households.as_deref());
        input::ensure_apart(query.scenario.path(), survey)?;
        let scenario = query.scenario.affordable()?;
        let plot = self.plot.open(&[query.scenario.path(), survey])?;
        let request = request!(
            ProjectRequest,
            self => [years futures return_periods],
            self.given => [threshold trigger cutoff band],
            self.survey => [capital_column weight_column size_column by negative budget],
            self.table => [decimal sheet missing scale dash_as_zero skip_rows keep_rows],
            query.capitals => [at],
            query.accuracy => [tolerance],
        );
        let request = request.seed(seed).households(survey.map(input::table).transpose()?);
        let answer = Progress::during(|monitor| project(&scenario, &request.monitor(monitor)))?;
        plot.save(&answer)?;
        output::deliver(&answer, query.output.format)
    }
}
