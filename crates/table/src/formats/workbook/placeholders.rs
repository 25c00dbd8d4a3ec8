//! Formulas whose 0 is no result, but what a program that does not calculate left in its place.

use std::collections::BTreeSet;

/// The columns of a sheet in which no formula has another result than 0.
#[derive(Debug, Default)]
pub(super) struct Placeholders {
    zero: BTreeSet<u32>,
    other: BTreeSet<u32>,
}

impl Placeholders {
    pub(super) fn add_formula(&mut self, column: u32, may_be_placeholder: bool) {
        if may_be_placeholder { &mut self.zero } else { &mut self.other }.insert(column);
    }

    pub(super) fn fill(&self, column: u32) -> bool {
        self.zero.contains(&column) && !self.other.contains(&column)
    }
}
