//! What a file leaves open, although it could be read, and the tally of the rows concerned.

use std::fmt;

pub(crate) const SKIP_OR_KEEP: &str =
    "; leave out such rows with {skip_rows}, or confirm them as records with {keep_rows}";

/// Rows, or a whole file, that may not mean what they were taken to mean.
#[derive(Debug, Clone)]
pub struct Doubt {
    rows: Rows,
    fact: String,
    advice: &'static str,
}

impl Doubt {
    /// `fact` is the whole message, so it names any `rows` itself. A remark on the whole file has
    /// `Rows::default()`.
    pub(crate) fn remark(rows: Rows, fact: impl Into<String>, advice: &'static str) -> Self {
        Self { rows, fact: fact.into(), advice }
    }

    /// The remark "`verb` 2 rows (rows 3, 5) `rest`"; `None` if there are no such rows.
    pub(crate) fn about(verb: &str, rows: Rows, rest: &str, advice: &'static str) -> Option<Self> {
        let fact = format!("{verb} {rows} {rest}");
        (rows.count() > 0).then(|| Self::remark(rows, fact, advice))
    }

    /// The rows in doubt; none if the doubt is about the whole file.
    pub fn rows(&self) -> &Rows {
        &self.rows
    }

    /// What follows the message, with `{option}` for a front end to spell.
    #[doc(hidden)]
    pub fn advice(&self) -> &'static str {
        self.advice
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.fact)
    }
}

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
