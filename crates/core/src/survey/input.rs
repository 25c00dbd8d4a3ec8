//! Where a table comes from.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};

use cashfloor_table::internal::{Frame, Source, choices};
use cashfloor_table::{Options, Summary, Table};
use serde::Deserialize;

use crate::error::Error;
use crate::message::Warning;

/// A table of records or households: a path, or the contents of a stream. It deserialises from a
/// path.
#[derive(Debug, Clone, Deserialize)]
#[serde(from = "PathBuf")]
pub struct TableInput {
    name: PathBuf,
    stream: Option<Source>,
}

/// The column that a command cannot do without.
pub(crate) struct MainColumn {
    /// Its name, if the request gives none.
    pub(crate) usual: &'static str,
    /// How to name another.
    pub(crate) advice: &'static str,
}

impl TableInput {
    /// Copies all of `reader` to a temporary file, since a table is read more than once. Messages
    /// call it `name`.
    pub fn from_reader(name: &str, reader: impl Read) -> Result<Self, Error> {
        let stream = Source::copy(reader).map_err(|error| Error::from(error).within(name))?;
        Ok(Self { name: name.into(), stream: Some(stream) })
    }

    /// A table in memory.
    #[doc(hidden)]
    pub fn from_frame(frame: Frame) -> Result<Self, Error> {
        const NAME: &str = "the data frame";
        if let Some(column) = frame.ragged_column() {
            let fact = format!("the column {column:?} has another length than the first");
            return Err(Error::bad_input(fact).within(NAME));
        }
        Ok(Self { name: NAME.into(), stream: Some(Source::of(frame)) })
    }

    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    /// Opens the table for a main column and any `others`. If the main one is not `named`, it
    /// is the usual one, or else the only one.
    pub(crate) fn open<'a>(
        &self,
        (main, named): (&MainColumn, Option<&str>),
        others: impl IntoIterator<Item = &'a str>,
        options: &Options,
    ) -> Result<Table, Error> {
        let others: Vec<&str> = others.into_iter().collect();
        let find = || {
            let source = self.stream.clone().map_or_else(|| Source::open(&self.name), Ok)?;
            let open = |first: &str| {
                let columns = [&[first], &others[..]].concat();
                Table::in_source(source.clone(), &columns, options)
            };
            match open(named.unwrap_or(main.usual)) {
                Err(cashfloor_table::Error::MissingColumn { found, wanted, .. })
                    if named.is_none() && wanted == main.usual =>
                {
                    match &found[..] {
                        [only] if only.starts_with(char::is_alphabetic) => Ok(open(only)?),
                        _ => Err(Error::bad_input(format!(
                            "there is no column {wanted:?}; {}",
                            choices(&wanted, &found)
                        ))
                        .advise(main.advice)),
                    }
                }
                other => Ok(other?),
            }
        };
        find().map_err(|error| error.within(self))
    }
}

impl From<PathBuf> for TableInput {
    fn from(path: PathBuf) -> Self {
        Self { name: path, stream: None }
    }
}

impl fmt::Display for TableInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.display().fmt(f)
    }
}

/// What the reader passed over or assumed.
pub(crate) fn reading_warnings(summary: &Summary, is_of_losses: bool) -> Vec<Warning> {
    let advice = match (is_of_losses && summary.first_is_blank(), summary.skipped_dash()) {
        (true, true) => {
            "; if a blank or a dash means no loss, give {blank_as_zero} or {dash_as_zero}"
        }
        (true, false) => {
            "; if a blank means no loss, give {blank_as_zero}, or the loss rate is too high"
        }
        (false, true) => "; if a dash means 0, give {dash_as_zero}",
        (false, false) => "",
    };
    let rows = summary.blank_or_na();
    let skipped = (rows.count() > 0).then(|| {
        Warning::caution(format!("skipped {rows} with a blank or NA cell")).advise(advice)
    });
    let assumed = summary.assumed_point().map(|cell| {
        Warning::caution(format!("read {cell:?} with a decimal point"))
            .advise("; if the point separates thousands, give {decimal=comma}")
    });
    let doubts = summary
        .skip_remarks()
        .iter()
        .chain(summary.doubts())
        .map(|doubt| Warning::caution(doubt).advise(doubt.advice()));
    skipped.into_iter().chain(assumed).chain(doubts).collect()
}
