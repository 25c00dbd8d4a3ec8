//! Where a table's records start and its wanted cells stand, and what the rows under the header say
//! about that: a second header row, R's row names, and whether spaces really separate columns.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use crate::cells::{Codes, Reading};
use crate::doubt::{Doubt, SKIP_OR_KEEP};
use crate::formats::{Kind, RawRow, trimmed};
use crate::layout::names::matches;
use crate::layout::{Content, Layout, Profile};
use crate::{Error, Options, Rows};

/// Labels, units and a machine's identifiers: the most rows that follow the names.
const LABEL_ROWS: usize = 3;
const YEARS: RangeInclusive<f64> = 1900.0..=2100.0;
/// With nothing else to go by, only these are taken for years, and not the round 2000.
const RECENT: RangeInclusive<f64> = 1990.0..=2040.0;

pub(crate) fn is_year(value: f64) -> bool {
    YEARS.contains(&value) && value.fract() == 0.0
}

/// Whether a row holds only tags of the Humanitarian Exchange Language, such as `#adm2+name`.
fn is_tags(row: &RawRow) -> bool {
    let is_word = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_alphabetic())
            && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    let is_tag = |cell: &str| {
        !Reading::is_missing(cell)
            && cell
                .strip_prefix('#')
                .is_some_and(|tag| tag.split('+').map(str::trim_end).all(is_word))
    };
    row.open_quote.is_none()
        && row.texts().all(|cell| cell.trim().is_empty() || is_tag(trimmed(&cell)))
}

/// Whether spaces divide the `rows` as they divide the `names`, `named` of which are wanted.
pub(crate) fn spaces_divide(names: &[String], named: usize, rows: &[RawRow]) -> bool {
    let fits = |row: &&RawRow| {
        (names.len()..=names.len() + 1).contains(&row.cells.len())
            && (0..row.cells.len()).any(|i| Content::of(row, i).number().is_some())
    };
    let fitting = rows.iter().filter(fits).count();
    let is_one_number = |row: &RawRow| {
        Reading::in_any_script(&row.texts().collect::<Vec<_>>().join(" ")).is_number()
    };
    if named < 2 && rows.iter().all(is_one_number) {
        // "capital (USD)" over "1 234" is one column.
        let is_unit = |name: &String| {
            !name.starts_with(char::is_alphabetic)
                || (name.len() == 3 && !name.contains(char::is_lowercase))
        };
        return named == 1 && fitting == rows.len() && !names.iter().any(is_unit);
    }
    names.len() > 1 && fitting > 0 && 2 * fitting >= rows.len()
}

pub(crate) struct Header {
    pub(crate) layout: Layout,
    pub(crate) row: u64,
    pub(crate) names: Vec<String>,
    /// The position of each wanted column.
    pub(crate) columns: Vec<usize>,
    /// The position of each column that is read as text.
    pub(crate) labels: Vec<usize>,
    /// What the user has declared missing, for each column.
    pub(crate) codes: Vec<Codes>,
    /// The first rows below it.
    pub(crate) sample: Vec<RawRow>,
    pub(crate) doubts: Vec<Doubt>,
}

impl Header {
    /// The factor of each numeric column that has one.
    pub(crate) fn factors(&self, options: &Options) -> Result<Vec<Option<f64>>, Error> {
        let mut factors = vec![None; self.columns.len()];
        for (name, factor) in &options.scales {
            let refuse = |reason: String| Err(Error::BadScale { column: name.clone(), reason });
            if !(factor.is_finite() && *factor > 0.0) {
                return refuse(format!("the factor must be a positive number, not {factor}"));
            }
            let found = matches(&self.names, name);
            if found.len() != 1 || !self.columns.contains(&found[0]) {
                let read: Vec<_> = self.columns.iter().map(|&i| &self.names[i]).collect();
                return refuse(format!("it is not among the columns read as numbers, {read:?}"));
            }
            for (slot, &column) in factors.iter_mut().zip(&self.columns) {
                if column == found[0] && slot.replace(*factor).is_some() {
                    return refuse("it is given more than one factor".to_owned());
                }
            }
        }
        Ok(factors)
    }

