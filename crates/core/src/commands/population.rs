//! `population`, and the costing of a survey that it shares with `report`.

use std::fmt;
use std::io::Write;

use cashfloor_ide_solver::Options;
use cashfloor_model::{Process, Scenario, Strategy};
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::commands::accuracy::Accuracy;
use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::options::request;
use crate::render::chart::{Chart, frontier_charts};
use crate::render::{self, Column, Labels, grouped, percent};
use crate::survey::costing::Costing;
use crate::survey::export::{Delimited, ExportFormat, Sheet, as_text};
use crate::survey::funding::Funding;
use crate::survey::input::TableInput;
use crate::survey::recipients::Recipients;
use crate::survey::rules::{RuleRange, Rules};
use crate::survey::totals::{Group, Totals};
use crate::survey::{Adjustments, Pass, Per, Survey};

request! {
    /// What to ask of [`population`]. The survey must be given.
    PopulationRequest with [budget own_scenarios tolerance monitor] {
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
    /// The optimal strategy. If households' [rules](Self::rules) differ, it is just one of them, and
    /// null in JSON.
    #[serde(skip)]
    pub strategy: Strategy,
    #[serde(flatten)]
    pub(super) rules: Rules,
    /// That of its cost; the worst, if the rules differ.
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
    byte_order_mark: &'static str,
}

/// Costs the optimal strategy for a weighted survey. Without a budget or `set_from`, its memory
/// does not grow with the survey.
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
    let mut sheet = Delimited::new(out, b',');
    let result = run(scenario, request, Some(&mut sheet))?;
    Ok(PopulationResult { byte_order_mark: sheet.finish()?, ..result })
}

/// As [`population_into`], in any `format`.
pub fn population_export(
    scenario: &Scenario,
    request: &PopulationRequest,
    format: ExportFormat,
    out: impl Write + Send,
) -> Result<PopulationResult, Error> {
    let (result, byte_order_mark) =
        format.write(out, |sheet| run(scenario, request, Some(sheet)))?;
    Ok(PopulationResult { byte_order_mark, ..result })
}

fn run(
    scenario: &Scenario,
    request: &PopulationRequest,
    sheet: Option<&mut dyn Sheet>,
) -> Result<PopulationResult, Error> {
    let missing = || Error::bad_input("there is no survey").advise("; give {households}");
    let survey = request.own_survey()?.ok_or_else(missing)?;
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
    let funding = Funding::given(process.scenario(), survey.set_from);
    let Costing { rules, sums, count } =
        Costing::of(survey, process.scenario(), options, monitor, sheet)?;
    let (Pass { groups, adjustments, mut warnings }, scenario) =
        (count.pass, rules.process.scenario());
    let totals = Totals::under(scenario, sums.total, adjustments.skipped());
    let groups = groups.into_iter().map(|(group, name)| {
        let budget = sums.group(group);
        Group { name, totals: Totals::under(scenario, budget, count.skipped[group]) }
    });
    let failures = rules.failures();
    let covered = !sums.missed || !failures.is_empty();
    warnings.extend(totals.unit_warning(survey.per()).into_iter().chain(failures));
    warnings.extend(Warning::unless(covered, "the tolerance was not reached for every household"));
    Ok(PopulationResult {
        schema: Schema,
        totals,
        zeroed: adjustments.zeroed.count(),
        per: survey.per(),
        funding,
        strategy: rules.strategy.clone(),
        accuracy: rules.accuracy.clone(),
        groups: groups.collect(),
        by: survey.by.map(str::to_owned),
        adjustments,
        warnings,
        rules,
        byte_order_mark: "",
    })
}

impl PopulationResult {
    /// The range of the households' rules; `None` unless the request has `set_from`.
    pub fn rules(&self) -> Option<&RuleRange> {
        self.rules.range.as_ref()
    }

    /// What a file should have before the rows of [`population_into`], for Excel to read them as
    /// UTF-8. It is empty if they are all ASCII.
    pub fn byte_order_mark(&self) -> &'static str {
        self.byte_order_mark
    }

    /// The table of groups; `None` if there are none.
    pub(super) fn group_columns(&self, digits: usize) -> Option<Vec<Column>> {
        let by = self.by.as_deref()?;
        Some(Group::columns(&self.groups, (by, self.per), self.rules.process.scenario(), digits))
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
        let units = self.rules.process.scenario().units();
        Ok(self.funding.budget.iter().flat_map(|_| frontier_charts(&self.funding, units)).collect())
    }
}

impl fmt::Display for PopulationResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, scenario) =
            (render::cost_digits(&self.accuracy), self.rules.process.scenario());
        let (units, figure) = (scenario.units(), |value| grouped(value, digits));
        let amount = |value| units.amount(figure(value));
        let totals @ Totals { households, skipped, total_weight, .. } = self.totals;
        let [below, receiving, saved] = totals.percentages();
        let line = match self.rules.differ_in(&["household.poverty_line"]) {
            true => "their own poverty line".to_owned(),
            false => format!("the poverty line of {}", amount(scenario.household().poverty_line())),
        };
        let (weight, whom) = (figure(total_weight), self.per.plural());
        let mut lines = Vec::from_iter(self.funding.sentence(amount).map(|it| it + "\n"));
        lines.extend([self.rules.sentences(figure), self.rules.terms()].concat());
        lines.push(format!("\n{households} records stand for {weight} {whom}; {skipped} skipped."));
        lines.extend(self.notes());
        lines.push(format!("{below} are below {line}, and {receiving} get a transfer today."));
        let [gap, squared] =
            [totals.poverty_gap, totals.squared_poverty_gap].map(|it| percent(it, 1.0));
        lines.push(format!(
            "Before any help, the poverty gap is {gap} and the squared gap {squared}."
        ));
        let priced = scenario.poverty_price();
        lines.extend(priced.map(|_| {
            self.funding.left_out(totals.share_left_poor, total_weight, self.per, figure)
        }));
        lines.push(format!(
            "\nTransfers due today:            {}",
            amount(totals.immediate_transfers)
        ));
        lines.push(format!("Total expected discounted cost: {}", amount(totals.total_cost)));
        let ([parts, years], line) = (totals.parts(scenario), |name: &str, value| {
            format!("{:32}{value}", format!("{name}:"))
        });
        lines.extend(parts.iter().map(|(name, value)| line(name, amount(*value))));
        lines.push(match scenario.objective_key() {
            None => {
                let saving = units.amount_and_share(figure(totals.saving), &saved);
                format!("Saving against the floor rule:  {saving}")
            }
            Some(_) => {
                format!("The floor rule would cost:      {}", amount(totals.floor_rule_cost))
            }
        });
        lines.extend(years.iter().map(|(name, value)| line(name, grouped(*value, digits.min(6)))));
        lines.extend(totals.poverty_sentences());
        if let Some(columns) = self.group_columns(digits) {
            lines.extend(
                render::columns(&columns).into_iter().chain(units.note("Transfers and costs")),
            );
        }
        lines.extend(self.funding.lines(units));
        f.write_str(&lines.join("\n"))
    }
}
