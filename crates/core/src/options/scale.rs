//! The factor for a column.

use std::str::FromStr;

use crate::error::Error;

/// A factor for the numbers in one column of a table. It parses from `COLUMN=FACTOR`.
#[derive(Debug, Clone, PartialEq)]
pub struct Scale {
    pub(crate) column: String,
    pub(crate) factor: f64,
}

impl From<(&str, f64)> for Scale {
    fn from((column, factor): (&str, f64)) -> Self {
        Self { column: column.to_owned(), factor }
    }
}

impl FromStr for Scale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        // A column's name may have an equals sign, but a number has none.
        let parts = text.rsplit_once('=').filter(|(column, _)| !column.trim().is_empty());
        parts
            .and_then(|(column, factor)| Some((column.trim(), factor.trim().parse().ok()?).into()))
            .ok_or_else(|| {
                Error::bad_input(format!("{text:?} is not COLUMN=FACTOR, such as share=0.01"))
            })
    }
}
