//! A survey's sums, in all and by group.

use cashfloor_analysis::Budget;
use cashfloor_ide_solver::MeanPoverty;
use cashfloor_model::Scenario;
use serde::Serialize;

use crate::message::Warning;
use crate::render::{Column, Policy, PovertyUnit, beside_the_floor_rule, column, label, percent};
use crate::survey::Per;

/// Weighted sums over households. If there is no weight, the shares are 0.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Totals {
    /// The number of records.
    pub households: u64,
    /// The rows that were left out.
    pub skipped: u64,
    /// The households that the records stand for; the people, if they have sizes.
    pub total_weight: f64,
    /// The expected discounted cost of the optimal strategy.
    pub total_cost: f64,
    /// The transfers due today, with their fixed costs.
    pub immediate_transfers: f64,
    /// The share of households that get one.
    pub share_receiving: f64,
    /// The share that are below the poverty line.
    pub share_below_poverty_line: f64,
    /// The expected discounted cost of topping up to the floor.
    pub floor_rule_cost: f64,
    /// That, less `total_cost`. Where the objective is not the cost, it can be negative, or come from
    /// leaving households poor.
    pub saving: f64,
    /// The expected discounted years below the floor.
    pub years_poor: f64,
    /// The share that are below the floor and get nothing today.
    pub share_left_poor: f64,
    /// The expected discounted total of the scenario's measure of poverty, after any allowance.
    pub poverty: f64,
    /// The part of `total_cost` that is allowances.
    pub support: f64,
    /// The part that is premiums.
    pub subsidy: f64,
    /// Today's mean shortfall before any help, as a share of the floor, counting 0 for those above it.
    pub poverty_gap: f64,
    /// The mean of its square.
    pub squared_poverty_gap: f64,
    /// The share poor and the gap under the optimal strategy, on average over time.
    pub mean_poverty: MeanPoverty,
    /// The same with no help; `None` if nobody may be left poor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unaided_mean_poverty: Option<MeanPoverty>,
    #[serde(skip)]
    budget: Budget,
}

impl Totals {
    #[doc(hidden)]
    pub fn new(budget: Budget, skipped: u64) -> Self {
        let share = |weight: f64| if weight > 0.0 { weight / budget.total_weight } else { 0.0 };
        Self {
            households: budget.households,
            skipped,
            total_weight: budget.total_weight,
            total_cost: budget.total_cost,
            immediate_transfers: budget.immediate_transfers,
            share_receiving: share(budget.weight_receiving),
            share_below_poverty_line: share(budget.weight_below_line),
            floor_rule_cost: budget.floor_rule_cost,
            saving: (budget.floor_rule_cost - budget.total_cost).max(0.0),
            years_poor: budget.years_poor,
            share_left_poor: share(budget.weight_left_poor),
            poverty: budget.poverty,
            support: budget.support,
            subsidy: budget.subsidy,
            poverty_gap: share(budget.shortfall),
            squared_poverty_gap: share(budget.squared_shortfall),
            mean_poverty: budget.mean_poverty * budget.total_weight.max(f64::MIN_POSITIVE).recip(),
            unaided_mean_poverty: None,
            budget,
        }
    }

