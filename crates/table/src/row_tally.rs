//! A tally of rows for a message.

use std::fmt;

/// How many row numbers are kept.
const KEPT: usize = 10;

/// A count of rows, with the numbers of the first few. It displays as `3 rows (2, 5, 9)`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Rows {
    count: u64,
    first: Vec<u64>,
}

impl Rows {
    pub(crate) fn of(numbers: impl IntoIterator<Item = u64>) -> Self {
        let mut rows = Self::default();
        numbers.into_iter().for_each(|row| rows.push(row));
        rows
    }

    /// Counts one more row.
    pub fn push(&mut self, row: u64) {
        self.count += 1;
        if self.first.len() < KEPT {
            self.first.push(row);
        }
    }

    /// How many rows there are.
    pub fn count(&self) -> u64 {
        self.count
    }
}

impl fmt::Display for Rows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbers = self.first.iter().map(u64::to_string).collect::<Vec<_>>().join(", ");
        match self.count {
            1 => write!(f, "1 row (row {numbers})"),
            count if count > KEPT as u64 => write!(f, "{count} rows (rows {numbers}, …)"),
            count => write!(f, "{count} rows (rows {numbers})"),
        }
    }
}
