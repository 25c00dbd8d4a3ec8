//! What a file leaves open, although it could be read.

use std::fmt;

use crate::Rows;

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
