//! Where a table's records start, and in which columns the wanted cells stand.

use crate::names::matches;
use crate::record::Record;
use crate::source::Layout;
use crate::{Doubt, Error};

pub(crate) struct Header {
    pub(crate) layout: Layout,
    pub(crate) row: u64,
    pub(crate) names: Vec<String>,
    /// The position of each wanted column.
    pub(crate) columns: Vec<usize>,
    /// The position of each column that is read as text.
    pub(crate) labels: Vec<usize>,
    /// The first rows of records.
    pub(crate) sample: Vec<Record>,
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
            Err(Error::MissingColumn { wanted: wanted.to_owned(), found })
        }
        _ => Err(Error::DuplicateColumn { name: wanted.to_owned() }),
    }
}
