//! SPSS's `.sav` and `.zsav` files, as GNU PSPP's "System File Format" describes them. Cases are
//! streamed.
//!
//! No library is used: `ambers` brings Arrow, holds a compressed file whole and allocates whatever
//! size a file declares, and `pspp` is under the GPL.

mod cases;
mod dictionary;

use std::io::{self, BufReader};

use self::cases::Cases;
use self::dictionary::{Dictionary, Slot, Variable, unpadded};
use super::calendar::{self, DAY};
use super::limits::check_row;
use super::stored::Stored;
use crate::Error;
use crate::formats::{Kind, RawRow, Visit};

/// SPSS counts from 14 October 1582: this many seconds since 1970.
const EPOCH: f64 = -141_428.0 * DAY;
/// The codes of print formats for dates, from DATE to YMDHMS.
const DATES: [u8; 10] = [20, 22, 23, 24, 28, 29, 30, 38, 39, 41];
/// Those of TIME, DTIME and MTIME.
const TIMES: [u8; 3] = [21, 25, 40];

#[derive(Debug)]
pub(crate) struct Spss {
    file: Stored,
    pub(crate) dictionary: Dictionary,
}

fn damaged(error: io::Error) -> Error {
    Error::damaged("SPSS file", &error)
}

impl Spss {
    pub(super) fn open(file: Stored) -> Result<Self, Error> {
        let dictionary = Dictionary::read(BufReader::new(file.open()?)).map_err(damaged)?;
        Ok(Self { file, dictionary })
    }

    pub(crate) fn scan(&self, mut raw: RawRow, visit: Visit<'_>) -> Result<(), Error> {
        let dictionary = &self.dictionary;
        let mut cases = Cases::new(self.file.open()?, dictionary).map_err(damaged)?;
        for variable in &dictionary.variables {
            raw.push(Kind::Text, unpadded(&variable.name));
        }
        while visit(&raw) {
            let Some(case) = cases.next().map_err(damaged)? else { break };
            raw.start(raw.row + 1);
            for variable in &dictionary.variables {
                let slots = &case[variable.slots.clone()];
                if variable.is_text {
                    self.push_text(&mut raw, variable, slots);
                } else {
                    self.push_number(&mut raw, variable, slots[0]);
                }
            }
            check_row(&raw)?;
        }
        Ok(())
    }

    fn push_number(&self, raw: &mut RawRow, variable: &Variable, slot: Slot) {
        let number = |slot| self.dictionary.order.number(slot);
        let (value, label) = (number(slot), self.dictionary.label(variable, slot));
        let missing = variable
            .missing
            .iter()
            .any(|&[low, high]| (number(low)..=number(high)).contains(&value));
        if value == f64::MIN {
            raw.push(Kind::Missing, label.unwrap_or_default());
        } else if missing {
            raw.push_coded(Kind::Missing, label.unwrap_or_default(), value.to_string());
        } else if DATES.contains(&variable.format) {
            raw.push(Kind::Text, calendar::date(EPOCH + value));
        } else if TIMES.contains(&variable.format) {
            raw.push(Kind::Text, calendar::clock(value));
        } else {
            raw.push_number(value, label);
        }
    }

    fn push_text(&self, raw: &mut RawRow, variable: &Variable, slots: &[Slot]) {
        // A string is stored in segments of 256 bytes, of which the last is padding.
        let segments = slots.as_flattened().chunks(256);
        let bytes: Vec<u8> = segments.flat_map(|bytes| bytes.iter().take(255)).copied().collect();
        let text = unpadded(&bytes);
        let label = self.dictionary.label(variable, slots[0]);
        if variable.missing.iter().any(|[code, _]| unpadded(code) == text) {
            raw.push_coded(Kind::Missing, label.unwrap_or_default(), text);
        } else if let Some(label) = label {
            raw.push_coded(Kind::Text, label, text);
        } else {
            raw.push(Kind::Text, text);
        }
    }
}
