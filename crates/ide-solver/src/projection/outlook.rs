//! The result of a projection, in the user's currency.

use serde::Serialize;

/// The years ahead for a population, and for each of its groups.
#[derive(Debug, Clone, PartialEq)]
pub struct Projection {
    /// For everyone.
    pub total: Outlook,
    /// By the groups' numbers.
    pub groups: Vec<Outlook>,
    /// The largest estimated error of a mean in any group of any population: absolute in shares,
    /// and in amounts relative to the largest year's.
    pub error_estimate: f64,
}

impl Projection {
    /// What the error estimate should be within.
    pub const TOLERANCE: f64 = 1e-3;
}

/// The years ahead for some households.
#[derive(Debug, Clone, PartialEq)]
pub struct Outlook {
    /// How many they are.
    pub weight: f64,
    /// What they are paid today, which is in no year.
    pub immediate_transfers: f64,
    /// From the first.
    pub years: Vec<Year>,
}

/// Year t covers the time (t − 1, t]. Only `present_value` is discounted.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Year {
    /// From 1.
    pub year: u64,
    /// The expected money paid, with any allowances and subsidy.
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
    /// The part of `transfers` that is allowances.
    pub support: f64,
    /// The part that is premiums.
    pub subsidy: f64,
    /// `poverty_gap`, less what allowances make up.
    pub poverty_gap_after_support: f64,
}

/// A bad-year bill: a quantile of a year's bill, among so many households that their own luck averages out.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reserve {
    /// The bill is exceeded with a chance of one in this many.
    pub return_period: f64,
    /// The whole bill, and not the contingency, which is its excess over the mean.
    pub transfers: f64,
    /// Its standard error, from the number of futures drawn.
    pub standard_error: f64,
    /// The mean bill of the worst one in `return_period` years. Unlike the quantile, it has no jumps.
    pub mean_beyond: f64,
    /// Its standard error.
    pub mean_beyond_standard_error: f64,
    /// Whether the quantile steps within a tenth of the return period, as from a year with no flood to
    /// a year with one. A slightly different rate could then give a very different bill.
    pub at_jump: bool,
}

impl Reserve {
    /// For a bill that is the same in every future.
    #[doc(hidden)]
    pub fn certain(return_period: f64, transfers: f64) -> Self {
        Self {
            return_period,
            transfers,
            standard_error: 0.0,
            mean_beyond: transfers,
            mean_beyond_standard_error: 0.0,
            at_jump: false,
        }
    }
}
