//! A file that can be read from its start as often as needed, under each of its possible layouts.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;

use crate::formats::encoding::{self, Decoder};
use crate::formats::{self, Format, Frame, RawRow, Stored, delimited};
use crate::{Doubt, Error, Rows};

/// One way to see rows in a file.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Layout {
    Delimited(u8),
    Sheet(String),
    /// Named variables with types. The first row is the header, and the rest are observations.
    Dataset,
}

/// A table's rows.
#[derive(Debug, Clone)]
pub struct Source {
    format: Arc<Format>,
    decoder: Arc<Decoder>,
    weight: Option<String>,
}

impl Source {
    fn new(format: Arc<Format>, given: Option<&'static Encoding>) -> Self {
        let decoder = Arc::new(Arc::clone(&format).decoder(given));
        let weight = if let Format::Spss(it) = &*format { it.dictionary.weight() } else { None };
        let weight = weight.map(|name| decoder.decode(name).into_owned());
        Self { format, decoder, weight }
    }

    /// A file where it lies, or a copy of what a pipe holds.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let file = File::open(path)?;
        if !file.metadata()?.is_file() {
            return Self::copy(file);
        }
        Ok(Self::new(formats::open(Stored::InPlace(path.to_owned()))?.into(), None))
    }

    /// A copy of all that `stream` holds.
    pub fn copy(stream: impl Read) -> Result<Self, Error> {
        Ok(Self::new(formats::open(Stored::copy(stream, "the piped input")?)?.into(), None))
    }

    /// A frame, in which no column may be [ragged](Frame::ragged_column).
    pub fn of(frame: Frame) -> Self {
        Self::new(Format::Frame(frame).into(), None)
    }

    /// The same table, with its text in the encoding of that `name`.
    pub(crate) fn encoded_as(self, name: Option<&str>) -> Result<Self, Error> {
        let Some(name) = name else { return Ok(self) };
        let unknown = || Error::UnknownEncoding { name: name.to_owned() };
        Ok(Self::new(self.format, Some(encoding::named(name).ok_or_else(unknown)?)))
    }

    /// What had to be assumed in order to read it.
    pub(crate) fn doubts(&self) -> Vec<Doubt> {
        let remark = |(fact, advice)| Doubt::remark(Rows::default(), fact, advice);
        self.decoder.doubt().into_iter().map(remark).collect()
    }

    /// The name of the encoding that was guessed, if the guess may be why `name` is not found.
    pub(crate) fn guess_that_may_hide(&self, name: &str) -> Option<&'static str> {
        let matters = !name.is_ascii() || self.decoder.doubt().is_some();
        self.decoder.guessed().filter(|_| matters).map(Encoding::name)
    }

    /// The name of the column that the file itself says weights its rows, as SPSS's may.
    pub(crate) fn declared_weight(&self) -> Option<&str> {
        self.weight.as_deref()
    }

    pub(crate) fn layouts(&self) -> Vec<Layout> {
        match &*self.format {
            Format::Text(_) => delimited::DELIMITERS.map(Layout::Delimited).to_vec(),
            Format::Workbook(book) => {
                book.sheets().iter().map(|it| Layout::Sheet(it.name.clone())).collect()
            }
            Format::Stata(_) | Format::Spss(_) | Format::Frame(_) => vec![Layout::Dataset],
        }
    }

    /// Whether this is a sheet that a spreadsheet would not show.
    pub(crate) fn hides(&self, layout: &Layout) -> bool {
        let (Format::Workbook(book), Layout::Sheet(name)) = (&*self.format, layout) else {
            return false;
        };
        book.sheets().iter().any(|sheet| sheet.hidden && sheet.name == *name)
    }

    /// Visits each observation, or each row that holds something, for as long as `visit` returns true.
    pub(crate) fn scan<E: From<Error>>(
        &self,
        layout: &Layout,
        mut visit: impl FnMut(&RawRow) -> Result<bool, E>,
    ) -> Result<(), E> {
        let raw = RawRow { decoder: Some(Arc::clone(&self.decoder)), ..RawRow::default() };
        let mut outcome = Ok(());
        let mut typed = |raw: &RawRow| {
            visit(raw).unwrap_or_else(|error| {
                outcome = Err(error);
                false
            })
        };
        match (&*self.format, layout) {
            (Format::Text(file), Layout::Delimited(delimiter)) => {
                let visit = |raw: &RawRow| if raw.is_empty() { Ok(true) } else { visit(raw) };
                return delimited::scan(file.open()?, self.decoder.given, *delimiter, raw, visit);
            }
            (Format::Workbook(workbook), Layout::Sheet(name)) => workbook.scan(name, &mut typed)?,
            (Format::Stata(dataset), _) => dataset.scan(raw, &mut typed)?,
            (Format::Spss(dataset), _) => dataset.scan(raw, &mut typed)?,
            (Format::Frame(frame), _) => frame.scan(&mut typed),
            (Format::Text(_) | Format::Workbook(_), _) => {
                unreachable!("a layout of another source")
            }
        }
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_spss_header_names_its_weight_by_the_slot() {
        let mut file = include_bytes!("../../tests/formats/fixtures/plain.sav").to_vec();
        for (slot, name) in [(0, None), (1, Some("household_capital")), (4, None), (255, None)] {
            file[76] = slot;
            assert_eq!(Source::copy(&file[..]).unwrap().declared_weight(), name);
        }
    }
}
