//! What every result can do. JSON and CSV both come from its serialised form.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use crate::error::Error;
use crate::message::{Severity, Warning};
use crate::render::chart::{Chart, panels};

/// The version of the JSON results. Fields may be added within a version, but none changes or goes.
pub(crate) const SCHEMA: u32 = 1;

/// The first field of every result.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Schema;

impl Serialize for Schema {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        SCHEMA.serialize(serializer)
    }
}

/// A way to print a result.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Format {
    /// For people, with only the digits that are verified.
    #[default]
    Text,
    /// The whole result.
    Json,
    /// Its [rows](Answer::rows).
    Csv,
}

/// One row of a result's table: named numbers, words and nulls.
pub(crate) type Row = Map<String, Value>;

/// The result of a command. It displays as the program's text, and serialises as its JSON.
///
/// Only this library implements it, so methods may be added.
pub trait Answer: Serialize + fmt::Display {
    /// What a user should be told, failed checks included.
    fn warnings(&self) -> &[Warning];

    /// The result's table, as CSV has it.
    fn rows(&self) -> Vec<Map<String, Value>>;

    /// Whether every check passed and every tolerance was reached.
    fn passed(&self) -> bool {
        self.warnings().iter().all(|warning| warning.severity() != Severity::Failure)
    }

    /// The command's chart as an SVG document; `None` if it has none.
    fn chart(&self) -> Result<Option<String>, Error> {
        let charts = self.charts()?;
        (!charts.is_empty()).then(|| panels(&charts, charts.len().min(2))).transpose()
    }

    /// The panels of that chart.
    #[doc(hidden)]
    fn charts(&self) -> Result<Vec<Chart>, Error> {
        Ok(Vec::new())
    }

    /// What the program prints, up to its last line end.
    fn render(&self, format: Format) -> String {
        match format {
            Format::Text => format!("{self}\n"),
            Format::Json => format!("{:#}\n", json(self)),
            Format::Csv => csv(&self.rows(), true),
        }
    }
}

pub(crate) fn json(value: &(impl Serialize + ?Sized)) -> Value {
    serde_json::to_value(value).expect("a result's keys are all strings")
}

/// The fields of `item` that fit in a cell.
pub(crate) fn row(item: &impl Serialize) -> Row {
    let Value::Object(mut fields) = json(item) else { return Row::new() };
    fields.retain(|_, value| !value.is_array() && !value.is_object());
    fields
}

/// The same, each named `prefix_field`.
pub(crate) fn prefixed(prefix: &str, item: &impl Serialize) -> Row {
    row(item).into_iter().map(|(name, it)| (format!("{prefix}_{name}"), it)).collect()
}

/// Moves these columns of a `row` to its end, in this order. A released column keeps its place.
pub(crate) fn move_to_end(row: &mut Row, names: &[&str]) {
    for name in names {
        let column = row.shift_remove_entry(*name);
        row.extend(column);
    }
}

pub(crate) fn rows(items: &[impl Serialize]) -> Vec<Row> {
    items.iter().map(row).collect()
}

pub(crate) fn csv(rows: &[Row], with_header: bool) -> String {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let write = || -> csv::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        if let Some(first) = rows.first().filter(|_| with_header) {
            writer.write_record(first.keys())?;
        }
        rows.iter().try_for_each(|row| writer.write_record(row.values().map(cell)))?;
        Ok(writer.into_inner().map_err(|failure| failure.into_error())?)
    };
    String::from_utf8_lossy(&write().expect("the rows of a result have the same fields")).into()
}
