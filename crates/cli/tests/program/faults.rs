//! Small invented tables with the faults of real ones, and what `faults/expected.json` asks of each.

use std::fs;

use regex_lite::Regex;
use serde_json::{Map, Value};

use crate::{Folder, assert_mentions, assert_near, workspace};

/// The right results are given to five digits.
const ROOM: f64 = 1e-4;

pub(crate) fn with_faults() -> Folder {
    let folder = Folder::new();
    for entry in fs::read_dir(workspace().join("crates/cli/tests/faults")).unwrap().flatten() {
        fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
    }
    folder
}

/// Whether the groups have the `right` weights. A name that starts with `*` may be anything.
fn has_groups(result: &Value, right: &Map<String, Value>) -> bool {
    let mut groups = result["groups"].as_array().cloned().unwrap_or_default();
    let all_are_found = right.iter().all(|(name, weight)| {
        let place = groups.iter().position(|group| {
            (name.starts_with('*') || group["name"] == *name)
                && group["total_weight"].as_f64() == weight.as_f64()
        });
        place.map(|place| groups.remove(place)).is_some()
    });
    all_are_found && groups.is_empty()
}

/// The result is right, or else, where that will do, a message names the fault.
fn holds(folder: &Folder, entry: &Value) -> bool {
    let arguments = entry["command"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
    let output = folder.command("").args(arguments).args(["--format", "json"]).output().unwrap();
    let result: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
    let is_right = entry["right"].as_object().unwrap().iter().all(|(field, right)| {
        let right = right.as_f64().unwrap();
        result[field].as_f64().is_some_and(|found| (found - right).abs() <= ROOM * right)
    }) && entry["groups"].as_object().is_none_or(|right| has_groups(&result, right));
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
        ("person_rows.csv", 0, "--id-column hhid", 570.0),
        ("sent_twice.csv", 0, "--id-column _uuid", 570.0),
        ("sent_twice.csv", 0, "--keep-rows 4", 690.0),
        ("two_waves.csv", 0, "--id-column hhid", 570.0),
        ("code98.csv", 0, "--missing capital=98", 1850.0),
        ("code99_money.csv", 0, "--missing capital=99", 1750.0),
        ("label_russian.sav", 0, "--missing capital=98", 1850.0),
    ] {
        let command = format!("population --weight-column weight --households {file}");
        assert_mentions(&folder.run(status, &command).1, &[settlement.split_once(' ').unwrap().0]);
        let settled = format!("{command} {settlement}");
        assert_near(&folder.json(&settled)["total_weight"], weight, 0.0);
        assert!(!folder.run(0, &settled).1.contains("counted"), "{settled}");
    }
}

#[test]
fn weights_that_are_declared_or_in_millionths_are_questioned_until_settled() {
    let folder = with_faults();
    for (survey, named, settlement, weight) in [
        ("weight_by.sav", "\"factor\"", "--weight-column factor", 570.0),
        ("weights_millionths.csv --weight-column hv005", "millionths", "--scale hv005=1e-6", 6.0),
        ("weights_millionths.csv --weight-column hv005", "millionths", "--scale hv005=1", 6e6),
    ] {
        let command = format!("population --households {survey}");
        assert_mentions(
            &folder.run(0, &command).1,
            &[named, settlement.split_once(' ').unwrap().0],
        );
        let settled = format!("{command} {settlement}");
        assert_near(&folder.json(&settled)["total_weight"], weight, 1e-5);
        assert_eq!(folder.run(0, &settled).1, "");
    }
    // Grouped data may well stand for a million households a row.
    folder.write("in.csv", "capital,weight\n5,1200000\n30,800000\n14,1000000\n");
    assert_eq!(folder.run(0, "population --households in.csv --weight-column weight").1, "");
}

#[test]
fn a_guessed_encoding_is_questioned_until_it_is_given() {
    let folder = with_faults();
    for (file, encoding, name) in [("cp1256.csv", 1256, "الشمال"), ("cp1251.dta", 1251, "Север")]
    {
        let command =
            format!("population --weight-column weight --by district --households {file}");
        assert_mentions(&folder.run(0, &command).1, &["--encoding"]);
        let (text, warnings) = folder.run(0, &format!("{command} --encoding windows-{encoding}"));
        assert!(text.contains(name) && warnings.is_empty(), "{text}{warnings}");
    }
}

