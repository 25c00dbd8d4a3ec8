//! Makes rows of a sheet's cells.
//!
//! A merged value stands in its first column, in each row that it covers. So it counts for every
//! record, and a merged title does not name two columns. A row with nothing of its own is no record:
//! it only makes the row above it taller.

use std::collections::BTreeMap;

use calamine::Dimensions;

use super::cell::Cell;
use crate::Error;
use crate::formats::limits::{STREAM, check_row, too_large};
use crate::formats::{Kind, RawRow, Visit};

/// The limit of every format.
pub(super) const COLUMNS: u32 = 16_384;
/// What a cell counts for towards the unpacked size, beyond its text.
const CELL: u64 = 8;

/// A merged range that has begun.
struct Merged {
    range: Dimensions,
    value: Cell<'static>,
}

pub(super) struct Grid<'a> {
    visit: Visit<'a>,
    raw: RawRow,
    /// Whether the visitor wants more.
    wanted: bool,
    /// The ranges that reach the present row or have not been passed, by their first column.
    merged: BTreeMap<u32, Merged>,
    unpacked: u64,
}

impl<'a> Grid<'a> {
    pub(super) fn new(visit: Visit<'a>) -> Self {
        Self { visit, raw: RawRow::default(), wanted: true, merged: BTreeMap::new(), unpacked: 0 }
    }

    /// Takes the next cell, with the last row and column that it covers if it is merged. All count
    /// from 0. Returns whether to go on.
    pub(super) fn put(
        &mut self,
        (row, column): (u32, u32),
        cell: Cell<'_>,
        merged_to: Option<(u32, u32)>,
    ) -> Result<bool, Error> {
        // LibreOffice keeps what a merge hides.
        let before = self.merged.range(..=column).next_back();
        let is_hidden = before.is_some_and(|(_, merged)| merged.range.contains(row, column));
        if is_hidden || matches!(&cell, Cell::Text(text) if text.is_empty()) {
            return Ok(true);
        }
        let number = u64::from(row) + 1;
        let (last_row, last_width) = (self.raw.row, self.raw.cells.len());
        if column >= COLUMNS {
            return Err(Error::Workbook(format!("row {number} has more than {COLUMNS} columns")));
        }
        if (number, column as usize) < (last_row, last_width) {
            return Err(Error::Workbook(format!("the cells of row {number} are out of order")));
        }
        if number > last_row {
            self.finish()?;
            self.raw.start(number);
            self.merged.retain(|_, merged| merged.range.end.0 >= row);
        }
        self.fill_to(column)?;
        push(&mut self.raw, &cell)?;
        if let Some(end) = merged_to {
            let range = Dimensions { start: (row, column), end };
            self.merged.insert(column, Merged { range, value: cell.into_owned() });
        }
        Ok(self.wanted)
    }

    /// Hands over the row in progress.
    pub(super) fn finish(&mut self) -> Result<(), Error> {
        if !self.wanted || self.raw.is_empty() {
            return Ok(());
        }
        self.fill_to(self.merged.last_key_value().map_or(0, |(column, _)| column + 1))?;
        self.unpacked +=
            self.raw.cells.as_slice().len() as u64 + CELL * self.raw.cells.len() as u64;
        if self.unpacked > STREAM {
            return Err(too_large("the unpacked sheet", STREAM));
        }
        self.wanted = (self.visit)(&self.raw);
        Ok(())
    }

    fn fill_to(&mut self, end: u32) -> Result<(), Error> {
        for column in self.raw.cells.len() as u32..end {
            match self.merged.get(&column) {
                Some(merged) => push(&mut self.raw, &merged.value)?,
                None => self.raw.push(Kind::Text, ""),
            }
        }
        Ok(())
    }
}

fn push(raw: &mut RawRow, cell: &Cell<'_>) -> Result<(), Error> {
    match cell {
        Cell::Number(value) => raw.push_number(*value, None),
        Cell::Text(text) => raw.push(Kind::Text, text.as_bytes()),
        Cell::Uncalculated => raw.push(Kind::Uncalculated, "#FORMULA!"),
    }
    check_row(raw)
}

/// The merged ranges of a sheet, for formats that list them apart from the cells.
#[derive(Debug, Default)]
pub(super) struct Merges(Vec<Dimensions>);

impl Merges {
    pub(super) fn new(mut ranges: Vec<Dimensions>) -> Self {
        ranges.sort_unstable_by_key(|range| range.start);
        Self(ranges)
    }

    /// The end of the range that starts at a cell.
    pub(super) fn end(&self, start: (u32, u32)) -> Option<(u32, u32)> {
        self.0.binary_search_by_key(&start, |range| range.start).ok().map(|index| self.0[index].end)
    }
}

/// Formulas whose 0 is no result, but what a program that does not calculate left in its place.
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
