//! Rows of an xlsx sheet, streamed cell by cell.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use calamine::{Data, DataRef, Reader, SheetType, Xlsx, XlsxError};

use crate::Error;
use crate::record::Record;

/// A workbook's strings are held in memory, so its size is bounded.
const MEGABYTES: u64 = 256;
/// The format's own limit.
const COLUMNS: u32 = 16_384;

impl From<XlsxError> for Error {
    fn from(error: XlsxError) -> Self {
        Self::Workbook(error.to_string())
    }
}

fn open(path: &Path) -> Result<Xlsx<BufReader<File>>, Error> {
    let file = File::open(path)?;
    if file.metadata()?.len() > MEGABYTES << 20 {
        return Err(Error::TooLarge { what: "the workbook", megabytes: MEGABYTES });
    }
    Ok(Xlsx::new(BufReader::new(file))?)
}

pub(crate) fn sheet_names(path: &Path) -> Result<Vec<String>, Error> {
    let workbook = open(path)?;
    let sheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    if names.is_empty() {
        Err(Error::Unsupported("an archive without xlsx sheets"))
    } else {
        Ok(names)
    }
}

pub(crate) fn scan<E: From<Error>>(
    path: &Path,
    sheet: &str,
    mut visit: impl FnMut(&Record) -> Result<bool, E>,
) -> Result<(), E> {
    let mut workbook = open(path)?;
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(Error::from)?;
    let mut record = Record::default();
    while let Some(cell) = cells.next_cell().map_err(Error::from)? {
        let (row, column) = cell.get_position();
        if u64::from(row) + 1 != record.row {
            if !visit(&record)? {
                return Ok(());
            }
            record.row = u64::from(row) + 1;
            record.cells.clear();
            record.numbers.clear();
        }
        if column >= COLUMNS || (column as usize) < record.cells.len() {
            return Err(Error::Workbook(format!(
                "the cells of row {} are out of order",
                record.row
            ))
            .into());
        }
        (record.cells.len()..column as usize).for_each(|_| record.cells.push_field(b""));
        record.numbers.resize(column as usize, None);
        let (text, number) = contents(cell.get_value());
        record.cells.push_field(text.as_bytes());
        record.numbers.push(number);
    }
    visit(&record).map(drop)
}

fn contents(cell: &DataRef<'_>) -> (String, Option<f64>) {
    match cell {
        DataRef::Float(number) if number.is_finite() => (number.to_string(), Some(*number)),
        DataRef::Int(number) => (number.to_string(), Some(*number as f64)),
        // A date is stored as a number, but to read it as one would be a mistake.
        DataRef::DateTime(date) => match date.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => (format!("{year}-{month:02}-{day:02}"), None),
            (year, month, day, hour, minute, second, _) => {
                (format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"), None)
            }
        },
        other => (Data::from(other.clone()).to_string(), None),
    }
}
