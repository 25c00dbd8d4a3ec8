//! Ways of writing "not known".

use crate::cells::Reading;
use crate::cells::number::Dash;
use crate::formats::{Kind, RawRow, trimmed};

/// The codes that the user has declared for one column.
#[derive(Default)]
pub(crate) struct Codes {
    numbers: Vec<f64>,
    texts: Vec<String>,
}

impl Codes {
    pub(crate) fn add(&mut self, code: &str) {
        let code = trimmed(code);
        self.numbers.extend(code.parse::<f64>());
        self.texts.push(code.to_owned());
    }

    #[inline]
    pub(crate) fn has_number(&self, value: f64) -> bool {
        // Every cell comes here, and `contains` has a cost even with no codes.
        !self.numbers.is_empty() && self.numbers.contains(&value)
    }

    pub(crate) fn has_text(&self, cell: &str) -> bool {
        self.texts.iter().any(|code| same_but_for_case(code, trimmed(cell)))
    }

    /// Whether a trimmed cell is blank, a usual word for "not known", or one of these codes.
    pub(crate) fn cover(&self, cell: &str) -> bool {
        Reading::is_missing(cell)
            || self.has_text(cell)
            || (!self.numbers.is_empty() && cell.parse().is_ok_and(|value| self.has_number(value)))
    }
}

pub(crate) fn same_but_for_case(a: &str, b: &str) -> bool {
    fn lower(text: &str) -> impl Iterator<Item = char> {
        text.chars().flat_map(char::to_lowercase)
    }
    lower(a).eq(lower(b))
}

/// What stands in a cell that gave no number.
#[derive(PartialEq)]
pub(crate) enum Absence {
    /// Nothing at all.
    Blank,
    /// NA, a dash or the like.
    NotAvailable,
    /// A code that the user or the file has declared.
    Code(String),
}

impl Absence {
    pub(crate) fn of(raw: &RawRow, column: usize) -> Self {
        let text = raw.code(column).unwrap_or_else(|| raw.text(column));
        match trimmed(&text) {
            "" => Self::Blank,
            _ if raw.kind(column) == Kind::Missing => Self::Code(trimmed(&text).to_owned()),
            text if Reading::is_missing(text) || Dash::of(text).is_some() => Self::NotAvailable,
            text => Self::Code(text.parse().map_or(text.to_owned(), |code: f64| code.to_string())),
        }
    }
}

/// Parts of labels for no answer in the main languages of household surveys, in lower case, with
/// letters only.
const PHRASES: &str = "\
    dontknow donotknow doesntknow doesnotknow unknown notknown refus declined \
    missing noanswer noresponse nonresponse notapplicable notstated notreported \
    notasked notavailable prefernot skipped inconsistent \
    saitpas saispas manquant inconnu sansréponse nondéclaré nonconcerné \
    nosabe noresponde nocontesta noaplica noinforma ignorado rehus sindato \
    nãosabe nãorespondeu nãoseaplica recus \
    weißnicht keineangabe verweigert tidaktahu sijui";
/// Whole labels.
const ABBREVIATIONS: [&str; 8] = ["dk", "na", "dkna", "nr", "ns", "nsnr", "nsnc", "nsp"];

/// Whether a value label says that a question got no answer.
pub(crate) fn is_nonresponse(label: &str) -> bool {
    let letters: String = label.to_lowercase().chars().filter(|c| c.is_alphabetic()).collect();
    ABBREVIATIONS.contains(&letters.as_str())
        || PHRASES.split(' ').any(|phrase| letters.contains(phrase))
}
