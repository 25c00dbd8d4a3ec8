//! `cashfloor population`.

use std::path::PathBuf;

use anyhow::Result;
use cashfloor_core::{ExportFormat, PopulationRequest, population, population_export};
use clap::Args;

use crate::flags::{Output, Plot, SurveyFlags, TableFlags, Tolerance, request};
use crate::input::{self, ScenarioFile};
use crate::output::{self, Status};
use crate::progress::Progress;
use crate::save::Destination;

/// Cost the optimal strategy for a weighted survey of households
#[derive(Debug, Args)]
#[command(
    mut_arg("plot", |arg| arg.requires("budget").help("Draw how poverty falls as the budget grows")),
    after_help = "\
Capital must be in the unit of the scenario's poverty line.

Examples:
  cashfloor population --households data/synthetic-households.csv \\
      --weight-column weight --by district --out each.csv
  cashfloor population --households data/synthetic-households.csv \\
      --weight-column weight --budget 1e6 --plot budget.svg"
)]
pub(crate) struct PopulationArgs {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// The survey: CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also in gzip or zip; - for standard input
    #[arg(long, value_name = "FILE")]
    households: PathBuf,
    #[command(flatten)]
    pub(super) survey: SurveyFlags,
    #[command(flatten)]
    table: TableFlags,
    /// Write each household's row with its transfer and cost: CSV, or .tsv or .xlsx by the ending
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    accuracy: Tolerance,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plot: Plot,
}

impl PopulationArgs {
    pub(crate) fn run(&self) -> Result<Status> {
        input::ensure_apart(self.scenario.path(), Some(&self.households))?;
        let scenario = self.scenario.affordable()?;
        let format = self.out.as_deref().map(ExportFormat::for_path).transpose()?;
        let out = Destination::optional(
            self.out.as_deref(),
            &[self.scenario.path(), Some(&self.households)],
        )?;
        let plot =
            self.plot.open(&[self.scenario.path(), Some(&self.households), self.out.as_deref()])?;
        let request = request!(
            PopulationRequest,
            self.survey => [capital_column weight_column size_column by negative budget],
            self.table => [decimal sheet missing scale dash_as_zero skip_rows keep_rows],
            self.accuracy => [tolerance],
        )
        .households(input::table(&self.households)?);
        let answer = match out.zip(format) {
            None => Progress::during(|_| population(&scenario, &request))?,
            Some((mut out, format)) => {
                let answer =
                    Progress::during(|_| population_export(&scenario, &request, format, &mut out))?;
                out.commit(answer.byte_order_mark().as_bytes())?;
                answer
            }
        };
        plot.save(&answer)?;
        output::deliver(&answer, self.output.format)
    }
}
