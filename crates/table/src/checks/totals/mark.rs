//! What a row's labels say about it, before its numbers are looked at.

use crate::formats::{RawRow, decode_cell, trimmed};
use crate::layout::{Content, Header, Profile};

/// Labels stand at the left: this many of the columns that are not read are looked at.
const COLUMNS: usize = 3;
/// A longer cell is a remark, not a label.
const LONGEST: usize = 80;
/// Stems in scripts that inflect them, or that put no spaces between words.
const SUM_STEMS: [&str; 24] = [
    "итог",
    "всего",
    "сумма",
    "разом",
    "всього",
    "σύνολο",
    "合计",
    "合計",
    "总计",
    "總計",
    "小计",
    "小計",
    "총계",
    "합계",
    "소계",
    "مجموع",
    "جمالي",
    "कुल",
    "মোট",
    "รวม",
    "ድምር",
    "tổng",
    "összesen",
    "yhteensä",
];
const AVERAGE_STEMS: [&str; 9] =
    ["среднее", "平均", "평균", "متوسط", "औसत", "média", "médiane", "średnia", "trung bình"];

/// How a row stands out, from least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    Plain,
    /// In any language: a blank in a column that is filled, text among identifiers, or the label of
    /// the row above with a word added.
    Odd,
    /// A word like "total".
    Sum,
    /// A word like "average" or "median".
    Average,
}

#[derive(Default)]
pub(super) struct Marker {
    columns: Vec<Column>,
}

struct Column {
    position: usize,
    is_filled: bool,
    is_numeric: bool,
    /// The last text seen, and what its words said.
    above: (Vec<u8>, Mark),
}

impl Marker {
    pub(super) fn new(header: &Header) -> Self {
        let unread = (0..header.names.len()).filter(|i| !header.columns.contains(i));
        let columns = unread.take(COLUMNS).map(|position| {
            let profile = Profile::of(&header.sample, position);
            let is_filled = profile.blanks < profile.numbers + profile.texts;
            let above = (Vec::new(), Mark::Plain);
            Column { position, is_filled, is_numeric: profile.is_numeric(), above }
        });
        Self { columns: columns.collect() }
    }

    /// Whether rows start with a number that is not read, as records with identifiers do.
    pub(super) fn has_identifiers(&self) -> bool {
        self.columns.first().is_some_and(|column| column.is_numeric)
    }

    /// Whether this row has text where the others have their identifier.
    pub(super) fn lacks_identifier(&self, raw: &RawRow) -> bool {
        let has_text = |column: &Column| Content::of(raw, column.position) == Content::Text;
        self.has_identifiers() && self.columns.first().is_some_and(has_text)
    }

    #[inline(always)]
    pub(super) fn mark(&mut self, raw: &RawRow) -> Mark {
        let mut mark = Mark::Plain;
        for column in &mut self.columns {
            mark = mark.max(column.mark(raw));
        }
        mark
    }

    /// The row's first text, for a message.
    pub(super) fn label(&self, raw: &RawRow) -> String {
        let cells = self.columns.iter().map(|column| raw.text(column.position));
        let mut texts = cells.filter(|text| text.contains(char::is_alphabetic));
        texts.next().map(|text| crate::error::excerpt(trimmed(&text))).unwrap_or_default()
    }
}

impl Column {
    #[inline(always)]
    fn mark(&mut self, raw: &RawRow) -> Mark {
        let cell = raw.bytes(self.position).trim_ascii();
        match (cell.first(), cell.last()) {
            (Some(b'0'..=b'9' | b'-'), Some(b'0'..=b'9')) => Mark::Plain,
            (None, _) => odd_if(self.is_filled),
            _ if cell.len() > LONGEST => Mark::Plain,
            _ => self.mark_text(cell),
        }
    }

    fn mark_text(&mut self, cell: &[u8]) -> Mark {
        let (above, said) = &mut self.above;
        let is_odd = self.is_numeric || extends(cell, above);
        if cell != above {
            cell.clone_into(above);
            *said = words(cell);
        }
        odd_if(is_odd).max(*said)
    }
}

fn odd_if(is_odd: bool) -> Mark {
    if is_odd { Mark::Odd } else { Mark::Plain }
}

fn extends(cell: &[u8], above: &[u8]) -> bool {
    cell.len() > above.len()
        && (cell.strip_prefix(above).is_some_and(|rest| rest.starts_with(b" "))
            || cell.strip_suffix(above).is_some_and(|rest| rest.ends_with(b" ")))
}

fn words(cell: &[u8]) -> Mark {
    if !cell.is_ascii() {
        let text = decode_cell(cell).to_lowercase();
        for (stems, mark) in [(&AVERAGE_STEMS[..], Mark::Average), (&SUM_STEMS, Mark::Sum)] {
            if stems.iter().any(|stem| text.contains(stem)) {
                return mark;
            }
        }
    }
    let words = cell.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    words.filter(|text| text.len() > 2).map(word).max().unwrap_or(Mark::Plain)
}

#[rustfmt::skip]
fn word(text: &[u8]) -> Mark {
    let mut buffer = [0; 16];
    let Some(lower) = buffer.get_mut(..text.len()) else { return Mark::Plain };
    lower.copy_from_slice(text);
    lower.make_ascii_lowercase();
    match &*lower {
        b"total" | b"totals" | b"subtotal" | b"subtotals" | b"sum" | b"overall" | b"totale"
        | b"totales" | b"totaux" | b"totaal" | b"totalt" | b"totais" | b"somme" | b"ensemble"
        | b"suma" | b"soma" | b"somma" | b"summa" | b"summe" | b"gesamt" | b"insgesamt"
        | b"zwischensumme" | b"gesamtsumme" | b"ergebnis" | b"gesamtergebnis" | b"razem" | b"celkem"
        | b"toplam" | b"jumla" | b"jumlah" | b"kabuuan"
        // An average in Spanish, but a trade in English, so it needs the numbers' support too.
        | b"media" => Mark::Sum,
        b"average" | b"avg" | b"mean" | b"median" | b"minimum" | b"maximum" | b"moyenne"
        | b"promedio" | b"mediana" | b"mittelwert" | b"durchschnitt" | b"gemiddelde"
        | b"ortalama" | b"wastani" => Mark::Average,
        _ => Mark::Plain,
    }
}
