//! Numbers that have value labels, in a column that is read as amounts. A label in any language
//! shows that its number stands for something else: for "not known" if few have one, and for a
//! bracket if most do.

use crate::checks::undeclared::{DECLARE_OR_KEEP, has_form_of_code};
use crate::error::excerpt;
use crate::formats::RawRow;
use crate::{Doubt, Rows};

/// How many distinct values are kept.
const KEPT: usize = 100;

/// The labelled values of one column.
#[derive(Default)]
pub(crate) struct Labelled {
    values: Vec<Value>,
    rows: Rows,
}

struct Value {
    code: f64,
    label: String,
    rows: Rows,
    confirmed: bool,
}

impl Labelled {
    /// `confirmed` says that the user vouches for the row.
    #[cold]
    pub(crate) fn watch(&mut self, raw: &RawRow, column: usize, code: f64, confirmed: bool) {
        self.rows.push(raw.row);
        if let Some(value) = self.values.iter_mut().find(|value| value.code == code) {
            value.rows.push(raw.row);
            value.confirmed |= confirmed;
        } else if self.values.len() < KEPT {
            let (label, rows) = (excerpt(&raw.text(column)), Rows::of([raw.row]));
            self.values.push(Value { code, label, rows, confirmed });
        }
    }

    /// Whether [`Self::doubts`] speaks for this value.
    pub(crate) fn has(&self, code: f64) -> bool {
        self.values.iter().any(|value| value.code == code)
    }

    /// For a `column` in which so many `rows` were counted.
    pub(crate) fn doubts(&self, column: &str, rows: u64) -> Vec<Doubt> {
        let suspects = || self.values.iter().filter(|value| !value.may_be_amount());
        let are_brackets = self.values.iter().filter(|value| value.code != 0.0).count() > 1
            && self.rows.count() >= rows - rows / 10;
        if are_brackets {
            let is_confirmed = self.values.iter().any(|value| value.confirmed);
            let example = suspects().next().filter(|_| !is_confirmed);
            return Vec::from_iter(example.and_then(|Value { code, label, .. }| {
                let rest = format!(
                    "whose numbers in column {column:?} have labels, such as {label:?} for {code}, \
                     and so look like codes for brackets"
                );
                let advice = "; recode them as amounts, or confirm one such row with {keep_rows}";
                Doubt::about("counted", self.rows.clone(), &rest, advice)
            }));
        }
        let doubt = |Value { code, label, rows, .. }: &Value| {
            let rest = format!(
                "with {code} in column {column:?}, whose label {label:?} may mean \"not known\""
            );
            Doubt::about("counted", rows.clone(), &rest, DECLARE_OR_KEEP)
        };
        suspects().filter(|value| !value.confirmed).filter_map(doubt).collect()
    }
}

impl Value {
    /// As are 0 for "None", 1 for "Lives alone", and 20 for "20 or more". Some files start each label
    /// with its number, as in "98. Refused", and then that proves nothing.
    fn may_be_amount(&self) -> bool {
        let (label, digits) = (self.label.replace([',', '\u{a0}'], ""), self.code.to_string());
        let numbered = |mark| label.strip_prefix(&digits)?.strip_prefix(mark);
        let label = [". ", ") ", ": "].into_iter().find_map(numbered).unwrap_or(&label);
        let mut numbers = label.split(|c: char| !c.is_ascii_digit() && c != '.');
        let names_itself = numbers.any(|number| number.parse() == Ok(self.code));
        let is_top_code = label.contains(['+', '>', '≥']);
        [0.0, 1.0].contains(&self.code)
            || (names_itself && (is_top_code || !has_form_of_code(self.code)))
    }
}
