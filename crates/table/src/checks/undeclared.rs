//! Numbers like 9999 and -99 that probably stand for "not known".

use crate::{Doubt, Rows};

/// Beyond this, doubles do not hold every whole number.
const LARGEST: f64 = 1e15;
/// Octaves up to [`LARGEST`], and one for all beyond.
const OCTAVES: usize = 52;
/// A code among real values is this many times as common as the whole numbers around it.
const SPIKE: f64 = 100.0;

/// So many other values show where a column's values lie.
const ENOUGH: u64 = 20;

pub(super) const DECLARE_OR_KEEP: &str =
    "; declare it with {missing=COLUMN=CODE}, or confirm one such row with {keep_rows}";

/// The likely codes in one column, and the other values that they are judged against.
pub(crate) struct Undeclared {
    candidates: Vec<Candidate>,
    least: f64,
    greatest: f64,
    /// How many values have a whole part of each length in bits.
    octaves: [u64; OCTAVES],
}

struct Candidate {
    code: f64,
    rows: Rows,
    confirmed: bool,
}

impl Undeclared {
    pub(crate) fn new() -> Self {
        let (least, greatest) = (f64::INFINITY, f64::NEG_INFINITY);
        Self { candidates: Vec::new(), least, greatest, octaves: [0; OCTAVES] }
    }

    /// `confirmed` says that the user vouches for the row.
    #[inline(always)]
    pub(crate) fn watch(&mut self, row: u64, code: f64, confirmed: bool) {
        if has_form_of_code(code) {
            return self.add_candidate(row, code, confirmed);
        }
        if code < self.least || code > self.greatest {
            (self.least, self.greatest) = (self.least.min(code), self.greatest.max(code));
        }
        self.octaves[octave(code)] += 1;
    }

    #[cold]
    fn add_candidate(&mut self, row: u64, code: f64, confirmed: bool) {
        let known = self.candidates.iter().position(|candidate| candidate.code == code);
        let index = known.unwrap_or_else(|| {
            self.candidates.push(Candidate { code, rows: Rows::default(), confirmed });
            self.candidates.len() - 1
        });
        self.candidates[index].rows.push(row);
        self.candidates[index].confirmed |= confirmed;
    }

    /// For the codes that stand out, except those for which another check `speaks`.
    pub(crate) fn doubts(&self, column: &str, speaks: impl Fn(f64) -> bool) -> Vec<Doubt> {
        let doubt = |Candidate { code, rows, .. }: &Candidate| {
            let rest = format!(
                "with {code} in column {column:?}, which looks like a code for \"not known\""
            );
            Doubt::about("counted", rows.clone(), &rest, DECLARE_OR_KEEP)
        };
        let found = self.candidates.iter().filter(|it| self.stands_out(it) && !speaks(it.code));
        found.filter_map(doubt).collect()
    }

    fn stands_out(&self, &Candidate { code, ref rows, confirmed }: &Candidate) -> bool {
        if confirmed || self.least > self.greatest {
            return false;
        }
        let (digits, count) = ((code.abs() as u64).ilog10() + 1, rows.count() as f64);
        let others: u64 = self.octaves.iter().sum();
        // Where most rows have it, 88 is rather one stratum's weight.
        let is_minority = rows.count() < others;
        if (0.0..99.0).contains(&code) && !is_minority {
            return false;
        }
        // The shorter the code, the likelier it is a real value, so the further out it must lie.
        let gap = match digits {
            ..=3 if count < 3.0 && others >= ENOUGH => 4.0,
            2 if count < 3.0 && code > 0.0 => 10.0,
            ..=3 if count < 3.0 => 5.0,
            ..=4 => 2.0,
            _ => 1.0,
        };
        if code < 0.0 {
            return code < gap * self.least || (digits > 2 && count >= 3.0);
        }
        let expected =
            self.octaves[octave(code)] as f64 / f64::from(octave(code) as u32 - 1).exp2();
        let is_spike = (digits >= 6 || (digits >= 4 && count >= 3.0)) && count > SPIKE * expected;
        let is_rare_enough = count >= 3.0 || SPIKE * SPIKE * expected < 1.0;
        code > gap * self.greatest
            || (is_spike && is_rare_enough)
            || (is_minority && self.is_isolated(code, gap))
    }

    /// Whether there are larger values, but none within twice the `gap` on either side: 99 among sums
    /// of money, some of which may be 0.
    fn is_isolated(&self, code: f64, gap: f64) -> bool {
        let reach = 2.0 * gap.max(2.0);
        let near = &self.octaves[octave(code / reach)..=octave(code * reach)];
        code < self.greatest && near.iter().all(|&count| count == 0)
    }
}

#[inline]
fn octave(value: f64) -> usize {
    // The exponent's bits are 1023 for 1, and the sign bit makes any negative number fall short.
    ((value.to_bits() as i64 >> 52) - 1022).clamp(0, OCTAVES as i64 - 1) as usize
}

/// Nines that end in 6 to 9, as 97, 9998 and 999.99; or 88, 7777, -88 and the like.
#[inline]
pub(super) fn has_form_of_code(value: f64) -> bool {
    let (size, whole) = (value.abs(), value.abs() as i64);
    // Without short circuits, so that the one branch is nearly always predicted.
    let ends_like_one = matches!(whole % 100, 77 | 88 | 96..=99);
    ends_like_one & ((size == whole as f64) | (whole > 998)) & (size <= LARGEST)
        && is_run_of_digits(value, whole as u64)
}

#[cold]
fn is_run_of_digits(value: f64, whole: u64) -> bool {
    let size = value.abs();
    let ones = (10_u64.pow(whole.ilog10() + 1) - 1) / 9;
    if size != whole as f64 {
        let has_nines = |unit: f64| (size + unit - (whole + 1) as f64).abs() < unit / 100.0;
        return whole == 9 * ones && whole > 99 && [0.1, 0.01, 0.001].into_iter().any(has_nines);
    }
    whole + 3 >= 9 * ones || [7 * ones, 8 * ones].contains(&whole)
}
