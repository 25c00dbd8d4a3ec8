//! The page's numbers, tables and figures. Maud escapes everything that is not marked `PreEscaped`.

use cashfloor_model::Units;
use maud::{Markup, PreEscaped, html};

use crate::error::Error;
use crate::render::chart::Chart;
use crate::render::{self, Labels};

/// Enough for a decision; the check shows more.
pub(super) const DIGITS: usize = 4;

pub(super) fn number(value: f64) -> String {
    render::grouped(value, DIGITS)
}

/// An amount in a sentence.
pub(super) fn amount(units: &Units, value: f64) -> String {
    units.amount_of(value, number)
}

/// What the `amounts` of the table above it are in.
pub(super) fn note(units: &Units, amounts: &str) -> Markup {
    html! { @if let Some(note) = units.note(amounts) { p.note { (note) } } }
}

/// A column of amounts, all with the same decimals.
pub(super) fn amounts<T>(rows: &[T], field: impl Fn(&T) -> f64) -> Vec<String> {
    render::column(&rows.iter().map(field).collect::<Vec<_>>(), DIGITS)
}

/// A column of shares, as percentages.
pub(super) fn shares<T>(rows: &[T], field: impl Fn(&T) -> f64) -> Vec<String> {
    rows.iter().map(|row| render::percent(field(row), 1.0)).collect()
}

pub(super) fn figure(chart: &Chart) -> Result<Markup, Error> {
    Ok(html! { figure role="img" aria-label=(chart.title()) { (PreEscaped(chart.to_svg()?)) } })
}

pub(super) fn table<'a>(
    header: impl IntoIterator<Item = &'a str>,
    rows: impl IntoIterator<Item = impl IntoIterator<Item = String>>,
) -> Markup {
    html! {
        div.table { table {
            thead { tr { @for name in header { th scope="col" { (name) } } } }
            tbody { @for row in rows { tr { @for cell in row { td { (cell) } } } } }
        } }
    }
}

/// A table from `(heading, cells)` columns of one length.
pub(super) fn columns(columns: &[(impl AsRef<str>, Vec<String>)]) -> Markup {
    let length = columns.first().map_or(0, |(_, cells)| cells.len());
    let row = |i: usize| columns.iter().map(move |(_, cells)| cells[i].clone());
    table(columns.iter().map(|(heading, _)| heading.as_ref()), (0..length).map(row))
}
