//! Each household's row, with what it gets.

mod delimited;
mod workbook;

use std::path::Path;

use cashfloor_analysis::Payment;
use cashfloor_table::internal::{Cell, Notation};

pub(crate) use self::delimited::{Delimited, as_text};
pub(crate) use self::workbook::Workbook;
use crate::error::Error;
use crate::monitor::Monitor;
use crate::survey::{Entry, Per, Record, Records, Survey};

/// Endings that promise a format which is not written.
const OTHER_FORMATS: &str = "xls xlsb xlsm xltx ods fods numbers dta sav zsav por sas7bdat xpt \
    rds rda rdata parquet feather arrow h5 hdf5 dbf db sqlite json jsonl xml html htm pdf doc docx \
    gz tgz bz2 xz zst zip 7z rar tar";

/// The kind of file that [`population_export`](crate::population_export) writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// Separated by commas.
    Csv,
    /// Separated by tabs.
    Tsv,
    /// An Excel workbook.
    Xlsx,
}

impl ExportFormat {
    /// The format that a file's name promises: CSV if it promises none, and an error if that
    /// format is not written.
    pub fn for_path(path: &Path) -> Result<Self, Error> {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "xlsx" => Ok(Self::Xlsx),
            "tsv" | "tab" => Ok(Self::Tsv),
            ending if OTHER_FORMATS.split(' ').any(|other| other == ending) => {
                Err(Error::bad_input(format!(
                    "cannot write {}: .{ending} files are not written; end the name in .csv, .tsv or .xlsx",
                    path.display()
                )))
            }
            _ => Ok(Self::Csv),
        }
    }
}

/// Where rows go, cell by cell.
pub(crate) trait Sheet {
    /// Refuses a table that will not fit. The header is among its `rows`.
    fn check_room(&self, _rows: u64, _columns: usize) -> Result<(), Error> {
        Ok(())
    }

    fn text(&mut self, text: &str) -> Result<(), Error>;

    fn number(&mut self, number: f64) -> Result<(), Error>;

    /// One of the survey's own.
    fn cell(&mut self, cell: &Cell<'_>) -> Result<(), Error> {
        self.text(&cell.text)
    }

    fn end_row(&mut self) -> Result<(), Error>;
}

/// A column that follows the survey's own.
type Added = (&'static str, fn(Record, Payment) -> f64);

/// `transfer` and `cost` are always those of one whole household. Where the scenario sees another
/// capital than the survey shows, that is written too.
fn added_columns(survey: &Survey<'_>) -> Vec<Added> {
    let mut columns: Vec<Added> = match survey.per() {
        Per::Person => vec![
            ("capital_per_person", |record, _| record.capital),
            ("transfer_per_person", |_, payment| payment.transfer),
            ("cost_per_person", |_, payment| payment.cost),
        ],
        Per::Household if survey.is_scaled => vec![("scaled_capital", |record, _| record.capital)],
        Per::Household => Vec::new(),
    };
    columns.push(("transfer", |record, payment| record.size * payment.transfer));
    columns.push(("cost", |record, payment| record.size * payment.cost));
    columns
}

/// A survey's rows on their way to a sheet.
pub(crate) struct Export<'a> {
    sheet: &'a mut dyn Sheet,
    notation: Notation,
    added: Vec<Added>,
}

impl<'a> Export<'a> {
    /// Reads the survey once for its size and its decimal marks, and writes the header.
    pub(crate) fn start(
        sheet: &'a mut dyn Sheet,
        records: &Records<'_>,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let (header, added) = (records.header(), added_columns(records.survey));
        let (mut notation, mut rows) = (Notation::new(header.len(), &records.survey.options), 1);
        records.read(monitor, |entry| {
            notation.observe(entry.row);
            rows += 1;
            sheet.check_room(rows, header.len() + added.len())
        })?;
        header.iter().try_for_each(|name| sheet.text(name))?;
        added.iter().try_for_each(|(name, _)| sheet.text(&unused(name, header)))?;
        sheet.end_row()?;
        Ok(Self { sheet, notation, added })
    }

    /// Writes a row; one that is skipped has no `payment`.
    pub(crate) fn add(&mut self, entry: &Entry<'_>, payment: Option<Payment>) -> Result<(), Error> {
        self.notation.cells(entry.row).try_for_each(|cell| self.sheet.cell(&cell))?;
        for (_, value) in &self.added {
            match entry.record.zip(payment) {
                Some((record, payment)) => self.sheet.number(value(record, payment))?,
                None => self.sheet.text("")?,
            }
        }
        self.sheet.end_row()
    }
}

/// `name`, prefixed until no column of `header` has it.
fn unused(name: &str, header: &[String]) -> String {
    let mut name = name.to_owned();
    while header.iter().any(|taken| taken.eq_ignore_ascii_case(&name)) {
        name.insert_str(0, "cashfloor_");
    }
    name
}
