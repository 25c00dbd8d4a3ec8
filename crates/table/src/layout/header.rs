//! Where a table's records start, and in which columns the wanted cells stand.

use crate::formats::RawRow;
use crate::layout::Layout;
use crate::layout::names::matches;
use crate::{Doubt, Error};

pub(crate) struct Header {
    pub(crate) layout: Layout,
    pub(crate) row: u64,
    pub(crate) names: Vec<String>,
    /// The position of each wanted column.
    pub(crate) columns: Vec<usize>,
    /// The position of each column that is read as text.
    pub(crate) labels: Vec<usize>,
    /// The first rows below it.
    pub(crate) sample: Vec<RawRow>,
    pub(crate) doubts: Vec<Doubt>,
}

impl Header {
    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        position(&self.names, name).ok()
    }
}

pub(crate) fn position(names: &[String], wanted: &str) -> Result<usize, Error> {
    match matches(names, wanted)[..] {
        [only] => Ok(only),
        [] => {
            let found = names.iter().filter(|name| !name.is_empty()).cloned().collect();
            Err(Error::MissingColumn { wanted: wanted.to_owned(), found, guessed_encoding: None })
        }
        _ => Err(Error::DuplicateColumn { name: wanted.to_owned() }),
    }
}
