//! Small invented tables with the faults of real ones, and what `faults/expected.json` asks of each.

use std::fs;

use regex_lite::Regex;
use serde_json::Value;

use crate::{Folder, assert_mentions, assert_near, workspace};

/// The right results are given to five digits.
const ROOM: f64 = 1e-4;

fn with_faults() -> Folder {
    let folder = Folder::new();
    for entry in fs::read_dir(workspace().join("crates/cli/tests/faults")).unwrap().flatten() {
        fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
    }
    folder
}

/// The result is right, or else, where that will do, a message names the fault.
fn holds(folder: &Folder, entry: &Value) -> bool {
    let arguments = entry["command"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
    let output = folder.command("").args(arguments).args(["--format", "json"]).output().unwrap();
    let result: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
    let is_right = entry["right"].as_object().unwrap().iter().all(|(field, right)| {
        let right = right.as_f64().unwrap();
        result[field].as_f64().is_some_and(|found| (found - right).abs() <= ROOM * right)
    });
    let file = entry["file"].as_str().unwrap();
    let message = String::from_utf8(output.stderr).unwrap().replace(file, "");
    let is_named = || Regex::new(entry["names"].as_str().unwrap()).unwrap().is_match(&message);
    match output.status.code() {
        Some(0) if is_right => true,
        Some(0 | 2) => entry["must"] == "not mislead" && is_named(),
        _ => false,
    }
}

#[test]
fn each_fault_gives_the_right_result_or_says_why_not() {
    let folder = with_faults();
    let entries: Vec<Value> = serde_json::from_str(&folder.read("expected.json")).unwrap();
    let failing = entries.iter().filter(|entry| !holds(&folder, entry));
    let failing: Vec<_> = failing.map(|entry| &entry["file"]).collect();
    assert!(!entries.is_empty() && failing.is_empty(), "{failing:?}");
}

#[test]
fn the_flag_that_a_message_names_settles_the_row() {
    let folder = with_faults();
    for (file, status, settlement, weight) in [
        ("subtotals.csv", 2, "--skip-rows 4,6", 300.0),
        ("total_first.csv", 2, "--keep-rows 2", 600.0),
        ("short_row.csv", 0, "--skip-rows 3", 200.0),
        ("code999999.csv", 0, "--missing 999999", 300.0),
        ("code999999.csv", 0, "--keep-rows 5", 400.0),
    ] {
        let command = format!("population --weight-column weight --households {file}");
        assert_mentions(&folder.run(status, &command).1, &[settlement.split_once(' ').unwrap().0]);
        let settled = format!("{command} {settlement}");
        assert_near(&folder.json(&settled)["total_weight"], weight, 0.0);
        assert!(!folder.run(0, &settled).1.contains("counted"), "{settled}");
    }
}
