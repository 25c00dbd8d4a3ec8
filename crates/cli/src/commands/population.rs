//! `cashfloor population`, and the reading of a survey that it shares with `report`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cashfloor_analysis::{Payment, Programme};
use cashfloor_ide_solver::Options;
use cashfloor_model::Process;
use cashfloor_report::words::{self, grouped, percent};
use cashfloor_table::{Row, Table};
use clap::Args;
use serde_json::json;

use crate::flags::Tolerance;
use crate::input::{ScenarioFile, TableFlags, report_reading};
use crate::output::{self, Output};
use crate::save::Destination;
use crate::sheet::Sheet;
use crate::{Status, warn};

/// Cost the optimal strategy for a weighted survey of households
#[derive(Debug, Args)]
#[command(after_help = "\
Capital must be in the unit of the scenario's poverty line.

Example:
  cashfloor population --households data/synthetic-households.csv \\
      --weight-column weight --out each.csv")]
pub(crate) struct Population {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// The survey: CSV, TSV or xlsx
    #[arg(long, value_name = "FILE")]
    households: PathBuf,
    #[command(flatten)]
    columns: SurveyColumns,
    /// Write each household's row as CSV, with its transfer and cost
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    tolerance: Tolerance,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Args)]
pub(super) struct SurveyColumns {
    /// The survey's column of capital [default: "capital", or the only column]
    #[arg(long, value_name = "NAME", requires = "households")]
    capital_column: Option<String>,
    /// The number of households that each row stands for [default: 1]
    #[arg(long, value_name = "NAME", requires = "households")]
    weight_column: Option<String>,
    #[command(flatten)]
    table: TableFlags,
}

/// A survey that has been costed.
pub(super) struct Costed {
    pub(super) programme: Programme,
    pub(super) skipped: u64,
    pub(super) status: Status,
}

impl SurveyColumns {
    pub(super) fn open(&self, path: &Path) -> Result<Table> {
        let table = self.table.open(
            path,
            self.capital_column.as_deref(),
            "capital",
            self.weight_column.as_deref(),
        )?;
        let unused = table
            .header()
            .iter()
            .find(|name| self.weight_column.is_none() && name.to_lowercase().contains("weight"));
        if let Some(name) = unused {
            warn(format_args!(
                "each row counts as one household; to use the column {name:?}, give --weight-column"
            ));
        }
        Ok(table)
    }
}

pub(super) fn cost(
    (table, path): (&Table, &Path),
    process: &Process,
    options: &Options,
    each: impl FnMut(&Row<'_>, Option<Payment>) -> Result<()>,
) -> Result<Costed> {
    let mut programme = Programme::new(process, options)?;
    let summary = programme.add_table(table, each).with_context(|| path.display().to_string())?;
    report_reading(&summary);
    let budget = programme.budget();
    if budget.households > 1 && [0.0, budget.total_weight].contains(&budget.weight_below_line) {
        let share = percent(budget.weight_below_line, budget.total_weight);
        warn(format_args!(
            "{share} of households are below the poverty line; is their capital in the same unit?"
        ));
    }
    let covered = || {
        Status::unless(programme.converged(), || {
            "the tolerance was not reached for every household".to_owned()
        })
    };
    let status = if output::solved(programme.solution().accuracy()) == Status::Passed {
        covered()
    } else {
        Status::Failed
    };
    Ok(Costed { programme, skipped: summary.skipped().count(), status })
}

impl Population {
    pub(crate) fn run(&self) -> Result<Status> {
        let (process, options) = (self.scenario.process()?, self.tolerance.options(&[])?);
        let out = Destination::optional(
            self.out.as_deref(),
            &[self.scenario.scenario.as_deref(), Some(&self.households)],
        )?;
        let table = self.columns.open(&self.households)?;
        let mut sheet = out.map(|out| Sheet::new(out, table.header())).transpose()?;
        let each =
            |row: &Row<'_>, payment| sheet.as_mut().map_or(Ok(()), |sheet| sheet.add(row, payment));
        let Costed { programme, skipped, status } =
            cost((&table, &self.households), &process, &options, each)?;
        sheet.map_or(Ok(()), Sheet::commit)?;

        let (budget, solution) = (programme.budget(), programme.solution());
        let saving = (budget.floor_rule_cost - budget.total_cost).max(0.0);
        let result = json!({
            "households": budget.households,
            "skipped": skipped,
            "total_weight": budget.total_weight,
            "total_cost": budget.total_cost,
            "immediate_transfers": budget.immediate_transfers,
            "share_receiving": budget.weight_receiving / budget.total_weight,
            "share_below_poverty_line": budget.weight_below_line / budget.total_weight,
            "floor_rule_cost": budget.floor_rule_cost,
            "saving": saving,
            "strategy": output::strategy_json(solution.strategy()),
            "accuracy": output::accuracy_json(solution.accuracy()),
        });
        self.output.print(result, "", || {
            let amount = |value| grouped(value, words::digits(solution.accuracy()));
            let share = |weight| percent(weight, budget.total_weight);
            let line = amount(process.scenario().household().poverty_line());
            let mut lines = words::rule(&process, solution.strategy(), amount);
            lines.extend([
                format!(
                    "\n{} records stand for {} households; {skipped} skipped.",
                    budget.households,
                    amount(budget.total_weight)
                ),
                format!(
                    "{} are below the poverty line of {line}, and {} get a transfer today.",
                    share(budget.weight_below_line),
                    share(budget.weight_receiving)
                ),
                format!("\nTransfers due today:            {}", amount(budget.immediate_transfers)),
                format!("Total expected discounted cost: {}", amount(budget.total_cost)),
                format!(
                    "Saving against the floor rule:  {} ({})",
                    amount(saving),
                    percent(saving, budget.floor_rule_cost)
                ),
            ]);
            lines
        })?;
        Ok(status)
    }
}