#[test]
fn a_code_for_one_column_spares_the_others_and_is_not_called_blank() {
    let folder = with_faults();
    let command =
        "population --weight-column weight --size-column size --households missing_everywhere.csv";
    let everywhere = folder.run(0, &format!("{command} --missing 99")).1;
    let rows = ["(row 2) with the code 99 in column \"weight\"", "(row 4)", "(row 6)"];
    assert_mentions(&everywhere, &rows);
    assert_mentions(&everywhere, &["--missing COLUMN=CODES"]);
    for codes in ["size=98,99", "size=98 --missing Size=99", "-9,size=99,weight=98"] {
        let command = format!("{command} --missing {codes}");
        assert_near(&folder.json(&command)["total_weight"], 1797.0, 0.0);
        let warning = "warning: skipped 1 row (row 6) with the code 99 in column \"size\"\n";
        assert_eq!(folder.run(0, &command).1, warning);
    }
    assert!(!everywhere.contains("blank"), "{everywhere}");
    assert_mentions(&folder.run(2, &format!("{command} --missing sise=99")).1, &["\"sise\""]);
}

#[test]
fn a_blank_loss_can_be_no_loss() {
    let folder = with_faults();
    let fit = "fit --loss-column lost --value-column herd --years-per-row 1 --law empirical";
    let command = format!("{fit} loss_skip_logic.csv");
    assert_mentions(&folder.run(0, &command).1, &["--blank-as-zero"]);
    assert_near(&folder.json(&format!("{command} --blank-as-zero"))["loss_rate"], 0.25, 1e-12);
    // NA and a blank herd are still not known.
    folder.write("in.csv", "lost,herd\n2,10\n,10\n ,12\nNA,10\n3,\n5,20\n");
    let result = folder.json(&format!("{fit} in.csv --blank-as-zero"));
    assert_eq!([&result["records"], &result["events"], &result["skipped"]], [4, 2, 2]);
}

#[test]
fn two_codes_with_one_label_are_two_groups() {
    let command = "population --weight-column weight --by district --households same_label.dta";
    let folder = with_faults();
    let result = folder.json(command);
    let names = result["groups"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap());
    let names = Vec::from_iter(names);
    assert_eq!((names.len(), names.iter().filter(|name| name.ends_with(')')).count()), (3, 2));
    assert_near(
        &folder.json(&format!("{command} --where district=21"))["total_weight"],
        230.0,
        0.0,
    );
}

#[test]
fn two_codes_with_one_label_are_two_periods() {
    // The mean shares are 0.188, 0.203 and 0.279, so only the first period is an ordinary one.
    let command = "fit same_label.dta --loss-column capital --value-column weight --law empirical \
        --years-per-row 1 --period-columns district --shared-above 0.2";
    let text = with_faults().run(0, command).0;
    assert!(text.contains("San Pedro (21)") && !text.contains("San Pedro (11)"), "{text}");
}

#[test]
fn rows_that_were_skipped_are_not_said_to_be_counted() {
    let warnings =
        with_faults().run(0, "population --households false_totals.csv --negative skip").1;
    assert!(warnings.contains("skipped 9 rows") && !warnings.contains("counted"), "{warnings}");
}

#[test]
fn the_file_of_households_keeps_codes_and_labels() {
    let folder = with_faults();
    let column = |survey: &str, name: &str| -> Vec<String> {
        let file = folder.run(0, &format!("population --households {survey} --out -")).0;
        let mut reader = csv::Reader::from_reader(file.as_bytes());
        let place = reader.headers().unwrap().iter().position(|it| it == name).unwrap();
        reader.records().map(|row| row.unwrap()[place].to_owned()).collect()
    };
    assert_eq!(column("user_missing.sav", "age"), ["97", "98", "99", "40"]);

    // Nan is a province of Thailand. A label in Stata ends at its first zero byte.
    let mut bytes = fs::read(folder.path("same_label.dta")).unwrap();
    let start = bytes.windows(7).position(|it| it == b"La Loma").unwrap();
    bytes[start..start + 4].copy_from_slice(b"Nan\0");
    folder.write("nan.dta", bytes).run(0, "population --households nan.dta --out nan.xlsx");
    for survey in ["nan.dta", "nan.xlsx"] {
        assert_eq!(column(survey, "district")[..3], ["San Pedro", "San Pedro", "Nan"]);
        assert_eq!(column(survey, "district_code")[..3], ["11", "21", "22"]);
    }
}
