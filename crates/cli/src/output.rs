//! Results on standard output, as text, JSON or CSV.

use std::io::{self, Write};

use anyhow::Result;
use cashfloor_ide_solver::Accuracy;
use cashfloor_model::{Process, Strategy};
use clap::{Args, ValueEnum};
use serde_json::{Map, Value, json};

use crate::Status;

/// The version of the JSON results. Fields may be added within a version, but none changes or goes.
pub(crate) const SCHEMA: u32 = 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
    Csv,
}

#[derive(Debug, Args)]
pub(crate) struct Output {
    /// JSON and CSV keep every digit
    #[arg(long, value_enum, default_value = "text")]
    pub(crate) format: Format,
}

impl Output {
    /// Prints `text`, or the object `result`, or as CSV the list under its key `rows`. With no such
    /// key, the object's own plain fields are the one row.
    pub(crate) fn print(
        &self,
        result: Value,
        rows: &str,
        text: impl FnOnce() -> Vec<String>,
    ) -> Result<()> {
        let mut out = io::BufWriter::new(io::stdout().lock());
        match self.format {
            Format::Text => writeln!(out, "{}", text().join("\n"))?,
            Format::Json => writeln!(out, "{:#}", merged(json!({ "schema": SCHEMA }), result))?,
            Format::Csv => {
                let mut writer = csv::Writer::from_writer(&mut out);
                let rows =
                    result[rows].as_array().map_or(std::slice::from_ref(&result), Vec::as_slice);
                for (index, row) in rows.iter().enumerate() {
                    write_csv_row(&mut writer, row, index == 0)?;
                }
                writer.flush()?;
            }
        }
        Ok(out.flush()?)
    }
}

/// The fields of two objects in one.
pub(crate) fn merged(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}

/// Writes an object's fields, other than lists and objects; first their names, if `with_header`.
pub(crate) fn write_csv_row(
    writer: &mut csv::Writer<impl Write>,
    row: &Value,
    with_header: bool,
) -> Result<()> {
    let fields = || {
        row.as_object()
            .into_iter()
            .flat_map(Map::iter)
            .filter(|(_, value)| !value.is_array() && !value.is_object())
    };
    if with_header {
        writer.write_record(fields().map(|(name, _)| name))?;
    }
    let cell = |(_, value): (_, &Value)| match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    Ok(writer.write_record(fields().map(cell))?)
}

/// Lines of right-aligned columns, after an empty one.
pub(crate) fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Vec<String> {
    let rows: Vec<_> = [header.map(str::to_owned)].into_iter().chain(rows).collect();
    let widths: [usize; N] =
        std::array::from_fn(|i| rows.iter().map(|row| row[i].chars().count()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).map(|(cell, width)| format!("  {cell:>width$}"));
        cells.collect::<String>().trim_end().to_owned()
    };
    [String::new()].into_iter().chain(rows.iter().map(line)).collect()
}

pub(crate) fn model_json(process: &Process) -> Value {
    json!({
        "floor": process.floor(),
        "growth_rate": process.growth_rate(),
        "premium_rate": process.premium_rate(),
        "mean_remaining": process.mean_remaining(),
    })
}

pub(crate) fn strategy_json(strategy: &Strategy) -> Value {
    let bands: Vec<_> = strategy
        .bands()
        .iter()
        .map(|band| json!({ "from": band.from(), "to": band.to() }))
        .collect();
    json!({ "threshold": strategy.threshold(), "bands": bands })
}

pub(crate) fn accuracy_json(accuracy: &Accuracy) -> Value {
    let violations = accuracy
        .violations()
        .iter()
        .map(|v| json!({ "from": v.from, "to": v.to, "should_transfer": v.should_transfer }));
    json!({
        "error_estimate": accuracy.error_estimate(),
        "optimal": accuracy.optimal(),
        "tolerance": accuracy.tolerance(),
        "converged": accuracy.converged(),
        "edge_error": accuracy.edge_error(),
        "violations": violations.collect::<Vec<_>>(),
    })
}

/// Fails, and says so, if `what` missed its tolerance.
pub(crate) fn converged(what: &str, accuracy: &Accuracy) -> Status {
    Status::unless(accuracy.converged(), || {
        let (tolerance, estimate) = (accuracy.tolerance(), accuracy.error_estimate());
        format!(
            "the tolerance {tolerance:e} was not reached: {what} has an estimated relative error of {estimate:.1e}"
        )
    })
}

/// As [`converged`], for a solution that must also pass the verification.
pub(crate) fn solved(accuracy: &Accuracy) -> Status {
    let verified = Status::unless(accuracy.optimal(), || {
        "the strategy that was found fails the verification".to_owned()
    });
    converged("the cost", accuracy).and(verified)
}
