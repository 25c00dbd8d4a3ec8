//! What a file leaves open, although it could be read.

use std::fmt;

use crate::Rows;

pub(crate) const SKIP_OR_KEEP: &str =
    "; leave out such rows with {skip_rows}, or confirm them as records with {keep_rows}";

/// Rows that may not mean what they were taken to mean.
#[derive(Debug, Clone)]
pub struct Doubt {
    rows: Rows,
    cause: Cause,
}

#[derive(Debug, Clone)]
pub(crate) enum Cause {
    Total,
    Shifted,
    /// A second header row that was passed over.
    Labels,
    /// A second header row that was read, since it holds numbers.
    Subheader,
    RowNames,
    Code {
        column: String,
        code: f64,
    },
}

impl Doubt {
    /// `None` if there are no such rows.
    pub(crate) fn about(rows: Rows, cause: Cause) -> Option<Self> {
        (rows.count() > 0).then_some(Self { rows, cause })
    }

    /// The rows in doubt.
    pub fn rows(&self) -> &Rows {
        &self.rows
    }

    /// What follows the message, with `{option}` for a front end to spell.
    #[doc(hidden)]
    pub fn advice(&self) -> &'static str {
        match self.cause {
            Cause::Total | Cause::Subheader => SKIP_OR_KEEP,
            Cause::Shifted => {
                "; mend such rows, leave them out with {skip_rows}, or confirm them with {keep_rows}"
            }
            Cause::Labels => "; confirm that with {skip_rows}",
            Cause::RowNames => {
                "; if the rows merely end with a delimiter, end the header with one too"
            }
            Cause::Code { .. } => {
                "; declare it with {missing}, or confirm one such row with {keep_rows}"
            }
        }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = &self.rows;
        match &self.cause {
            Cause::Total => write!(f, "counted {rows} that may be a sum or an average of others"),
            Cause::Shifted => {
                write!(f, "counted {rows} whose cells a stray or missing delimiter may have moved")
            }
            Cause::Labels => write!(f, "passed over {rows} of labels under the header"),
            Cause::Subheader => write!(f, "counted {rows} that may be part of the header"),
            Cause::RowNames => write!(
                f,
                "took the first cell of each row for R's row name, since {rows}, the header, is \
                 one cell short"
            ),
            Cause::Code { column, code } => write!(
                f,
                "counted {rows} with {code} in column {column:?}, which looks like a code for \
                 \"not known\""
            ),
        }
    }
}
