//! Rows of delimited text.

use std::io::{self, Read};

use encoding_rs::Encoding;

use crate::Error;
use crate::formats::RawRow;
use crate::formats::limits::{ROW, too_large};
use crate::formats::quotes;
pub(crate) use crate::formats::quotes::SPACES;
use crate::formats::text::Lines;

/// With one column any delimiter fits, and the first wins: a tab leaves decimal commas whole.
pub(crate) const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', SPACES];

/// Fills `raw` with each row of `text` and visits it, for as long as `visit` returns true.
pub(crate) fn scan<E: From<Error>>(
    text: impl Read + 'static,
    given: Option<&'static Encoding>,
    delimiter: u8,
    mut raw: RawRow,
    mut visit: impl FnMut(&RawRow) -> Result<bool, E>,
) -> Result<(), E> {
    let allowance = ROW as usize;
    let lines = Lines::new(text, given, allowance).map_err(Error::Io)?;
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).buffer_capacity(1 << 16);
    let mut reader = builder.from_reader(Recent { lines, bytes: Vec::new(), offset: 0, needed: 0 });
    let mut first_line = 1;
    while reader.read_byte_record(&mut raw.cells).map_err(read_error)? {
        let (end, next_line) = (reader.position().byte(), reader.position().line());
        let recent = reader.get_mut();
        recent.lines.allowance = allowance;
        let text = recent.take_until(end);
        raw.row = next_line - 1;
        raw.quotes_text_only = quotes::on_text_only(text, delimiter);
        raw.open_quote = None;
        if raw.row > first_line {
            raw.open_quote = quotes::left_open(text, delimiter)
                .or_else(|| quotes::around_records(text, delimiter, &raw.cells))
                .map(|lines| first_line + lines);
        }
        if delimiter == SPACES {
            quotes::split_at_blanks(text, &mut raw.cells);
        }
        first_line = next_line;
        if !visit(&raw)? {
            break;
        }
    }
    Ok(())
}

/// Keeps the text that the parser has been given, until its rows have been taken.
struct Recent {
    lines: Lines,
    bytes: Vec<u8>,
    /// Where in the stream `bytes` starts.
    offset: u64,
    /// Where in `bytes` the next row starts.
    needed: usize,
}

impl Recent {
    #[inline]
    fn take_until(&mut self, end: u64) -> &[u8] {
        let start = std::mem::replace(&mut self.needed, (end - self.offset) as usize);
        let text = &self.bytes[start..self.needed];
        text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text)
    }
}

impl Read for Recent {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.drain(..self.needed);
        self.offset += std::mem::take(&mut self.needed) as u64;
        let count = self.lines.read(buffer)?;
        self.bytes.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}

fn read_error(error: csv::Error) -> Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) if cause.kind() == io::ErrorKind::FileTooLarge => {
            too_large("a row, perhaps after an unclosed quote,", ROW)
        }
        _ => Error::Io(error.into()),
    }
}
