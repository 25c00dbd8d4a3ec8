//! Formulas whose 0 is no result, but what a program that does not calculate left in its place.

use std::collections::BTreeMap;

/// For each column of a sheet that has formulas, whether none has another result than 0.
#[derive(Debug, Default)]
pub(super) struct Placeholders(BTreeMap<u32, bool>);

impl Placeholders {
    pub(super) fn add_formula(&mut self, column: u32, may_be_placeholder: bool) {
        *self.0.entry(column).or_insert(true) &= may_be_placeholder;
    }

    pub(super) fn fill(&self, column: u32) -> bool {
        self.0.get(&column) == Some(&true)
    }
}
