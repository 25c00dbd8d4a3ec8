//! Weights that a table has but that are not used, and those that may be in another unit.

use std::ops::RangeInclusive;

use cashfloor_table::Table;

use crate::message::Warning;

/// The Demographic and Health Surveys scale their weights to a mean of 1, and store them in
/// millionths. A part of such a survey has a mean further from a million.
const NEAR_A_MILLION: RangeInclusive<f64> = 0.9e6..=1.1e6;
const ABOUT_A_MILLION: RangeInclusive<f64> = 1e5..=1e7;
/// More households than the world has.
const TOO_MANY: f64 = 2.5e9;

/// For a table that is read without weights, although its file names a column for them.
pub(crate) fn declared(table: &Table) -> Option<Warning> {
    let name = table.declared_weight()?;
    let fact = format!("each row counts as one, but the file declares {name:?} as its weight");
    Some(Warning::caution(fact).advise("; to use it, give {weight_column}"))
}

/// For a survey that is read without weights.
pub(super) fn unused(table: &Table) -> Option<Warning> {
    declared(table).or_else(|| {
        let name = table.header().iter().find(|name| name.to_lowercase().contains("weight"))?;
        let fact = format!("each row counts as one household; to use the column {name:?}");
        Some(Warning::caution(fact).advise(", give {weight_column}"))
    })
}

/// The weights of a survey's records, before any size multiplies them.
#[derive(Default)]
pub(super) struct Weights {
    count: u64,
    sum: f64,
    has_fraction: bool,
    /// Whether any is not a whole number of thousands, as those of grouped data often are.
    has_units: bool,
}

impl Weights {
    #[inline(always)]
    pub(super) fn add(&mut self, weight: f64) {
        if !self.has_fraction {
            (self.count, self.sum) = (self.count + 1, self.sum + weight);
            self.has_fraction = weight != (weight as i64) as f64;
            self.has_units = self.has_units || weight as i64 % 1000 != 0;
        }
    }

    /// Warns of whole numbers that seem to have six implied decimals.
    pub(super) fn implied_decimals(&self, column: &str) -> Option<Warning> {
        let mean = self.sum / self.count as f64;
        let has_other_sign = self.sum > TOO_MANY || column.to_lowercase().ends_with("v005");
        let is_likely = (NEAR_A_MILLION.contains(&mean) && self.has_units)
            || (ABOUT_A_MILLION.contains(&mean) && has_other_sign);
        (is_likely && !self.has_fraction).then(|| {
            Warning::caution(format!(
                "the weights in column {column:?} are whole numbers with a mean of {mean:.0}, so \
                 they may be in millionths"
            ))
            .advise("; if so, give {scale=COLUMN=1e-6}, and if not, a factor of 1")
        })
    }
}
