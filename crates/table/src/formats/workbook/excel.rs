//! Sheets of xlsx and xlsb workbooks, streamed cell by cell.

use std::fmt;
use std::io::BufReader;
use std::sync::{Mutex, OnceLock, PoisonError};

use calamine::{DataRef, Reader, Xlsb, Xlsx};

use super::cell::{Cell, Sheet, call, worksheets};
use super::grid::{Grid, Merges};
use super::inventory::Inventory;
use super::placeholders::Placeholders;
use crate::Error;
use crate::formats::archive::{Archive, Dialect};
use crate::formats::limits::Memory;
use crate::formats::stored::{Handle, Stored};

type Input = BufReader<Handle>;

#[derive(Debug)]
pub(super) struct Excel {
    file: Stored,
    dialect: Dialect,
    inventory: Inventory,
    /// One for each sheet, made when it is first read.
    previews: Vec<OnceLock<Preview>>,
    /// Where the book waits between scans. One that starts during another loads its own.
    idle: Mutex<Option<Book>>,
}

/// The workbook with its strings and styles loaded, which all its sheets share.
enum Book {
    Xlsx(Box<Xlsx<Input>>),
    Xlsb(Box<Xlsb<Input>>),
}

impl fmt::Debug for Book {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Book")
    }
}

/// What must be known of a whole sheet before its first row is read.
#[derive(Debug, Default)]
struct Preview {
    merges: Merges,
    placeholders: Placeholders,
}

impl Excel {
    pub(super) fn open(
        archive: Archive,
        dialect: Dialect,
        memory: Memory,
    ) -> Result<(Self, Vec<Sheet>), Error> {
        let mut archive = archive.with_consistent_headers()?;
        let inventory = Inventory::take(&mut archive, dialect, memory)?;
        let (file, previews, idle) = (archive.file, Vec::new(), Mutex::default());
        let mut excel = Self { file, dialect, inventory, previews, idle };
        let book = excel.load()?;
        let sheets = worksheets(match &book {
            Book::Xlsx(book) => book.sheets_metadata(),
            Book::Xlsb(book) => book.sheets_metadata(),
        });
        excel.previews.resize_with(sheets.len(), OnceLock::new);
        excel.idle = Some(book).into();
        Ok((excel, sheets))
    }

    fn load(&self) -> Result<Book, Error> {
        self.inventory.memory.check_available()?;
        let input = BufReader::new(self.file.open()?);
        Ok(match self.dialect {
            Dialect::Xlsx => Book::Xlsx(call(|| Xlsx::new(input))?.into()),
            Dialect::Xlsb => Book::Xlsb(call(|| Xlsb::new(input))?.into()),
        })
    }

    pub(super) fn scan(&self, index: usize, name: &str, grid: &mut Grid<'_>) -> Result<(), Error> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let waiting = idle().take();
        let mut book = waiting.map_or_else(|| self.load(), Ok)?;
        match &mut book {
            Book::Xlsx(book) => self.scan_xlsx(book, index, name, grid)?,
            Book::Xlsb(book) => self.scan_xlsb(book, index, name, grid)?,
        }
        *idle() = Some(book);
        Ok(())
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

    fn scan_xlsx(
        &self,
        book: &mut Xlsx<Input>,
        index: usize,
        name: &str,
        grid: &mut Grid<'_>,
    ) -> Result<(), Error> {
        let preview = self.preview(index, |preview| {
            if self.inventory.has_merges {
                preview.merges = Merges::new(call(|| book.merge_cells_by_sheet_name(name))?);
            }
            if self.inventory.may_have_placeholders() {
                self.visit_cells(book, name, |(_, column), value, is_formula| {
                    if is_formula {
                        preview.placeholders.add_formula(column, is_zero(&value));
                    }
                    Ok(true)
                })?;
            }
            Ok(())
        })?;
        self.visit_cells(book, name, |position, value, is_formula| {
            let placeholder = || is_zero(&value) && preview.placeholders.fill(position.1);
            let uncalculated = is_formula && (value == DataRef::Empty || placeholder());
            let cell = if uncalculated { Cell::Uncalculated } else { value.into() };
            grid.put(position, cell, preview.merges.end(position))
        })
    }

    /// Gives each cell's position and value, and whether that is a formula's, until told to stop.
    fn visit_cells(
        &self,
        book: &mut Xlsx<Input>,
        name: &str,
        mut visit: impl FnMut((u32, u32), DataRef<'_>, bool) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let mut cells = call(|| book.worksheet_cells_reader(name))?;
        loop {
            // Only the first cell of an array formula holds it. The slower reader, which writes out
            // every cell's formula, knows the others.
            let found = if self.inventory.has_arrays {
                call(|| cells.next_cell_with_formula())?
                    .map(|cell| (cell.pos, cell.value, cell.formula.is_some()))
            } else {
                call(|| cells.next_cell_with_formula_metadata())?
                    .map(|cell| (cell.pos, cell.value, cell.formula.is_some()))
            };
            let Some((position, value, is_formula)) = found else { return Ok(()) };
            if !visit(position, value, is_formula)? {
                return Ok(());
            }
        }
    }

    /// Only spreadsheets write formulas in this format, so their results are trusted.
    fn scan_xlsb(
        &self,
        book: &mut Xlsb<Input>,
        index: usize,
        name: &str,
        grid: &mut Grid<'_>,
    ) -> Result<(), Error> {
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
