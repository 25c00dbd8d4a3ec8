//! Numbers in the digits and marks of other scripts.

use std::borrow::Cow;

use crate::cells::{DecimalMark, Reading};

/// The zero of each script in everyday use. Unicode puts a script's one to nine just after it.
const ZEROS: [char; 25] = [
    '\u{660}',   // Arabic
    '\u{6f0}',   // Persian and Urdu
    '\u{7c0}',   // N'Ko
    '\u{966}',   // Devanagari
    '\u{9e6}',   // Bengali
    '\u{a66}',   // Gurmukhi
    '\u{ae6}',   // Gujarati
    '\u{b66}',   // Odia
    '\u{be6}',   // Tamil
    '\u{c66}',   // Telugu
    '\u{ce6}',   // Kannada
    '\u{d66}',   // Malayalam
    '\u{de6}',   // Sinhala
    '\u{e50}',   // Thai
    '\u{ed0}',   // Lao
    '\u{f20}',   // Tibetan
    '\u{1040}',  // Burmese
    '\u{1090}',  // Shan
    '\u{17e0}',  // Khmer
    '\u{1810}',  // Mongolian
    '\u{1c50}',  // Ol Chiki
    '\u{abf0}',  // Meetei Mayek
    '\u{ff10}',  // Full width, as in Chinese and Japanese
    '\u{10d30}', // Hanifi Rohingya
    '\u{1e950}', // Adlam
];
/// Unlike a point or a comma, it never separates thousands.
const ARABIC_DECIMAL_MARK: char = '\u{66b}';

impl Reading {
    /// As [`Self::of`], whatever script the cell is written in.
    pub(crate) fn in_any_script(cell: &str) -> Self {
        match Self::of(&in_ascii(cell)) {
            reading if !cell.contains(ARABIC_DECIMAL_MARK) => reading,
            Self::Plain(value)
            | Self::Only(DecimalMark::Point, value)
            | Self::Either { point: value, .. } => Self::Plain(value),
            _ => Self::Text,
        }
    }
}

/// With ASCII's digits and marks in place of those of other scripts.
pub(super) fn in_ascii(cell: &str) -> Cow<'_, str> {
    if cell.is_ascii() { cell.into() } else { cell.chars().filter_map(counterpart).collect() }
}

fn counterpart(c: char) -> Option<char> {
    Some(match c {
        ARABIC_DECIMAL_MARK | '．' => '.',
        // Arabic's thousands separator, like the apostrophe, is never a decimal mark.
        '\u{66c}' => '\'',
        '\u{60c}' | '，' => ',',
        '\u{66a}' | '％' => '%',
        '－' => '-',
        '＋' => '+',
        // Marks of direction, which stand around the sign in Arabic and Persian.
        '\u{61c}' | '\u{200e}' | '\u{200f}' => return None,
        _ => {
            let digit = |&zero: &char| char::from_digit(u32::from(c).checked_sub(zero.into())?, 10);
            ZEROS.iter().find_map(digit).unwrap_or(c)
        }
    })
}
