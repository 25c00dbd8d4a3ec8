//! The options that say which of a table's rows count.

use std::str::FromStr;

use cashfloor_table::Options;

use crate::error::Error;

/// The names of one or more columns.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Columns(pub(crate) Vec<String>);

impl Columns {
    pub(crate) fn of(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(names.into_iter().map(Into::into).collect())
    }
}

/// A value that a row must have in some column. It parses from `COLUMN=VALUE`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Condition {
    pub(crate) column: String,
    pub(crate) value: String,
}

impl From<(&str, &str)> for Condition {
    fn from((column, value): (&str, &str)) -> Self {
        Self { column: column.to_owned(), value: value.to_owned() }
    }
}

impl FromStr for Condition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parts = text.split_once('=').filter(|(column, _)| !column.trim().is_empty());
        let (column, value) = parts.ok_or_else(|| {
            Error::bad_input(format!("{text:?} is not COLUMN=VALUE, such as wave=2019"))
        })?;
        // Stata, R and Python write the test with two signs.
        Ok((column.trim(), value.strip_prefix('=').unwrap_or(value)).into())
    }
}

/// Declares a code for every column, or codes for the column that precedes them, as in
/// `size=98,99,age=999`.
pub(crate) fn with_missing(options: Options, codes: &str) -> Options {
    if !codes.contains('=') {
        return options.with_missing([codes]);
    }
    let mut column = "";
    codes.split(',').fold(options, |options, part| {
        let code;
        (column, code) = part.split_once('=').unwrap_or((column, part));
        match column.trim() {
            "" => options.with_missing([code]),
            column => options.with_missing_in(column, [code]),
        }
    })
}
