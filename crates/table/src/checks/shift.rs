//! Rows whose cells a stray or missing delimiter has moved.
//!
//! Some programs drop or add empty cells at the end of a row, so an unusual count of cells proves
//! nothing. A row is in doubt if its cells would suit their columns better when moved back.

use crate::formats::{RawRow, delimited};
use crate::layout::{Content, Header, Layout, Profile};
use crate::{Doubt, Error, Rows};

/// After this many uneven rows that are sound, unevenness is the file's habit.
const HABIT: u64 = 1000;

/// Two unusual cells: what it takes to doubt a row that has the right number of delimiters.
const PADDED_MISFIT: u32 = 4;

pub(crate) struct Shifts<'a> {
    header: &'a Header,
    by_delimiters: Lengths<'a>,
    by_contents: Lengths<'a>,
}

/// How the length of a row is measured.
#[derive(Clone, Copy)]
enum Measure {
    Delimiters,
    /// Up to the last cell that holds something, since a spreadsheet pads the rows that it saves.
    Contents,
}

/// The rows of an unusual length.
struct Lengths<'a> {
    header: &'a Header,
    measure: Measure,
    usual: usize,
    /// Of the rows of the usual length.
    profiles: Vec<Profile>,
    doubtful: Rows,
    sound: u64,
}

impl<'a> Shifts<'a> {
    pub(crate) fn new(header: &'a Header) -> Self {
        let [by_delimiters, by_contents] =
            [Measure::Delimiters, Measure::Contents].map(|measure| Lengths::new(header, measure));
        Self { header, by_delimiters, by_contents }
    }

    /// Refuses a row that has swallowed others, or whose cells cannot be told to their columns.
    #[inline(always)]
    pub(crate) fn refuse_broken(&self, raw: &RawRow) -> Result<(), Error> {
        let Layout::Delimited(delimiter) = self.header.layout else { return Ok(()) };
        let (row, cells, columns) = (raw.row, raw.cells.len(), self.header.names.len());
        if let Some(row) = raw.open_quote {
            Err(Error::OpenQuote { row })
        } else if cells > columns && raw.width() > columns {
            Err(Error::TooManyCells { row, cells: raw.width(), columns })
        } else if cells < columns && delimiter == delimited::SPACES {
            Err(Error::TooFewCells { row, cells, columns })
        } else {
            Ok(())
        }
    }

    /// Judges a row that is counted.
    #[inline(always)]
    pub(crate) fn watch(&mut self, raw: &RawRow) {
        if self.header.layout == Layout::Dataset {
            return;
        }
        if raw.cells.len() != self.by_delimiters.usual
            && matches!(self.header.layout, Layout::Delimited(_))
        {
            self.by_delimiters.watch(raw);
        } else {
            self.by_contents.watch(raw);
        }
    }

    pub(crate) fn doubts(self) -> impl Iterator<Item = Doubt> {
        [self.by_delimiters, self.by_contents].into_iter().filter_map(Lengths::doubt)
    }
}

impl Measure {
    #[inline(always)]
    fn of(self, raw: &RawRow) -> usize {
        match self {
            Self::Delimiters => raw.cells.len(),
            Self::Contents => raw.width(),
        }
    }
}

impl<'a> Lengths<'a> {
    fn new(header: &'a Header, measure: Measure) -> Self {
        let lengths: Vec<usize> = header.sample.iter().map(|row| measure.of(row)).collect();
        let count = |length| lengths.iter().filter(|&&other| other == length).count();
        let usual =
            lengths.iter().max_by_key(|&&length| (count(length), length == header.names.len()));
        let usual = usual.copied().unwrap_or_default();
        Self { header, measure, usual, profiles: Vec::new(), doubtful: Rows::default(), sound: 0 }
    }

    #[inline(always)]
    fn watch(&mut self, raw: &RawRow) {
        if self.sound < HABIT && self.measure.of(raw) != self.usual {
            if self.is_shifted(raw) {
                self.doubtful.push(raw.row);
            } else {
                self.sound += 1;
            }
        }
    }

    #[cold]
    fn is_shifted(&mut self, raw: &RawRow) -> bool {
        let (header, usual, cells) = (self.header, self.usual, self.measure.of(raw));
        if self.profiles.is_empty() {
            let even = || header.sample.iter().filter(|row| self.measure.of(row) == usual);
            self.profiles = (0..usual).map(|column| Profile::of(even(), column)).collect();
        }
        let contents: Vec<Content> = (0..cells).map(|i| Content::of(raw, i)).collect();
        let (shared, by) = (cells.min(usual), cells.abs_diff(usual));
        let in_place = |i: usize| self.profiles[i].misfit(contents[i]);
        let moved = |i: usize| match cells < usual {
            true => self.profiles[i + by].misfit(contents[i]),
            false => self.profiles[i].misfit(contents[i + by]),
        };
        // A slip after the last column that is read does no harm. A stray delimiter may also split
        // that column's own cell, which leaves the first half in place.
        let last = header.columns.iter().chain(&header.labels).max().copied().unwrap_or_default();
        let splits_last =
            cells > usual && contents.get(last + 1).is_some_and(|next| next.number().is_some());
        let mut misfit: u32 = (0..shared).map(moved).sum();
        let mut least = misfit;
        for i in 0..shared.min(last + usize::from(splits_last)) {
            misfit = misfit + in_place(i) - moved(i);
            least = least.min(misfit);
        }
        let as_it_stands: u32 = (0..shared).map(in_place).sum();
        match self.measure {
            // A row that agrees with the header has the benefit of the doubt.
            Measure::Delimiters if cells == header.names.len() => least < as_it_stands,
            Measure::Delimiters => least <= as_it_stands,
            // A blank last cell is common in sound records.
            Measure::Contents if cells < usual => as_it_stands > least + PADDED_MISFIT,
            Measure::Contents => as_it_stands >= PADDED_MISFIT.max(least + PADDED_MISFIT / 2),
        }
    }

    /// Where most uneven rows are sound, the others only look shifted by chance.
    fn doubt(self) -> Option<Doubt> {
        let is_habit = self.sound > self.doubtful.count();
        let rest = "whose cells a stray or missing delimiter may have moved";
        let advice =
            "; mend such rows, leave them out with {skip_rows}, or confirm them with {keep_rows}";
        Doubt::about("counted", self.doubtful, rest, advice).filter(|_| !is_habit)
    }
}
