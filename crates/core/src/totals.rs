//! A survey's sums, in all and by group.

use cashfloor_analysis::Budget;
use serde::Serialize;

use crate::message::Warning;
use crate::survey::Per;
use crate::words::{column, label, percent};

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
    /// The header of a table of [`Self::cells`].
    pub(crate) fn header(by: &str, per: Per) -> [&str; 7] {
        [by, per.plural(), "below line", "receiving", "due today", "total cost", "saving"]
    }

    /// A row for each group, with up to `digits` significant digits in the largest of a column.
    pub(crate) fn cells(groups: &[Self], digits: usize) -> Vec<[String; 7]> {
        let amounts = |field: fn(&Totals) -> f64| {
            column(&groups.iter().map(|group| field(&group.totals)).collect::<Vec<_>>(), digits)
        };
        let weights = amounts(|totals| totals.total_weight);
        let transfers = amounts(|totals| totals.immediate_transfers);
        let costs = amounts(|totals| totals.total_cost);
        let savings = amounts(|totals| totals.saving);
        let row = |(i, group): (usize, &Self)| {
            let is_empty = group.totals.total_weight == 0.0;
            let [below, receiving, _] =
                group.totals.percentages().map(|share| if is_empty { "–".into() } else { share });
            let [weight, transfer, cost, saving] =
                [&weights, &transfers, &costs, &savings].map(|column| column[i].clone());
            [label(&group.name), weight, below, receiving, transfer, cost, saving]
        };
        groups.iter().enumerate().map(row).collect()
    }
}
