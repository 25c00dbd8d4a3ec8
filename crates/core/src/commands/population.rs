//! `population`, and the costing of a survey that it shares with `report`.

use std::fmt;
use std::io::Write;

use cashfloor_analysis::Programme;
use cashfloor_ide_solver::Options;
use cashfloor_model::{Process, Scenario, Strategy};
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::commands::accuracy::{Accuracy, solve_failures};
use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::options::request;
use crate::render::chart::{Chart, frontier_charts};
use crate::render::{self, Column, grouped};
use crate::survey::export::{Delimited, Export, ExportFormat, Sheet, Workbook, as_text};
use crate::survey::funding::Funding;
use crate::survey::input::TableInput;
use crate::survey::recipients::Recipients;
use crate::survey::totals::{Group, Totals};
use crate::survey::{Adjustments, Pass, Per, Survey, Tallies, Tally};

request! {
    /// What to ask of [`population`]. The survey must be given.
    PopulationRequest with [budget survey tolerance monitor] {
        /// The survey.
        #[record(required())]
        households("FILE"): Option<TableInput>,
    }
}

/// The result of [`population`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PopulationResult {
    schema: Schema,
    /// The sums over the survey. In JSON they are fields of the result itself.
    #[serde(flatten)]
    pub totals: Totals,
    /// The rows whose negative capital was counted as 0.
    pub zeroed: u64,
    /// Whether the strategy, the weights and the shares are those of households or of people.
    pub per: Per,
    /// The price of poverty, and what a budget buys.
    #[serde(flatten)]
    pub funding: Funding,
    /// The optimal strategy.
    pub strategy: Strategy,
    /// That of its cost.
    pub accuracy: Accuracy,
    /// The sums for each label, in natural order; empty if the request has no `by`.
    pub groups: Vec<Group>,
    #[serde(skip)]
    by: Option<String>,
    #[serde(skip)]
    adjustments: Adjustments,
    #[serde(skip)]
    warnings: Vec<Warning>,
    #[serde(skip)]
    process: Process,
    #[serde(skip)]
    byte_order_mark: &'static str,
}

/// Costs the optimal strategy for a weighted survey. Without a budget, its memory does not grow
/// with the survey.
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
    out: impl Write,
) -> Result<PopulationResult, Error> {
    run_delimited(scenario, request, Delimited::new(out, b','))
}

/// As [`population_into`], in any `format`.
pub fn population_export(
    scenario: &Scenario,
    request: &PopulationRequest,
    format: ExportFormat,
    out: impl Write + Send,
) -> Result<PopulationResult, Error> {
    match format {
        ExportFormat::Csv => population_into(scenario, request, out),
        ExportFormat::Tsv => run_delimited(scenario, request, Delimited::new(out, b'\t')),
        ExportFormat::Xlsx => {
            let mut workbook = Workbook::new()?;
            let result = run(scenario, request, Some(&mut workbook))?;
            workbook.save(out).map(|()| result)
        }
    }
}

fn run_delimited(
    scenario: &Scenario,
    request: &PopulationRequest,
    mut sheet: Delimited<impl Write>,
) -> Result<PopulationResult, Error> {
    let result = run(scenario, request, Some(&mut sheet))?;
    Ok(PopulationResult { byte_order_mark: sheet.finish()?, ..result })
}

fn run(
    scenario: &Scenario,
    request: &PopulationRequest,
    sheet: Option<&mut dyn Sheet>,
) -> Result<PopulationResult, Error> {
    let missing = || Error::bad_input("there is no survey").advise("; give {households}");
    let survey = request.survey()?.ok_or_else(missing)?;
    let (options, monitor) = (request.solver(&[])?, &request.monitor);
    let (process, funding) =
        Funding::within(request.budget, scenario, Recipients::Survey(&survey), &options, monitor)?;
    let mut result = cost(&survey, process, &options, monitor, sheet)?;
    result.warnings.extend(funding.warning(scenario));
    Ok(PopulationResult { funding, ..result })
}

