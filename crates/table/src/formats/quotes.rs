//! What only a row's text shows, since the CSV parser forgives any use of quotes.

use memchr::{memchr, memchr_iter};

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
