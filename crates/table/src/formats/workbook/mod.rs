//! Workbooks. Each format gives the cells of a sheet in order, and a [`Grid`] makes rows of them.

mod cell;
mod excel;
mod grid;
mod inventory;
mod ods;
mod xls;

use self::cell::Sheet;
use self::excel::Excel;
use self::grid::Grid;
use self::ods::Ods;
use self::xls::Xls;
use super::archive::{Archive, Dialect};
use super::limits::Memory;
use super::stored::Stored;
use crate::Error;
use crate::formats::Visit;

#[derive(Debug)]
pub(crate) struct Workbook {
    sheets: Vec<Sheet>,
    reader: Reader,
}

#[derive(Debug)]
enum Reader {
    Excel(Excel),
    Ods(Ods),
    Xls(Xls),
}

impl Workbook {
    pub(super) fn excel(archive: Archive, dialect: Dialect, memory: Memory) -> Result<Self, Error> {
        Excel::open(archive, dialect, memory)
            .map(|(book, sheets)| Self { sheets, reader: Reader::Excel(book) })
    }

    pub(super) fn ods(archive: Archive, memory: Memory) -> Result<Self, Error> {
        Ods::open(archive, memory).map(|(book, sheets)| Self { sheets, reader: Reader::Ods(book) })
    }

    pub(super) fn xls(file: &Stored, memory: Memory) -> Result<Self, Error> {
        Xls::open(file, memory).map(|(book, sheets)| Self { sheets, reader: Reader::Xls(book) })
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = String> {
        self.sheets.iter().map(|sheet| sheet.name.clone())
    }

    pub(crate) fn hides(&self, name: &str) -> bool {
        self.sheets.iter().any(|sheet| sheet.hidden && sheet.name == name)
    }

    pub(crate) fn scan(&self, name: &str, visit: Visit<'_>) -> Result<(), Error> {
        let index = self.sheets.iter().position(|sheet| sheet.name == name).ok_or(Error::Empty)?;
        let mut grid = Grid::new(visit);
        match &self.reader {
            Reader::Excel(book) => book.scan(index, name, &mut grid)?,
            Reader::Ods(book) => book.scan(index, &mut grid)?,
            Reader::Xls(book) => book.scan(index, &mut grid)?,
        }
        grid.finish()
    }
}