pub(super) fn cost(
    survey: &Survey<'_>,
    process: Process,
    options: &Options,
    monitor: &Monitor,
    sheet: Option<&mut dyn Sheet>,
) -> Result<PopulationResult, Error> {
    let records = survey.open()?;
    let mut tallies = Tallies::new(Programme::new(&process, options)?);
    let mut export = sheet.map(|sheet| Export::start(sheet, &records, monitor)).transpose()?;
    let Pass { groups, adjustments, mut warnings } = records.read(monitor, |entry| {
        tallies.add(&entry);
        export.as_mut().map_or(Ok(()), |export| {
            export.add(&entry, entry.record.map(|it| tallies.programme.payment(it.capital)))
        })
    })?;
    let (programme, tallies) = tallies.finish();
    let totals = Totals::under(process.scenario(), programme.budget(), adjustments.skipped());
    let groups = groups.into_iter().map(|(group, name)| {
        let Tally { budget, skipped } = tallies[group];
        Group { name, totals: Totals::under(process.scenario(), budget, skipped) }
    });
    let accuracy = programme.solution().accuracy().clone();
    warnings.extend(totals.unit_warning(survey.per()));
    warnings.extend(failures(&programme, &accuracy));
    Ok(PopulationResult {
        schema: Schema,
        totals,
        zeroed: adjustments.zeroed.count(),
        per: survey.per(),
        funding: Funding::given(process.scenario()),
        strategy: programme.solution().strategy().clone(),
        accuracy,
        groups: groups.collect(),
        by: survey.by.map(str::to_owned),
        adjustments,
        warnings,
        process,
        byte_order_mark: "",
    })
}

fn failures(programme: &Programme, accuracy: &Accuracy) -> Vec<Warning> {
    let mut failures = solve_failures(accuracy);
    let covered = programme.converged() || !failures.is_empty();
    failures.extend(Warning::unless(covered, "the tolerance was not reached for every household"));
    failures
}

impl PopulationResult {
    /// What a file should have before the rows of [`population_into`], for Excel to read them as
    /// UTF-8. It is empty if they are all ASCII.
    pub fn byte_order_mark(&self) -> &'static str {
        self.byte_order_mark
    }

    /// The table of groups; `None` if there are none.
    pub(super) fn group_columns(&self, digits: usize) -> Option<Vec<Column>> {
        let by = self.by.as_deref()?;
        Some(Group::columns(&self.groups, (by, self.per), self.process.scenario(), digits))
    }

    /// Whom the figures describe, and which rows do not count as they stand.
    pub(super) fn notes(&self) -> Vec<String> {
        [self.per.sentence().to_owned()].into_iter().chain(self.adjustments.sentences()).collect()
    }
}

impl Answer for PopulationResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        if self.groups.is_empty() {
            return vec![answer::row(&self.totals)];
        }
        // There is no row of totals, which a sum down a column would count twice.
        let row =
            |group: &Group| answer::row(&Group { name: as_text(&group.name).into(), ..*group });
        self.groups.iter().map(row).collect()
    }

    fn charts(&self) -> Result<Vec<Chart>, Error> {
        Ok(self
            .funding
            .budget
            .iter()
            .flat_map(|_| frontier_charts(&self.funding, self.process.scenario().units()))
            .collect())
    }
}

impl fmt::Display for PopulationResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, scenario) = (render::cost_digits(&self.accuracy), self.process.scenario());
        let amount = |value| grouped(value, digits);
        let totals @ Totals { households, skipped, total_weight, .. } = self.totals;
        let [below, receiving, saved] = totals.percentages();
        let line = amount(scenario.household().poverty_line());
        let (weight, whom) = (amount(total_weight), self.per.plural());
        let mut lines = Vec::from_iter(self.funding.sentence(amount).map(|it| it + "\n"));
        lines.extend(render::rule(&self.process, &self.strategy, amount));
        lines.extend(render::terms(scenario));
        lines.push(format!("\n{households} records stand for {weight} {whom}; {skipped} skipped."));
        lines.extend(self.notes());
        lines.push(format!(
            "{below} are below the poverty line of {line}, and {receiving} get a transfer today."
        ));
        let priced = self.funding.price;
        lines.extend(priced.map(|_| {
            self.funding.left_out(totals.share_left_poor, total_weight, self.per, amount)
        }));
        lines.push(format!(
            "\nTransfers due today:            {}",
            amount(totals.immediate_transfers)
        ));
        lines.push(format!("Total expected discounted cost: {}", amount(totals.total_cost)));
        lines.push(match scenario.objective_key() {
            None => format!("Saving against the floor rule:  {} ({saved})", amount(totals.saving)),
            Some(_) => {
                format!("The floor rule would cost:      {}", amount(totals.floor_rule_cost))
            }
        });
        let years = grouped(totals.years_poor, digits.min(6));
        lines.extend(priced.map(|_| format!("Discounted years poor:          {years}")));
        lines.extend(self.group_columns(digits).iter().flat_map(|it| render::columns(it)));
        lines.extend(self.funding.lines());
        f.write_str(&lines.join("\n"))
    }
}
