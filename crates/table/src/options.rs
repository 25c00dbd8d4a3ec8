//! What the user has settled about a file.

use std::collections::BTreeSet;

use crate::{DecimalMark, Error};

/// What the user has settled about a file.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) sheet: Option<String>,
    pub(crate) encoding: Option<String>,
    /// Codes for every column.
    pub(crate) missing: Vec<String>,
    /// Columns, each with one code of its own.
    pub(crate) missing_in: Vec<(String, String)>,
    /// Columns, each with one value that it may have.
    pub(crate) conditions: Vec<(String, String)>,
    pub(crate) ids: Vec<String>,
    pub(crate) doubts_repeats: bool,
    pub(crate) first_blank_is_zero: bool,
    pub(crate) labels: Vec<String>,
    pub(crate) skipped_rows: BTreeSet<u64>,
    pub(crate) kept_rows: BTreeSet<u64>,
    pub(crate) dash_is_zero: bool,
    pub(crate) ends_with_time: bool,
    pub(crate) scales: Vec<(String, f64)>,
}

impl Options {
    /// Takes `mark` as the decimal mark, in place of what the cells suggest.
    #[must_use]
    pub fn with_decimal_mark(self, mark: DecimalMark) -> Self {
        Self { decimal_mark: Some(mark), ..self }
    }

    /// Reads this sheet of a workbook, in place of the one that has the columns.
    #[must_use]
    pub fn with_sheet(self, sheet: &str) -> Self {
        Self { sheet: Some(sheet.to_owned()), ..self }
    }

    /// Reads text in this encoding, such as `windows-1251`, where the file does not state its own.
    #[must_use]
    pub fn with_encoding(self, name: &str) -> Self {
        Self { encoding: Some(name.to_owned()), ..self }
    }

    /// Takes these codes, too, to mean "not known". A code is a number such as `-99`, which matches
    /// a cell's value before it is scaled, or a text such as `refused`, which matches in any case.
    #[must_use]
    pub fn with_missing(mut self, codes: impl IntoIterator<Item = impl ToString>) -> Self {
        self.missing.extend(codes.into_iter().map(|code| code.to_string()));
        self
    }

    /// As [`Self::with_missing`], for one `column` only.
    #[must_use]
    pub fn with_missing_in(
        mut self,
        column: &str,
        codes: impl IntoIterator<Item = impl ToString>,
    ) -> Self {
        self.missing_in.extend(codes.into_iter().map(|code| (column.to_owned(), code.to_string())));
        self
    }

    /// Reads only the rows that have `value` in `column`: as a number, or as a text, a code or its
    /// label in any case. Values for one column are alternatives. One that no row has is an error.
    #[must_use]
    pub fn with_condition(mut self, column: &str, value: &str) -> Self {
        self.conditions.push((column.to_owned(), value.to_owned()));
        self
    }

    /// Reads every row, whatever conditions were given.
    #[doc(hidden)]
    #[must_use]
    pub fn without_conditions(self) -> Self {
        Self { conditions: Vec::new(), ..self }
    }

    /// Takes each row for a household. Of rows with the same id in these `columns`, only the first is
    /// visited, and the others must agree with it; memory then grows with the ids. With no columns,
    /// rows that seem to repeat a household are doubted.
    #[must_use]
    pub fn with_ids(self, columns: impl IntoIterator<Item = impl ToString>) -> Self {
        let ids = Vec::from_iter(columns.into_iter().map(|column| column.to_string()));
        Self { doubts_repeats: ids.is_empty(), ids, ..self }
    }

    /// Whether an empty cell is 0 in the first of the columns that are read.
    #[doc(hidden)]
    #[must_use]
    pub fn with_first_blank_as_zero(self, first_blank_is_zero: bool) -> Self {
        Self { first_blank_is_zero, ..self }
    }

    /// Multiplies the numbers of `column`, which must be among those read, by a positive `factor`.
    #[must_use]
    pub fn with_scale(mut self, column: &str, factor: f64) -> Self {
        self.scales.push((column.to_owned(), factor));
        self
    }

    /// Also finds these columns, to be read as text by [`Row::label`](crate::Row::label).
    #[must_use]
    pub fn with_labels(mut self, columns: impl IntoIterator<Item = impl ToString>) -> Self {
        self.labels.extend(columns.into_iter().map(|column| column.to_string()));
        self
    }

    /// Whether the last of the columns that are read is a time. A date there, such as 2020-01-31,
    /// is then read as its year with a fraction.
    #[doc(hidden)]
    #[must_use]
    pub fn with_time_last(self, ends_with_time: bool) -> Self {
        Self { ends_with_time, ..self }
    }

    /// Leaves out the rows with these numbers, as if the file did not have them.
    #[must_use]
    pub fn with_skipped_rows(mut self, rows: impl IntoIterator<Item = u64>) -> Self {
        self.skipped_rows.extend(rows);
        self
    }

    /// Takes the rows with these numbers for records, although they look like totals or the like.
    #[must_use]
    pub fn with_kept_rows(mut self, rows: impl IntoIterator<Item = u64>) -> Self {
        self.kept_rows.extend(rows);
        self
    }

    /// Whether any dash is 0. By default, only one that is padded as in Excel's accounting format is.
    #[must_use]
    pub fn with_dash_as_zero(self, dash_is_zero: bool) -> Self {
        Self { dash_is_zero, ..self }
    }

    /// Refuses row numbers that cannot be meant, in a table that ends at row `last`.
    pub(crate) fn check_rows(&self, last: u64) -> Result<(), Error> {
        if let Some(&row) = self.skipped_rows.intersection(&self.kept_rows).next() {
            return Err(Error::BadRow { row, action: "kept", reason: "it is also to be skipped" });
        }
        for (rows, action) in [(&self.skipped_rows, "skipped"), (&self.kept_rows, "kept")] {
            if let Some(&row) = rows.iter().find(|row| !(1..=last).contains(row)) {
                return Err(Error::BadRow { row, action, reason: "the table has no such row" });
            }
        }
        Ok(())
    }
}
