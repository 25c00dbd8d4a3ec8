//! Rows of delimited text.

use std::io::{self, Read};

use crate::Error;
use crate::record::Record;
use crate::text::Lines;

/// The longest row of a text file.
const ROW_MEGABYTES: u64 = 4;
/// With one column any delimiter fits, and the first wins: a tab leaves decimal commas whole.
pub(crate) const DELIMITERS: [u8; 4] = *b"\t;,|";

/// Visits each row of `text`, for as long as `visit` returns true.
pub(crate) fn scan<E: From<Error>>(
    text: impl Read + 'static,
    delimiter: u8,
    mut visit: impl FnMut(&Record) -> Result<bool, E>,
) -> Result<(), E> {
    let allowance = (ROW_MEGABYTES << 20) as usize;
    let lines = Lines::new(text, allowance).map_err(Error::Io)?;
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).buffer_capacity(1 << 16);
    let mut reader = builder.from_reader(lines);
    let mut record = Record::default();
    while reader.read_byte_record(&mut record.cells).map_err(read_error)? {
        reader.get_mut().allowance = allowance;
        record.row = reader.position().line() - 1;
        if !visit(&record)? {
            break;
        }
    }
    Ok(())
}

fn read_error(error: csv::Error) -> Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) if cause.kind() == io::ErrorKind::FileTooLarge => {
            Error::TooLarge {
                what: "a row, perhaps after an unclosed quote,",
                megabytes: ROW_MEGABYTES,
            }
        }
        _ => Error::Io(error.into()),
    }
}
