//! Rows with one id, which are one record.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::error::excerpt;
use crate::row::Key;
use crate::{Error, Row};

/// What its id makes of a row.
#[derive(PartialEq)]
pub(crate) enum Standing {
    First,
    Repeat,
    /// A part of its id is blank or NA, so it may be anyone's.
    Unknown,
}

/// Every id so far, with what its first row holds.
#[derive(Default)]
pub(crate) struct Ids<'a> {
    columns: &'a [usize],
    /// The columns that are read as text.
    labels: &'a [usize],
    /// Each id's place among `rows`.
    places: Numbering,
    rows: Vec<u64>,
    /// For each of `rows`, the bits of its numbers, and then a number for each of its labels.
    contents: Vec<u64>,
    label_numbers: Numbering,
    key: Key,
}

impl<'a> Ids<'a> {
    /// `None` if no `columns` make an id.
    pub(crate) fn new(columns: &'a [usize], labels: &'a [usize]) -> Option<Self> {
        (!columns.is_empty()).then(|| Self { columns, labels, ..Self::default() })
    }

    /// Refuses a row that differs from the first with its id, in any column that is read.
    pub(crate) fn place(&mut self, row: &Row<'_>) -> Result<Standing, Error> {
        let parts = || self.columns.iter().map(|&column| row.label_at(column));
        if parts().any(|part| part.is_missing()) {
            return Ok(Standing::Unknown);
        }
        let place = self.places.number(self.key.of(parts()));
        let start = self.contents.len();
        // Adding 0 makes -0 the same as 0.
        let bits = |value: &f64| if value.is_nan() { u64::MAX } else { (value + 0.0).to_bits() };
        self.contents.extend(row.unscaled.iter().map(bits));
        for &column in self.labels {
            let label = self.key.of([row.label_at(column)]);
            self.contents.push(self.label_numbers.number(label) as u64);
        }
        if place == self.rows.len() {
            self.rows.push(row.number());
            return Ok(Standing::First);
        }
        let (earlier, these) = self.contents.split_at(start);
        let mut pairs = earlier[place * these.len()..].iter().zip(these);
        let mut columns = row.header.columns.iter().chain(self.labels);
        if let Some(&column) = pairs.position(|(a, b)| a != b).and_then(|index| columns.nth(index))
        {
            let id = Vec::from_iter(parts().map(|part| excerpt(part.as_str()))).join(" ");
            let column = row.header.names[column].clone();
            return Err(Error::Disagreement {
                row: row.number(),
                earlier: self.rows[place],
                id,
                column,
            });
        }
        self.contents.truncate(start);
        Ok(Standing::Repeat)
    }
}

/// Numbers keys from 0 as they first appear. They share one buffer, since there may be millions.
#[derive(Default)]
struct Numbering {
    bytes: Vec<u8>,
    /// Where each key ends.
    ends: Vec<usize>,
    numbers: HashTable<usize>,
    hasher: RandomState,
}

impl Numbering {
    fn number(&mut self, key: &[u8]) -> usize {
        let Self { bytes, ends, numbers, hasher } = self;
        let stored = |&number: &usize| {
            &bytes[number.checked_sub(1).map_or(0, |before| ends[before])..ends[number]]
        };
        let (hash, next) = (hasher.hash_one(key), ends.len());
        let entry = numbers.entry(hash, |it| stored(it) == key, |it| hasher.hash_one(stored(it)));
        let number = *entry.or_insert(next).get();
        if number == next {
            bytes.extend(key);
            ends.push(bytes.len());
        }
        number
    }
}
