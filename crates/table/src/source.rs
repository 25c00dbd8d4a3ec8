//! A file that can be read from its start as often as needed, under each of its possible layouts.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::NamedTempFile;

use crate::record::Record;
use crate::text::marked_encoding;
use crate::{Error, delimited, workbook};

/// The most that is taken from a pipe, which has to be copied to disk.
const PIPE_MEGABYTES: u64 = 4096;

/// One way to see rows in a file.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Layout {
    Delimited(u8),
    Sheet(String),
}

/// A table's bytes.
#[derive(Debug, Clone)]
pub struct Source {
    path: PathBuf,
    is_workbook: bool,
    /// Keeps the copy of a pipe alive.
    _copy: Option<Arc<NamedTempFile>>,
}

impl Source {
    /// A file where it lies, or a copy of what a pipe holds.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut file = File::open(path)?;
        if !file.metadata()?.is_file() {
            return Self::copy(file);
        }
        let is_workbook = is_workbook(&start_of(&mut file)?)?;
        Ok(Self { path: path.to_owned(), is_workbook, _copy: None })
    }

    /// A copy of all that `stream` holds.
    pub fn copy(mut stream: impl Read) -> Result<Self, Error> {
        let start = start_of(&mut stream)?;
        let is_workbook = is_workbook(&start)?;
        let mut copy = NamedTempFile::new()?;
        if io::copy(&mut start.chain(stream).take(PIPE_MEGABYTES << 20), &mut copy)?
            == PIPE_MEGABYTES << 20
        {
            return Err(Error::TooLarge { what: "the piped input", megabytes: PIPE_MEGABYTES });
        }
        Ok(Self { path: copy.path().to_owned(), is_workbook, _copy: Some(Arc::new(copy)) })
    }

    pub(crate) fn layouts(&self) -> Result<Vec<Layout>, Error> {
        if self.is_workbook {
            return Ok(workbook::sheet_names(&self.path)?.into_iter().map(Layout::Sheet).collect());
        }
        Ok(delimited::DELIMITERS.map(Layout::Delimited).to_vec())
    }

    /// Visits each row that holds something, for as long as `visit` returns true.
    pub(crate) fn scan<E: From<Error>>(
        &self,
        layout: &Layout,
        mut visit: impl FnMut(&Record) -> Result<bool, E>,
    ) -> Result<(), E> {
        let visit = |record: &Record| if record.is_empty() { Ok(true) } else { visit(record) };
        match layout {
            Layout::Delimited(delimiter) => {
                delimited::scan(File::open(&self.path).map_err(Error::Io)?, *delimiter, visit)
            }
            Layout::Sheet(name) => workbook::scan(&self.path, name, visit),
        }
    }
}

/// Enough bytes to tell the format by.
fn start_of(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    stream.take(1024).read_to_end(&mut start)?;
    Ok(start)
}

/// Judges by content, since names often lie.
fn is_workbook(start: &[u8]) -> Result<bool, Error> {
    match start {
        [b'P', b'K', 3, 4, ..] => Ok(true),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Err(Error::Unsupported("an old .xls or a password-protected workbook"))
        }
        [0x1f, 0x8b, ..] => Err(Error::Unsupported("a compressed file")),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err(Error::Unsupported("UTF-32 text")),
        _ if start.contains(&0) && marked_encoding(start).is_none() => {
            Err(Error::Unsupported("not a text file"))
        }
        _ => Ok(false),
    }
}
