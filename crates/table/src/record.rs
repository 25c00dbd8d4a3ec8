//! One row of either kind of file.

use std::borrow::Cow;

use csv::ByteRecord;

use crate::text::decode_cell;

#[derive(Default)]
pub(crate) struct Record {
    /// Counted from 1.
    pub(crate) row: u64,
    /// UTF-8 or Windows-1252.
    pub(crate) cells: ByteRecord,
    /// The values of a workbook's numeric cells, which need no parsing. Empty for a text file.
    pub(crate) numbers: Vec<Option<f64>>,
}

impl Record {
    /// A cell's bytes; empty if the row is too short.
    pub(crate) fn bytes(&self, column: usize) -> &[u8] {
        self.cells.get(column).unwrap_or_default()
    }

    pub(crate) fn text(&self, column: usize) -> Cow<'_, str> {
        decode_cell(self.bytes(column))
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.cells.iter().map(decode_cell)
    }

    pub(crate) fn number(&self, column: usize) -> Option<f64> {
        self.numbers.get(column).copied().flatten()
    }

    /// The number of cells up to the last that holds something.
    pub(crate) fn width(&self) -> usize {
        (0..self.cells.len())
            .rfind(|&i| !self.bytes(i).trim_ascii().is_empty())
            .map_or(0, |i| i + 1)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cells.as_slice().iter().all(u8::is_ascii_whitespace)
    }
}
