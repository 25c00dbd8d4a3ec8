//! Settles a file's decimal mark, and reads cells under it.

use crate::cells::missing::is_nonresponse;
use crate::cells::number::{Dash, DecimalMark, Reading, parse_simple};
use crate::cells::{date, digits};
use crate::error::excerpt;
use crate::formats::{Kind, RawRow, trimmed};
use crate::layout::{Header, Layout, Source};
use crate::{Error, Options};

pub(crate) struct Numbers<'a> {
    source: &'a Source,
    header: &'a Header,
    mark: Option<DecimalMark>,
    options: &'a Options,
    /// Whether a dash was taken to mean "not known".
    pub(crate) skipped_dash: bool,
    /// The cell for which a decimal point was assumed without evidence.
    pub(crate) assumed: Option<String>,
}

impl<'a> Numbers<'a> {
    pub(crate) fn new(source: &'a Source, header: &'a Header, options: &'a Options) -> Self {
        let mark = options.decimal_mark;
        Self { source, header, mark, options, skipped_dash: false, assumed: None }
    }

    /// The value of a cell; `None` if it is blank or NA.
    #[inline(always)]
    pub(crate) fn read(&mut self, raw: &RawRow, column: usize) -> Result<Option<f64>, Error> {
        let plain = match raw.kind(column) {
            Kind::Labelled(code) => return self.read_labelled(raw, column, code),
            Kind::Number(value) => Some(value),
            // Its label may be a number.
            Kind::Missing => return Ok(None),
            Kind::Text | Kind::Uncalculated => parse_simple(raw.bytes(column), self.mark),
        };
        let value = if plain.is_some() { plain } else { self.read_carefully(raw, column)? };
        Ok(value.filter(|&value| !self.header.codes[column].has_number(value)))
    }

    /// A labelled number is that number, unless its label says that there was no answer.
    fn read_labelled(&self, raw: &RawRow, column: usize, code: f64) -> Result<Option<f64>, Error> {
        let (label, codes) = (raw.text(column), &self.header.codes[column]);
        if codes.has_number(code) || codes.has_text(&label) {
            return Ok(None);
        }
        if is_nonresponse(&label) {
            let (row, column) = (raw.row, self.header.names[column].clone());
            return Err(Error::Nonresponse { row, column, code, label: excerpt(&label) });
        }
        Ok(Some(code))
    }

    #[cold]
    fn read_carefully(&mut self, raw: &RawRow, column: usize) -> Result<Option<f64>, Error> {
        let (cell, row, header) = (raw.text(column), raw.row, self.header);
        let (name, text) = (|| header.names[column].clone(), || excerpt(&cell));
        if raw.kind(column) == Kind::Uncalculated {
            return Err(Error::Uncalculated { row, column: name() });
        }
        if self.header.codes[column].has_text(&cell) {
            return Ok(None);
        }
        if let Some(dash) = Dash::of(&cell) {
            let is_zero = dash == Dash::Accounting || self.options.dash_is_zero;
            self.skipped_dash |= !is_zero;
            return Ok(is_zero.then_some(0.0));
        }
        match Reading::in_any_script(&cell) {
            Reading::Missing => Ok(None),
            Reading::Plain(value) => Ok(Some(value)),
            Reading::Only(needed, value) => match *self.mark.get_or_insert(needed) {
                mark if mark == needed => Ok(Some(value)),
                mark => Err(Error::OtherDecimalMark { row, column: name(), text: text(), mark }),
            },
            Reading::Either { point, comma } => {
                if self.mark.is_none() {
                    self.mark = self.look_for_evidence()?;
                }
                // 1.234 is how programs write numbers, unless semicolons hint at another custom.
                if self.mark.is_none()
                    && cell.contains('.')
                    && header.layout != Layout::Delimited(b';')
                {
                    (self.mark, self.assumed) = (Some(DecimalMark::Point), Some(excerpt(&cell)));
                }
                let mark = self.mark.ok_or(Error::AmbiguousNumber {
                    row,
                    column: name(),
                    text: text(),
                })?;
                Ok(Some(if mark == DecimalMark::Point { point } else { comma }))
            }
            Reading::Text
                if self.options.ends_with_time && header.columns.last() == Some(&column) =>
            {
                let years = date::years(&digits::in_ascii(trimmed(&cell)));
                years.map(Some).ok_or_else(|| Error::NotATime { row, column: name(), text: text() })
            }
            Reading::Text => Err(Error::NotANumber { row, column: name(), text: text() }),
        }
    }

    /// The first evidence in the wanted columns, or else what all other columns agree on.
    fn look_for_evidence(&self) -> Result<Option<DecimalMark>, Error> {
        let (mut decisive, mut elsewhere) = (None, Vec::new());
        self.source.scan(&self.header.layout, |raw| {
            if self.options.skipped_rows.contains(&raw.row) {
                return Ok(true);
            }
            let typed = (0..raw.cells.len())
                .filter(|&i| raw.row > self.header.row && raw.number(i).is_none());
            for column in typed {
                let Reading::Only(mark, _) = Reading::in_any_script(&raw.text(column)) else {
                    continue;
                };
                if self.header.columns.contains(&column) {
                    decisive = Some(mark);
                } else if !elsewhere.contains(&mark) {
                    elsewhere.push(mark);
                }
            }
            Ok::<bool, Error>(decisive.is_none())
        })?;
        Ok(decisive.or(if let [only] = elsewhere[..] { Some(only) } else { None }))
    }
}
