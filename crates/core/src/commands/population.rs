//! `population`, and the costing of a survey that it shares with `report`.

use std::fmt;
use std::io::Write;

use cashfloor_analysis::{Budget, Programme};
use cashfloor_ide_solver::Options;
use cashfloor_model::{Process, Scenario, Strategy};
use cashfloor_table::Table;
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::error::Error;
use crate::household_csv::HouseholdCsv;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::parts::Accuracy;
use crate::request::request;
use crate::table_input::{MainColumn, Survey, reading_warnings};
use crate::words::{self, grouped, percent};

const CAPITAL: MainColumn = MainColumn { usual: "capital", advice: " with {capital_column}" };
/// Rows between two calls of the monitor: a few milliseconds' work.
const BATCH: u64 = 1 << 15;

request! {
    /// What to ask of [`population`]. The survey must be given.
    PopulationRequest with [survey tolerance monitor] {}
}

/// The result of [`population`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PopulationResult {
    schema: Schema,
    /// The sums over the survey. In JSON they are fields of the result itself.
    #[serde(flatten)]
    pub totals: Totals,
    /// The optimal strategy.
    pub strategy: Strategy,
    /// That of its cost.
    pub accuracy: Accuracy,
    #[serde(skip)]
    warnings: Vec<Warning>,
    #[serde(skip)]
    process: Process,
    #[serde(skip)]
    byte_order_mark: &'static str,
}

/// Weighted sums over households.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Totals {
    /// The number of records.
    pub households: u64,
    /// The rows that were left out.
    pub skipped: u64,
    /// The households that the records stand for.
    pub total_weight: f64,
    /// The expected discounted cost of the optimal strategy.
    pub total_cost: f64,
    /// The transfers due today.
    pub immediate_transfers: f64,
    /// The share of households that get one.
    pub share_receiving: f64,
    /// The share that are below the poverty line.
    pub share_below_poverty_line: f64,
    /// The expected discounted cost of topping up to the floor.
    pub floor_rule_cost: f64,
    /// That, less `total_cost`.
    pub saving: f64,
    #[serde(skip)]
    budget: Budget,
}

impl Totals {
    #[doc(hidden)]
    pub fn new(budget: Budget, skipped: u64) -> Self {
        Self {
            households: budget.households,
            skipped,
            total_weight: budget.total_weight,
            total_cost: budget.total_cost,
            immediate_transfers: budget.immediate_transfers,
            share_receiving: budget.weight_receiving / budget.total_weight,
            share_below_poverty_line: budget.weight_below_line / budget.total_weight,
            floor_rule_cost: budget.floor_rule_cost,
            saving: (budget.floor_rule_cost - budget.total_cost).max(0.0),
            budget,
        }
    }

    /// The shares below the line and receiving, and the share saved, as percentages. They are made
    /// from the sums, since a share that is already rounded can tip a tie.
    pub(crate) fn percentages(&self) -> [String; 3] {
        [
            percent(self.budget.weight_below_line, self.total_weight),
            percent(self.budget.weight_receiving, self.total_weight),
            percent(self.saving, self.floor_rule_cost),
        ]
    }

    fn unit_warning(&self) -> Option<Warning> {
        let all_on_one_side = [0.0, self.total_weight].contains(&self.budget.weight_below_line);
        let [share, ..] = self.percentages();
        (self.households > 1 && all_on_one_side).then(|| {
            Warning::caution(format!(
                "{share} of households are below the poverty line; is their capital in the same unit?"
            ))
        })
    }
}

/// Costs the optimal strategy for a weighted survey, in memory that does not grow with it.
pub fn population(
    scenario: &Scenario,
    request: &PopulationRequest,
) -> Result<PopulationResult, Error> {
    run(scenario, request, None)
}

