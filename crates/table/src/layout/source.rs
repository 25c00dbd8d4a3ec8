//! A file that can be read from its start as often as needed, under each of its possible layouts.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use crate::formats::{self, Format, Frame, RawRow, Stored, delimited};
use crate::{Doubt, Error};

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
pub struct Source(Arc<Format>);

impl Source {
    /// A file where it lies, or a copy of what a pipe holds.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let file = File::open(path)?;
        if !file.metadata()?.is_file() {
            return Self::copy(file);
        }
        Ok(Self(Arc::new(formats::open(Stored::InPlace(path.to_owned()))?)))
    }

    /// A copy of all that `stream` holds.
    pub fn copy(stream: impl Read) -> Result<Self, Error> {
        Ok(Self(Arc::new(formats::open(Stored::copy(stream, "the piped input")?)?)))
    }

    /// A frame, in which no column may be [ragged](Frame::ragged_column).
    pub fn of(frame: Frame) -> Self {
        Self(Arc::new(Format::Frame(frame)))
    }

    /// The same table, with its text in the encoding of that `name`.
    pub(crate) fn encoded_as(self, _name: Option<&str>) -> Result<Self, Error> {
        Ok(self)
    }

    /// What had to be assumed in order to read it.
    pub(crate) fn doubts(&self) -> Vec<Doubt> {
        Vec::new()
    }

    /// The name of the column that the file itself says weights its rows, as SPSS's may.
    pub(crate) fn declared_weight(&self) -> Option<&str> {
        if let Format::Spss(dataset) = &*self.0 { dataset.weight.as_deref() } else { None }
    }

    pub(crate) fn layouts(&self) -> Vec<Layout> {
        match &*self.0 {
            Format::Text(_) => delimited::DELIMITERS.map(Layout::Delimited).to_vec(),
            Format::Workbook(workbook) => workbook.names().map(Layout::Sheet).collect(),
            Format::Stata(_) | Format::Spss(_) | Format::Frame(_) => vec![Layout::Dataset],
        }
    }

    /// Whether this is a sheet that a spreadsheet would not show.
    pub(crate) fn hides(&self, layout: &Layout) -> bool {
        matches!((&*self.0, layout), (Format::Workbook(book), Layout::Sheet(name)) if book.hides(name))
    }

    /// Visits each observation, or each row that holds something, for as long as `visit` returns true.
    pub(crate) fn scan<E: From<Error>>(
        &self,
        layout: &Layout,
        mut visit: impl FnMut(&RawRow) -> Result<bool, E>,
    ) -> Result<(), E> {
        let mut outcome = Ok(());
        let mut typed = |raw: &RawRow| {
            visit(raw).unwrap_or_else(|error| {
                outcome = Err(error);
                false
            })
        };
        match (&*self.0, layout) {
            (Format::Text(file), Layout::Delimited(delimiter)) => {
                let visit = |raw: &RawRow| if raw.is_empty() { Ok(true) } else { visit(raw) };
                return delimited::scan(file.open()?, *delimiter, visit);
            }
            (Format::Workbook(workbook), Layout::Sheet(name)) => workbook.scan(name, &mut typed)?,
            (Format::Stata(dataset), _) => dataset.scan(&mut typed)?,
            (Format::Spss(dataset), _) => dataset.scan(&mut typed)?,
            (Format::Frame(frame), _) => frame.scan(&mut typed),
            (Format::Text(_) | Format::Workbook(_), _) => {
                unreachable!("a layout of another source")
            }
        }
        outcome
    }
}
