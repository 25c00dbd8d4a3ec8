//! A row below the header, as the caller sees it.

use std::borrow::Cow;

use crate::cells::Codes;
use crate::formats::{Kind, RawRow, trimmed};
use crate::layout::Header;

/// A row below the header.
pub struct Row<'a> {
    pub(crate) raw: &'a RawRow,
    pub(crate) header: &'a Header,
    pub(crate) codes: &'a Codes,
    /// As the file has them.
    pub(crate) unscaled: &'a [f64],
    pub(crate) values: Option<&'a [f64]>,
}

/// A cell of a column that is read as text.
pub struct Label<'a> {
    text: Cow<'a, str>,
    kind: Kind,
    codes: &'a Codes,
}

impl Row<'_> {
    /// The row's number in the file, counted from 1.
    pub fn number(&self) -> u64 {
        self.raw.row
    }

    /// The numbers in the columns asked for, in that order; `None` if any is blank or NA.
    pub fn values(&self) -> Option<&[f64]> {
        self.values
    }

    /// The cell in one of the columns given to [`Options::with_labels`](crate::Options::with_labels).
    /// Nothing is allocated, unless the cell is a typed number or has accents in Windows-1252.
    ///
    /// # Panics
    ///
    /// If there are no more than `index` such columns.
    #[inline(always)]
    pub fn label(&self, index: usize) -> Label<'_> {
        let text = match self.raw.text(self.header.labels[index]) {
            Cow::Borrowed(text) => trimmed(text).into(),
            Cow::Owned(text) => trimmed(&text).to_owned().into(),
        };
        Label { text, kind: self.raw.kind(self.header.labels[index]), codes: self.codes }
    }

    /// The text under each name of the header. Numbers that were read are in plain notation, and
    /// are not scaled.
    pub fn cells(&self) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.header.names.len()).map(|column| {
            let wanted = self.header.columns.iter().position(|&wanted| wanted == column);
            match (wanted, self.values) {
                (Some(index), Some(_)) => self.unscaled[index].to_string().into(),
                (Some(_), None) => trimmed(&self.raw.text(column)).to_owned().into(),
                (None, _) => self.raw.text(column),
            }
        })
    }
}

impl Label<'_> {
    /// The text without its padding: empty if the cell is blank.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Whether the cell is blank, NA or a declared code. As a label, `NA` may still be Namibia.
    pub fn is_missing(&self) -> bool {
        match self.kind {
            Kind::Missing | Kind::Uncalculated => true,
            Kind::Labelled(code) => self.codes.has_number(code) || self.codes.has_text(&self.text),
            Kind::Text | Kind::Number(_) => self.codes.cover(&self.text),
        }
    }
}
