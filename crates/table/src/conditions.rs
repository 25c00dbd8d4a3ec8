//! The values that a row must have in order to be read.

use crate::cells::{Reading, same_but_for_case};
use crate::formats::{RawRow, trimmed};
use crate::layout::Header;
use crate::{DecimalMark, Error};

/// How many of a column's values a refusal shows.
const SHOWN: usize = 12;
/// From here on, two whole numbers may be the same double, so only their digits are compared.
const EXACT: f64 = (1_u64 << 53) as f64;

/// A row must meet the condition on each column, by having any of its values.
pub(crate) struct Conditions<'a> {
    columns: Vec<Condition<'a>>,
    mark: Option<DecimalMark>,
    is_met: bool,
}

struct Condition<'a> {
    column: usize,
    values: Vec<Wanted<'a>>,
    /// The column's first distinct values.
    found: Vec<String>,
}

struct Wanted<'a> {
    text: &'a str,
    number: Option<f64>,
    is_found: bool,
}

impl<'a> Conditions<'a> {
    pub(crate) fn new(values: &'a [(usize, String)], mark: Option<DecimalMark>) -> Self {
        let mut columns: Vec<Condition<'a>> = Vec::new();
        for &(column, ref text) in values {
            let text = trimmed(text);
            let wanted = Wanted { text, number: number(text, mark), is_found: false };
            match columns.iter_mut().find(|condition| condition.column == column) {
                Some(condition) => condition.values.push(wanted),
                None => columns.push(Condition { column, values: vec![wanted], found: Vec::new() }),
            }
        }
        Self { is_met: columns.is_empty(), columns, mark }
    }

    #[inline(always)]
    pub(crate) fn admit(&mut self, raw: &RawRow) -> bool {
        // Every column is looked at, so that a refusal can say which value is in no row.
        let mut is_met = true;
        for condition in &mut self.columns {
            is_met &= condition.test(raw, self.mark);
        }
        self.is_met |= is_met;
        is_met
    }

    /// Refuses a value that no row has, since it is most likely mistyped.
    pub(crate) fn finish(self, header: &Header) -> Result<(), Error> {
        for Condition { column, values, found } in self.columns {
            if let Some(absent) = values.iter().find(|value| !value.is_found) {
                if found.is_empty() {
                    return Err(Error::Empty);
                }
                let (column, value) = (header.names[column].clone(), absent.text.to_owned());
                return Err(Error::NoSuchValue { column, value, found });
            }
        }
        if self.is_met { Ok(()) } else { Err(Error::NoRowSelected) }
    }
}

impl Condition<'_> {
    fn test(&mut self, raw: &RawRow, mark: Option<DecimalMark>) -> bool {
        let (text, code) = (raw.text(self.column), raw.code(self.column));
        let (text, code) = (trimmed(&text), code.as_deref().map(trimmed));
        let value = || raw.number(self.column).or_else(|| number(code.unwrap_or(text), mark));
        let mut is_met = false;
        for wanted in &mut self.values {
            let is_spelled = |text| same_but_for_case(text, wanted.text);
            if is_spelled(text)
                || code.is_some_and(is_spelled)
                || (wanted.number.is_some() && wanted.number == value())
            {
                (wanted.is_found, is_met) = (true, true);
            }
        }
        let is_needed = self.found.len() < SHOWN && self.values.iter().any(|it| !it.is_found);
        if is_needed && !self.found.iter().any(|other| other == text) {
            self.found.push(text.to_owned());
        }
        is_met
    }
}

/// `1.234` has a decimal point unless the user has said otherwise.
fn number(text: &str, mark: Option<DecimalMark>) -> Option<f64> {
    let whole = text.parse::<i32>().map(f64::from).ok();
    let value = whole.or_else(|| match Reading::of(text) {
        Reading::Plain(value) | Reading::Only(_, value) => Some(value),
        Reading::Either { comma, .. } if mark == Some(DecimalMark::Comma) => Some(comma),
        Reading::Either { point, .. } => Some(point),
        Reading::Missing | Reading::Text => None,
    });
    value.filter(|value| value.abs() < EXACT)
}
