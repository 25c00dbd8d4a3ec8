//! The rows of a table, as numbers.

use std::path::Path;

use crate::cells::{Codes, Numbers};
use crate::checks::{Shifts, Totals, Undeclared};
use crate::formats::RawRow;
use crate::layout::{Header, Source, search};
use crate::{Doubt, Error, Options, Row, Rows};

/// A file whose header has been found.
pub struct Table {
    source: Source,
    header: Header,
    options: Options,
    codes: Codes,
    factors: Vec<f64>,
}

/// What [`Table::read`] passed over or assumed.
#[derive(Debug, Clone, Default)]
pub struct Summary {
    skipped: Rows,
    assumed_point: Option<String>,
    skipped_dash: bool,
    doubts: Vec<Doubt>,
}

impl Table {
    /// Opens a file and finds `columns` in it, whatever their case and spacing.
    pub fn open(path: &Path, columns: &[&str], options: &Options) -> Result<Self, Error> {
        Self::in_source(Source::open(path)?, columns, options)
    }

    /// As [`Self::open`], for a source that may be searched again for other columns.
    #[doc(hidden)]
    pub fn in_source(source: Source, columns: &[&str], options: &Options) -> Result<Self, Error> {
        let source = source.encoded_as(options.encoding.as_deref())?;
        let header = search::find(&source, columns, options)?;
        let (codes, factors) = (Codes::new(&options.missing), options.factors(&header)?);
        Ok(Self { source, header, options: options.clone(), codes, factors })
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
        let (header, options) = (&self.header, &self.options);
        let mut numbers = Numbers::new(&self.source, header, &self.codes, options);
        let mut checks = Checks::new(header);
        let mut values = vec![0.0; header.columns.len()];
        let mut scaled = values.clone();
        let (mut skipped, mut last) = (Rows::default(), 0);
        self.source.scan(&header.layout, |raw| {
            last = raw.row;
            if raw.row <= header.row {
                return Ok::<bool, E>(true);
            }
            if raw.open_quote.is_none() && options.skipped_rows.contains(&raw.row) {
                checks.totals.end_run();
                return Ok(true);
            }
            checks.shifts.refuse_broken(raw)?;
            let mut complete = true;
            let columns = header.columns.iter().zip(&self.factors);
            for ((&column, factor), slots) in columns.zip(values.iter_mut().zip(&mut scaled)) {
                let value = numbers.read(raw, column)?.unwrap_or(f64::NAN);
                complete &= !value.is_nan();
                (*slots.0, *slots.1) = (value, value * factor);
                if slots.1.is_infinite() {
                    return Err(self.overflow(raw, column).into());
                }
            }
            if complete {
                checks.watch(raw, &values, options.kept_rows.contains(&raw.row));
            } else {
                checks.totals.watch(raw, &values, false);
                skipped.push(raw.row);
            }
            let (unscaled, values) = (&values[..], complete.then_some(&scaled[..]));
            visit(&Row { raw, header, codes: &self.codes, unscaled, values })?;
            Ok(true)
        })?;
        options.check_rows(last)?;
        let (assumed_point, skipped_dash) = (numbers.assumed, numbers.skipped_dash);
        let doubts = [self.source.doubts(), checks.finish()?].concat();
        Ok(Summary { skipped, assumed_point, skipped_dash, doubts })
    }

    #[cold]
    fn overflow(&self, raw: &RawRow, column: usize) -> Error {
        let column = self.header.names[column].clone();
        Error::BadScale { column, reason: format!("row {} overflows", raw.row) }
    }
}

/// The ways in which a row of good numbers may still not be a record.
struct Checks<'a> {
    header: &'a Header,
    totals: Totals,
    shifts: Shifts<'a>,
    codes: Vec<Undeclared>,
}

impl<'a> Checks<'a> {
    fn new(header: &'a Header) -> Self {
        let codes = header.columns.iter().map(|_| Undeclared::new()).collect();
        Self { header, totals: Totals::new(header), shifts: Shifts::new(header), codes }
    }

    #[inline(always)]
    fn watch(&mut self, raw: &RawRow, values: &[f64], confirmed: bool) {
        self.totals.watch(raw, values, !confirmed);
        if !confirmed {
            self.shifts.watch(raw);
        }
        for (codes, &value) in self.codes.iter_mut().zip(values) {
            codes.watch(raw.row, value, confirmed);
        }
    }

    fn finish(self) -> Result<Vec<Doubt>, Error> {
        let mut doubts = self.header.doubts.clone();
        doubts.extend(self.totals.finish()?);
        doubts.extend(self.shifts.doubts());
        for (codes, &column) in self.codes.iter().zip(&self.header.columns) {
            doubts.extend(codes.doubts(&self.header.names[column]));
        }
        Ok(doubts)
    }
}

impl Summary {
    /// The rows with a blank or NA cell in a wanted column.
    pub fn skipped(&self) -> &Rows {
        &self.skipped
    }

    /// Whether any of those cells holds a dash, which may have been meant as 0.
    pub fn skipped_dash(&self) -> bool {
        self.skipped_dash
    }

    /// The rows that may have been misread. A user should be told of them.
    pub fn doubts(&self) -> &[Doubt] {
        &self.doubts
    }

    /// A cell like `1.234` that was read with a decimal point although nothing confirmed that.
    pub fn assumed_point(&self) -> Option<&str> {
        self.assumed_point.as_deref()
    }
}
