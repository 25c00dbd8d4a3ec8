//! Tells a file's format by its content, since names often lie, and unpacks it as far as a table.

mod archive;
mod calendar;
pub(crate) mod delimited;
pub(crate) mod encoding;
mod frame;
mod limits;
pub(crate) mod panics;
mod quotes;
mod raw_row;
mod signature;
mod spss;
mod stata;
mod stored;
mod text;
mod workbook;
mod xml;

use std::io::{BufRead, BufReader};
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use self::archive::{Archive, Contents};
use self::encoding::{Decoder, Evidence};
pub use self::frame::Frame;
use self::limits::{Memory, ROW};
pub(crate) use self::raw_row::{Kind, RawRow, Visit, widened};
use self::signature::Signature;
use self::spss::Spss;
use self::stata::Stata;
pub(crate) use self::stored::Stored;
pub use self::text::decode;
pub(crate) use self::text::{decode_cell, trimmed};
use self::workbook::{Excel, Ods, Workbook, Xls};
use crate::Error;

/// Enough for a workbook that was gzipped and then zipped. An archive can hold itself.
const LAYERS: usize = 3;

/// A table, ready to be scanned.
#[derive(Debug)]
pub(crate) enum Format {
    Text(Stored),
    Workbook(Workbook),
    Stata(Stata),
    Spss(Spss),
    Frame(Frame),
}

pub(crate) fn open(mut file: Stored) -> Result<Format, Error> {
    let memory = Memory::for_file(file.size()?);
    let book = |book| Ok(Format::Workbook(book));
    for _ in 0..LAYERS {
        file = match Signature::of(&signature::start_of(file.open()?)?)? {
            Signature::Text => return Ok(Format::Text(file)),
            Signature::Stata => return Stata::open(file, memory).map(Format::Stata),
            Signature::Spss => return Spss::open(file).map(Format::Spss),
            Signature::Compound => return book(Workbook::Xls(Xls::open(&file, memory)?)),
            Signature::Gzip => archive::gunzip(&file)?,
            Signature::Zip => {
                let mut archive = Archive::open(file)?;
                match archive.contents()? {
                    Contents::Excel => return book(Workbook::Excel(Excel::open(archive, memory)?)),
                    Contents::Ods => return book(Workbook::Ods(Ods::open(archive, memory)?)),
                    Contents::Table(table) => table,
                }
            }
        };
    }
    Err(signature::packed("an archive of archives"))
}

/// What each format tells of its encoding: the one that it states, and the cells to guess from.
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
            Self::Spss(dataset) => dataset.dictionary.encoding,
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
