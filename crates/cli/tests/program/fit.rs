//! `fit`'s choice of law, its weights and its intervals.

use serde_json::json;

use crate::{Folder, assert_mentions, assert_near};

#[test]
fn a_misleading_law_is_written_only_on_request() {
    let folder = Folder::new();
    let tiny: String = (1..=90).map(|i| format!("{}\n", f64::from(i) * 1e-5)).collect();
    folder.write("losses.csv", format!("loss\n{tiny}{}", "0.8\n0.9\n".repeat(5)));
    let result = folder.json("fit losses.csv --out my.toml");
    assert_eq!(result["chosen"], "empirical");
    assert_near(&result["mean_loss"], (0.04095 + 8.5) / 100.0, 1e-12);
    assert_mentions(&folder.read("my.toml"), &["discrete", "no family"]);
    assert_mentions(&folder.run(0, "fit losses.csv").0, &["no family", "--resamples"]);

    let warnings = folder.run(0, "fit losses.csv --law mbbefd --out my.toml").1;
    assert_mentions(&warnings, &["warning: under mbbefd", "--law empirical"]);
    assert_mentions(&folder.read("my.toml"), &["law = \"mbbefd\""]);
}

#[test]
fn a_weight_counts_as_repeated_rows_in_any_unit() {
    let folder = Folder::new();
    folder.write("weighted.csv", "loss,w\n0.2,3000\n0.5,1000\n0,2000\n0.9,0\n");
    let result =
        folder.json("fit weighted.csv --weight-column w --years-per-row 1 --law beta-alpha");
    assert_eq!([&result["records"], &result["events"], &result["skipped"]], [3, 2, 1]);
    assert_near(&result["loss_rate"], 4.0 / 6.0, 1e-12);
    assert_near(&result["mean_loss"], 1.1 / 4.0, 1e-12);
    let (fit, alpha) = (&result["fits"][0], -4.0 / (3.0 * 0.8_f64.ln() + 0.5_f64.ln()));
    assert_near(&fit["remaining"]["alpha"], alpha, 1e-12);
    assert_near(&fit["mean_loss"], 1.0 / (1.0 + alpha), 1e-9);
    assert_near(&fit["log_likelihood"], 2.0 * (alpha.ln() - 1.0 + 1.0 / alpha), 1e-12);

    folder.write("weighted.csv", "loss,w\n0.2,1\n0.5,-1\n");
    assert_mentions(&folder.run(2, "fit weighted.csv --weight-column w").1, &["row 3", "weight"]);
}

#[test]
fn resamples_follow_the_seed_and_not_the_threads() {
    let folder = Folder::new();
    let fit = "fit data/synthetic-losses.csv --loss-column share_lost --resamples 70";
    let interval = |flags: &str| folder.json(&format!("{fit} {flags}"))["uncertainty"].clone();
    assert_eq!(interval("--threads 1"), interval("--threads 3"));
    assert_ne!(interval(""), interval("--seed 2"));
}

#[test]
fn whole_periods_are_resampled() {
    let folder = Folder::new();
    // The periods are alike, so every resample of them is the records again.
    let period = |name: &str| format!("{name},0\n{name},0.3\n{name},0.6\n");
    let periods = ["1,dry", "1,wet", "2,dry"].map(period).concat();
    folder.write("panel.csv", format!("year,season,loss\n{periods}2,,0.9\n"));
    let fit = "fit panel.csv --period-columns year,season --years-per-row 1 --resamples 20";
    let result = folder.json(&format!("{fit} --law empirical --out my.toml"));
    let cost = folder.json("solve my.toml --at 20")["points"][0]["cost"].as_f64().unwrap();
    for end in ["low", "high"] {
        assert_near(&result["uncertainty"]["cost"][end], cost, 1e-3 * cost);
    }
    assert_eq!(result["uncertainty"]["periods"], json!(3));
    assert_mentions(&folder.run(0, fit).1, &["only 3 periods", "row 11"]);

    assert_mentions(&folder.run(2, "fit panel.csv --resamples 100001").1, &["10 to 100000"]);
    folder.write("panel.csv", format!("year,season,loss\n{}", period("1,dry")));
    assert_mentions(&folder.run(2, fit).1, &["one period"]);
}

