//! The years to come, in all and by group.

use cashfloor_ide_solver::Solution;
use cashfloor_ide_solver::internal::projection;
pub use cashfloor_ide_solver::internal::projection::{Reserve, Year};
use cashfloor_model::Scenario;
use cashfloor_model::internal::Rate;
use serde::Serialize;

use super::bad_years;

/// What some households get, today and year by year. If they have no weight, the shares are 0.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outlook {
    /// The number of records.
    pub households: u64,
    /// The rows that were left out.
    pub skipped: u64,
    /// The households that the records stand for; the people, if they have sizes.
    pub total_weight: f64,
    /// The transfers due today, with their fixed costs. They are in no year.
    pub immediate_transfers: f64,
    /// The same under the floor rule.
    pub floor_rule_immediate_transfers: f64,
    /// The share below the floor today, before any transfer.
    pub share_poor_today: f64,
    /// The share that are below the floor and get nothing today.
    pub share_left_poor: f64,
    /// The expected discounted years below the floor, over all the future.
    pub years_poor: f64,
    /// From year 1.
    pub years: Vec<Year>,
    /// The expected discounted total of the measure of poverty, over all the future.
    pub poverty: f64,
}

/// The rows of a survey that have the same label.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GroupOutlook {
    /// The label; empty if it is blank.
    pub name: String,
    /// What those rows get. In JSON its fields are those of the group itself.
    #[serde(flatten)]
    pub outlook: Outlook,
}

/// Sums over households as they are today.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Census {
    pub(crate) households: u64,
    pub(crate) weight: f64,
    pub(crate) weight_poor: f64,
    pub(crate) weight_below_line: f64,
    weight_left_poor: f64,
    years_poor: f64,
    poverty: f64,
    /// What it would cost to bring them all to the floor.
    shortfall: f64,
}

impl Census {
    #[inline]
    pub(crate) fn add(
        &mut self,
        capital: f64,
        weight: f64,
        solution: &Solution,
        scenario: &Scenario,
        allowance: &Rate,
    ) {
        let (line, fixed_cost) = (scenario.household().poverty_line(), scenario.fixed_cost());
        let (floor, transfer) = (solution.floor(), solution.strategy().transfer(capital));
        self.households += 1;
        self.weight += weight;
        self.weight_poor += weight * f64::from(capital < floor);
        self.weight_below_line += weight * f64::from(capital < line);
        self.weight_left_poor += weight
            * f64::from((capital < floor) & (transfer == 0.0) & (allowance.at(capital) <= 0.0));
        self.years_poor += weight * solution.years_poor(capital);
        self.poverty += weight * solution.poverty(capital);
        self.shortfall += weight * if capital < floor { floor - capital + fixed_cost } else { 0.0 };
    }

    pub(crate) fn plus(self, other: &Self) -> Self {
        Self {
            households: self.households + other.households,
            weight: self.weight + other.weight,
            weight_poor: self.weight_poor + other.weight_poor,
            weight_below_line: self.weight_below_line + other.weight_below_line,
            weight_left_poor: self.weight_left_poor + other.weight_left_poor,
            years_poor: self.years_poor + other.years_poor,
            poverty: self.poverty + other.poverty,
            shortfall: self.shortfall + other.shortfall,
        }
    }
}

impl Outlook {
    pub(crate) fn new(census: &Census, skipped: u64, projected: &projection::Outlook) -> Self {
        let Census { households, weight, years_poor, poverty, shortfall, .. } = *census;
        let share = |part: f64| if weight > 0.0 { part / weight } else { 0.0 };
        Self {
            households,
            skipped,
            total_weight: weight,
            immediate_transfers: projected.immediate_transfers,
            floor_rule_immediate_transfers: shortfall,
            share_poor_today: share(census.weight_poor),
            share_left_poor: share(census.weight_left_poor),
            years_poor,
            poverty,
            years: projected.years.clone(),
        }
    }

    /// One field of every year.
    pub(crate) fn series(&self, field: impl Fn(&Year) -> f64) -> Vec<f64> {
        self.years.iter().map(field).collect()
    }

    /// Whether any allowance is paid.
    pub(crate) fn has_support(&self) -> bool {
        self.years.iter().any(|year| year.support > 0.0)
    }

    /// The return periods that are worth showing, in the order of each year's reserves.
    pub(crate) fn telling_periods(&self) -> Vec<f64> {
        bad_years::telling_periods(
            self.years.iter().map(|year| (year.transfers, &year.reserve[..])),
        )
    }

    /// Which bad-year bills sit at a jump, if any does.
    pub(crate) fn jumps(&self) -> Option<String> {
        bad_years::jumps(self.years.iter().map(|year| &year.reserve[..]))
    }
}