    /// R writes a name before each row, and nothing above those names.
    pub(crate) fn allow_for_row_names(&mut self) {
        let Layout::Delimited(delimiter) = self.layout else { return };
        let (rows, columns) = (&self.sample, self.names.len());
        let names: HashSet<_> = rows.iter().map(|row| row.bytes(0)).collect();
        let is_filled = |&i: &usize| Profile::of(rows, i + 1).numbers > 0;
        if rows.iter().any(|row| row.cells.len() != columns + 1)
            || names.len() < rows.len()
            || !self.columns.iter().all(is_filled)
        {
            return;
        }
        let are_serial = rows.len() > 1
            && rows.iter().zip(1_u32..).all(|(row, n)| row.bytes(0) == n.to_string().as_bytes());
        let are_quoted_numbers =
            rows.iter().all(|row| row.quotes_text_only && Content::of(row, 0).number().is_some());
        let (fill_last, reads_first) =
            (rows.iter().any(|row| row.width() > columns), self.columns.contains(&0));
        let are_words = reads_first && Profile::of(rows, 0).texts == rows.len();
        // The extra cell may instead come from a comma in each number, or a delimiter at each end.
        let is_certain = are_words
            || (fill_last && delimiter != b',')
            || (are_quoted_numbers && (fill_last || reads_first));
        let is_likely = are_quoted_numbers
            || (are_serial && reads_first && (!fill_last || (rows.len() > 2 && columns > 1)));
        if is_certain || is_likely {
            if !is_certain {
                self.doubts.extend(Doubt::about(
                    "took the first cell of each row for R's row name, since",
                    Rows::of([self.row]),
                    "is a header that is one cell short",
                    "; if the rows merely end with a delimiter, end the header with one too",
                ));
            }
            self.names.insert(0, String::new());
            self.columns.iter_mut().chain(&mut self.labels).for_each(|column| *column += 1);
        }
    }

    /// Passes over rows of labels, units or tags, and questions a row of years or of column numbers.
    pub(crate) fn allow_for_second_row(&mut self, options: &Options) {
        if self.layout == Layout::Dataset {
            return;
        }
        let is_heading = |row: &&RawRow| self.is_labels(row) || is_tags(row);
        let count = self.sample.iter().take(LABEL_ROWS).take_while(is_heading).count();
        let has_numbers = |&i: &usize| Profile::of(&self.sample[count..], i).numbers > 0;
        if count > 0 && self.columns.iter().all(has_numbers) {
            self.row = self.sample[count - 1].row;
            // Names that are merged over two rows repeat in the second, and need no remark.
            // Nor do tags, which can be nothing else.
            let repeats =
                |row: &RawRow| self.columns.iter().any(|&i| trimmed(&row.text(i)) == self.names[i]);
            let rows = self
                .sample
                .drain(..count)
                .filter(|row| !repeats(row) && !is_tags(row))
                .map(|row| row.row);
            let rows = Rows::of(rows.filter(|row| !options.skipped_rows.contains(row)));
            let (rest, advice) = ("of labels under the header", "; confirm that with {skip_rows}");
            self.doubts.extend(Doubt::about("passed over", rows, rest, advice));
        }
        self.sample.retain(|row| !options.skipped_rows.contains(&row.row));
        if let [first, rest @ ..] = &self.sample[..]
            && !options.kept_rows.contains(&first.row)
            && !rest.is_empty()
            && (self.is_years(first, rest) || self.is_column_numbers(first, rest))
        {
            let rest = "that may be part of the header";
            self.doubts.extend(Doubt::about("counted", Rows::of([first.row]), rest, SKIP_OR_KEEP));
        }
    }

    /// No cell is a number, and a wanted one is text that is no mistyped number either.
    fn is_labels(&self, row: &RawRow) -> bool {
        let is_label = |&i: &usize| {
            Content::of(row, i) == Content::Text
                && row.kind(i) == Kind::Text
                && !trimmed(&row.text(i))
                    .starts_with(|c: char| c.is_ascii_digit() || "#=<>~-".contains(c))
        };
        let is_record = |i| Content::of(row, i).number().is_some_and(|value| !is_year(value));
        row.open_quote.is_none()
            && self.columns.iter().any(is_label)
            && !(0..row.cells.len()).any(is_record)
    }

    /// Its only numbers are years, and either it lacks what records have or they are unlike it.
    fn is_years(&self, row: &RawRow, rest: &[RawRow]) -> bool {
        let number = |i| Content::of(row, i).number();
        let lacks = |i| number(i).is_none() && Profile::of(rest, i).is_numeric();
        let lacks_label = Content::of(row, 0) == Content::Blank && Profile::of(rest, 0).blanks == 0;
        let is_unlike = |&i: &usize| {
            number(i).is_some_and(|year| {
                RECENT.contains(&year) && year != 2000.0 && Profile::of(rest, i).is_far(year)
            })
        };
        self.columns.iter().all(|&i| number(i).is_some())
            && (0..row.cells.len()).filter_map(number).all(is_year)
            && (lacks_label
                || (0..self.names.len()).any(lacks)
                || self.columns.iter().all(is_unlike))
    }

    /// Statistical yearbooks number their columns 1, 2, 3, and then count the records from 1 again.
    fn is_column_numbers(&self, row: &RawRow, rest: &[RawRow]) -> bool {
        let is_own_number = |i: usize| Content::of(row, i) == Content::Number(i as f64 + 1.0);
        let restarts = matches!(Content::of(&rest[0], 0), Content::Text | Content::Number(1.0));
        self.names.len() > 2 && (0..self.names.len()).all(is_own_number) && restarts
    }
}
