//! The years to come, in all and by group.

use cashfloor_ide_solver::Solution;
use cashfloor_ide_solver::internal::projection;
use serde::Serialize;

/// A reserve this close to the mean, relatively, differs from it only by rounding.
const SAME_BILL: f64 = 1e-9;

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
    /// The share below the cutoff today, who get nothing.
    pub share_left_poor: f64,
    /// The expected discounted years below the floor, over all the future.
    pub years_poor: f64,
    /// From year 1.
    pub years: Vec<Year>,
}

/// Year t covers the time (t − 1, t]. Only `present_value` is discounted.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Year {
    /// From 1.
    pub year: u64,
    /// The expected money paid.
    pub transfers: f64,
    /// The expected number of transfers.
    pub payments: f64,
    /// The expected money paid under the floor rule.
    pub floor_rule_transfers: f64,
    /// `transfers`, each discounted from its moment to today.
    pub present_value: f64,
    /// The share below the floor at the year's end.
    pub share_poor: f64,
    /// The mean shortfall then, as a share of the floor, counting 0 for those above it.
    pub poverty_gap: f64,
    /// The share below the floor with no transfers.
    pub share_poor_unaided: f64,
    /// E (1 − X/floor)+ at the year's end, with no transfers.
    pub poverty_gap_unaided: f64,
    /// The bill of a bad year, for each return period.
    pub reserve: Vec<Reserve>,
}

/// A quantile of a year's bill, among so many households that their own luck averages out.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reserve {
    /// The bill is exceeded with a chance of one in this many.
    pub return_period: f64,
    /// The whole bill, and not its excess over the mean.
    pub transfers: f64,
    /// Its standard error, from the number of futures drawn.
    pub standard_error: f64,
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
    pub(crate) skipped: u64,
    pub(crate) weight: f64,
    pub(crate) weight_poor: f64,
    weight_left_poor: f64,
    years_poor: f64,
    /// What it would cost to bring them all to the floor.
    shortfall: f64,
}

impl Census {
    #[inline]
    pub(crate) fn add(&mut self, capital: f64, weight: f64, solution: &Solution, fixed_cost: f64) {
        let (floor, cutoff) = (solution.floor(), solution.strategy().cutoff());
        self.households += 1;
        self.weight += weight;
        self.weight_poor += weight * f64::from(capital < floor);
        self.weight_left_poor += weight * f64::from(capital < cutoff);
        self.years_poor += weight * solution.years_poor(capital);
        self.shortfall += weight * if capital < floor { floor - capital + fixed_cost } else { 0.0 };
    }

    pub(crate) fn plus(self, other: &Self) -> Self {
        Self {
            households: self.households + other.households,
            skipped: self.skipped + other.skipped,
            weight: self.weight + other.weight,
            weight_poor: self.weight_poor + other.weight_poor,
            weight_left_poor: self.weight_left_poor + other.weight_left_poor,
            years_poor: self.years_poor + other.years_poor,
            shortfall: self.shortfall + other.shortfall,
        }
    }
}

impl Outlook {
    pub(crate) fn new(census: &Census, projected: &projection::Outlook) -> Self {
        let Census { households, skipped, weight, years_poor, shortfall, .. } = *census;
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
            years: (1..).zip(&projected.years).map(|(year, it)| Year::new(year, it)).collect(),
        }
    }

    /// One field of every year.
    pub(crate) fn series(&self, field: impl Fn(&Year) -> f64) -> Vec<f64> {
        self.years.iter().map(field).collect()
    }

    /// The return periods, in the order of each year's reserves. There are none if no reserve
    /// differs from the mean, since it would then tell a reader nothing.
    pub(crate) fn telling_periods(&self) -> Vec<f64> {
        let varies = |year: &Year| {
            let gap = |reserve: &Reserve| (reserve.transfers - year.transfers).abs();
            year.reserve.iter().any(|reserve| gap(reserve) > SAME_BILL * year.transfers)
        };
        let reserves = self.years.iter().find(|year| varies(year)).map(|year| &year.reserve);
        reserves.into_iter().flatten().map(|reserve| reserve.return_period).collect()
    }
}

impl Year {
    fn new(year: u64, projected: &projection::Year) -> Self {
        let reserve = projected.reserve.iter().map(|reserve| Reserve {
            return_period: reserve.return_period,
            transfers: reserve.transfers,
            standard_error: reserve.standard_error,
        });
        Self {
            year,
            transfers: projected.transfers,
            payments: projected.payments,
            floor_rule_transfers: projected.floor_rule_transfers,
            present_value: projected.present_value,
            share_poor: projected.share_poor,
            share_poor_unaided: projected.share_poor_unaided,
            poverty_gap: projected.poverty_gap,
            poverty_gap_unaided: projected.poverty_gap_unaided,
            reserve: reserve.collect(),
        }
    }
}
