//! The result of a projection, in the user's currency.

/// The years ahead for a population, and for each of its groups.
#[derive(Debug, Clone, PartialEq)]
pub struct Projection {
    /// For everyone.
    pub total: Outlook,
    /// By the groups' numbers.
    pub groups: Vec<Outlook>,
    /// The largest estimated error of a mean in any group: absolute in shares, and in amounts
    /// relative to the largest year's.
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

/// What is expected in one year.
#[derive(Debug, Clone, PartialEq)]
pub struct Year {
    /// Money paid.
    pub transfers: f64,
    /// The same, discounted to today.
    pub present_value: f64,
    /// The number of transfers.
    pub payments: f64,
    /// Money paid under the floor rule.
    pub floor_rule_transfers: f64,
    /// The share below the floor at the year's end.
    pub share_poor: f64,
    /// E(1 − capital/floor)⁺ then.
    pub poverty_gap: f64,
    /// The share with no transfers.
    pub share_poor_unaided: f64,
    /// The gap with no transfers.
    pub poverty_gap_unaided: f64,
    /// One for each return period.
    pub reserve: Vec<Reserve>,
}

/// The bill that a year exceeds once in so many futures.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reserve {
    /// That number.
    pub return_period: f64,
    /// The bill.
    pub transfers: f64,
    /// Its sampling error.
    pub standard_error: f64,
}
