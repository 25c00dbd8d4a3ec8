//! A scenario key that each household sets for itself.

use std::str::FromStr;

use cashfloor_analysis::internal::OwnKey;

use crate::error::Error;

/// A numeric scenario key, and the survey's column that gives each household its own value. It
/// parses from `KEY=COLUMN`.
#[derive(Debug, Clone, PartialEq)]
pub struct SetFrom(pub(crate) OwnKey);

impl From<(&str, &str)> for SetFrom {
    fn from((key, column): (&str, &str)) -> Self {
        Self(OwnKey { key: key.trim().to_owned(), column: column.trim().to_owned() })
    }
}

impl FromStr for SetFrom {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let is_whole =
            |(key, column): &(&str, &str)| ![key, column].iter().any(|it| it.trim().is_empty());
        text.split_once('=').filter(is_whole).map(Self::from).ok_or_else(|| {
            Error::bad_input(format!("{text:?} is not KEY=COLUMN, such as losses.rate=risk"))
        })
    }
}

impl SetFrom {
    /// Whether the key starts with the table `first`, and ends with `last` unless that is empty.
    pub(crate) fn is(&self, first: &str, last: &str) -> bool {
        self.0.key.starts_with(first) && self.0.key.trim_end_matches(']').ends_with(last)
    }
}
