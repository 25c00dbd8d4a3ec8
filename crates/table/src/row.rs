//! A row below the header, as the caller sees it.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::cells::Codes;
use crate::formats::{Kind, RawRow, trimmed};
use crate::layout::Header;

/// A row below the header.
pub struct Row<'a> {
    pub(crate) raw: &'a RawRow,
    pub(crate) header: &'a Header,
    /// As the file has them, with NaN for those that are missing.
    pub(crate) unscaled: &'a [f64],
    pub(crate) values: Option<&'a [f64]>,
    /// Atomic only so that a row stays `Sync`.
    pub(crate) is_left_out: AtomicBool,
}

/// A cell of a column that is read as text.
pub struct Label<'a> {
    text: Cow<'a, str>,
    raw: &'a RawRow,
    column: usize,
    codes: &'a Codes,
}

/// Room for what tells rows apart by some of their labels.
#[derive(Default)]
pub struct Key(Vec<u8>);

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
        self.label_at(self.header.labels[index])
    }

    #[inline(always)]
    pub(crate) fn label_at(&self, column: usize) -> Label<'_> {
        let text = match self.raw.text(column) {
            Cow::Borrowed(text) => trimmed(text).into(),
            Cow::Owned(text) => trimmed(&text).to_owned().into(),
        };
        Label { text, raw: self.raw, column, codes: &self.header.codes[column] }
    }

    /// Says that the caller does not count this row, so that no doubt claims that it was counted.
    pub fn leave_out(&self) {
        self.is_left_out.store(true, Ordering::Relaxed);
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

    /// The code that the file stores, if the text is its value label. Two codes may have one label.
    #[inline(always)]
    pub fn code(&self) -> Option<Cow<'_, str>> {
        self.raw.code(self.column).filter(|_| !self.text.is_empty())
    }

    /// Whether the cell is blank, NA or a declared code. As a label, `NA` may still be Namibia.
    pub fn is_missing(&self) -> bool {
        match self.raw.kind(self.column) {
            Kind::Missing | Kind::Uncalculated => true,
            Kind::Labelled(code) => self.codes.has_number(code) || self.codes.has_text(&self.text),
            Kind::Text | Kind::Number(_) => self.codes.cover(&self.text),
        }
    }
}

impl Key {
    /// Bytes that are the same for two rows only if each of these labels has the same code, or
    /// where there is no code, the same text.
    pub fn of<'a>(&mut self, labels: impl IntoIterator<Item = Label<'a>>) -> &[u8] {
        self.0.clear();
        for label in labels {
            self.0.extend(label.code().as_deref().unwrap_or(label.as_str()).bytes());
            // No UTF-8 has this byte.
            self.0.push(0xff);
        }
        &self.0
    }
}
