//! The rows that were skipped, by what stood in place of a number.

use crate::cells::Absence;
use crate::error::excerpt;
use crate::formats::{Kind, RawRow};
use crate::layout::Header;
use crate::{Doubt, Rows};

/// How many codes are named. SPSS can declare a whole range.
const NAMED: usize = 12;

/// A row that lacks several cells is in the tally of each cause.
#[derive(Debug, Clone, Default)]
pub(crate) struct Omissions {
    pub(crate) blank_or_na: Rows,
    /// Whether the first column that is read had a cell with nothing in it.
    pub(crate) first_is_blank: bool,
    codes: Vec<Coded>,
    other_codes: Rows,
    pub(crate) without_id: Rows,
}

#[derive(Debug, Clone)]
struct Coded {
    column: usize,
    code: String,
    is_the_files: bool,
    rows: Rows,
}

impl Omissions {
    /// Takes a row with NaN for its missing `values`.
    pub(crate) fn add(&mut self, raw: &RawRow, header: &Header, values: &[f64]) {
        let (mut is_blank_or_na, mut has_other_code) = (false, false);
        let columns = header.columns.iter().zip(values).filter(|(_, value)| value.is_nan());
        for (&column, _) in columns {
            let absence = Absence::of(raw, column);
            let Absence::Code(code) = absence else {
                is_blank_or_na = true;
                self.first_is_blank |= absence == Absence::Blank && column == header.columns[0];
                continue;
            };
            match self.codes.iter().position(|it| it.column == column && it.code == code) {
                Some(index) => self.codes[index].rows.push(raw.row),
                None if self.codes.len() == NAMED => has_other_code = true,
                None => {
                    let (is_the_files, rows) =
                        (raw.kind(column) == Kind::Missing, Rows::of([raw.row]));
                    self.codes.push(Coded { column, code, is_the_files, rows });
                }
            }
        }
        if is_blank_or_na {
            self.blank_or_na.push(raw.row);
        }
        if has_other_code {
            self.other_codes.push(raw.row);
        }
    }

    /// One for each code in each column, and one for the rows without an id. `is_shared` says whether
    /// the user gave any code for all columns at once.
    pub(crate) fn remarks(&self, header: &Header, is_shared: bool) -> Vec<Doubt> {
        let remark = |Coded { column, code, is_the_files, rows }: &Coded| {
            let is_elsewhere =
                |it: &Coded| it.code == *code && it.column != *column && !it.is_the_files;
            let (whose, advice) = match is_the_files {
                true => (", which the file declares missing", ""),
                false if is_shared && self.codes.iter().any(is_elsewhere) => {
                    ("", "; to keep a code to one column, give {missing=COLUMN=CODES}")
                }
                false => ("", ""),
            };
            let (code, column) = (excerpt(code), &header.names[*column]);
            let rest = format!("with the code {code} in column {column:?}{whose}");
            Doubt::about("skipped", rows.clone(), &rest, advice)
        };
        let others = [
            (&self.other_codes, "with other codes"),
            (&self.without_id, "whose id is blank or NA"),
        ];
        let others = others.map(|(rows, rest)| Doubt::about("skipped", rows.clone(), rest, ""));
        self.codes.iter().map(remark).chain(others).flatten().collect()
    }
}
