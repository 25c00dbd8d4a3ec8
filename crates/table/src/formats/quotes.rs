//! What only a row's text shows, since the CSV parser forgives any use of quotes.

use memchr::{memchr, memchr_iter};

use crate::cells::Reading;
use crate::formats::decode_cell;

/// The delimiter that stands for any run of blanks.
pub(crate) const SPACES: u8 = b' ';

/// How many lines into `row` a quote opens that takes in later lines, and that is not closed just
/// before a delimiter or a line end, as RFC 4180 requires.
pub(crate) fn left_open(row: &[u8], delimiter: u8) -> Option<u64> {
    let mut start = row.iter().position(|&byte| byte != b'\n')?;
    loop {
        let mut end = start;
        if row.get(start) == Some(&b'"') {
            let close = closing(row, start);
            end = close.map_or(row.len(), |close| close + 1);
            let next = row[end..].iter().find(|&&byte| byte == delimiter || byte != b' ');
            let is_closed =
                close.is_some() && next.is_none_or(|next| [delimiter, b'\n'].contains(next));
            if !is_closed && row[start..end].trim_ascii_end().contains(&b'\n') {
                return Some(memchr_iter(b'\n', &row[..start]).count() as u64);
            }
        }
        start = end + memchr(delimiter, &row[end..])? + 1;
    }
}

/// How many lines into `row` a record stands that quotes have joined to the next: two stray ones, or
/// ditto marks, which the parser takes for the ends of one of the row's `cells`.
///
/// A line break in a real cell leaves the row's cells shared between two lines. Here each line has
/// them all, with numbers in the same columns.
pub(crate) fn around_records(row: &[u8], delimiter: u8, cells: &csv::ByteRecord) -> Option<u64> {
    let is_cell = |cell: &&[u8]| delimiter != SPACES || !cell.is_empty();
    let width = cells.iter().filter(is_cell).count().max(2);
    let may_be_whole = |line: &[u8]| memchr_iter(delimiter, line).count() + 1 >= width;
    let lines = (0..).zip(row.split(|&byte| byte == b'\n')).filter(|(_, line)| may_be_whole(line));
    lines.clone().nth(1)?;
    let mut above: Option<(u64, Vec<&[u8]>)> = None;
    for (index, line) in lines {
        let cells: Vec<_> = cells_of_line(line, delimiter).filter(is_cell).collect();
        match above {
            _ if cells.len() < width => {}
            Some((index, ref upper)) if are_alike(upper, &cells) => return Some(index),
            _ => above = Some((index, cells)),
        }
    }
    None
}

/// The cells of one line, in which a quote that does not end a cell of that line is plain text.
fn cells_of_line(line: &[u8], delimiter: u8) -> impl Iterator<Item = &[u8]> {
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let text = rest?;
        let close = text.starts_with(b"\"").then(|| closing(text, 0)).flatten();
        let from = close.filter(|close| text.get(close + 1).is_none_or(|&next| next == delimiter));
        let from = from.unwrap_or(0);
        let end = memchr(delimiter, &text[from..]).map_or(text.len(), |length| from + length);
        rest = text.get(end + 1..);
        Some(&text[..end])
    })
}

/// Whether two lines have as many cells, and a number more often stands over a number than meets text.
fn are_alike(upper: &[&[u8]], lower: &[&[u8]]) -> bool {
    let agreement = |(upper, lower): (&&[u8], &&[u8])| match [upper, lower]
        .map(|cell| Reading::in_any_script(&decode_cell(cell)))
    {
        [Reading::Missing, _] | [_, Reading::Missing] | [Reading::Text, Reading::Text] => 0,
        [Reading::Text, _] | [_, Reading::Text] => -1,
        _ => 1,
    };
    upper.len() == lower.len() && upper.iter().zip(lower).map(agreement).sum::<i64>() > 0
}

/// The quote that ends the one at `open`. Two together stand for one in the text.
fn closing(row: &[u8], open: usize) -> Option<usize> {
    let mut from = open + 1;
    loop {
        let quote = from + memchr(b'"', &row[from..])?;
        if row.get(quote + 1) != Some(&b'"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}

/// Whether the first cell is quoted although some number is not.
#[inline]
pub(crate) fn on_text_only(row: &[u8], delimiter: u8) -> bool {
    row.first() == Some(&b'"')
        && row.windows(2).any(|pair| pair[0] == delimiter && pair[1].is_ascii_digit())
}

/// The cells of a row in which any run of blanks is one delimiter.
pub(crate) fn split_at_blanks(row: &[u8], cells: &mut csv::ByteRecord) {
    cells.clear();
    let mut rest = row.trim_ascii();
    while let Some(&first) = rest.first() {
        let (cell, after) = if first == b'"' {
            let close = closing(rest, 0).unwrap_or(rest.len());
            (&rest[1..close], rest.get(close + 1..).unwrap_or_default())
        } else {
            rest.split_at(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()))
        };
        cells.push_field(cell);
        rest = after.trim_ascii_start();
    }
}
