//! `project`.

use serde_json::Value;

use crate::{Folder, assert_mentions, assert_near};

const SURVEY: &str = "--households survey.csv --weight-column weight --by ward";
const BRIEFLY: &str = "--years 3 --futures 200 --return-periods 5,20";
const ROWS: [(f64, f64, &str); 4] =
    [(5.0, 3.0, "=north"), (24.0, 1.0, "east"), (60.0, 2.0, "east"), (33.0, 5.0, "=north")];

/// A folder with a survey, and the built-in scenario with a drought.
fn folder() -> Folder {
    let folder = Folder::new();
    let drought = "\n[[losses.shared]]\nname = \"drought\"\nrate = 0.3\n\
                   remaining = { law = \"beta\", alpha = 2.0, beta = 2.0 }\n";
    folder.write("drought.toml", format!("{}{drought}", cashfloor::Scenario::TEMPLATE));
    folder.write("survey.csv", survey(1));
    folder
}

/// With each row split into `parts`, and a ward whose one row is skipped.
fn survey(parts: usize) -> String {
    let row = |(capital, weight, ward)| format!("{capital},{},{ward}\n", weight / parts as f64);
    format!("capital,weight,ward\n{}NA,1,west\n", ROWS.map(row).concat().repeat(parts))
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn assert_same(found: &Value, expected: &Value) {
    match (found, expected) {
        (Value::Array(found), Value::Array(expected)) => {
            assert_eq!(found.len(), expected.len());
            found.iter().zip(expected).for_each(|(a, b)| assert_same(a, b));
        }
        (Value::Object(fields), _) => fields.iter().for_each(|(k, v)| assert_same(v, &expected[k])),
        (Value::Bool(_), _) => assert_eq!(found, expected),
        _ => assert_near(found, number(expected), 1e-9 * (1.0 + number(expected))),
    }
}

#[test]
fn holding_the_floor_costs_the_mean_loss_every_year() {
    let result = Folder::new().json("project --threshold 20 --at 15 --years 3");
    // One loss a year takes 20 (1 − μ) on average, and each is made good at once.
    let loss = 20.0 * (1.0 - number(&result["model"]["mean_remaining"]));
    assert_near(&result["immediate_transfers"], 5.0, 1e-12);
    assert_near(&result["floor_rule_immediate_transfers"], 5.0, 1e-12);
    for (i, year) in list(&result["years"]).iter().enumerate() {
        assert_eq!(year["year"], i + 1);
        assert_near(&year["transfers"], loss, 1e-3 * loss);
        assert_near(&year["floor_rule_transfers"], loss, 1e-3 * loss);
        assert_near(&year["payments"], 1.0, 1e-3);
        assert_near(&year["share_poor"], 0.0, 1e-12);
        assert_near(&year["share_poor_unaided"], 1.0, 1e-12);
    }
}

#[test]
fn the_present_values_add_up_to_the_cost_of_the_survey() {
    let folder = folder();
    let cost = number(&folder.json(&format!("population drought.toml {SURVEY}"))["total_cost"]);
    let result = folder.json(&format!("project drought.toml {SURVEY} --years 120 --futures 0"));
    let later: f64 = list(&result["years"]).iter().map(|year| number(&year["present_value"])).sum();
    assert_near(&result["immediate_transfers"], cost - later, 1e-3 * cost);
}

#[test]
fn with_no_shared_events_the_reserve_is_the_mean() {
    let folder = folder();
    let result = folder.json(&format!("project {SURVEY}"));
    assert_eq!(list(&result["years"]).len(), 20);
    for year in list(&result["years"]) {
        assert_eq!(list(&year["reserve"]).len(), 3);
        for reserve in list(&year["reserve"]) {
            assert_eq!(reserve["transfers"], year["transfers"]);
            assert_eq!(reserve["standard_error"], 0.0);
        }
    }
    assert_mentions(&folder.run(0, "project --years 1").0, &["the bad-year bill is the mean"]);
}

#[test]
fn the_seed_matters_and_neither_threads_nor_split_rows_do() {
    let (folder, command) = (folder(), format!("project drought.toml {SURVEY} {BRIEFLY}"));
    let run = |more: &str| folder.json(&format!("{command} {more}"));
    let whole = run("--threads 1");
    let first = &whole["years"][0];
    assert!(number(&first["reserve"][1]["transfers"]) > 1.5 * number(&first["transfers"]));
    assert_eq!(whole, run("--threads 3"));
    assert_ne!(whole["years"], run("--seed 2")["years"]);
    folder.write("survey.csv", survey(2));
    assert_same(&run("")["years"], &whole["years"]);
}

#[test]
fn groups_add_up_and_are_the_rows_of_the_csv() {
    let (folder, command) = (folder(), format!("project drought.toml {SURVEY} {BRIEFLY}"));
    let result = folder.json(&command);
    let groups = list(&result["groups"]);
    let sum = |part: &dyn Fn(&Value) -> f64| groups.iter().map(part).sum::<f64>();
    for field in ["households", "skipped", "total_weight", "immediate_transfers"] {
        assert_near(&result[field], sum(&|group| number(&group[field])), 1e-9);
    }
    for (i, year) in list(&result["years"]).iter().enumerate() {
        for field in ["transfers", "payments", "floor_rule_transfers"] {
            assert_near(&year[field], sum(&|group| number(&group["years"][i][field])), 1e-9);
        }
        let poor = |it: &Value| {
            number(&it["total_weight"]) * number(&it["years"][i]["share_poor_unaided"])
        };
        assert_near(&year["share_poor_unaided"], sum(&poor) / 11.0, 1e-9);
    }
    let csv = folder.run(0, &format!("{command} --format csv")).0;
    let rows: Vec<_> = csv.lines().collect();
    assert_eq!(rows.len(), 1 + 3 * 3);
    assert!(rows[0].starts_with("name,year,transfers,payments,floor_rule_transfers,"));
    assert!(rows[0].contains(",reserve_20,reserve_20_standard_error,reserve_5_mean_beyond,"));
    assert!(rows[0].contains(",reserve_20_mean_beyond_standard_error,reserve_20_at_jump,"));
    assert!(rows[0].ends_with(",support,subsidy,poverty_gap_after_support"));
    assert!(rows[1].starts_with(&format!("'=north,1,{},", groups[0]["years"][0]["transfers"])));

    let text = folder.run(0, &format!("{command} --plot years.svg")).0;
    assert_mentions(&text, &["1 in 20", "±", "west", "1 skipped", "200 futures"]);
    assert_mentions(&folder.read("years.svg"), &["1 year in 20", "floor rule", "Poor, unaided"]);
}

#[test]
fn limits_are_checked_before_the_survey_is_opened() {
    let folder = folder();
    for (flags, mention) in [
        ("--years 0", "--years"),
        ("--years 1e9", "--years"),
        ("--futures 1e12", "--futures"),
        ("--futures 1e6 --years 400", "--futures"),
        ("--return-periods 1", "--return-periods"),
        ("--return-periods nan", "--return-periods"),
        ("--threshold 1", "threshold"),
        ("--at 30", "--at cannot be used with --households"),
    ] {
        let command = format!("project drought.toml --households absent.csv {flags}");
        assert_mentions(&folder.run(2, &command).1, &[mention]);
    }
    assert_mentions(&folder.run(2, "project --at 20,30").1, &["one level in --at"]);
    let rows: String = (0..2000).map(|id| format!("30,{id}\n")).collect();
    folder.write("many.csv", format!("capital,id\n{rows}"));
    let error = folder.run(2, "project --households many.csv --by id").1;
    assert_mentions(&error, &["too many groups", "--by"]);
}

#[test]
fn too_many_bills_are_counted_in_full() {
    let folder = folder();
    let rows: String = (0..300).map(|id| format!("30,{id}\n")).collect();
    folder.write("many.csv", format!("capital,id\n{rows}"));
    let error = folder.run(2, "project drought.toml --households many.csv --by id").1;
    assert_mentions(&error, &["10000 × 20 × 300 = 60000000", "limit is 25000000", "--by"]);
}

#[test]
fn a_rare_flood_is_said_to_sit_at_a_jump() {
    let folder = Folder::new();
    folder.write("flood.toml", include_str!("../../../../tests/scenarios/flood.toml"));
    for seed in 1..=20 {
        let result = folder.json(&format!("project flood.toml --years 1 --seed {seed}"));
        let (year, reserve) = (&result["years"][0], &result["years"][0]["reserve"][2]);
        assert_eq!([&reserve["transfers"], &reserve["standard_error"]], [0.0; 2]);
        assert_eq!(reserve["at_jump"], true);
        // The worst year in a hundred has all the floods.
        let ratio = number(&reserve["mean_beyond"]) / number(&year["transfers"]);
        assert!((ratio - 100.0).abs() < 5.0, "{ratio}");
    }
    let text = folder.run(0, "project flood.toml --years 3").0;
    assert_mentions(&text, &["jump for 1 in 100 in years 1 to 3", "worst 1 in 100", "contingency"]);
}

#[test]
fn each_district_reaches_the_tolerance_under_bands() {
    let survey = "--households data/synthetic-households.csv --weight-column weight --by district";
    let result = Folder::new().json(&format!("project data/scenarios/bands.toml {survey}"));
    assert_eq!(result["accuracy"]["converged"], true);
}
