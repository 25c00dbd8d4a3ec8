//! CSV and TSV that are safe to open in a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};

use serde_json::json;

use super::Sheet;
use crate::error::Error;

pub(crate) struct Delimited<W: Write> {
    writer: csv::Writer<W>,
    is_ascii: bool,
}

impl<W: Write> Delimited<W> {
    pub(crate) fn new(out: W, delimiter: u8) -> Self {
        let writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(out);
        Self { writer, is_ascii: true }
    }

    /// Returns the byte-order mark that the rows need: without one, Excel takes UTF-8 for the local
    /// code page.
    pub(crate) fn finish(mut self) -> Result<&'static str, Error> {
        self.writer.flush()?;
        Ok(if self.is_ascii { "" } else { "\u{feff}" })
    }
}

impl<W: Write> Sheet for Delimited<W> {
    fn text(&mut self, text: &str) -> Result<(), Error> {
        self.is_ascii &= text.is_ascii();
        Ok(self.writer.write_field(as_text(text).as_bytes()).map_err(io::Error::from)?)
    }

    fn number(&mut self, number: f64) -> Result<(), Error> {
        self.text(&json!(number).to_string())
    }

    fn end_row(&mut self) -> Result<(), Error> {
        Ok(self.writer.write_record(None::<&[u8]>).map_err(io::Error::from)?)
    }
}

/// Puts an apostrophe before what a spreadsheet would run as a formula.
pub(crate) fn as_text(cell: &str) -> Cow<'_, str> {
    let is_formula =
        cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']);
    let is_negative_number =
        || cell.starts_with('-') && cell.replace(',', ".").parse().is_ok_and(f64::is_finite);
    if is_formula && !is_negative_number() { format!("'{cell}").into() } else { cell.into() }
}
