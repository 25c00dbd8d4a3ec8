//! The cases of an SPSS file, with any compression undone.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek, SeekFrom, Take};

use flate2::{Decompress, FlushDecompress, Status};

use super::dictionary::{Compression, Dictionary, Slot};
use crate::formats::limits::{STREAM, too_large};
use crate::formats::stored::Handle;

pub(super) struct Cases<'a> {
    dictionary: &'a Dictionary,
    input: BufReader<Box<dyn Read>>,
    case: Vec<Slot>,
    /// How many cases are still to come, if the file says.
    left: Option<u64>,
    /// Bytecode comes in groups of eight, each followed by the slots that it could not compress.
    codes: std::array::IntoIter<u8, 8>,
}

impl<'a> Cases<'a> {
    pub(super) fn new(mut file: Handle, dictionary: &'a Dictionary) -> io::Result<Self> {
        file.seek(SeekFrom::Start(dictionary.offset))?;
        let input: Box<dyn Read> = match dictionary.compression {
            Compression::None | Compression::Bytecode => Box::new(file),
            Compression::Zlib => {
                // The blocks lie between this header and a trailer, whose offset is its second field.
                let mut header = [[0; 8]; 3];
                file.read_exact(header.as_flattened_mut())?;
                let end = u64::from_le_bytes(dictionary.order.little(header[1]));
                let length = end.saturating_sub(file.stream_position()?);
                let packed = BufReader::new(file.take(length));
                Box::new(Blocks { packed, block: Decompress::new(true), unpacked: 0 })
            }
        };
        let (input, case) =
            (BufReader::with_capacity(1 << 16, input), vec![[0; 8]; dictionary.slots]);
        Ok(Self { dictionary, input, case, left: dictionary.cases, codes: [0; 8].into_iter() })
    }

    pub(super) fn next(&mut self) -> io::Result<Option<&[Slot]>> {
        if self.left == Some(0) {
            return Ok(None);
        }
        for index in 0..self.case.len() {
            self.case[index] = match self.slot()? {
                Some(slot) => slot,
                None if index == 0 && self.left.is_none() => return Ok(None),
                None => return Err(ErrorKind::UnexpectedEof.into()),
            };
        }
        self.left = self.left.map(|left| left - 1);
        Ok(Some(&self.case))
    }

    fn slot(&mut self) -> io::Result<Option<Slot>> {
        let Dictionary { compression, order, bias, .. } = *self.dictionary;
        if matches!(compression, Compression::None) {
            return self.stored_slot();
        }
        loop {
            match self.codes.next() {
                None => match self.stored_slot()? {
                    Some(codes) => self.codes = codes.into_iter(),
                    None => return Ok(None),
                },
                Some(0) => {}
                Some(code @ 1..=251) => return Ok(Some(order.slot(f64::from(code) - bias))),
                Some(252) => return Ok(None),
                Some(253) => {
                    return self.stored_slot()?.ok_or(ErrorKind::UnexpectedEof.into()).map(Some);
                }
                Some(254) => return Ok(Some([b' '; 8])),
                Some(255) => return Ok(Some(order.slot(f64::MIN))),
            }
        }
    }

    fn stored_slot(&mut self) -> io::Result<Option<Slot>> {
        if self.input.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let mut slot = [0; 8];
        self.input.read_exact(&mut slot).map(|()| Some(slot))
    }
}

/// Zlib streams that follow one another, read as one.
struct Blocks {
    packed: BufReader<Take<Handle>>,
    block: Decompress,
    unpacked: u64,
}

impl Read for Blocks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (input, taken, given) =
                (self.packed.fill_buf()?, self.block.total_in(), self.block.total_out());
            if input.is_empty() && taken == 0 {
                return Ok(0);
            }
            let status = self.block.decompress(input, buffer, FlushDecompress::None)?;
            let (taken, given) = (self.block.total_in() - taken, self.block.total_out() - given);
            self.packed.consume(taken as usize);
            self.unpacked += given;
            match status {
                _ if self.unpacked > STREAM => {
                    return Err(io::Error::other(too_large("the unpacked table", STREAM)));
                }
                Status::StreamEnd => self.block.reset(true),
                _ if taken == 0 && given == 0 => return Err(ErrorKind::UnexpectedEof.into()),
                Status::Ok | Status::BufError => {}
            }
            if given > 0 {
                return Ok(given as usize);
            }
        }
    }
}
