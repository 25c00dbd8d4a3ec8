//! Which rows count: ids and conditions, against the same survey cleaned by hand.

use std::fmt::Write;

use serde_json::Value;

use crate::{Folder, assert_mentions};

/// Households are numbered afresh in each village.
const CLEAN: &str = "village,number,wave,member,capital,weight,line\n\
    A,1,2019,1,10,100,20\nA,2,2019,1,15.5,120,15\nB,1,2019,1,40,90,20\nB,2,2019,1,23,80,15\n";

/// `clean.csv`, and `members.csv`, which has each row three times and apart, and a richer wave.
fn with_members() -> Folder {
    let (header, rows) = CLEAN.split_once('\n').unwrap();
    let mut text = format!("{header}\n");
    for member in 1..=3 {
        text += &rows.replace("2019,1,", &format!("2019,{member},"));
    }
    text += &rows.replace("2019,1,", "2022,1,1");
    let folder = Folder::new();
    folder.write("clean.csv", CLEAN).write("members.csv", text);
    folder
}

#[test]
fn every_command_counts_a_household_once() {
    let folder = with_members();
    let own = "--set-from household.poverty_line=line";
    for command in [
        "population --by village",
        &format!("population {own} --budget 9000"),
        &format!("project {own} --years 3"),
        &format!("design {own}"),
    ] {
        let result = |survey| {
            folder.json(&format!("{command} --weight-column weight --households {survey}"))
        };
        let ids = "members.csv --where wave=2019 --id-column village,number";
        assert_eq!(result(ids), result("clean.csv"), "{command}");
    }
}

#[test]
fn the_text_and_the_file_say_which_rows_count() {
    let folder = with_members();
    let command = "population --weight-column weight --households";
    let flags = "--where wave=2019 --id-column village --id-column number";
    let (text, warnings) = folder.run(0, &format!("{command} members.csv {flags} --out a.csv"));
    assert_mentions(&text, &["condition: 4 rows (rows 14, 15", "id: 8 rows (rows 6, 7"]);
    assert_eq!(warnings, "");
    assert_eq!(folder.read("a.csv"), folder.run(0, &format!("{command} clean.csv --out -")).0);
}

#[test]
fn conditions_on_one_column_are_alternatives_and_others_must_all_hold() {
    let folder = with_members();
    for (conditions, households) in [
        ("--where wave=2022", 4),
        ("--where Wave==2022.0", 4),
        ("--where wave=2019 --where member=1 --where village=b", 2),
        ("--where member=2 --where member=3", 8),
        ("--where capital=15,5", 3),
    ] {
        let result = folder.json(&format!("population --households members.csv {conditions}"));
        assert_eq!([&result["households"], &result["skipped"]], [households, 0], "{conditions}");
    }
    folder.write("in.csv", "kind,loss\nflood,0.5\nfire,oops\nflood,0\nflood,0.25\n");
    let result = folder.json("fit in.csv --law empirical --where kind=flood");
    assert_eq!([&result["records"], &result["events"]], [3, 2]);
}

#[test]
fn rows_that_disagree_and_conditions_that_nothing_meets_are_refused() {
    let folder = with_members();
    let first = "--where wave=2019 --id-column village,number";
    folder.write("empty.csv", "wave,capital\n");
    folder.write("line.csv", format!("{CLEAN}A,2,2019,2,15.5,120,16\n"));
    for (flags, parts) in [
        (
            "members.csv --id-column village,number",
            &["rows 2 and 14", "\"capital\"", "--where"][..],
        ),
        ("members.csv --id-column number", &["rows 2 and 4", "--id-column"]),
        (&format!("members.csv {first} --by member"), &["rows 2 and 6", "\"member\""]),
        (
            &format!("line.csv {first} --set-from household.poverty_line=line"),
            &["rows 3 and 6", "\"line\""],
        ),
        ("members.csv --id-column hhid", &["no column \"hhid\""]),
        ("members.csv --where year=2019", &["no column \"year\""]),
        ("members.csv --where wave=2020", &["\"2020\"", "\"2019\", \"2022\""]),
        ("members.csv --where wave=2022 --where member=2", &["all the conditions"]),
        ("empty.csv --where wave=2019", &["no rows"]),
        ("members.csv --where wave", &["COLUMN=VALUE"]),
    ] {
        assert_mentions(&folder.run(2, &format!("population --households {flags}")).1, parts);
    }
    for flags in ["--where wave=2019", "--id-column number"] {
        assert_mentions(&folder.run(2, &format!("project {flags}")).1, &["--households"]);
    }
}

#[test]
fn ids_are_exact_and_a_row_without_one_is_skipped() {
    let folder = Folder::new();
    let rows = "1,23,5\n12,3,6\n01,23,7\n99,1,8\n,1,9\n1,23,5.0\n\
        1,9007199254740992,3\n1,9007199254740993,4\n";
    folder.write("in.csv", format!("a,b,capital\n{rows}"));
    let command = "population --households in.csv --id-column a,b --missing 99";
    let result = folder.json(command);
    assert_eq!([&result["households"], &result["skipped"]], [6, 1]);
    assert_mentions(&folder.run(0, command).1, &["(row 6) whose id is blank"]);
}

#[test]
fn a_panel_takes_several_columns_for_an_id_and_a_condition() {
    let folder = Folder::new();
    let [mut whole, mut parted] =
        ["household", "kind,village,number"].map(|id| format!("{id},time,capital\n"));
    for (household, time) in (0..60).flat_map(|id| (2010..2013).map(move |time| (id, time))) {
        let capital = 10.5 + f64::from(household + (household * 7 + time) % 11);
        let (village, number) = (household / 12, household % 12);
        writeln!(whole, "{household},{time},{capital}").unwrap();
        writeln!(parted, "herd,{village},{number},{time},{capital}").unwrap();
        writeln!(parted, "land,{village},{number},{time},1").unwrap();
    }
    folder.write("whole.csv", whole).write("parted.csv", parted);
    let result = |panel: &str| -> Value {
        let command = format!("calibrate --format json --panel {panel}");
        serde_json::from_slice(&folder.command(&command).output().unwrap().stdout).unwrap()
    };
    let found = result("parted.csv --id-column village,number --where kind=herd");
    assert_eq!(found["households"], 60);
    assert_eq!(found, result("whole.csv"));
}
