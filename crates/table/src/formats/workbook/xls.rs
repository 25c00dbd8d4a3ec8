//! Workbooks of Excel 95 to 2003, which calamine reads whole.

use std::io::{BufReader, Read};

use calamine::{Data, Range, Reader, XlsOptions};
use cfb::CompoundFile;

use super::cell::{Cell, Sheet, call, worksheets};
use super::grid::{Grid, Merges};
use crate::Error;
use crate::formats::limits::{ITEM, Memory};
use crate::formats::signature::locked;
use crate::formats::stored::Stored;

// Types of record, from [MS-XLS] 2.3.
const FORMULA: u16 = 0x06;
const FILE_PASS: u16 = 0x2f;
const CONTINUE: u16 = 0x3c;
const MUL_RK: u16 = 0xbd;
const SST: u16 = 0xfc;
const LABEL_SST: u16 = 0xfd;
const BOF: u16 = 0x809;
/// RString, Number, Label, BoolErr and RK.
const OTHER_CELLS: [u16; 5] = [0xd6, 0x203, 0x204, 0x205, 0x27e];

#[derive(Debug)]
pub(crate) struct Xls {
    pub(super) sheets: Vec<Sheet>,
    contents: Vec<Contents>,
}

#[derive(Debug)]
struct Contents {
    values: Range<Data>,
    merges: Merges,
    /// In order.
    uncalculated: Vec<(u32, u32)>,
}

impl Xls {
    pub(crate) fn open(file: &Stored, mut memory: Memory) -> Result<Self, Error> {
        memory.charge(file.size()?)?;
        memory.check_available()?;
        let area = measure(&workbook_stream(file)?, &mut memory)?;
        memory.check_available()?;
        let mut options = XlsOptions::default();
        // Values and formulas are counted apart.
        options.max_cells = 2 * area as usize;
        let input = BufReader::new(file.open()?);
        let mut book = call(|| calamine::Xls::new_with_options(input, options))?;
        let sheets = worksheets(book.sheets_metadata());
        let read = |Sheet { name, .. }: &Sheet| {
            let values = call(|| book.worksheet_range(name))?;
            let uncalculated = uncalculated(&values, &call(|| book.worksheet_formula(name))?);
            let merges = Merges::new(call(|| book.merge_cells_by_sheet_name(name))?);
            Ok(Contents { values, merges, uncalculated })
        };
        Ok(Self { contents: sheets.iter().map(read).collect::<Result<_, Error>>()?, sheets })
    }

    pub(super) fn scan(&self, index: usize, grid: &mut Grid<'_>) -> Result<(), Error> {
        let Contents { values, merges, uncalculated } = &self.contents[index];
        for (position, value) in used(values) {
            let calculated = uncalculated.binary_search(&position).is_err();
            let cell = if calculated { value.clone().into() } else { Cell::Uncalculated };
            if !grid.put(position, cell, merges.end(position))? {
                break;
            }
        }
        Ok(())
    }
}

/// The cells that hold something, with their places in the sheet.
fn used<T: calamine::CellType>(range: &Range<T>) -> impl Iterator<Item = ((u32, u32), &T)> {
    let (top, left) = range.start().unwrap_or_default();
    range
        .used_cells()
        .map(move |(row, column, value)| ((top + row as u32, left + column as u32), value))
}

/// A program that does not calculate stores an empty string as the result of every formula.
fn uncalculated(values: &Range<Data>, formulas: &Range<String>) -> Vec<(u32, u32)> {
    let places = || used(formulas).map(|(position, _)| position);
    let blank = |position| matches!(values.get_value(position), Some(Data::String(text)) if text.is_empty());
    if places().all(blank) { places().collect() } else { Vec::new() }
}

fn workbook_stream(file: &Stored) -> Result<Vec<u8>, Error> {
    let (input, size) = (BufReader::new(file.open()?), file.size()?);
    let mut compound = call(|| CompoundFile::open(input))?;
    let Some(name) = ["Workbook", "Book"].into_iter().find(|name| compound.is_stream(name)) else {
        return Err(if compound.is_stream("EncryptedPackage") {
            locked("a password-protected workbook")
        } else {
            Error::Unsupported("a Word or other Office document that is not a workbook")
        });
    };
    let mut stream = Vec::with_capacity(size as usize);
    call(|| compound.open_stream(name)?.take(size).read_to_end(&mut stream))?;
    Ok(stream)
}

