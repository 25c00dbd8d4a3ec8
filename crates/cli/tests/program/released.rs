//! What scripts rely on: the flags, exit statuses, JSON fields and CSV columns of each release, as
//! recorded in `released/`.
//!
//! Fields may be added anywhere, and columns at the end.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::Folder;

/// The path and the type of each leaf.
type Shape = BTreeSet<(String, String)>;

fn shape(value: &Value, path: &str) -> Shape {
    let kind = match value {
        Value::Object(fields) => {
            let dot = if path.is_empty() { "" } else { "." };
            let field = |(name, value)| shape(value, &format!("{path}{dot}{name}"));
            return fields.iter().flat_map(field).collect();
        }
        Value::Array(items) if items.is_empty() => "list",
        Value::Array(items) => {
            return items.iter().flat_map(|item| shape(item, &format!("{path}[]"))).collect();
        }
        Value::Number(number) if number.is_f64() => "float",
        Value::Number(_) => "integer",
        Value::String(_) => "text",
        Value::Bool(_) => "boolean",
        Value::Null => "null",
    };
    Shape::from([(path.to_owned(), kind.to_owned())])
}

/// The released leaves that `result` has lost, and those that have taken another type.
fn breaks(released: &Shape, result: &Value) -> Shape {
    let mut found = shape(result, "");
    found.retain(|leaf| released.iter().any(|old| old.0 == leaf.0));
    released ^ &found
}

/// Reads a table that lists, for each type, the paths that have it.
fn recorded_shape(types: &toml::Value) -> Shape {
    let mut shape = Shape::new();
    for (kind, paths) in types.as_table().unwrap() {
        let paths = paths.as_str().unwrap().split(' ');
        shape.extend(paths.map(|path| (path.to_owned(), kind.clone())));
    }
    shape
}

fn starts_with_columns(csv: &str, released: &str) -> bool {
    format!("{},", csv.lines().next().unwrap_or_default()).starts_with(&format!("{released},"))
}

/// Runs the cases in order and in one folder, so a case may read what an earlier one wrote.
fn assert_kept(record: &str) {
    let record: toml::Table = record.parse().unwrap();
    let folder = Folder::new();
    for case in record["case"].as_array().unwrap() {
        let arguments = case["arguments"].as_str().unwrap();
        let status = case["status"].as_integer().unwrap().try_into().unwrap();
        let run = |flags| folder.run(status, &format!("{arguments} {flags}")).0;
        let assert_columns = |csv: String, released: &toml::Value| {
            assert!(starts_with_columns(&csv, released.as_str().unwrap()), "{arguments}\n{csv}");
        };
        run("");
        if let Some(columns) = case.get("out_csv") {
            assert_columns(folder.read("out.csv"), columns);
        }
        if let Some(columns) = case.get("csv") {
            assert_columns(run("--format csv"), columns);
        }
        if let Some(types) = case.get("json") {
            let result = serde_json::from_str(&run("--format json")).unwrap();
            assert_eq!(breaks(&recorded_shape(types), &result), Shape::new(), "{arguments}");
        }
    }
}

#[test]
fn what_b65e836_gave_is_kept() {
    assert_kept(include_str!("released/b65e836.toml"));
}

#[test]
fn what_6f57c49_gave_is_kept() {
    assert_kept(include_str!("released/6f57c49.toml"));
}

#[test]
fn what_265137d_gave_is_kept() {
    assert_kept(include_str!("released/265137d.toml"));
}

#[test]
fn only_additions_pass() {
    let released = shape(&json!({"points": [{"cost": 1.5}]}), "");
    assert!(breaks(&released, &json!({"new": 1, "points": [{"cost": 2.5, "new": 1}]})).is_empty());
    for broken in [
        json!({"points": [{"price": 1.5}]}),
        json!({"points": [{"cost": 1.5}, {"cost": "1.5"}]}),
        json!({"points": {"cost": 1.5}}),
    ] {
        assert!(!breaks(&released, &broken).is_empty(), "{broken}");
    }
    assert!(starts_with_columns("capital,cost,new\n", "capital,cost"));
    for broken in ["new,capital,cost", "capital,costs", "capital"] {
        assert!(!starts_with_columns(broken, "capital,cost"), "{broken}");
    }
}
