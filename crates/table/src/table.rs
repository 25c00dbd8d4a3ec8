//! The rows of a table, as numbers.

use std::path::Path;

use crate::decimal::Numbers;
use crate::header::{self, Header};
use crate::missing::Codes;
use crate::record::Record;
use crate::source::{Layout, Source};
use crate::{DecimalMark, Error, Options, Row, Rows};

/// Labels of a last row that sums the others.
const TOTALS: [&str; 5] = ["total", "totals", "sum", "grand total", "average"];

/// A file whose header has been found.
pub struct Table {
    source: Source,
    header: Header,
    decimal_mark: Option<DecimalMark>,
    codes: Codes,
    factors: Vec<f64>,
}

/// What [`Table::read`] passed over or assumed.
#[derive(Debug, Clone, Default)]
pub struct Summary {
    skipped: Rows,
    assumed_point: Option<String>,
}

impl Table {
    /// Opens a file and finds `columns` in it, whatever their case and spacing.
    pub fn open(path: &Path, columns: &[&str], options: &Options) -> Result<Self, Error> {
        Self::in_source(Source::open(path)?, columns, options)
    }

    /// As [`Self::open`], for a source that may be searched again for other columns.
    #[doc(hidden)]
    pub fn in_source(source: Source, columns: &[&str], options: &Options) -> Result<Self, Error> {
        let header = header::find(&source, columns, &options.labels, options.sheet.as_deref())?;
        let (codes, factors) = (Codes::new(&options.missing), options.factors(&header)?);
        Ok(Self { source, header, decimal_mark: options.decimal_mark, codes, factors })
    }

    /// The names of all columns.
    pub fn header(&self) -> &[String] {
        &self.header.names
    }

    /// Visits every row that is not empty, in order, and stops at the first error.
    pub fn read<E: From<Error>>(
        &self,
        mut visit: impl FnMut(&Row<'_>) -> Result<(), E>,
    ) -> Result<Summary, E> {
        let header = &self.header;
        let mut numbers = Numbers::new(&self.source, header, &self.codes, self.decimal_mark);
        let (mut values, mut scaled, mut skipped) = (Vec::new(), Vec::new(), Rows::default());
        let (mut labelled, mut closing_label) = (0, None);
        self.source.scan(&header.layout, |record| {
            if record.row <= header.row {
                return Ok::<bool, E>(true);
            }
            self.check_shape(record)?;
            values.clear();
            for &column in &header.columns {
                values.extend(numbers.read(record, column)?);
            }
            let complete = values.len() == header.columns.len();
            if complete {
                self.scale(record, &values, &mut scaled)?;
                closing_label = totals_label(record).map(|label| (record.row, label));
                labelled += u64::from(closing_label.is_some());
            } else {
                skipped.push(record.row);
            }
            let (unscaled, values) = (&values[..], complete.then_some(&scaled[..]));
            visit(&Row { record, header, codes: &self.codes, unscaled, values })?;
            Ok(true)
        })?;
        // On several rows, such a label is a category.
        match closing_label {
            Some((row, label)) if labelled == 1 => Err(Error::TotalsRow { row, label }.into()),
            _ => Ok(Summary { skipped, assumed_point: numbers.assumed }),
        }
    }

    #[inline]
    fn scale(&self, record: &Record, values: &[f64], scaled: &mut Vec<f64>) -> Result<(), Error> {
        scaled.clear();
        scaled.extend(values.iter().zip(&self.factors).map(|(value, factor)| value * factor));
        scaled.iter().position(|value| !value.is_finite()).map_or(Ok(()), |index| {
            let column = self.header.names[self.header.columns[index]].clone();
            Err(Error::BadScale { column, reason: format!("row {} overflows", record.row) })
        })
    }

    /// Refuses a row whose cells may have slipped, or that has swallowed others.
    #[inline]
    fn check_shape(&self, record: &Record) -> Result<(), Error> {
        let Layout::Delimited(delimiter) = self.header.layout else { return Ok(()) };
        let columns = self.header.names.len();
        if record.cells.len() > columns && record.width() > columns {
            return Err(Error::TooManyCells { row: record.row, cells: record.width(), columns });
        }
        if memchr::memchr(b'\n', record.cells.as_slice()).is_some() {
            let like_a_row = |line: &[u8]| {
                !line.is_empty() && memchr::memchr_iter(delimiter, line).count() + 1 == columns
            };
            let later_lines =
                record.cells.iter().flat_map(|cell| cell.split(|&byte| byte == b'\n').skip(1));
            let (mut lines, mut rows) = (0, 0);
            later_lines
                .for_each(|line| (lines, rows) = (lines + 1, rows + u64::from(like_a_row(line))));
            // An address may have one such line by chance; a quote left open ends with the file.
            if rows > 1 || (rows == 1 && record.cells.as_slice().ends_with(b"\n")) {
                return Err(Error::OpenQuote {
                    row: record.row.saturating_sub(lines).max(self.header.row + 1),
                });
            }
        }
        Ok(())
    }
}

#[inline]
fn totals_label(record: &Record) -> Option<String> {
    if !matches!(record.cells.as_slice().first()?.to_ascii_lowercase(), b't' | b's' | b'g' | b'a') {
        return None;
    }
    let label = record.cells.iter().find(|cell| !cell.is_empty())?.trim_ascii();
    let label = label.strip_suffix(b":").unwrap_or(label);
    TOTALS
        .iter()
        .any(|word| word.as_bytes().eq_ignore_ascii_case(label))
        .then(|| String::from_utf8_lossy(label).into())
}

impl Summary {
    /// The rows with a blank or NA cell in a wanted column.
    pub fn skipped(&self) -> &Rows {
        &self.skipped
    }

    /// A cell like `1.234` that was read with a decimal point although nothing confirmed that.
    pub fn assumed_point(&self) -> Option<&str> {
        self.assumed_point.as_deref()
    }
}
