//! Tells a file's format by its content, since names often lie, and unpacks it as far as a table.

mod archive;
mod calendar;
mod decoding;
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

use self::archive::{Archive, Contents};
pub use self::frame::Frame;
use self::limits::Memory;
pub(crate) use self::raw_row::{Kind, RawRow, Visit, widened};
use self::signature::Signature;
use self::spss::Spss;
use self::stata::Stata;
pub(crate) use self::stored::Stored;
pub use self::text::decode;
pub(crate) use self::text::{decode_cell, trimmed};
use self::workbook::Workbook;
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
    for _ in 0..LAYERS {
        file = match Signature::of(&signature::start_of(file.open()?)?)? {
            Signature::Text => return Ok(Format::Text(file)),
            Signature::Stata => return Stata::open(file, memory).map(Format::Stata),
            Signature::Spss => return Spss::open(file).map(Format::Spss),
            Signature::Compound => return Workbook::xls(&file, memory).map(Format::Workbook),
            Signature::Gzip => archive::gunzip(&file)?,
            Signature::Zip => {
                let mut archive = Archive::open(file)?;
                match archive.contents()? {
                    Contents::Excel(dialect) => {
                        return Workbook::excel(archive, dialect, memory).map(Format::Workbook);
                    }
                    Contents::Ods => return Workbook::ods(archive, memory).map(Format::Workbook),
                    Contents::Table(index) => archive.extract(index)?,
                }
            }
        };
    }
    Err(signature::packed("an archive of archives"))
}
