//! What each format tells of its encoding: the one that it states, and the cells to guess from.

use std::io::{BufRead, BufReader};
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::encoding::{Decoder, Evidence};
use super::limits::ROW;
use super::{Format, RawRow, signature, text};
use crate::Error;

impl Format {
    pub(crate) fn decoder(self: Arc<Self>, given: Option<&'static Encoding>) -> Decoder {
        let stated = self.stated_encoding();
        let throughout = match *self {
            // A text file is converted as a stream, before its delimiters are sought.
            Self::Text(_) => None,
            // Writers state this page when they know no better.
            _ => stated.filter(|&stated| stated != WINDOWS_1252).or(given),
        };
        Decoder::new(throughout, given, move || {
            let mut evidence = Evidence::default();
            // A fault ends the search; reading the table meets it again.
            let _fault = self.gather(&mut evidence);
            evidence.judge(stated)
        })
    }

    /// The encoding that the file, or its format, says that its text is in.
    fn stated_encoding(&self) -> Option<&'static Encoding> {
        match self {
            Self::Text(file) => {
                text::marked_encoding(&signature::start_of(file.open().ok()?).ok()?)
            }
            Self::Stata(dataset) => dataset.is_unicode.then_some(UTF_8),
            Self::Spss(dataset) => dataset.encoding(),
            Self::Workbook(_) | Self::Frame(_) => Some(UTF_8),
        }
    }

    fn gather(&self, evidence: &mut Evidence) -> Result<(), Error> {
        let mut visit = |raw: &RawRow| evidence.add_row(raw.cells.iter());
        match self {
            Self::Stata(dataset) => dataset.scan(RawRow::default(), &mut visit)?,
            Self::Spss(dataset) => dataset.scan(RawRow::default(), &mut visit)?,
            Self::Workbook(_) | Self::Frame(_) => {}
            Self::Text(file) => {
                let mut lines = BufReader::new(text::Lines::new(file.open()?, None, ROW as usize)?);
                let mut line = Vec::new();
                // No encoding has these delimiters inside a character, as some have the bar.
                while lines.read_until(b'\n', &mut line)? > 0
                    && evidence.add_row(line.split(|byte| b"\t;,\"\n".contains(byte)))
                {
                    line.clear();
                    lines.get_mut().allowance = ROW as usize;
                }
            }
        }
        Ok(())
    }
}
