//! Bytes on disk, which can be read again.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use tempfile::NamedTempFile;

use super::limits::{STREAM, too_large};
use super::signature::{Signature, start_of};
use crate::Error;

#[derive(Debug)]
pub(crate) enum Stored {
    InPlace(PathBuf),
    Temporary(NamedTempFile),
}

impl Stored {
    /// Copies a stream, unless its first bytes show that it cannot be read.
    pub(crate) fn copy(mut stream: impl Read, what: &'static str) -> Result<Self, Error> {
        let start = start_of(&mut stream)?;
        Signature::of(&start)?;
        let mut copy = NamedTempFile::new()?;
        if io::copy(&mut start.chain(stream).take(STREAM), &mut copy)? == STREAM {
            return Err(too_large(what, STREAM));
        }
        Ok(Self::Temporary(copy))
    }

    /// A handle with a position of its own, since one scan may start another.
    pub(crate) fn open(&self) -> Result<File, Error> {
        Ok(match self {
            Self::InPlace(path) => File::open(path)?,
            Self::Temporary(copy) => copy.reopen()?,
        })
    }

    pub(super) fn size(&self) -> Result<u64, Error> {
        Ok(self.open()?.metadata()?.len())
    }
}
