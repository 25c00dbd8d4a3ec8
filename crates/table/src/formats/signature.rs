//! What a file's first bytes say that it is.

use std::io::{self, Read};

use crate::Error;
use crate::formats::text::{decode, marked_encoding};

pub(super) enum Signature {
    Text,
    Stata,
    Spss,
    /// Microsoft's compound file, which holds an xls workbook or an encrypted later one.
    Compound,
    Gzip,
    Zip,
}

/// An offset, the bytes there, and the name of the format.
type Mark = (usize, &'static [u8], &'static str);

const PACKED: [Mark; 7] = [
    (0, b"7z\xbc\xaf\x27\x1c", "a 7z archive"),
    (0, b"Rar!\x1a\x07", "a RAR archive"),
    (257, b"ustar\0", "a tar archive"),
    (257, b"ustar  \0", "a tar archive"),
    (0, b"\xfd7zXZ\0", "compressed with xz"),
    (4, b"1AY&SY", "compressed with bzip2"),
    (0, b"\x28\xb5\x2f\xfd", "compressed with zstd"),
];

const FOREIGN: [Mark; 20] = [
    (0, b"PAR1\x15", "a Parquet file"),
    (0, b"ARROW1\0", "a Feather (Arrow) file"),
    (0, b"FEA1\0", "a Feather file"),
    (0, b"X\n\0\0\0", "an R data file (RDS)"),
    (0, b"RDX2\n", "an R data file (RData)"),
    (0, b"RDX3\n", "an R data file (RData)"),
    (12, b"\xc2\xea\x81\x60", "a SAS data set"),
    (0, b"HEADER RECORD*******LIB", "a SAS transport file"),
    (46, b"SPSS PORT FILE", "an SPSS portable file"),
    (0, b"SQLite format 3\0", "an SQLite database"),
    (4, b"Standard Jet DB", "an Access database"),
    (4, b"Standard ACE DB", "an Access database"),
    (0, b"\x89HDF\r\n", "an HDF5 file"),
    (0, b"MATLAB 5.0 MAT", "a MATLAB file"),
    (0, b"%PDF-", "a PDF document"),
    (0, b"{\\rtf", "an RTF document"),
    (0, b"\x89PNG", "a PNG image"),
    (0, b"\xff\xd8\xff", "a JPEG image"),
    (0, b"\xff\xfe\0\0", "UTF-32 text"),
    (0, b"\0\0\xfe\xff", "UTF-32 text"),
];

impl Signature {
    /// An error names a format that is not read.
    pub(super) fn of(start: &[u8]) -> Result<Self, Error> {
        match start {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Ok(Self::Zip),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Ok(Self::Compound),
            [0x1f, 0x8b, ..] => Ok(Self::Gzip),
            [b'$', b'F', b'L', b'2' | b'3', ..] => Ok(Self::Spss),
            // Before Stata 13: the release, the byte order and the file type.
            [102..=115, 0..=2, 1, ..] => Ok(Self::Stata),
            _ if start.starts_with(b"<stata_dta>") => Ok(Self::Stata),
            _ => refusal(start).map_or(Ok(Self::Text), Err),
        }
    }
}

/// Enough bytes to tell the format by.
pub(super) fn start_of(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    stream.take(1024).read_to_end(&mut start)?;
    Ok(start)
}

pub(super) fn packed(format: &'static str) -> Error {
    Error::Closed { format, remedy: "unpack it, and give the table inside" }
}

pub(super) fn locked(format: &'static str) -> Error {
    Error::Closed { format, remedy: "save a copy without the password" }
}

fn refusal(start: &[u8]) -> Option<Error> {
    let has =
        |offset, bytes| start.get(offset..).is_some_and(|rest: &[u8]| rest.starts_with(bytes));
    let among = |marks: &[Mark]| marks.iter().find(|mark| has(mark.0, mark.1)).map(|mark| mark.2);
    if has(8, b"ENCRYPTEDSAV") {
        return Some(locked("a password-protected SPSS file"));
    }
    let binary = start.contains(&0) && marked_encoding(start).is_none();
    let foreign = among(&FOREIGN).or_else(|| markup(start)).or(binary.then_some("not a text file"));
    among(&PACKED).map(packed).or(foreign.map(Error::Unsupported))
}

/// Text that is no table. Many web sites export HTML or XML under a name that ends in `.xls`.
fn markup(start: &[u8]) -> Option<&'static str> {
    let text: String = decode(start).to_lowercase().split_whitespace().collect();
    let text = text.trim_start_matches('\u{feff}');
    let opens = |openings: &[&str]| openings.iter().any(|opening| text.starts_with(opening));
    let html = ["<!doctypehtml", "<html", "<table", "<head>", "<meta", "<style", "mime-version:"];
    if opens(&html) {
        Some("a web page (HTML), which a spreadsheet can open")
    } else if opens(&["<?xml"]) {
        Some("an XML document")
    } else if opens(&["{\"", "[{", "[[", "[\""]) {
        Some("JSON")
    } else {
        None
    }
}
