//! Names that are spread over two header rows.

use crate::Error;
use crate::formats::{RawRow, trimmed};
use crate::layout::Content;
use crate::layout::header::is_year;
use crate::layout::names::matches;

/// Whether a row may hold names: its only numbers are years.
pub(crate) fn may_be_names(row: &RawRow) -> bool {
    (0..row.cells.len()).filter_map(|i| Content::of(row, i).number()).all(is_year)
}

/// One name for each column: the wanted one, if the column goes by that in either row or in both
/// together, and else the lower.
pub(crate) fn names(upper: &[String], lower: &[String], wanted: &[&str]) -> Vec<String> {
    let is_wanted = |name: &&String| {
        wanted.iter().any(|wanted| !matches(std::slice::from_ref(name), wanted).is_empty())
    };
    let blank = String::new();
    let mut group = &blank;
    let name = |i: usize| {
        let [above, below] = [upper, lower].map(|names| names.get(i).unwrap_or(&blank));
        if !above.is_empty() {
            group = above;
        }
        if below.is_empty() || below == above {
            return above.clone();
        }
        let both = format!("{group} {below}");
        [below, &both, above].into_iter().find(is_wanted).unwrap_or(below).clone()
    };
    (0..upper.len().max(lower.len())).map(name).collect()
}

/// Refuses a `wanted` name that stands over several columns, which the row `below` tells apart.
pub(crate) fn refuse_group(names: &[String], below: &RawRow, wanted: &str) -> Result<(), Error> {
    let Some(&first) = matches(names, wanted).first() else { return Ok(()) };
    let kind = |i| std::mem::discriminant(&Content::of(below, i));
    let is_member = |&i: &usize| {
        names.get(i).is_none_or(|name| name.is_empty() || *name == names[first])
            && Content::of(below, i) != Content::Blank
            && kind(i) == kind(first)
    };
    let members = (first..below.cells.len()).take_while(is_member);
    let mut columns: Vec<_> =
        members.map(|i| format!("{} {}", names[first], trimmed(&below.text(i)))).collect();
    columns.dedup();
    if columns.len() > 1 && may_be_names(below) {
        return Err(Error::GroupOfColumns { row: below.row, name: wanted.to_owned(), columns });
    }
    Ok(())
}
