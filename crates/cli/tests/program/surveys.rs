//! Groups, sizes, codes, scales and debts in a survey, and the file of households.

use super::*;

const SUMS: [&str; 7] = [
    "households",
    "skipped",
    "total_weight",
    "total_cost",
    "immediate_transfers",
    "floor_rule_cost",
    "saving",
];

/// The totals of a survey with the columns `capital` and `weight`, and perhaps others.
fn totals(folder: &Folder, survey: &str, flags: &str) -> Value {
    folder.write("in.csv", survey);
    folder.json(&format!("population --households in.csv --weight-column weight {flags}"))
}

#[track_caller]
fn assert_same_budget(found: &Value, expected: &Value) {
    for field in SUMS[2..].iter().chain(&["share_receiving", "share_below_poverty_line"]) {
        let expected = expected[field].as_f64().unwrap();
        assert_near(&found[field], expected, 1e-12 * expected);
    }
}

#[test]
fn each_group_is_its_own_survey_and_they_add_up() {
    let folder = Folder::new();
    let survey =
        "ward,capital,weight\nW10,5,2\n,30,1\nW2,18,3\n W10 ,90,4\nW2,NA,1\nidle,7,0\nlost,,1\n";
    let all = totals(&folder, survey, "--by ward");
    let groups = all["groups"].as_array().unwrap();
    let names: Vec<_> = groups.iter().map(|group| group["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["idle", "lost", "W2", "W10", ""]);
    for field in SUMS {
        let sum = groups.iter().map(|group| group[field].as_f64().unwrap()).sum();
        assert_near(&all[field], sum, 1e-10);
    }
    assert!(groups.iter().flat_map(|group| group.as_object().unwrap()).all(|it| !it.1.is_null()));
    assert_eq!(all["total_cost"], totals(&folder, survey, "")["total_cost"]);
    assert_same_budget(&groups[3], &totals(&folder, "capital,weight\n5,2\n90,4\n", ""));
}

#[test]
fn groups_appear_in_text_csv_and_the_report() {
    let folder = Folder::new();
    folder.write("in.csv", "ward,capital\n=<b>,5\n,30\nidle,NA\n");
    let run = |rest: &str| folder.run(0, &format!("{rest} --households in.csv --by ward")).0;
    assert_mentions(&run("population"), &["per household", "ward", "(blank)", "–", "(row 4)"]);
    let csv = run("population --format csv");
    let starts = ["name,households,skipped,", "'=<b>,1,0,", "idle,0,1,", ",1,0,"];
    assert!(csv.lines().count() == 4 && csv.lines().zip(starts).all(|(a, b)| a.starts_with(b)));
    assert_mentions(&run("report --out -"), &["Budget by ward", "<td>=&lt;b&gt;</td>", "(row 4)"]);
}

#[test]
fn groups_that_differ_only_in_case_or_encoding_are_questioned() {
    let folder = Folder::new();
    let warning = |names: [&str; 2]| {
        folder.write("in.csv", format!("ward,capital\n{},5\nWest,9\n{},30\n", names[0], names[1]));
        folder.run(0, "population --households in.csv --by ward").1
    };
    for names in [["East", "EAST"], ["Lom\u{e9}", "Lome\u{301}"], ["East", "Ｅａｓｔ"]] {
        assert_mentions(&warning(names), &[&format!("{:?}", names[0]), "separate groups"]);
    }
    for names in [["Bình", "Binh"], ["5-9", "59"]] {
        assert_eq!(warning(names), "");
    }
}

#[test]
fn too_many_groups_are_refused_before_the_rest_is_read() {
    let folder = Folder::new();
    let rows: String = (0..10_000).map(|id| format!("h{id},{}\n", id % 50)).collect();
    folder.write("most.csv", format!("id,capital\n{rows}"));
    let result = folder.json("population --households most.csv --by id");
    assert_eq!(result["groups"].as_array().unwrap().len(), 10_000);
    folder.write("more.csv", format!("id,capital\n{rows}extra,1\nh1,oops\n"));
    let message = folder.run(2, "population --households more.csv --by id").1;
    assert_mentions(&message, &["\"id\"", "limit is 10000", "--by"]);
}

#[test]
fn sizes_scales_codes_and_debts_give_what_a_cleaned_survey_gives() {
    let folder = Folder::new();
    let clean = totals(&folder, "capital,weight\n0,6\n25,8\n40,3\n", "");
    assert_eq!(clean["per"], "household");
    for (rows, flags, skipped, zeroed) in [
        ("0,2,3\n100,2,4\n60,2,1.5\n9,9,\n", "--size-column size", 1, 0),
        ("0,600,1\n2.5,800,1\n4,300,1\n", "--scale capital=10 --scale Weight=0.01", 0, 0),
        ("0,6,1\n-99,1,1\n25,8,1\n7,9998,1\nDK,1,1\n40,3,1\n", "--missing -99,9998,dk", 3, 0),
        ("-4,6,1\n-99,1,1\n25,8,1\n40,3,1\n", "--negative zero --missing -99", 1, 1),
        ("0,6,1\n-4,5,1\n25,8,1\n40,3,1\n", "--negative skip", 1, 0),
    ] {
        let found = totals(&folder, &format!("capital,weight,size\n{rows}"), flags);
        assert_same_budget(&found, &clean);
        assert_eq!([&found["skipped"], &found["zeroed"]], [skipped, zeroed], "{flags}");
    }
}

#[test]
fn what_was_done_to_a_row_is_said() {
    let folder = Folder::new();
    folder.write("in.csv", "capital,size,other\n90,2,1\n-4,3,0\n5,1,1\n");
    for (status, flags, parts) in [
        (2, "", &["row 3", "--negative zero", "--missing"][..]),
        (0, "--negative zero", &["counted as 0: 1 row (row 3)", "warning: counted 1 row"]),
        (0, "--negative skip", &["negative capital: 1 row (row 3)", "warning: skipped 1 row"]),
        (0, "--negative zero --size-column size", &["6 people", "per person"]),
        (2, "--negative zero --size-column other", &["row 3", "size 0"]),
        (2, "--scale capital", &["COLUMN=FACTOR"]),
        (2, "--scale other=2", &["\"other\""]),
        (2, "--by ward", &["\"ward\""]),
    ] {
        let (out, err) = folder.run(status, &format!("population --households in.csv {flags}"));
        assert_mentions(&(out + &err), parts);
    }
}

#[test]
fn fit_takes_codes_and_scales() {
    let folder = Folder::new();
    folder.write("in.csv", "loss\n25\n-99\n50\n0\n100\n");
    let result = folder.json("fit in.csv --law empirical --missing -99 --scale loss=0.01");
    assert_eq!([&result["events"], &result["total_losses"], &result["skipped"]], [3, 1, 1]);
}

#[test]
fn the_file_of_households_has_one_decimal_mark() {
    let folder = Folder::new();
    for (survey, starts) in [
        (
            "capital;area;rent;lat;note\n12,5;2,50;1.200;1.234;a, b\nNA;1,234;950;0.5;007\n",
            ["12.5,2.50,1200,1.234,\"a, b\",", "NA,1.234,950,0.5,007,,"],
        ),
        ("capital;area\n12;1.200\n50;0,5\n", ["12,1200,", "50,0.5,"]),
        ("capital,crops\n12.5,\"1,2\"\n50,3\n", ["12.5,\"1,2\",", "50,3,"]),
    ] {
        let rows =
            folder.write("in.csv", survey).run(0, "population --households in.csv --out -").0;
        let mut pairs = rows.lines().skip(1).zip(starts);
        assert!(rows.lines().count() == 3 && pairs.all(|(a, b)| a.starts_with(b)), "{rows}");
    }
}

#[test]
fn the_file_keeps_the_surveys_values_and_pays_whole_households() {
    let folder = Folder::new();
    let flags = "--size-column size --scale capital=10 --out each.TSV";
    let result = totals(&folder, "capital,weight,size\n4,7,4\n", flags);
    let file = folder.read("each.TSV").replace('\t', " ");
    let (header, row) = file.trim().split_once('\n').unwrap();
    let added = "capital_per_person transfer_per_person cost_per_person transfer cost";
    assert_eq!(header, format!("capital weight size {added}"));
    let row: Vec<f64> = row.split(' ').map(|cell| cell.parse().unwrap()).collect();
    assert_eq!(row[..4], [4.0, 7.0, 4.0, 10.0]);
    assert_near(&result["strategy"]["threshold"], 10.0 + row[4], 1e-12);
    assert_near(&result["immediate_transfers"], 7.0 * row[6], 1e-10);
    assert_near(&result["total_cost"], 7.0 * row[7], 1e-10);
    assert_near(&result["total_cost"], 28.0 * row[5], 1e-10);
}

#[test]
fn a_workbook_holds_what_the_csv_holds() {
    let folder = Folder::new();
    folder.write("in.csv", "id;capital;area;note\n007;12,5;2,5;=1+1\n12345678901234567;NA;3;é\n");
    for out in ["a.csv", "a.xlsx"] {
        folder.run(0, &format!("population --households in.csv --out {out}"));
    }
    assert!(fs::read(folder.path("a.xlsx")).unwrap().starts_with(b"PK"));
    folder.run(0, "population --households a.xlsx --out b.csv");
    let (direct, copied) = (folder.read("a.csv"), folder.read("b.csv"));
    let mut pairs = copied.lines().zip(direct.lines());
    assert!(copied.lines().count() == 3 && pairs.all(|(a, b)| a.starts_with(b)), "{copied}");
}

#[test]
fn a_file_that_cannot_be_what_its_name_says_is_refused() {
    let folder = Folder::new();
    for name in ["a.xls", "a.ODS", "a.dta", "a.sav", "a.csv.gz", "a.zip"] {
        let message = folder.run(2, &format!("population --households absent --out {name}")).1;
        assert_mentions(&message, &[name, ".csv, .tsv or .xlsx"]);
    }
    folder.write("in.csv", format!("capital\n{}", "5\n".repeat(1 << 20)));
    let message = folder.run(2, "population --households in.csv --out a.xlsx").1;
    assert_mentions(&message, &["1048576 rows", ".csv"]);
    assert!(!folder.path("a.xlsx").exists());
}
