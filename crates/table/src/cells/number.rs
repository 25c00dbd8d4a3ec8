//! A cell as a number, under either decimal mark.

use std::fmt;

use crate::formats::trimmed;

/// Ways of writing "no value", compared without regard to case.
const MISSING: [&str; 21] = [
    "", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "null", "#null!", "none", ".", "..",
    "...", "…", "n.d.", "#nv", "#n/d", "-", "–", "—",
];
/// Thousands separators that are never a decimal mark.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const CURRENCIES: [char; 7] = ['$', '€', '£', '¥', '₱', '₹', '₦'];

/// What separates a number's whole part from its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

impl fmt::Display for DecimalMark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Point { "point" } else { "comma" })
    }
}

/// What a cell may mean.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    Missing,
    /// The same under either mark.
    Plain(f64),
    /// A number under one mark only, and so evidence for it.
    Only(DecimalMark, f64),
    /// Like 1,234 or 1.234.
    Either {
        point: f64,
        comma: f64,
    },
    Text,
}

impl Reading {
    pub(crate) fn of(cell: &str) -> Self {
        let cell = trimmed(cell);
        if Self::is_missing(cell) {
            return Self::Missing;
        }
        match (parse(cell, '.', ','), parse(cell, ',', '.')) {
            (Some(point), Some(comma)) if point == comma => Self::Plain(point),
            (Some(point), Some(comma)) => Self::Either { point, comma },
            (Some(point), None) => Self::Only(DecimalMark::Point, point),
            (None, Some(comma)) => Self::Only(DecimalMark::Comma, comma),
            (None, None) => Self::Text,
        }
    }

    pub(crate) fn is_missing(cell: &str) -> bool {
        // Stata and SAS have the further codes .a to .z.
        matches!(cell.as_bytes(), [b'.', b'a'..=b'z' | b'A'..=b'Z' | b'_'])
            || MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
    }

    pub(crate) fn is_number(self) -> bool {
        !matches!(self, Self::Missing | Self::Text)
    }
}

/// A cell that holds a dash where a number would be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dash {
    /// With a currency, or with the room for two decimals that Excel leaves after a zero.
    Accounting,
    /// Either 0 or "not known".
    Bare,
}

impl Dash {
    pub(crate) fn of(cell: &str) -> Option<Self> {
        let (before, after) = cell.split_once(['-', '–', '—'])?;
        let [sign_before, sign_after] = [before, after].map(trimmed);
        // Such as $, R$ and KSh.
        let is_currency = |sign: &str| {
            sign.chars().count() <= 3
                && sign.chars().all(|c| c.is_alphabetic() || CURRENCIES.contains(&c))
        };
        let is_padded = after.starts_with("  ");
        match (sign_before, sign_after) {
            ("", "") if after == "   " && before.len() <= 1 => Some(Self::Accounting),
            ("", "") => Some(Self::Bare),
            (sign, "") | ("", sign)
                if is_currency(sign) && (is_padded || sign.contains(CURRENCIES)) =>
            {
                Some(Self::Accounting)
            }
            _ => None,
        }
    }
}

/// The usual cell, without allocating: digits, and at most one `mark` if that is known.
#[inline(always)]
pub(crate) fn parse_simple(cell: &[u8], mark: Option<DecimalMark>) -> Option<f64> {
    const LONGEST: usize = 32;
    match mark {
        Some(DecimalMark::Point) => fast_float2::parse(cell).ok().filter(|x: &f64| x.is_finite()),
        _ => {
            let mut buffer = [0; LONGEST];
            let buffer = buffer.get_mut(..cell.len())?;
            for (slot, &byte) in buffer.iter_mut().zip(cell) {
                *slot = match byte {
                    b'0'..=b'9' => byte,
                    b',' if mark.is_some() => b'.',
                    _ => return None,
                };
            }
            fast_float2::parse(buffer).ok()
        }
    }
}

/// The cell's value if `mark` is the decimal mark and `other` may separate thousands.
fn parse(cell: &str, mark: char, other: char) -> Option<f64> {
    let bare = |text| str::trim(str::trim_matches(text, CURRENCIES));
    let (cell, shift) = cell.strip_suffix('%').map_or((cell, 0), |number| (number, -2));
    let cell = bare(cell);
    let (sign, cell) = match cell.strip_prefix(['-', '−']) {
        Some(rest) => ("-", bare(rest)),
        None => ("", cell.strip_prefix('+').unwrap_or(cell)),
    };
    let (mantissa, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));

    let separator = whole.chars().find(|&c| c == other || SPACERS.contains(&c));
    let groups: Vec<&str> = whole.split(separator.unwrap_or(other)).collect();
    // Nobody separates thousands in scientific notation.
    if separator.is_some() && (mantissa.len() < cell.len() || !well_grouped(&groups)) {
        return None;
    }
    let whole = groups.concat();
    if !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // A percentage moves the exponent, so 12.3% has the very bits of 0.123.
    let exponent = i64::from(exponent.parse::<i32>().ok()?) + shift;
    format!("{sign}{whole}.{fraction}e{exponent}").parse().ok().filter(|x: &f64| x.is_finite())
}

/// 1 234 567, or 12 34 567 as in South Asia.
fn well_grouped(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else { return false };
    let all = |length| middle.iter().all(|group| group.len() == length);
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && (all(3) || (all(2) && first.len() < 3))
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::Reading::{Either, Missing, Only, Plain, Text};
    use super::*;

    #[test]
    fn cells_are_read_as_people_mean_them() {
        for (cell, expected) in [
            (" 12 ", Plain(12.0)),
            ("12%", Plain(0.12)),
            ("12,3 %", Only(Comma, 0.123)),
            ("0,125", Only(Comma, 0.125)),
            ("1,234.5", Only(Point, 1234.5)),
            ("1.234.567", Only(Comma, 1_234_567.0)),
            ("12,34,567", Only(Point, 1_234_567.0)),
            ("1\u{a0}234,5 €", Only(Comma, 1234.5)),
            ("1'234", Plain(1234.0)),
            ("-$5.50", Only(Point, -5.5)),
            ("1,500E-03", Only(Comma, 0.0015)),
            ("1,234", Either { point: 1234.0, comma: 1.234 }),
            ("N/A", Missing),
            ("1,23,4", Text),
            ("1 2", Text),
            ("01.02.2024", Text),
            ("inf", Text),
            ("1e999", Text),
            ("%", Text),
        ] {
            assert_eq!(Reading::of(cell), expected, "{cell}");
        }
    }
}
