//! Encodings, line ends and padding of text files.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

const BUFFER: usize = 1 << 16;

/// A whole text file as a string with `\n` line ends.
pub fn decode(bytes: &[u8]) -> String {
    let text = match marked_encoding(bytes) {
        Some(encoding) => encoding.decode(bytes).0,
        None => decode_cell(bytes),
    };
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Without the space, the invisible marks and the quotes that a space after a delimiter leaves.
#[inline]
pub(crate) fn trimmed(text: &str) -> &str {
    match text.as_bytes() {
        [b'#'..=b'~', .., b'#'..=b'~'] => text,
        _ => trimmed_carefully(text),
    }
}

fn trimmed_carefully(text: &str) -> &str {
    let text = text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{1a}')
    });
    text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(text)
}

/// UTF-8, or Windows-1252 where it is not valid as that.
#[inline]
pub(crate) fn decode_cell(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 give away.
pub(crate) fn marked_encoding(start: &[u8]) -> Option<&'static Encoding> {
    let start = &start[..start.len().min(1024)];
    let zeros =
        |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd, many) = (zeros(0), zeros(1), start.len() / 8);
    match Encoding::for_bom(start) {
        Some((encoding, _)) => Some(encoding),
        None if odd > many + 4 * even => Some(UTF_16LE),
        None if even > many + 4 * odd => Some(UTF_16BE),
        None => None,
    }
}

/// A stream of text in which every line, the last included, ends in `\n`. An encoding that is
/// marked or given is turned into UTF-8; other bytes pass, to be decoded cell by cell.
pub(crate) struct Lines {
    inner: Box<dyn Read>,
    after_return: bool,
    finished: bool,
    /// Bytes that may still be read. The caller renews it at each row, to bound a row's size.
    pub(crate) allowance: usize,
}

impl Lines {
    pub(crate) fn new(
        file: impl Read + 'static,
        given: Option<&'static Encoding>,
        allowance: usize,
    ) -> io::Result<Self> {
        let mut file = BufReader::with_capacity(BUFFER, file);
        let inner: Box<dyn Read> = match marked_encoding(file.fill_buf()?).or(given) {
            Some(encoding) if encoding != UTF_8 => Box::new(
                DecodeReaderBytesBuilder::new()
                    .encoding(Some(encoding))
                    .strip_bom(true)
                    .build(file),
            ),
            // The CSV parser drops a UTF-8 byte-order mark itself.
            _ => Box::new(file),
        };
        Ok(Self { inner, after_return: false, finished: false, allowance })
    }

    /// Turns `\r\n` and `\r` into `\n` in place, and returns the new length.
    fn unify(&mut self, bytes: &mut [u8]) -> usize {
        let mut from = usize::from(self.after_return && bytes[0] == b'\n');
        self.after_return = bytes[bytes.len() - 1] == b'\r';
        let mut length = 0;
        while let Some(run) = memchr::memchr(b'\r', &bytes[from..]) {
            bytes.copy_within(from..from + run, length);
            bytes[length + run] = b'\n';
            length += run + 1;
            from += run + 1;
            from += usize::from(bytes.get(from) == Some(&b'\n'));
        }
        bytes.copy_within(from.., length);
        length + bytes.len() - from
    }
}

impl Read for Lines {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.finished && !buffer.is_empty() {
            let count = self.inner.read(buffer)?;
            if count == 0 {
                (self.finished, buffer[0]) = (true, b'\n');
                return Ok(1);
            }
            self.allowance =
                self.allowance.checked_sub(count).ok_or(io::ErrorKind::FileTooLarge)?;
            let length = self.unify(&mut buffer[..count]);
            if length > 0 {
                return Ok(length);
            }
        }
        Ok(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn line_ends_are_unified_wherever_a_read_splits_them() {
        for size in 1..8 {
            let mut lines = Lines::new(&b"a\r\nbc\r\r\nd\re\n\r\nf"[..], None, 100).unwrap();
            let (mut all, mut buffer) = (Vec::<u8>::new(), vec![0; size]);
            while let count @ 1.. = lines.read(&mut buffer).unwrap() {
                all.extend(&buffer[..count]);
            }
            assert_eq!(all, b"a\nbc\n\nd\ne\n\nf\n");
        }
    }
}