/// As [`population`], and streams each household's row to `out` as CSV, with its transfer and cost.
/// To collect the rows, pass a `Vec<u8>`.
pub fn population_into(
    scenario: &Scenario,
    request: &PopulationRequest,
    mut out: impl Write,
) -> Result<PopulationResult, Error> {
    run(scenario, request, Some(&mut out))
}

fn run(
    scenario: &Scenario,
    request: &PopulationRequest,
    out: Option<&mut dyn Write>,
) -> Result<PopulationResult, Error> {
    let missing = || Error::bad_input("there is no survey").advise("; give {households}");
    let survey = request.survey().ok_or_else(missing)?;
    survey.cost(scenario.process()?, &request.solver(&[])?, &request.monitor, out)
}

impl Survey<'_> {
    pub(super) fn cost(
        &self,
        process: Process,
        options: &Options,
        monitor: &Monitor,
        out: Option<&mut dyn Write>,
    ) -> Result<PopulationResult, Error> {
        let table =
            self.input.open((&CAPITAL, self.capital_column), self.weight_column, &self.reader)?;
        let mut csv = out.map(|out| HouseholdCsv::new(out, table.header())).transpose()?;
        let mut programme = Programme::new(&process, options)?;
        let mut rows = 0;
        let summary = programme.add_table(&table, |row, payment| {
            if rows % BATCH == 0 {
                monitor.step("rows", rows, None)?;
            }
            rows += 1;
            Ok::<(), Error>(csv.as_mut().map_or(Ok(()), |csv| csv.add(row, payment))?)
        });
        let summary = summary.map_err(|error| error.within(self.input))?;
        let totals = Totals::new(programme.budget(), summary.skipped().count());
        let accuracy = Accuracy::of(programme.solution());

        let mut warnings = Vec::from_iter(self.unused_weights(&table));
        warnings.extend(reading_warnings(&summary));
        warnings.extend(totals.unit_warning());
        let failures = accuracy.solve_failures();
        let covered = programme.converged() || !failures.is_empty();
        warnings.extend(failures);
        warnings
            .extend(Warning::unless(covered, "the tolerance was not reached for every household"));
        Ok(PopulationResult {
            schema: Schema,
            totals,
            strategy: programme.solution().strategy().clone(),
            accuracy,
            warnings,
            process,
            byte_order_mark: csv.map_or(Ok(""), HouseholdCsv::finish)?,
        })
    }

    fn unused_weights(&self, table: &Table) -> Option<Warning> {
        let name = table.header().iter().find(|name| name.to_lowercase().contains("weight"))?;
        self.weight_column.is_none().then(|| {
            Warning::caution(format!(
                "each row counts as one household; to use the column {name:?}"
            ))
            .advise(", give {weight_column}")
        })
    }
}

impl PopulationResult {
    /// What a file should have before the rows of [`population_into`], for Excel to read them as
    /// UTF-8. It is empty if they are all ASCII.
    pub fn byte_order_mark(&self) -> &'static str {
        self.byte_order_mark
    }
}

impl Answer for PopulationResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        vec![answer::row(&self.totals)]
    }
}

impl fmt::Display for PopulationResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let amount = |value| grouped(value, words::digits(&self.accuracy));
        let totals @ Totals { households, skipped, .. } = self.totals;
        let [below, receiving, saved] = totals.percentages();
        let line = amount(self.process.scenario().household().poverty_line());
        let weight = amount(totals.total_weight);
        writeln!(f, "{}\n", words::rule(&self.process, &self.strategy, amount).join("\n"))?;
        writeln!(f, "{households} records stand for {weight} households; {skipped} skipped.")?;
        writeln!(
            f,
            "{below} are below the poverty line of {line}, and {receiving} get a transfer today.\n"
        )?;
        writeln!(f, "Transfers due today:            {}", amount(totals.immediate_transfers))?;
        writeln!(f, "Total expected discounted cost: {}", amount(totals.total_cost))?;
        write!(f, "Saving against the floor rule:  {} ({saved})", amount(totals.saving))
    }
}
