//! The first rows under a header, which show what is usual in a file.

use crate::Error;
use crate::cells::Reading;
use crate::formats::{Kind, RawRow};
use crate::layout::{Layout, Source};

/// Enough rows to show a column's range.
const ROWS: usize = 200;
/// Fewer rows are kept if they would take more bytes than this.
const BYTES: usize = 4 << 20;

/// What a cell holds, whatever the decimal mark.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Content {
    Blank,
    Number(f64),
    Text,
}

impl Content {
    pub(crate) fn of(raw: &RawRow, column: usize) -> Self {
        let plain = || fast_float2::parse(raw.bytes(column)).ok();
        match raw.number(column).or_else(plain).filter(|value| value.is_finite()) {
            Some(value) => Self::Number(value),
            None => match Reading::in_any_script(&raw.text(column)) {
                _ if raw.kind(column) == Kind::Missing => Self::Blank,
                Reading::Missing => Self::Blank,
                Reading::Plain(value)
                | Reading::Only(_, value)
                | Reading::Either { point: value, .. } => Self::Number(value),
                Reading::Text => Self::Text,
            },
        }
    }

    pub(crate) fn number(self) -> Option<f64> {
        if let Self::Number(value) = self { Some(value) } else { None }
    }
}

/// What some rows hold in one column.
pub(crate) struct Profile {
    pub(crate) blanks: usize,
    pub(crate) numbers: usize,
    pub(crate) texts: usize,
    least: f64,
    greatest: f64,
}

impl Profile {
    pub(crate) fn of<'a>(rows: impl IntoIterator<Item = &'a RawRow>, column: usize) -> Self {
        let (least, greatest) = (f64::INFINITY, 0.0);
        let mut profile = Self { blanks: 0, numbers: 0, texts: 0, least, greatest };
        for raw in rows {
            match Content::of(raw, column) {
                Content::Blank => profile.blanks += 1,
                Content::Text => profile.texts += 1,
                Content::Number(value) => {
                    profile.numbers += 1;
                    profile.least = profile.least.min(value.abs());
                    profile.greatest = profile.greatest.max(value.abs());
                }
            }
        }
        profile
    }

    pub(crate) fn is_numeric(&self) -> bool {
        self.numbers > 0 && self.numbers >= self.texts + self.blanks
    }

    /// Whether `value` is far outside the range of the column's numbers.
    pub(crate) fn is_far(&self, value: f64) -> bool {
        /// A sample's range understates the column's.
        const MARGIN: f64 = 2.0;
        !(self.least / MARGIN..=self.greatest * MARGIN).contains(&value.abs())
    }

    /// How badly `content` suits the column: 4 if it is of another kind, 2 if it is unusual, and 1
    /// if it is merely out of range.
    pub(crate) fn misfit(&self, content: Content) -> u32 {
        match content {
            Content::Blank => 2 * u32::from(self.blanks == 0),
            _ if self.numbers + self.texts == 0 => 2,
            Content::Text => 4 * u32::from(self.texts == 0),
            Content::Number(_) if self.numbers == 0 => 4,
            Content::Number(value) if self.is_far(value) => 2,
            Content::Number(value) => {
                u32::from(!(self.least..=self.greatest).contains(&value.abs()))
            }
        }
    }
}

/// The first rows below row `header`. A fault ends the sample; reading the table meets it again.
pub(crate) fn take(source: &Source, layout: &Layout, header: u64) -> Vec<RawRow> {
    let (mut rows, mut bytes) = (Vec::new(), 0);
    let _fault = source.scan(layout, |raw| {
        if raw.row > header {
            bytes += raw.cells.as_slice().len() + size_of::<usize>() * raw.cells.len();
            rows.push(raw.clone());
        }
        Ok::<bool, Error>(rows.len() < ROWS && bytes < BYTES)
    });
    rows
}
