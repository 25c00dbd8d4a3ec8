//! Why an analysis could not be done.

use cashfloor_table::Rows;

/// Why an analysis gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // The messages say what each field is.
pub enum Error {
    #[error(transparent)]
    Model(#[from] cashfloor_model::Error),
    #[error(transparent)]
    Solver(#[from] cashfloor_ide_solver::Error),
    #[error(transparent)]
    Simulation(#[from] cashfloor_montecarlo::Error),
    #[error(transparent)]
    Table(#[from] cashfloor_table::Error),
    #[error("{text:?} is not KEY=FIRST:LAST:COUNT or KEY=A,B,C: {reason}")]
    #[non_exhaustive]
    Axis { text: String, reason: &'static str },
    #[error("{0} is varied twice")]
    RepeatedAxis(String),
    #[error("too many {what}; the limit is {limit}")]
    #[non_exhaustive]
    TooMany { what: &'static str, limit: u64 },
    #[error("{name} {value} is not allowed; it must be {allowed}")]
    #[non_exhaustive]
    Invalid { name: &'static str, value: f64, allowed: &'static str },
    #[error("row {row}: {cause}")]
    #[non_exhaustive]
    InRow { row: u64, cause: Box<Error> },
    #[error("{settings}; {cause}")]
    #[non_exhaustive]
    OwnScenario { settings: String, cause: Box<Error> },
    #[error("the share lost is above 1 in {0}")]
    SharesAboveOne(Rows),
    #[error("no price of poverty fits the budget {budget}: the cheapest rule costs {least:.6e}")]
    #[non_exhaustive]
    Unaffordable { budget: f64, least: f64 },
    #[error("the table has no {0}")]
    NoData(&'static str),
    #[error("{count} periods would become shared events; the limit is {limit}")]
    #[non_exhaustive]
    TooManyBadPeriods { count: usize, limit: usize },
    #[error("rows {0} and {1} have the same household and time")]
    RepeatedReading(u64, u64),
    #[error("growth cannot be fitted: {0}")]
    Uncalibrated(&'static str),
    #[error("{family} cannot be fitted: {reason}")]
    #[non_exhaustive]
    Unfitted { family: crate::Family, reason: &'static str },
}

impl Error {
    /// What follows the message, with `{option}` or `{option=value}` for a front end to spell.
    #[doc(hidden)]
    pub fn advice(&self) -> &'static str {
        match self {
            Self::Table(error) => error.advice(),
            Self::InRow { cause, .. } | Self::OwnScenario { cause, .. } => cause.advice(),
            Self::Solver(cashfloor_ide_solver::Error::Projection { option, .. }) => match *option {
                "years" => " (in {years})",
                "futures" => "; change {futures}, or ask for less in {years} or {return_periods}",
                "groups" => {
                    "; give {by} a column with fewer values, or ask for less in {futures} or {years}"
                }
                "return_periods" => " (in {return_periods})",
                "by" => ". Give {by} a column with fewer values",
                _ => "",
            },
            Self::SharesAboveOne(_) => {
                ". Give {cap} to count these as total losses, or {value_column} if the losses are amounts"
            }
            Self::TooManyBadPeriods { .. } => {
                ". Raise {shared_above}, or give fewer {period_columns}"
            }
            Self::Unaffordable { .. } => {
                ". Raise {budget}, or lower any insurance.subsidy or consumption.weight"
            }
            Self::Unfitted { .. } => ". {law=empirical} uses the records themselves",
            _ => "",
        }
    }

    /// The error itself, without the row and the values at which it arose.
    #[doc(hidden)]
    pub fn root(&self) -> &Self {
        match self {
            Self::InRow { cause, .. } | Self::OwnScenario { cause, .. } => cause.root(),
            other => other,
        }
    }

    /// Whether a household cannot pay the premium.
    pub(crate) fn is_unaffordable(&self) -> bool {
        matches!(self.root(), Self::Model(error) if error.is_unaffordable())
    }

    /// `value`, if it can be an amount of money or a weight.
    #[doc(hidden)]
    #[inline]
    pub fn check_amount(name: &'static str, value: f64) -> Result<f64, Self> {
        // The bound keeps sums of products finite.
        if (0.0..=1e100).contains(&value) {
            return Ok(value);
        }
        Err(Self::Invalid { name, value, allowed: "0 or more (up to 1e100)" })
    }

    /// `value`, if it can be a household's size. Adult equivalents need not be whole.
    #[doc(hidden)]
    #[inline]
    pub fn check_size(value: f64) -> Result<f64, Self> {
        if value > 0.0 {
            return Ok(value);
        }
        Err(Self::Invalid { name: "size", value, allowed: "above 0" })
    }

    #[doc(hidden)]
    pub fn invalid(name: &'static str, value: f64, allowed: &'static str) -> Self {
        Self::Invalid { name, value, allowed }
    }

    #[doc(hidden)]
    pub fn too_many(what: &'static str, limit: u64) -> Self {
        Self::TooMany { what, limit }
    }

    #[doc(hidden)]
    pub fn in_row(self, row: u64) -> Self {
        Self::InRow { row, cause: Box::new(self) }
    }
}
