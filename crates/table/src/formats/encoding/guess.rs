//! The encoding that a table's text suggests.

use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::western::Look;
use crate::error::excerpt;

/// The search for evidence ends after so many rows from the first that is not UTF-8,
const ROWS: usize = 10_000;
/// or with so many bytes of it.
const BYTES: usize = 1 << 15;
/// The detector knows how often letters follow one another, which a few names do not show. With
/// fewer distinct cells than this, it is not asked about text that is spelt as Western text is.
const AMPLE: usize = 100;

#[derive(Debug)]
pub(crate) struct Guess {
    pub(super) encoding: &'static Encoding,
    /// A cell as it was read, unless the guess is safe.
    pub(super) doubtful: Option<String>,
}

#[derive(Default)]
pub(crate) struct Evidence {
    /// The distinct cells that are not UTF-8, cut ones included.
    cells: BTreeSet<Vec<u8>>,
    bytes: usize,
    rows: usize,
    /// The first bytes of the characters that were met in UTF-8.
    leads: BTreeSet<u8>,
}

impl Evidence {
    /// Returns whether more is wanted.
    pub(crate) fn add_row<'a>(&mut self, cells: impl Iterator<Item = &'a [u8]>) -> bool {
        for cell in cells.filter(|cell| !cell.is_ascii()) {
            let whole = str::from_utf8(cell).ok();
            let text = whole.or_else(|| before_cut(cell)).unwrap_or_default();
            self.leads.extend(text.bytes().filter(|&byte| byte >= 0xc0));
            if whole.is_none() && !self.cells.contains(cell) {
                self.bytes += cell.len();
                self.cells.insert(cell.to_vec());
            }
        }
        self.rows += usize::from(self.bytes > 0);
        self.rows < ROWS && self.bytes < BYTES
    }

    /// The likeliest encoding, for a file that has `stated` one or none.
    pub(crate) fn judge(mut self, stated: Option<&'static Encoding>) -> Guess {
        if stated == Some(UTF_8) {
            // Those of accented Latin letters. As Â to Å, they seldom end a word.
            self.leads.extend(0xc2..=0xc5);
        }
        let safe = |encoding| Guess { encoding, doubtful: None };
        // The last byte of "Lomé" in Windows-1252 could also begin a Chinese character in UTF-8. So
        // after plain letters, it counts as cut only if the table has other such characters.
        self.cells.retain(|cell| {
            before_cut(cell)
                .is_none_or(|start| start.is_ascii() && !self.leads.contains(&cell[start.len()]))
        });
        let read = |encoding: &'static Encoding, cell: &[u8]| {
            encoding.decode_without_bom_handling(cell).0.into_owned()
        };
        let looks = self.cells.iter().map(|cell| (Look::of(&read(WINDOWS_1252, cell)), cell));
        let Some((look, oddest)) = looks.rev().max_by_key(|&(look, _)| look) else {
            return safe(UTF_8);
        };
        if look == Look::Western && self.cells.len() < AMPLE {
            return safe(WINDOWS_1252);
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        for cell in &self.cells {
            detector.feed(cell, false);
            detector.feed(b"\n", false);
        }
        let encoding = detector.guess(None, Utf8Detection::Deny);
        let differs = |cell: &&Vec<u8>| read(encoding, cell) != read(WINDOWS_1252, cell);
        let example = std::iter::once(oddest).chain(&self.cells).find(differs);
        match example.or((look == Look::Garbled).then_some(oddest)) {
            Some(cell) => Guess { encoding, doubtful: Some(excerpt(&read(encoding, cell))) },
            None => safe(WINDOWS_1252),
        }
    }
}

/// The whole characters of UTF-8 that ends inside one, as when a field's width has cut it.
pub(super) fn before_cut(bytes: &[u8]) -> Option<&str> {
    let fault = str::from_utf8(bytes).err().filter(|fault| fault.error_len().is_none())?;
    str::from_utf8(&bytes[..fault.valid_up_to()]).ok()
}