    /// As [`Self::new`]. Only where the cost is what is minimised is a negative saving an error.
    pub(crate) fn under(scenario: &Scenario, budget: Budget, skipped: u64) -> Self {
        let unaided =
            budget.unaided_mean_poverty * budget.total_weight.max(f64::MIN_POSITIVE).recip();
        let unaided_mean_poverty = scenario.allows_poverty().then_some(unaided);
        let totals = Self { unaided_mean_poverty, ..Self::new(budget, skipped) };
        let saving = budget.floor_rule_cost - budget.total_cost;
        if scenario.objective_key().is_some() { Self { saving, ..totals } } else { totals }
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

    /// What the rule does to poverty, beside no help and the floor rule; nothing if it leaves none.
    pub(crate) fn poverty_sentences(&self) -> Vec<String> {
        let rule = Policy { name: "this rule", cost: self.total_cost, poverty: self.mean_poverty };
        self.unaided_mean_poverty.map_or_else(Vec::new, |unaided| {
            beside_the_floor_rule(rule, self.floor_rule_cost, unaided)
        })
    }

    /// The parts of the cost and the totals of poverty that `scenario` has, by name.
    pub(crate) fn parts(&self, scenario: &Scenario) -> [Vec<(String, f64)>; 2] {
        let (unit, priced) = (PovertyUnit::of(scenario), scenario.poverty_price().is_some());
        let amounts = [
            ("Of that, allowances".to_owned(), self.support, self.support > 0.0),
            ("Of that, premiums".to_owned(), self.subsidy, self.subsidy > 0.0),
        ];
        let years = [
            ("Discounted years poor".to_owned(), self.years_poor, scenario.allows_poverty()),
            (format!("Discounted {}", unit.many), self.poverty, priced && unit.is_apart()),
        ];
        [amounts, years].map(|parts| {
            parts.into_iter().filter(|it| it.2).map(|(name, value, _)| (name, value)).collect()
        })
    }

    pub(crate) fn unit_warning(&self, per: Per) -> Option<Warning> {
        unit_warning(self.households, self.budget.weight_below_line, self.total_weight, per)
    }
}

/// Doubts a survey whose weight lies all on one side of the poverty line.
pub(crate) fn unit_warning(
    records: u64,
    below_line: f64,
    weight: f64,
    per: Per,
) -> Option<Warning> {
    (records > 1 && [0.0, weight].contains(&below_line)).then(|| {
        Warning::caution(format!(
            "{} of {} are below the poverty line; is their capital in the same unit?",
            percent(below_line, weight),
            per.plural()
        ))
    })
}

/// The rows of a survey that have the same label.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Group {
    /// The label; empty if it is blank.
    pub name: String,
    /// The sums over those rows. In JSON they are fields of the group itself.
    #[serde(flatten)]
    pub totals: Totals,
}

impl Group {
    /// The groups' table, with up to `digits` significant digits in the largest of a column.
    pub(crate) fn columns(
        groups: &[Self],
        (by, per): (&str, Per),
        scenario: &Scenario,
        digits: usize,
    ) -> Vec<Column> {
        let totals = || groups.iter().map(|group| &group.totals);
        let amounts = |heading: &str, field: fn(&Totals) -> f64| {
            (heading.to_owned(), column(&Vec::from_iter(totals().map(field)), digits))
        };
        let shares = |heading: &str, weight: fn(&Budget) -> f64| {
            let share = |totals: &Totals| match totals.total_weight {
                0.0 => "–".to_owned(),
                whole => percent(weight(&totals.budget), whole),
            };
            (heading.to_owned(), totals().map(share).collect())
        };
        let mut columns = vec![
            (by.to_owned(), groups.iter().map(|group| label(&group.name)).collect()),
            amounts(per.plural(), |totals| totals.total_weight),
            shares("below line", |sums| sums.weight_below_line),
            shares("receiving", |sums| sums.weight_receiving),
            amounts("due today", |totals| totals.immediate_transfers),
            amounts("total cost", |totals| totals.total_cost),
        ];
        if scenario.poverty_price().is_some() {
            columns.push(shares("left out", |sums| sums.weight_left_poor));
            columns.push(amounts(PovertyUnit::of(scenario).many, |totals| totals.poverty));
        } else if scenario.objective_key().is_none() {
            columns.push(amounts("saving", |totals| totals.saving));
        }
        if scenario.allows_poverty() {
            columns.push(shares("mean poor", |sums| sums.mean_poverty.share_poor));
            columns.push(shares("mean gap", |sums| sums.mean_poverty.poverty_gap));
        }
        columns
    }
}
