//! Sheets of xlsx and xlsb workbooks, streamed cell by cell.

use std::fmt;
use std::io::BufReader;
use std::sync::{Mutex, OnceLock, PoisonError};

use calamine::{DataRef, Reader, Xlsb, Xlsx};

use super::cell::{Cell, Sheet, call, worksheets};
use super::grid::{Grid, Merges, Placeholders};
use super::inventory::Inventory;
use crate::Error;
use crate::formats::archive::Archive;
use crate::formats::limits::Memory;
use crate::formats::stored::{Handle, Stored};

type Input = BufReader<Handle>;

#[derive(Debug)]
pub(crate) struct Excel {
    pub(super) sheets: Vec<Sheet>,
    file: Stored,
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
    pub(crate) fn open(archive: Archive, memory: Memory) -> Result<Self, Error> {
        let mut archive = archive.with_consistent_headers()?;
        let inventory = Inventory::take(&mut archive, memory)?;
        let (sheets, previews, idle) = Default::default();
        let mut excel = Self { sheets, file: archive.file, inventory, previews, idle };
        let book = excel.load()?;
        excel.sheets = worksheets(match &book {
            Book::Xlsx(book) => book.sheets_metadata(),
            Book::Xlsb(book) => book.sheets_metadata(),
        });
        excel.previews.resize_with(excel.sheets.len(), OnceLock::new);
        excel.idle = Some(book).into();
        Ok(excel)
    }

    fn load(&self) -> Result<Book, Error> {
        self.inventory.memory.check_available()?;
        let input = BufReader::new(self.file.open()?);
        Ok(match self.inventory.is_xlsb {
            false => Book::Xlsx(call(|| Xlsx::new(input))?.into()),
            true => Book::Xlsb(call(|| Xlsb::new(input))?.into()),
        })
    }

    pub(super) fn scan(&self, index: usize, name: &str, grid: &mut Grid<'_>) -> Result<(), Error> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let waiting = idle().take();
        let mut book = waiting.map_or_else(|| self.load(), Ok)?;
        let Preview { merges, placeholders } = self.preview(&mut book, index, name)?;
        self.visit_cells(&mut book, name, |position, value, is_formula| {
            let placeholder = || is_zero(&value) && placeholders.fill(position.1);
            let uncalculated = is_formula && (value == DataRef::Empty || placeholder());
            let cell = if uncalculated { Cell::Uncalculated } else { value.into() };
            grid.put(position, cell, merges.end(position))
        })?;
        *idle() = Some(book);
        Ok(())
    }

    fn preview(&self, book: &mut Book, index: usize, name: &str) -> Result<&Preview, Error> {
        if let Some(preview) = self.previews[index].get() {
            return Ok(preview);
        }
        let mut preview = Preview::default();
        if self.inventory.has_merges {
            preview.merges = Merges::new(match book {
                Book::Xlsx(book) => call(|| book.merge_cells_by_sheet_name(name))?,
                Book::Xlsb(book) => call(|| book.merge_cells_by_sheet_name(name))?,
            });
        }
        if self.inventory.may_have_placeholders() {
            self.visit_cells(book, name, |(_, column), value, is_formula| {
                if is_formula {
                    preview.placeholders.add_formula(column, is_zero(&value));
                }
                Ok(true)
            })?;
        }
        Ok(self.previews[index].get_or_init(|| preview))
    }

    /// Gives each cell's position and value, and whether that is a formula's, until told to stop.
    fn visit_cells(
        &self,
        book: &mut Book,
        name: &str,
        mut visit: impl FnMut((u32, u32), DataRef<'_>, bool) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        match book {
            Book::Xlsx(book) => {
                let mut cells = call(|| book.worksheet_cells_reader(name))?;
                // Only the first cell of an array formula holds it. The slower reader, which writes
                // out every cell's formula, knows the others.
                if self.inventory.has_arrays {
                    while let Some(cell) = call(|| cells.next_cell_with_formula())?
                        && visit(cell.pos, cell.value, cell.formula.is_some())?
                    {
                    }
                } else {
                    while let Some(cell) = call(|| cells.next_cell_with_formula_metadata())?
                        && visit(cell.pos, cell.value, cell.formula.is_some())?
                    {
                    }
                }
            }
            // Only spreadsheets write formulas in this format, so their results are trusted.
            Book::Xlsb(book) => {
                let mut cells = call(|| book.worksheet_cells_reader(name))?;
                while let Some(cell) = call(|| cells.next_cell())?
                    && visit(cell.get_position(), cell.get_value().clone(), false)?
                {
                }
            }
        }
        Ok(())
    }
}

fn is_zero(value: &DataRef<'_>) -> bool {
    *value == DataRef::Float(0.0)
}
