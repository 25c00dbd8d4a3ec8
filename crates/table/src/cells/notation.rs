//! Whole rows with one decimal mark and with the codes behind their labels, for a copy of the table.

use std::borrow::Cow;

use crate::cells::Reading;
use crate::formats::Kind;
use crate::{DecimalMark, Options, Row};

/// The digits that a spreadsheet keeps of a number. A longer one is an identifier.
const SPREADSHEET_DIGITS: usize = 15;

/// The decimal mark of each column. It must [observe](Self::observe) every row before it rewrites
/// any, since the last may be the one that shows what `1.234` means.
pub struct Notation {
    /// The mark that was given, or that a column which is read has shown.
    settled: Option<DecimalMark>,
    /// The first mark that each column has shown.
    columns: Vec<Option<DecimalMark>>,
    /// Whether any has shown a point, and whether any has shown a comma.
    shown: (bool, bool),
    /// Whether each column has shown a value label in place of its code.
    labelled: Vec<bool>,
}

/// A cell in which any number has a decimal point.
pub struct Cell<'a> {
    /// What it says.
    pub text: Cow<'a, str>,
    /// Whether it is a number, if more than its text tells.
    is_number: Option<bool>,
}

impl Notation {
    /// For a table of so many `columns` that was opened with `options`.
    pub fn new(columns: usize, options: &Options) -> Self {
        Self {
            settled: options.decimal_mark,
            columns: vec![None; columns],
            shown: (false, false),
            labelled: vec![false; columns],
        }
    }

    /// Takes note of the marks and the labels that `row` shows.
    pub fn observe(&mut self, row: &Row<'_>) {
        for (column, is_labelled) in self.labelled.iter_mut().enumerate().take(row.raw.kinds.len())
        {
            *is_labelled = *is_labelled || shows_label(row, column);
        }
        for (column, slot) in self.columns.iter_mut().enumerate() {
            if slot.is_some() || !may_have_mark(row, column) {
                continue;
            }
            let Reading::Only(mark, _) = Reading::of(&row.raw.text(column)) else { continue };
            *slot = Some(mark);
            self.shown.0 |= mark == DecimalMark::Point;
            self.shown.1 |= mark == DecimalMark::Comma;
            if row.header.columns.contains(&column) {
                self.settled.get_or_insert(mark);
            }
        }
    }

    /// The cells of `row`. Where the table has decimal points, `1,2` is a list, and stays.
    pub fn cells<'a>(&'a self, row: &'a Row<'_>) -> impl Iterator<Item = Cell<'a>> {
        row.cells().enumerate().map(move |(column, text)| {
            if shows_label(row, column) {
                return Cell { text, is_number: Some(false) };
            }
            if is_read(row, column) {
                return Cell { text, is_number: Some(true) };
            }
            self.stored(row, column, text)
        })
    }

    /// The columns in which [`Self::cells`] has labels.
    pub fn labelled(&self) -> impl Iterator<Item = usize> {
        (0..self.labelled.len()).filter(|&column| self.labelled[column])
    }

    /// What the file stores in each of those columns.
    pub fn codes<'a>(&'a self, row: &'a Row<'_>) -> impl Iterator<Item = Cell<'a>> {
        self.labelled().map(|column| self.stored(row, column, row.raw.text(column)))
    }

    /// The code of a cell that has one, or else its `text`.
    fn stored<'a>(&self, row: &'a Row<'_>, column: usize, text: Cow<'a, str>) -> Cell<'a> {
        let is_number = row.raw.number(column).map(|_| true);
        let text = match row.raw.code(column) {
            Some(code) => code,
            None if may_have_mark(row, column) && self.has_comma(column, &text) => {
                text.replace('.', "").replace(',', ".").into()
            }
            None => text,
        };
        Cell { text, is_number }
    }

    /// Whether `cell` is a number in the notation of decimal commas.
    fn has_comma(&self, column: usize, cell: &str) -> bool {
        let of_table = self.settled.or((self.shown == (false, true)).then_some(DecimalMark::Comma));
        if of_table == Some(DecimalMark::Point) {
            return false;
        }
        match Reading::of(cell) {
            Reading::Only(mark, _) => mark == DecimalMark::Comma,
            Reading::Either { .. } => self.columns[column].or(of_table) == Some(DecimalMark::Comma),
            _ => false,
        }
    }
}

fn is_read(row: &Row<'_>, column: usize) -> bool {
    row.values.is_some() && row.header.columns.contains(&column)
}

fn shows_label(row: &Row<'_>, column: usize) -> bool {
    !matches!(row.raw.kind(column), Kind::Number(_))
        && !row.raw.bytes(column).is_empty()
        && !is_read(row, column)
        && row.raw.code(column).is_some()
}

fn may_have_mark(row: &Row<'_>, column: usize) -> bool {
    let bytes = row.raw.bytes(column);
    row.raw.number(column).is_none()
        && memchr::memchr2(b'.', b',', bytes).is_some()
        && bytes.iter().any(u8::is_ascii_digit)
}

impl Cell<'_> {
    /// Its value, if a spreadsheet can hold it as a number with nothing lost: `007` and `1E5` may
    /// be identifiers.
    pub fn number(&self) -> Option<f64> {
        let text = self.text.trim();
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let is_plain = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit())
            && whole.len() <= SPREADSHEET_DIGITS
            && (whole == "0" || !whole.starts_with('0'));
        text.parse().ok().filter(|_| self.is_number.unwrap_or(is_plain))
    }
}
