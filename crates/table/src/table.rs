//! The rows of a table, as numbers.

use std::path::Path;

use crate::cells::{Absence, Codes, Numbers};
use crate::checks::Checks;
use crate::conditions::Conditions;
use crate::formats::RawRow;
use crate::ids::{Ids, Standing};
use crate::layout::{Header, Source, search};
use crate::omissions::Omissions;
use crate::{Doubt, Error, Options, Row, Rows};

/// A file whose header has been found.
pub struct Table {
    source: Source,
    header: Header,
    options: Options,
    /// The positions of the columns that make an id.
    ids: Vec<usize>,
    /// Positions, each with a value that a row may have there.
    conditions: Vec<(usize, String)>,
    factors: Vec<Option<f64>>,
}

/// What [`Table::read`] passed over or assumed.
#[derive(Debug, Clone, Default)]
pub struct Summary {
    skipped: Rows,
    omissions: Omissions,
    skip_remarks: Vec<Doubt>,
    unselected: Rows,
    repeated: Rows,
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
        // The columns that the options name are found as further labels.
        let Options { labels, ids, conditions, missing_in, .. } = options;
        let paired = conditions.iter().chain(missing_in).map(|(column, _)| column);
        let sought = options.clone().with_labels(ids.iter().chain(paired));
        let mut header = search::find(&source, columns, &sought)?;
        let (ids, paired) = header.labels[labels.len()..].split_at(ids.len());
        let (tested, coded) = paired.split_at(conditions.len());

