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
