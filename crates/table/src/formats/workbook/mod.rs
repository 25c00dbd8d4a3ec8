//! Workbooks. Each format gives the cells of a sheet in order, and a [`Grid`] makes rows of them.

mod cell;
mod excel;
mod grid;
mod inventory;
mod ods;
mod xls;

use self::cell::Sheet;
pub(super) use self::excel::Excel;
use self::grid::Grid;
pub(super) use self::ods::Ods;
pub(super) use self::xls::Xls;
use crate::Error;
use crate::formats::Visit;

#[derive(Debug)]
pub(crate) enum Workbook {
    Excel(Excel),
    Ods(Ods),
    Xls(Xls),
}

impl Workbook {
    pub(crate) fn sheets(&self) -> &[Sheet] {
        match self {
            Self::Excel(book) => &book.sheets,
            Self::Ods(book) => &book.sheets,
            Self::Xls(book) => &book.sheets,
        }
    }

    pub(crate) fn scan(&self, name: &str, visit: Visit<'_>) -> Result<(), Error> {
        let index = self.sheets().iter().position(|it| it.name == name).ok_or(Error::Empty)?;
        let mut grid = Grid::new(visit);
        match self {
            Self::Excel(book) => book.scan(index, name, &mut grid)?,
            Self::Ods(book) => book.scan(index, &mut grid)?,
            Self::Xls(book) => book.scan(index, &mut grid)?,
        }
        grid.finish()
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Cursor, Write};

    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;
    use zip::write::{SimpleFileOptions, ZipWriter};

    use crate::formats::stored::BYTES_READ;
    use crate::layout::Source;
    use crate::{Options, Table};

    const SHEETS: usize = 20;

    /// Sheets of one column, of which only the last is `capital`. Their rows pack badly.
    fn sheets() -> impl Iterator<Item = (String, Vec<String>)> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        (1..=SHEETS).map(move |number| {
            let header = if number == SHEETS { "capital" } else { "note" }.to_owned();
            let note = |_| (0..8).map(|_| format!("x{:x}", random.next_u64())).collect();
            (format!("S{number}"), [header].into_iter().chain((0..250).map(note)).collect())
        })
    }

    fn xlsx() -> Vec<u8> {
        let mut book = rust_xlsxwriter::Workbook::new();
        for (name, cells) in sheets() {
            book.add_worksheet().set_name(name).unwrap().write_column(0, 0, cells).unwrap();
        }
        book.save_to_buffer().unwrap()
    }

    fn ods() -> Vec<u8> {
        let row = |text| format!("<table-row><table-cell><p>{text}</p></table-cell></table-row>");
        let table = |(name, cells): (String, Vec<String>)| {
            format!(
                "<table name='{name}'>{}</table>",
                String::from_iter(cells.into_iter().map(row))
            )
        };
        let content = format!("\u{feff}<body>{}</body>", String::from_iter(sheets().map(table)));
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, part) in [("mimetype", "opendocument.spreadsheet"), ("content.xml", &content)] {
            zip.start_file(name, SimpleFileOptions::default()).unwrap();
            zip.write_all(part.as_bytes()).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }

    /// To start afresh for each of 20 sheets would be to read the file ten times or more.
    #[test]
    fn searching_every_sheet_reads_the_file_only_a_few_times() {
        for file in [xlsx(), ods()] {
            BYTES_READ.set(0);
            let source = Source::copy(&file[..]).unwrap();
            let table = Table::in_source(source, &["capital"], &Options::default()).unwrap();
            assert_eq!(table.header(), ["capital"]);
            assert!(BYTES_READ.get() < 7 * file.len(), "{} of {}", BYTES_READ.get(), file.len());
        }
    }
}