fn word(bytes: &[u8], offset: usize) -> u16 {
    bytes.get(offset..).and_then(<[u8]>::first_chunk).map_or(0, |&bytes| u16::from_le_bytes(bytes))
}

/// Each record's type and data.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> + Clone {
    std::iter::from_fn(move || {
        let (raw, rest) = stream.split_at_checked(4 + usize::from(word(stream, 2)))?;
        stream = rest;
        Some((word(raw, 0), &raw[4..]))
    })
}

/// Charges what calamine will hold: each sheet as a full rectangle, with a shared string copied
/// into every cell that shows it, and all of that twice while it is handed over. Returns the area
/// of the rectangles.
fn measure(stream: &[u8], memory: &mut Memory) -> Result<u64, Error> {
    let (mut area, mut rows, mut columns, mut lengths) = (0, 0, 0, Vec::new());
    let mut records = records(stream);
    while let Some((kind, data)) = records.next() {
        match kind {
            FILE_PASS => return Err(locked("a password-protected workbook")),
            // A chart inside a sheet begins so too, but after the sheet's cells.
            BOF => (area, rows, columns) = (area + rows * columns, 0, 0),
            SST => {
                let more =
                    records.clone().map_while(|(kind, data)| (kind == CONTINUE).then_some(data));
                lengths = string_lengths(data.get(8..).unwrap_or_default(), more);
                memory.charge(lengths.iter().map(|&length| u64::from(length) + ITEM).sum())?;
            }
            _ if matches!(kind, FORMULA | MUL_RK | LABEL_SST) || OTHER_CELLS.contains(&kind) => {
                let cells =
                    if kind == MUL_RK { data.len().saturating_sub(6) as u64 / 6 } else { 1 };
                rows = rows.max(u64::from(word(data, 0)) + 1);
                columns = columns.max(u64::from(word(data, 2)) + cells);
                let index = usize::from(word(data, 6)) | usize::from(word(data, 8)) << 16;
                let text = lengths.get(index).filter(|_| kind == LABEL_SST);
                memory.charge(
                    cells * ITEM + text.map_or(0, |&length| 2 * (u64::from(length) + ITEM)),
                )?;
            }
            _ => {}
        }
    }
    area += rows * columns;
    memory.charge(2 * area * size_of::<Data>() as u64)?;
    Ok(area)
}

/// A bound on the bytes of each shared string ([MS-XLS] 2.5.293). The table runs on through `more`
/// records, and a string that is split says anew whether its characters are wide.
fn string_lengths<'a>(mut data: &'a [u8], mut more: impl Iterator<Item = &'a [u8]>) -> Vec<u32> {
    let mut next = || -> Option<u32> {
        if data.is_empty() {
            data = more.next()?;
        }
        let (characters, flags) = (word(data, 0), *data.get(2)?);
        let (rich, phonetic) = (usize::from(flags & 8 != 0), usize::from(flags & 4 != 0));
        let mut extra = 4 * rich * usize::from(word(data, 3))
            + phonetic * usize::from(word(data, 3 + 2 * rich));
        data = data.get(3 + 2 * rich + 4 * phonetic..)?;
        let (mut left, mut width) = (usize::from(characters), 1 + usize::from(flags & 1));
        while left * width > data.len() {
            left -= data.len() / width;
            let (flags, rest) = more.next()?.split_first()?;
            (data, width) = (rest, 1 + usize::from(flags & 1));
        }
        extra += left * width;
        while extra > data.len() {
            (extra, data) = (extra - data.len(), more.next()?);
        }
        data = &data[extra..];
        // A character takes at most three bytes of UTF-8.
        Some(3 * u32::from(characters))
    };
    std::iter::from_fn(&mut next).collect()
}
