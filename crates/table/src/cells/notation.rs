//! Whole rows with one decimal mark, for a copy of the table.

use std::borrow::Cow;

use crate::cells::Reading;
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
}

/// A cell in which any number has a decimal point.
pub struct Cell<'a> {
    /// What it says.
    pub text: Cow<'a, str>,
    is_typed: bool,
}

impl Notation {
    /// For a table of so many `columns` that was opened with `options`.
    pub fn new(columns: usize, options: &Options) -> Self {
        Self { settled: options.decimal_mark, columns: vec![None; columns], shown: (false, false) }
    }

    /// Takes note of the marks that `row` shows.
    pub fn observe(&mut self, row: &Row<'_>) {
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
            let is_read = row.values.is_some() && row.header.columns.contains(&column);
            let is_typed = is_read || row.raw.number(column).is_some();
            let rewrite = !is_typed && may_have_mark(row, column) && self.has_comma(column, &text);
            let text = if rewrite { text.replace('.', "").replace(',', ".").into() } else { text };
            Cell { text, is_typed }
        })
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
        text.parse().ok().filter(|_| self.is_typed || is_plain)
    }
}
