//! Bounds on what a file unpacks to. Sizes are counted as they are met, since declared ones may lie.

use std::hint::black_box;
use std::io;

use crate::Error;
use crate::formats::RawRow;

/// The most that is unpacked or taken from a pipe. It passes through, or goes to disk.
pub(super) const STREAM: u64 = 4096 << 20;
/// The text of one row.
pub(super) const ROW: u64 = 4 << 20;
/// What a string or a like item costs beyond its text: its handle and the allocator's rounding.
pub(super) const ITEM: u64 = 40;

pub(super) fn too_large(what: &'static str, limit: u64) -> Error {
    Error::TooLarge { what, megabytes: limit >> 20 }
}

/// Many cells can show one long shared string or label.
pub(super) fn check_row(raw: &RawRow) -> Result<(), Error> {
    if raw.cells.as_slice().len() as u64 > ROW { Err(too_large("a row", ROW)) } else { Ok(()) }
}

/// No edition of Stata allows more than 120,000.
pub(super) fn check_stata_variables(count: u64) -> io::Result<()> {
    let too_many = || io::Error::other("it declares more variables than Stata allows");
    (count <= 120_000).then_some(()).ok_or_else(too_many)
}

/// An account of what must be held whole, such as a workbook's shared strings.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Memory {
    limit: u64,
    needed: u64,
}

impl Memory {
    /// Serial numbers as text, which pack best of all real data, need 40 times their packed size.
    const EXPANSION: u64 = 100;
    const LEAST: u64 = 128 << 20;
    const MOST: u64 = 2048 << 20;

    pub(super) fn for_file(size: u64) -> Self {
        Self {
            limit: size.saturating_mul(Self::EXPANSION).clamp(Self::LEAST, Self::MOST),
            needed: 0,
        }
    }

    pub(super) fn charge(&mut self, bytes: u64) -> Result<(), Error> {
        self.needed = self.needed.saturating_add(bytes);
        if self.needed > self.limit {
            return Err(too_large("what the file unpacks into memory", self.limit));
        }
        Ok(())
    }

    /// Asks the system for what has been charged. A refusal here is an error, where one inside a
    /// library would abort the program.
    pub(super) fn check_available(&self) -> Result<(), Error> {
        let mut trial = Vec::<u8>::new();
        let granted = trial.try_reserve_exact(self.needed as usize);
        black_box(&trial);
        granted.map_err(|_| Error::OutOfMemory { megabytes: self.needed >> 20 })
    }
}
