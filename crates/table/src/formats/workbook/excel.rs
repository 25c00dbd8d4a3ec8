//! Sheets of xlsx and xlsb workbooks, streamed cell by cell.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::BufReader;
use std::sync::OnceLock;

use calamine::{DataRef, Reader, Xlsb, Xlsx};

use super::cell::{Cell, Sheet, call, worksheets};
use super::grid::{Grid, Merges};
use super::inventory::Inventory;
use crate::Error;
use crate::formats::archive::{Archive, Dialect};
use crate::formats::limits::Memory;
use crate::formats::stored::Stored;

type Input = BufReader<File>;

#[derive(Debug)]
pub(super) struct Excel {
    file: Stored,
    dialect: Dialect,
    inventory: Inventory,
    /// One for each sheet, made when it is first read.
    previews: Vec<OnceLock<Preview>>,
}

/// What must be known of a whole sheet before its first row is read.
#[derive(Debug, Default)]
struct Preview {
    merges: Merges,
    /// The columns in which a formula's 0 is a placeholder, since no formula has another result.
    uncalculated: BTreeSet<u32>,
}

impl Excel {
    pub(super) fn open(
        archive: Archive,
        dialect: Dialect,
        memory: Memory,
    ) -> Result<(Self, Vec<Sheet>), Error> {
        let mut archive = archive.with_consistent_headers()?;
        let inventory = Inventory::take(&mut archive, memory)?;
        let mut book = Self { file: archive.file, dialect, inventory, previews: Vec::new() };
        let sheets = match dialect {
            Dialect::Xlsx => worksheets(book.load::<Xlsx<_>>()?.sheets_metadata()),
            Dialect::Xlsb => worksheets(book.load::<Xlsb<_>>()?.sheets_metadata()),
        };
        book.previews.resize_with(sheets.len(), OnceLock::new);
        Ok((book, sheets))
    }

    fn load<R: Reader<Input, Error: ToString>>(&self) -> Result<R, Error> {
        self.inventory.memory.check_available()?;
        let input = BufReader::new(self.file.open()?);
        call(|| R::new(input))
    }

    pub(super) fn scan(&self, index: usize, name: &str, grid: &mut Grid<'_>) -> Result<(), Error> {
        match self.dialect {
            Dialect::Xlsx => self.scan_xlsx(index, name, grid),
            Dialect::Xlsb => self.scan_xlsb(index, name, grid),
        }
    }

    fn preview(
        &self,
        index: usize,
        make: impl FnOnce(&mut Preview) -> Result<(), Error>,
    ) -> Result<&Preview, Error> {
        if let Some(preview) = self.previews[index].get() {
            return Ok(preview);
        }
        let mut preview = Preview::default();
        make(&mut preview)?;
        Ok(self.previews[index].get_or_init(|| preview))
    }

    fn scan_xlsx(&self, index: usize, name: &str, grid: &mut Grid<'_>) -> Result<(), Error> {
        let mut book: Xlsx<_> = self.load()?;
        let preview = self.preview(index, |preview| {
            if self.inventory.has_merges {
                preview.merges = Merges::new(call(|| book.merge_cells_by_sheet_name(name))?);
            }
            if self.inventory.may_have_placeholders() {
                preview.uncalculated = columns_of_zero_formulas(&mut book, name)?;
            }
            Ok(())
        })?;
        let mut cells = call(|| book.worksheet_cells_reader(name))?;
        while let Some(found) = call(|| cells.next_cell_with_formula_metadata())? {
            let placeholder =
                || is_zero(&found.value) && preview.uncalculated.contains(&found.pos.1);
            let uncalculated =
                found.formula.is_some() && (found.value == DataRef::Empty || placeholder());
            let cell = if uncalculated { Cell::Uncalculated } else { found.value.into() };
            if !grid.put(found.pos, cell, preview.merges.end(found.pos))? {
                break;
            }
        }
        Ok(())
    }

    /// Only spreadsheets write formulas in this format, so their results are trusted.
    fn scan_xlsb(&self, index: usize, name: &str, grid: &mut Grid<'_>) -> Result<(), Error> {
        let mut book: Xlsb<_> = self.load()?;
        let preview = self.preview(index, |preview| {
            if self.inventory.has_merges {
                preview.merges = Merges::new(call(|| book.merge_cells_by_sheet_name(name))?);
            }
            Ok(())
        })?;
        let mut cells = call(|| book.worksheet_cells_reader(name))?;
        while let Some(found) = call(|| cells.next_cell())? {
            let position = found.get_position();
            if !grid.put(
                position,
                found.get_value().clone().into(),
                preview.merges.end(position),
            )? {
                break;
            }
        }
        Ok(())
    }
}

fn is_zero(value: &DataRef<'_>) -> bool {
    *value == DataRef::Float(0.0)
}

fn columns_of_zero_formulas(book: &mut Xlsx<Input>, name: &str) -> Result<BTreeSet<u32>, Error> {
    let (mut zero, mut other) = (BTreeSet::new(), BTreeSet::new());
    let mut cells = call(|| book.worksheet_cells_reader(name))?;
    while let Some(found) = call(|| cells.next_cell_with_formula_metadata())? {
        if found.formula.is_some() {
            if is_zero(&found.value) { &mut zero } else { &mut other }.insert(found.pos.1);
        }
    }
    Ok(&zero - &other)
}
