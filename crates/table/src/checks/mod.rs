//! Rows whose numbers can be read, but should be doubted: totals, moved cells, codes like 9999, and
//! households that stand in several rows.

mod labelled;
mod repeats;
mod shift;
mod totals;
mod undeclared;

use self::labelled::Labelled;
use self::repeats::Repeats;
use self::shift::Shifts;
use self::totals::Totals;
use self::undeclared::Undeclared;
use crate::formats::{Kind, RawRow};
use crate::layout::Header;
use crate::{Doubt, Error};

/// The ways in which a row of good numbers may still not be a record.
pub(crate) struct Checks<'a> {
    header: &'a Header,
    pub(crate) totals: Totals,
    pub(crate) shifts: Shifts<'a>,
    repeats: Option<Repeats>,
    /// One of each for each column that is read.
    codes: Vec<Undeclared>,
    labels: Vec<Labelled>,
    counted: u64,
}

impl<'a> Checks<'a> {
    pub(crate) fn new(header: &'a Header, doubts_repeats: bool) -> Self {
        Self {
            header,
            totals: Totals::new(header),
            shifts: Shifts::new(header),
            repeats: doubts_repeats.then(|| Repeats::new(header)),
            codes: header.columns.iter().map(|_| Undeclared::new()).collect(),
            labels: header.columns.iter().map(|_| Labelled::default()).collect(),
            counted: 0,
        }
    }

    /// Takes a row that is counted. `confirmed` says that the user vouches for it.
    #[inline(always)]
    pub(crate) fn watch(&mut self, raw: &RawRow, values: &[f64], confirmed: bool) {
        self.counted += 1;
        self.totals.watch(raw, values, !confirmed);
        if !confirmed {
            self.shifts.watch(raw);
        }
        if let Some(repeats) = &mut self.repeats {
            repeats.watch(raw, values, confirmed);
        }
        for (codes, &value) in self.codes.iter_mut().zip(values) {
            codes.watch(raw.row, value, confirmed);
        }
        if !raw.kinds.is_empty() {
            for (labels, &column) in self.labels.iter_mut().zip(&self.header.columns) {
                if let Kind::Labelled(code) = raw.kind(column) {
                    labels.watch(raw, column, code, confirmed);
                }
            }
        }
    }

    pub(crate) fn finish(self) -> Result<Vec<Doubt>, Error> {
        let header = self.header;
        let mut doubts = header.doubts.clone();
        doubts.extend(self.totals.finish()?);
        doubts.extend(self.shifts.doubts());
        doubts.extend(self.repeats.and_then(|repeats| repeats.doubt(header)));
        for ((codes, labels), &column) in self.codes.iter().zip(&self.labels).zip(&header.columns) {
            doubts.extend(labels.doubts(&header.names[column], self.counted));
            doubts.extend(codes.doubts(&header.names[column], |code| labels.has(code)));
        }
        Ok(doubts)
    }
}