const PANEL: &str = "fit data/synthetic-panel.csv --loss-column lost --value-column herd \
    --years-per-row 0.5 --period-columns year,season";

#[test]
fn splitting_off_the_droughts_leaves_the_cost_and_its_interval() {
    let folder = Folder::new();
    let fit = format!("{PANEL} --law empirical --resamples 10");
    let whole = folder.json(&format!("{fit} --out whole.toml"));
    let split = folder.json(&format!("{fit} --shared-above 0.2 --out split.toml"));
    let events = split["shared"].as_array().unwrap();
    assert_eq!(Vec::from_iter(events.iter().map(|event| &event["name"])), ["2003 dry", "2008 dry"]);
    events.iter().for_each(|event| assert_near(&event["rate"], 0.1, 1e-12));

    let cost = |file| folder.json(&format!("solve {file} --at 20"))["points"][0]["cost"].clone();
    assert_near(&cost("split.toml"), cost("whole.toml").as_f64().unwrap(), 1e-6);
    for figure in ["/cost", "/uncertainty/cost/low", "/uncertainty/cost/high"] {
        let expected = whole.pointer(figure).unwrap().as_f64().unwrap();
        assert_near(split.pointer(figure).unwrap(), expected, 3e-3 * expected);
    }
}

#[test]
fn a_shared_event_is_weighted_and_keeps_its_zeros() {
    let folder = Folder::new();
    // Unweighted, the first year would be the bad one.
    folder.write("panel.csv", "year,loss,w\n1,0.8,1\n1,0,4\n2,0.4,2\n2,0,1\n");
    let fit = "fit panel.csv --weight-column w --period-columns year --years-per-row 0.5";
    let result = folder.json(&format!("{fit} --shared-above 0.25 --law empirical --resamples 40"));
    let [event] = &result["shared"].as_array().unwrap()[..] else { panic!("{result}") };
    assert_eq!((&event["name"], &event["remaining"]["values"]), (&json!("2"), &json!([0.6, 1.0])));
    assert_near(&event["rate"], 3.0 / 4.0, 1e-12);
    assert_near(&event["mean_loss"], 0.8 / 3.0, 1e-12);
    assert_near(&result["loss_rate"], 1.0 / 4.0, 1e-12);
    assert_near(&result["mean_loss"], 0.8, 1e-12);

    let all = folder.json(&format!("{fit} --shared-above 0 --out all.toml --resamples 10"));
    assert_eq!(all["loss_rate"], 0.0);
    let cost = result["cost"].as_f64().unwrap();
    assert_near(&folder.json("solve all.toml --at 20")["points"][0]["cost"], cost, 2e-3 * cost);
}

#[test]
fn droughts_are_not_counted_twice_in_silence() {
    let folder = Folder::new();
    let fit = format!("{PANEL} --law beta");
    folder.run(0, &format!("{fit} --shared-above 0.2 --out once.toml"));
    let again = format!("{fit} --scenario once.toml --shared-above 0.2 --out again.toml");
    assert_mentions(&folder.run(0, &again).1, &["2003 dry", "replaced"]);
    assert_eq!(folder.read("again.toml"), folder.read("once.toml"));
    assert_mentions(&folder.run(0, &format!("{fit} --scenario once.toml")).1, &["count twice"]);
}

#[test]
fn a_split_that_cannot_be_made_says_why() {
    let folder = Folder::new();
    let rows: String = (0..2000).map(|year| format!("{year},0.{}\n", 1 + year % 9)).collect();
    folder.write("panel.csv", format!("year,loss\n{rows}"));
    for (flags, cause) in [
        ("0.2 --years-per-row 1", "--period-columns"),
        ("0.2 --period-columns year", "--years-per-row"),
        ("20 --period-columns year --years-per-row 1", "0 to below 1"),
        ("0.2 --period-columns year --years-per-row 1", "the limit is"),
    ] {
        let refusal = folder.run(2, &format!("fit panel.csv --shared-above {flags}")).1;
        assert_mentions(&refusal, &[cause]);
    }
}
