//! An xlsx workbook of one sheet, whose rows wait in a temporary file.

use std::fmt::Display;
use std::io::Write;

use cashfloor_table::internal::{Cell, caught};
use rust_xlsxwriter::{Worksheet, XlsxError};

use super::Sheet;
use crate::error::{Error, ErrorKind};

/// The format's own limits.
const ROWS: u64 = 1 << 20;
const COLUMNS: usize = 1 << 14;

pub(crate) struct Workbook {
    book: rust_xlsxwriter::Workbook,
    /// Of the next cell, from 0.
    row: u32,
    column: u16,
}

impl Workbook {
    pub(crate) fn new() -> Result<Self, Error> {
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet_with_constant_memory().map_err(failure)?;
        sheet.set_name("Households").and_then(|it| it.set_freeze_panes(1, 0)).map_err(failure)?;
        Ok(Self { book, row: 0, column: 0 })
    }

    pub(crate) fn save(mut self, mut out: impl Write + Send) -> Result<(), Error> {
        spooling(|| self.book.save_to_writer(&mut out))?.map_err(failure)?;
        Ok(out.flush()?)
    }

    fn put(
        &mut self,
        write: impl FnOnce(&mut Worksheet, u32, u16) -> Result<&mut Worksheet, XlsxError>,
    ) -> Result<(), Error> {
        let (row, column) = (self.row, self.column);
        self.column += 1;
        let sheet = self.book.worksheet_from_index(0).map_err(failure)?;
        let written = spooling(|| write(sheet, row, column).map(drop))?;
        written.map_err(|error| {
            let (row, column) = (row + 1, column + 1);
            Error::bad_input(format!(
                "the workbook cannot hold its row {row}, column {column}: {error}"
            ))
        })
    }
}

impl Sheet for Workbook {
    fn check_room(&self, rows: u64, columns: usize) -> Result<(), Error> {
        if rows <= ROWS && columns <= COLUMNS {
            return Ok(());
        }
        Err(Error::bad_input(format!(
            "the survey does not fit in an xlsx sheet, whose limit is {ROWS} rows with the header, \
             and {COLUMNS} columns; write .csv or .tsv"
        )))
    }

    /// A string cell is never run as a formula, so it needs no apostrophe.
    fn text(&mut self, text: &str) -> Result<(), Error> {
        self.put(|sheet, row, column| sheet.write_string(row, column, text))
    }

    fn number(&mut self, number: f64) -> Result<(), Error> {
        self.put(|sheet, row, column| sheet.write_number(row, column, number))
    }

    fn cell(&mut self, cell: &Cell<'_>) -> Result<(), Error> {
        match cell.number() {
            Some(number) => self.number(number),
            None => self.text(&cell.text),
        }
    }

    fn end_row(&mut self) -> Result<(), Error> {
        (self.row, self.column) = (self.row + 1, 0);
        Ok(())
    }
}

/// The library panics if it cannot write to its temporary file.
fn spooling<T>(work: impl FnOnce() -> T) -> Result<T, Error> {
    caught(work).ok_or_else(|| failure("the temporary folder has no room for its rows"))
}

fn failure(error: impl Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write the workbook: {error}"))
}
