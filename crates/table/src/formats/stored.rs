//! Bytes on disk, which can be read again.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use super::limits::{STREAM, too_large};
use super::signature::{Signature, start_of};
use crate::Error;

#[derive(Debug)]
pub(crate) enum Stored {
    InPlace(PathBuf),
    /// A survey is personal data, so its copy is a file that the system itself removes when the
    /// program ends, even by being killed. Such a file cannot be opened a second time.
    Temporary(Arc<Mutex<File>>),
}

impl Stored {
    /// Copies a stream, unless its first bytes show that it cannot be read.
    pub(crate) fn copy(mut stream: impl Read, what: &'static str) -> Result<Self, Error> {
        let start = start_of(&mut stream)?;
        Signature::of(&start)?;
        Self::copy_any(start.chain(stream), what)
    }

    /// Copies a stream, whatever it holds.
    pub(super) fn copy_any(stream: impl Read, what: &'static str) -> Result<Self, Error> {
        Self::written_by(|copy| match io::copy(&mut stream.take(STREAM), copy)? {
            STREAM => Err(too_large(what, STREAM)),
            _ => Ok(()),
        })
    }

    pub(super) fn written_by(
        write: impl FnOnce(&mut File) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let mut file = tempfile::tempfile()?;
        write(&mut file)?;
        Ok(Self::Temporary(Arc::new(file.into())))
    }

    pub(crate) fn open(&self) -> Result<Handle, Error> {
        let file = match self {
            Self::InPlace(path) => Arc::new(File::open(path)?.into()),
            Self::Temporary(copy) => Arc::clone(copy),
        };
        Ok(Handle { file, position: 0 })
    }

    pub(super) fn size(&self) -> Result<u64, Error> {
        Ok(self.open()?.seek(SeekFrom::End(0))?)
    }
}

/// A reader with a position of its own, since one scan may start another.
pub(crate) struct Handle {
    file: Arc<Mutex<File>>,
    position: u64,
}

impl Handle {
    fn in_position<T>(&self, act: impl FnOnce(&mut File) -> io::Result<T>) -> io::Result<T> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.position))?;
        act(&mut file)
    }
}

impl Read for Handle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.in_position(|file| file.read(buffer))?;
        self.position += count as u64;
        #[cfg(test)]
        BYTES_READ.set(BYTES_READ.get() + count);
        Ok(count)
    }
}

impl Seek for Handle {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.in_position(|file| file.seek(to))?;
        Ok(self.position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}

#[cfg(test)]
thread_local! {
    /// A count of work, by which the tests guard speed.
    pub(super) static BYTES_READ: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}
