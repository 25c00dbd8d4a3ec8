//! Each household's row, with what it gets.

use std::borrow::Cow;
use std::io::{Result, Write};

use cashfloor_analysis::Payment;
use cashfloor_table::Row;
use serde_json::json;

/// The survey's rows with two more columns, as CSV that is safe to open in a spreadsheet.
pub(crate) struct HouseholdCsv<W: Write> {
    writer: csv::Writer<W>,
    is_ascii: bool,
}

impl<W: Write> HouseholdCsv<W> {
    pub(crate) fn new(out: W, header: &[String]) -> Result<Self> {
        let mut rows = Self { writer: csv::Writer::from_writer(out), is_ascii: true };
        header.iter().try_for_each(|name| rows.write_text(name))?;
        let unused = |name: &str| {
            let mut name = name.to_owned();
            while header.iter().any(|taken| taken.eq_ignore_ascii_case(&name)) {
                name.insert_str(0, "cashfloor_");
            }
            name
        };
        rows.writer.write_record(["transfer", "cost"].map(unused))?;
        Ok(rows)
    }

    fn write_text(&mut self, text: &str) -> Result<()> {
        self.is_ascii &= text.is_ascii();
        Ok(self.writer.write_field(as_text(text).as_bytes())?)
    }

    pub(crate) fn add(&mut self, row: &Row<'_>, payment: Option<Payment>) -> Result<()> {
        row.cells().try_for_each(|cell| self.write_text(&cell))?;
        let numbers =
            payment.map(|payment| [payment.transfer, payment.cost].map(|x| json!(x).to_string()));
        Ok(self.writer.write_record(numbers.unwrap_or_default())?)
    }

    /// Returns the byte-order mark that the rows need: without one, Excel takes UTF-8 for the local
    /// code page.
    pub(crate) fn finish(mut self) -> Result<&'static str> {
        self.writer.flush()?;
        Ok(if self.is_ascii { "" } else { "\u{feff}" })
    }
}

/// Puts an apostrophe before what a spreadsheet would run as a formula.
fn as_text(cell: &str) -> Cow<'_, str> {
    let is_formula =
        cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']);
    let is_negative_number =
        || cell.starts_with('-') && cell.replace(',', ".").parse().is_ok_and(f64::is_finite);
    if is_formula && !is_negative_number() { format!("'{cell}").into() } else { cell.into() }
}
