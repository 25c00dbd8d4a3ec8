//! Ways of writing "not known".

use crate::cells::Reading;
use crate::formats::trimmed;

/// The codes that the user has declared.
#[derive(Default)]
pub(crate) struct Codes {
    numbers: Vec<f64>,
    texts: Vec<String>,
}

impl Codes {
    pub(crate) fn new(codes: &[String]) -> Self {
        let texts: Vec<String> = codes.iter().map(|code| trimmed(code).to_owned()).collect();
        Self { numbers: texts.iter().filter_map(|code| code.parse().ok()).collect(), texts }
    }

    #[inline]
    pub(crate) fn has_number(&self, value: f64) -> bool {
        // Every cell comes here, and `contains` has a cost even with no codes.
        !self.numbers.is_empty() && self.numbers.contains(&value)
    }

    pub(crate) fn has_text(&self, cell: &str) -> bool {
        fn lower(text: &str) -> impl Iterator<Item = char> {
            text.chars().flat_map(char::to_lowercase)
        }
        self.texts.iter().any(|code| lower(code).eq(lower(trimmed(cell))))
    }

    /// Whether a trimmed cell is blank, a usual word for "not known", or one of these codes.
    pub(crate) fn cover(&self, cell: &str) -> bool {
        Reading::is_missing(cell)
            || self.has_text(cell)
            || (!self.numbers.is_empty() && cell.parse().is_ok_and(|value| self.has_number(value)))
    }
}
