//! Formats 120 and 121, which are 118 and 119 with one more type of variable: an alias, whose values
//! are in another dataset. The library knows only the earlier two.

use std::io::{self, BufReader, Read};

use crate::Error;
use crate::formats::limits::check_stata_variables;
use crate::formats::signature::start_of;
use crate::formats::stored::Stored;

const OPENING: &[u8] = b"<stata_dta><header><release>";
const ALIAS: u64 = 65_525;

/// The same dataset in the earlier format, without its aliases. Any other file is left as it is.
pub(super) fn removed(file: Stored) -> Result<Stored, Error> {
    let start = start_of(file.open()?)?;
    let (release, count_width) = match start.strip_prefix(OPENING) {
        Some([b'1', b'2', b'0', ..]) => (b"118", 2),
        Some([b'1', b'2', b'1', ..]) => (b"119", 4),
        _ => return Ok(file),
    };
    let input = BufReader::new(file.open()?);
    let mut front = Front { input, output: Vec::new(), taken: 0, is_big_endian: false };
    front.rewrite(release, count_width).map_err(|cause| Error::damaged("Stata file", &cause))?;
    // The later sections are found by the map, so they stay where they were.
    front.output.resize(front.taken, 0);
    Stored::copy_any(front.output.chain(front.input), "the dataset")
}

/// The header, the map and the descriptions of the variables, on their way from `input` to `output`.
struct Front<R> {
    input: R,
    output: Vec<u8>,
    taken: usize,
    is_big_endian: bool,
}

impl<R: Read> Front<R> {
    fn rewrite(&mut self, release: &[u8], count_width: usize) -> io::Result<()> {
        self.copy(OPENING.len())?;
        self.take(release.len())?;
        self.output.extend(release);
        self.pass("</release><byteorder>")?;
        self.is_big_endian = self.copy(3)? == b"MSF";
        self.pass("</byteorder><K>")?;
        let count_at = self.output.len();
        let count = self.number(count_width)?;
        check_stata_variables(count)?;
        self.pass("</K><N>")?;
        let observations = self.number(8)?;
        for (tags, length_width) in [("</N><label>", 2), ("</label><timestamp>", 1)] {
            self.pass(tags)?;
            let length = self.number(length_width)?;
            self.copy(length as usize)?;
        }
        self.pass("</timestamp></header><map>")?;
        let map = (0..14).map(|_| self.number(8)).collect::<io::Result<Vec<_>>>()?;

        self.pass("</map><variable_types>")?;
        let mut types = Vec::new();
        for _ in 0..count {
            types.push(self.number(2)?);
            if types.last() == Some(&ALIAS) {
                self.output.truncate(self.output.len() - 2);
            }
        }
        // The map's tenth and eleventh entries bound the observations.
        let length = map[10].saturating_sub(map[9]).checked_sub("<data></data>".len() as u64);
        if length != observations.checked_mul(types.iter().copied().map(width).sum()) {
            return Err(io::Error::other("its observations do not fit its variables"));
        }
        let kept = types.iter().filter(|&&kind| kind != ALIAS).count();
        let field = &mut self.output[count_at..][..count_width];
        field.copy_from_slice(&kept.to_le_bytes()[..count_width]);
        if self.is_big_endian {
            field.reverse();
        }

        self.list("</variable_types><varnames>", 129, &types)?;
        // The sort order names variables by their positions, and is not needed.
        self.pass("</varnames><sortlist>")?;
        self.take((types.len() + 1) * count_width)?;
        self.output.resize(self.output.len() + (kept + 1) * count_width, 0);
        self.list("</sortlist><formats>", 57, &types)?;
        self.list("</formats><value_label_names>", 129, &types)?;
        self.list("</value_label_names><variable_labels>", 321, &types)?;
        self.pass("</variable_labels>")
    }

    /// Copies `tags`, and then an entry of `length` bytes for each variable that is no alias.
    fn list(&mut self, tags: &str, length: usize, types: &[u64]) -> io::Result<()> {
        self.pass(tags)?;
        for &kind in types {
            if kind == ALIAS { self.take(length) } else { self.copy(length) }?;
        }
        Ok(())
    }

    fn pass(&mut self, tags: &str) -> io::Result<()> {
        if self.copy(tags.len())? == tags.as_bytes() {
            Ok(())
        } else {
            Err(io::Error::other(format!("it lacks {tags}")))
        }
    }

    fn number(&mut self, width: usize) -> io::Result<u64> {
        let mut bytes = self.copy(width)?;
        if !self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    fn copy(&mut self, length: usize) -> io::Result<Vec<u8>> {
        self.take(length).inspect(|bytes| self.output.extend(bytes))
    }

    fn take(&mut self, length: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; length];
        self.taken += length;
        self.input.read_exact(&mut bytes).map(|()| bytes)
    }
}

/// The bytes that a variable of this type takes in each observation.
fn width(kind: u64) -> u64 {
    match kind {
        ALIAS => 0,
        // A strL and a double; a float and a long; an int; a byte.
        32_768 | 65_526 => 8,
        65_527 | 65_528 => 4,
        65_529 => 2,
        65_530 => 1,
        length_of_string => length_of_string,
    }
}
