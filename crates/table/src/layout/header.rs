//! Where a table's records start, and in which columns the wanted cells stand.

use crate::Doubt;
use crate::formats::RawRow;
use crate::layout::Layout;
use crate::layout::names::matches;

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
        if let [only] = matches(&self.names, name)[..] { Some(only) } else { None }
    }
}
