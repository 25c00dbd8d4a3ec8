//! Each household's row, with what it gets.

mod delimited;
mod sheet;
mod workbook;

use std::io::Write;
use std::path::Path;

use cashfloor_table::internal::Notation;

pub(crate) use self::delimited::{Delimited, as_text};
pub(crate) use self::sheet::Sheet;
use self::workbook::Workbook;
use crate::error::Error;
use crate::monitor::Monitor;
use crate::survey::{Entry, Per, Records};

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

    /// Gives `run` a sheet of this format that goes to `out`. With its result comes any byte-order
    /// mark that should precede the rows.
    pub(crate) fn write<T>(
        self,
        out: impl Write + Send,
        run: impl FnOnce(&mut dyn Sheet) -> Result<T, Error>,
    ) -> Result<(T, &'static str), Error> {
        if self == Self::Xlsx {
            let mut workbook = Workbook::new()?;
            let result = run(&mut workbook)?;
            return workbook.save(out).map(|()| (result, ""));
        }
        let mut sheet = Delimited::new(out, if self == Self::Tsv { b'\t' } else { b',' });
        Ok((run(&mut sheet)?, sheet.finish()?))
    }
}

/// A column that follows the survey's own, made from a household's outcome of type `T`.
pub(crate) enum Added<T> {
    /// As the scenario sees it.
    Capital(&'static str),
    Word(&'static str, fn(&T) -> String),
    Share(&'static str, fn(&T) -> f64),
    /// Written for one whole household, and if there are sizes, also for one person.
    Amount(&'static str, fn(&T) -> f64),
}

/// Each column with its name. Where the scenario sees another capital than the survey shows, that is
/// written too.
fn columns<T>(records: &Records<'_>, added: Vec<Added<T>>) -> Vec<(String, Added<T>)> {
    use Added::{Amount, Capital, Share, Word};
    let named = |column: Added<T>| {
        let (Capital(name) | Word(name, _) | Share(name, _) | Amount(name, _)) = column;
        (name.to_owned(), column)
    };
    let mut columns = Vec::new();
    if records.survey.per() == Per::Person {
        columns.push(named(Capital("capital_per_person")));
        for column in &added {
            if let &Amount(name, value) = column {
                columns.push((format!("{name}_per_person"), Share(name, value)));
            }
        }
    } else if records.survey.is_scaled {
        columns.push(named(Capital("scaled_capital")));
    }
    columns.into_iter().chain(added.into_iter().map(named)).collect()
}

/// A survey's rows on their way to a sheet.
pub(crate) struct Export<'a, T> {
    sheet: &'a mut dyn Sheet,
    notation: Notation,
    added: Vec<(String, Added<T>)>,
}

impl<'a, T> Export<'a, T> {
    /// Writes the whole survey, with one of `outcomes` for each record.
    pub(crate) fn whole(
        sheet: &'a mut dyn Sheet,
        records: &Records<'_>,
        (added, outcomes): (Vec<Added<T>>, impl IntoIterator<Item = T>),
        monitor: &Monitor,
    ) -> Result<(), Error> {
        let (mut export, mut outcomes) =
            (Self::start(sheet, records, added, monitor)?, outcomes.into_iter());
        let add = |entry: Entry<'_>| export.add(&entry, entry.record.and_then(|_| outcomes.next()));
        records.read(monitor, add).map(drop)
    }

    /// Reads the survey once for its size, its decimal marks and its labels, and writes the header.
    pub(crate) fn start(
        sheet: &'a mut dyn Sheet,
        records: &Records<'_>,
        added: Vec<Added<T>>,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let (header, added) = (records.header(), columns(records, added));
        let (mut notation, mut rows) = (Notation::new(header.len(), &records.survey.options), 1);
        records.read(monitor, |entry| {
            notation.observe(entry.row);
            rows += 1;
            sheet.check_room(rows, header.len() + added.len())
        })?;
        let codes = notation.labelled().map(|column| format!("{}_code", header[column]));
        let codes = Vec::from_iter(codes);
        sheet.check_room(rows, header.len() + added.len() + codes.len())?;
        header.iter().try_for_each(|name| sheet.text(name))?;
        added.iter().try_for_each(|(name, _)| sheet.text(&unused(name, header)))?;
        codes.iter().try_for_each(|name| sheet.text(&unused(name, header)))?;
        sheet.end_row()?;
        Ok(Self { sheet, notation, added })
    }

    /// Writes a row; one that is skipped has no `outcome`.
    pub(crate) fn add(&mut self, entry: &Entry<'_>, outcome: Option<T>) -> Result<(), Error> {
        self.notation.cells(entry.row).try_for_each(|cell| self.sheet.cell(&cell))?;
        for (_, column) in &self.added {
            match (column, entry.record.zip(outcome.as_ref())) {
                (_, None) => self.sheet.text(""),
                (Added::Capital(_), Some((record, _))) => self.sheet.number(record.capital),
                (Added::Word(_, word), Some((_, it))) => self.sheet.text(&word(it)),
                (Added::Share(_, value), Some((_, it))) => self.sheet.number(value(it)),
                (Added::Amount(_, of), Some((row, it))) => self.sheet.number(row.size * of(it)),
            }?;
        }
        self.notation.codes(entry.row).try_for_each(|cell| self.sheet.cell(&cell))?;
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