        let codes = &mut header.codes;
        codes.resize_with(header.names.len(), Codes::default);
        // A code for all columns spares the ids, since household 99 is a household.
        for (_, codes) in codes.iter_mut().enumerate().filter(|(column, _)| !ids.contains(column)) {
            options.missing.iter().for_each(|code| codes.add(code));
        }
        coded.iter().zip(missing_in).for_each(|(&column, (_, code))| codes[column].add(code));
        let values = conditions.iter().map(|(_, value)| value.clone());
        let (ids, conditions) = (ids.to_vec(), tested.iter().copied().zip(values).collect());
        let factors = header.factors(options)?;
        Ok(Self { source, header, options: options.clone(), ids, conditions, factors })
    }

    /// The names of all columns.
    pub fn header(&self) -> &[String] {
        &self.header.names
    }

    /// The column that the file itself says weights its rows, as SPSS's may.
    pub fn declared_weight(&self) -> Option<&str> {
        self.source.declared_weight()
    }

    /// Whether a factor was given for this one of the columns that are read.
    #[doc(hidden)]
    pub fn is_scaled(&self, index: usize) -> bool {
        self.factors[index].is_some()
    }

    /// Visits the rows in order, and stops at the first error. It passes over those that are empty,
    /// fail a condition or repeat an id.
    pub fn read<E: From<Error>>(
        &self,
        mut visit: impl FnMut(&Row<'_>) -> Result<(), E>,
    ) -> Result<Summary, E> {
        let (header, options) = (&self.header, &self.options);
        let mut numbers = Numbers::new(&self.source, header, options);
        let mut conditions = Conditions::new(&self.conditions, options.decimal_mark);
        let mut ids = Ids::new(&self.ids, &header.labels[..options.labels.len()]);
        let mut checks = Checks::new(header, options.doubts_repeats);
        let factors = Vec::from_iter(self.factors.iter().map(|factor| factor.unwrap_or(1.0)));
        let mut values = vec![0.0; header.columns.len()];
        let mut scaled = values.clone();
        let (mut summary, mut last, mut below_header) = (Summary::default(), 0, 0);
        self.source.scan(&header.layout, |raw| {
            last = raw.row;
            if raw.row <= header.row {
                return Ok::<bool, E>(true);
            }
            below_header += 1;
            if raw.open_quote.is_none() && options.skipped_rows.contains(&raw.row) {
                checks.totals.end_run();
                return Ok(true);
            }
            checks.shifts.refuse_broken(raw)?;
            if !conditions.admit(raw) {
                summary.unselected.push(raw.row);
                return Ok(true);
            }
            let mut complete = true;
            let columns = header.columns.iter().zip(&factors);
            for ((&column, factor), slots) in columns.zip(values.iter_mut().zip(&mut scaled)) {
                let value = numbers.read(raw, column)?.unwrap_or_else(|| self.absent(raw, column));
                complete &= !value.is_nan();
                (*slots.0, *slots.1) = (value, value * factor);
                if slots.1.is_infinite() {
                    let reason = format!("row {} overflows", raw.row);
                    return Err(
                        Error::BadScale { column: header.names[column].clone(), reason }.into()
                    );
                }
            }
            let (unscaled, is_left_out) = (&values[..], false.into());
            let values = complete.then_some(&scaled[..]);
            let mut row = Row { raw, header, unscaled, values, is_left_out };
            match ids.as_mut().map_or(Ok(Standing::First), |ids| ids.place(&row))? {
                Standing::First if complete => {}
                Standing::First => summary.omissions.add(raw, header, unscaled),
                Standing::Unknown => {
                    summary.omissions.without_id.push(raw.row);
                    row.values = None;
                }
                Standing::Repeat => {
                    summary.repeated.push(raw.row);
                    return Ok(true);
                }
            }
            visit(&row)?;
            if row.values.is_none() {
                summary.skipped.push(raw.row);
            }
            if row.values.is_none() || row.is_left_out.into_inner() {
                checks.totals.watch(raw, unscaled, false);
            } else {
                checks.watch(raw, unscaled, options.kept_rows.contains(&raw.row));
            }
            Ok(true)
        })?;
        options.check_rows(last)?;
        conditions.finish(header)?;
        let mut doubts = [self.source.doubts(), checks.finish()?].concat();
        doubts.extend(self.unread_blanks(last.saturating_sub(header.row + below_header)));
        Ok(Summary {
            skip_remarks: summary.omissions.remarks(header, !options.missing.is_empty()),
            assumed_point: numbers.assumed,
            skipped_dash: numbers.skipped_dash,
            doubts,
            ..summary
        })
    }

    /// What stands for a cell without a number: NaN, unless it is a blank that means 0.
    #[cold]
    fn absent(&self, raw: &RawRow, column: usize) -> f64 {
        let is_zero = self.options.first_blank_is_zero
            && column == self.header.columns[0]
            && Absence::of(raw, column) == Absence::Blank;
        if is_zero { 0.0 } else { f64::NAN }
    }

    /// In a table of one column, a blank that means 0 is an empty row, which is passed over.
    fn unread_blanks(&self, empty_rows: u64) -> Option<Doubt> {
        let fact = format!(
            "passed over {empty_rows} of the rows, since an empty row may be no record; write 0 in \
             those that are"
        );
        (self.options.first_blank_is_zero && self.header.names.len() == 1 && empty_rows > 0)
            .then(|| Doubt::remark(Rows::default(), fact, ""))
    }
}

impl Summary {
    /// The rows with a blank, NA or a declared code in a wanted column.
    pub fn skipped(&self) -> &Rows {
        &self.skipped
    }

    /// Those of them with a blank or NA.
    #[doc(hidden)]
    pub fn blank_or_na(&self) -> &Rows {
        &self.omissions.blank_or_na
    }

    /// Whether any of those has an empty cell in the first of the columns that are read.
    #[doc(hidden)]
    pub fn first_is_blank(&self) -> bool {
        self.omissions.first_is_blank
    }

    /// Why the others were skipped.
    #[doc(hidden)]
    pub fn skip_remarks(&self) -> &[Doubt] {
        &self.skip_remarks
    }

    /// The rows that fail a [condition](Options::with_condition).
    pub fn unselected(&self) -> &Rows {
        &self.unselected
    }

    /// The rows with the [id](Options::with_ids) of an earlier one.
    pub fn repeated(&self) -> &Rows {
        &self.repeated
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
