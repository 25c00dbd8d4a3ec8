//! A row as its format gives it. It may prove to be a title, the header, a total or a record.

use std::borrow::Cow;
use std::sync::Arc;

use csv::ByteRecord;

use crate::formats::decode_cell;
use crate::formats::encoding::Decoder;

/// Stands in the bytes of a typed number, whose digits are slow to write and seldom wanted.
const UNWRITTEN: &[u8] = b"0.0";

/// Takes each row in turn, and returns whether it wants another.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&RawRow) -> bool;

/// What a format with types says of a cell, beyond its text.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Text,
    Number(f64),
    /// A number whose text is its value label.
    Labelled(f64),
    /// Declared missing by the file. Its text is its value label, if it has one.
    Missing,
    /// A formula whose result the file does not hold.
    Uncalculated,
}

#[derive(Clone, Default)]
pub(crate) struct RawRow {
    /// Counted from 1. The names of a dataset's variables are row 0.
    pub(crate) row: u64,
    pub(crate) cells: ByteRecord,
    /// For the formats whose text need not be UTF-8.
    pub(crate) decoder: Option<Arc<Decoder>>,
    /// One for each cell, or none if the format has no types.
    pub(crate) kinds: Vec<Kind>,
    /// By column, what the file stores in a missing cell, or behind the label of a text.
    pub(crate) codes: Vec<(usize, Vec<u8>)>,
    /// The line on which a quote opens that swallows the rows after it.
    pub(crate) open_quote: Option<u64>,
    /// Whether the first cell is quoted although some number is not, as R writes a row's name.
    pub(crate) quotes_text_only: bool,
}

impl RawRow {
    /// A cell's bytes; empty if the row is too short. A typed number has only a stand-in.
    #[inline(always)]
    pub(crate) fn bytes(&self, column: usize) -> &[u8] {
        self.cells.get(column).unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn text(&self, column: usize) -> Cow<'_, str> {
        match (self.kind(column), self.bytes(column)) {
            (Kind::Number(value), UNWRITTEN) => digits(value).into(),
            (_, bytes) => self.decode(bytes),
        }
    }

    /// The text of some of its bytes.
    #[inline(always)]
    pub(crate) fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        match &self.decoder {
            Some(decoder) => decoder.decode(bytes),
            None => decode_cell(bytes),
        }
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.cells.len()).map(|column| self.text(column))
    }

    #[inline(always)]
    pub(crate) fn number(&self, column: usize) -> Option<f64> {
        match self.kind(column) {
            Kind::Number(value) | Kind::Labelled(value) => Some(value),
            Kind::Text | Kind::Missing | Kind::Uncalculated => None,
        }
    }

    #[inline(always)]
    pub(crate) fn kind(&self, column: usize) -> Kind {
        self.kinds.get(column).copied().unwrap_or(Kind::Text)
    }

    /// What the file stores in a cell that shows a value label, or that it declares missing.
    #[inline(always)]
    pub(crate) fn code(&self, column: usize) -> Option<Cow<'_, str>> {
        if let Kind::Labelled(value) = self.kind(column) {
            return Some(digits(value).into());
        }
        let index = self.codes.binary_search_by_key(&column, |(column, _)| *column).ok()?;
        Some(self.decode(&self.codes[index].1))
    }

    /// The number of cells up to the last that holds something.
    #[inline(always)]
    pub(crate) fn width(&self) -> usize {
        (0..self.cells.len()).rposition(|i| !is_blank(self.bytes(i))).map_or(0, |last| last + 1)
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        is_blank(self.cells.as_slice())
    }
}

/// The first byte nearly always settles it, and is quicker than trimming.
#[inline(always)]
fn is_blank(bytes: &[u8]) -> bool {
    !matches!(bytes, [b'!'..=u8::MAX, ..]) && bytes.trim_ascii().is_empty()
}

/// How a format with types fills a row.
impl RawRow {
    pub(crate) fn start(&mut self, row: u64) {
        self.row = row;
        self.cells.clear();
        self.kinds.clear();
        self.codes.clear();
    }

    #[inline]
    pub(crate) fn push(&mut self, kind: Kind, text: impl AsRef<[u8]>) {
        self.cells.push_field(text.as_ref());
        self.kinds.push(kind);
    }

    /// A cell that shows `label`, which may be empty, in place of the `code` that the file stores.
    pub(crate) fn push_coded(&mut self, kind: Kind, label: &[u8], code: impl Into<Vec<u8>>) {
        self.codes.push((self.cells.len(), code.into()));
        self.push(kind, label);
    }

    /// NaN is missing, and an infinity is text, so that every number of a row is finite.
    #[inline(always)]
    pub(crate) fn push_number(&mut self, value: f64, label: Option<&[u8]>) {
        match label {
            _ if value.is_nan() => self.push(Kind::Missing, ""),
            _ if value.is_infinite() => self.push(Kind::Text, value.to_string()),
            Some(label) if !label.is_empty() => self.push(Kind::Labelled(value), label),
            _ => self.push(Kind::Number(value), UNWRITTEN),
        }
    }
}

/// In plain notation, unless that is very long.
fn digits(value: f64) -> String {
    if value == f64::from(value as i32) {
        return itoa::Buffer::new().format(value as i32).to_owned();
    }
    Some(value.to_string())
        .filter(|plain| plain.len() <= 32)
        .unwrap_or_else(|| format!("{value:e}"))
}

/// The decimal that a single-precision number stands for: 0.1, where a cast gives 0.10000000149.
pub(crate) fn widened(value: f32) -> f64 {
    if value.fract() == 0.0 {
        return value.into();
    }
    fast_float2::parse(value.to_string()).unwrap_or(value.into())
}
