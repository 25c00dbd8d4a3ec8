//! `calibrate` and `report --panel`.

use crate::{Folder, assert_mentions, assert_near};

/// Beta(4, 1) takes a fifth of capital a year, as the losses that made the panel nearly do.
const PANEL: &str =
    "--set losses.remaining.alpha=4 --panel data/synthetic-growth.csv --weight-column weight";

/// A panel of `households`, in which `capital` of the household and the wave is read at `times`.
fn panel(households: u32, times: &[&str], capital: impl Fn(u32, u32) -> f64) -> String {
    let mut text = "household,time,capital\n".to_owned();
    for household in 0..households {
        for (wave, time) in (0..).zip(times) {
            text += &format!("h{household},{time},{:.2}\n", capital(household, wave));
        }
    }
    text
}

#[test]
fn it_finds_the_growth_that_made_the_panel() {
    let folder = Folder::new();
    let result =
        folder.json(&format!("calibrate {PANEL} --at 10,50 --out fit.toml --plot fit.svg"));
    // The truth is in xtask/python/synthetic_tables.py.
    assert_eq!((&result["households"], &result["waves"]), (&400.into(), &5.into()));
    assert_near(&result["noise"], 0.15, 0.08);
    assert_near(&result["points"][0]["gain"], 0.0, 0.6);
    assert_near(&result["points"][1]["gain"], 12.8, 3.0);
    // It does pay under the true law, so that must be the likelier answer by far.
    assert!(result["prevention_pays"].as_f64() > Some(0.75));
    for finding in ["trap", "bends", "paper_rejected"] {
        assert_eq!(result[finding], "yes", "{finding}");
    }
    assert_eq!(result["backtest"].as_array().unwrap().len(), 3 * 4);
    assert_near(&result["backtest"][3]["years"], 4.0, 0.01);

    let threshold =
        folder.json("solve fit.toml --tolerance 1e-4")["strategy"]["threshold"].as_f64();
    let [low, high] = ["low", "high"].map(|end| result["uncertainty"]["threshold"][end].as_f64());
    assert!(low <= threshold && threshold <= high);
    assert_mentions(&folder.read("fit.svg"), &["Fitted gain", "Mean losses", "Observed"]);
}

#[test]
fn a_doubtful_panel_draws_warnings_and_picks_no_side() {
    let folder = Folder::new();
    let inflated = |household, wave| f64::from(5 + household) * 1.3_f64.powi(wave as i32);
    folder.write("p.csv", panel(60, &["1", "2"], inflated) + "a,,3\n,1,3\nb,1,0\n");
    let command = "calibrate data/scenarios/consumption.toml --panel p.csv";
    let output = folder.command(command).output().unwrap();
    let [text, warnings] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert_eq!(text.matches("The panel cannot tell").count(), 4, "{text}{warnings}");
    assert_mentions(&text, &["given the scenario's losses", "constant prices"]);
    assert_mentions(
        &warnings,
        &[
            "(row 122) with a blank",
            "(row 123) whose id is blank",
            "1 of 121",
            "1 to 2, are taken to be years",
            "hardly be told apart",
            "30.0% a year",
            "no [consumption]",
        ],
    );
}

#[test]
fn a_bad_panel_is_refused_with_its_row_or_its_cause() {
    let folder = Folder::new();
    let good = panel(12, &["2019-03-01", "2020-03-01"], |a, b| f64::from(10 + a + b));
    for (row, parts) in [
        ("x,01/02/2020,5", &["row 26", "01/02/2020", "year first"][..]),
        ("x,spring,5", &["row 26", "not a time"]),
        ("x,20200201,5", &["row 26", "20200201", "calendar year"]),
        ("x,43862,5", &["row 26", "43862", "calendar year"]),
        ("x,2020,-5", &["row 26", "capital -5"]),
        ("h0,2019-03-01,5", &["rows 2 and 26"]),
    ] {
        folder.write("p.csv", format!("{good}{row}\n"));
        assert_mentions(&folder.run(2, "calibrate --panel p.csv").1, parts);
    }
    folder.write("p.csv", panel(12, &["2019"], |a, _| f64::from(a)));
    assert_mentions(&folder.run(2, "calibrate --panel p.csv").1, &["p.csv", "single wave"]);
    assert_mentions(&folder.run(2, "report --time-column t").1, &["no panel", "--panel"]);
    let both = "report --panel p.csv --households p.csv --skip-rows 2";
    assert_mentions(&folder.run(2, both).1, &["the survey's or the panel's"]);
}

#[test]
fn the_report_says_when_a_panel_contradicts_the_model() {
    let folder = Folder::new();
    // Poor and rich change places each year, which no law of growth does.
    let swaps =
        |household, wave| [8.0, 40.0][(household + wave) as usize % 2] + f64::from(household % 7);
    folder.write("p.csv", panel(80, &["2019", "2020", "2021"], swaps).replace("capital", "herd"));
    let output = folder.command("report --panel p.csv --capital-column herd").output().unwrap();
    assert_mentions(
        &String::from_utf8(output.stderr).unwrap(),
        &["does poorly in the backtest", "which the page uses, fits the panel poorly"],
    );
    let page = folder.read("report.html");
    assert_mentions(&page, &["these households?</h2>", "fits the panel poorly"]);
    assert!(!page.contains("Growth was assumed"));
    folder.run(0, "report");
    assert_mentions(&folder.read("report.html"), &["Growth was assumed"]);
}

#[test]
fn a_panel_beside_a_survey_may_have_columns_of_its_own() {
    let folder = Folder::new();
    let rises = |household, wave| f64::from(12 + household % 20 + 2 * wave);
    folder.write("p.csv", panel(40, &["2019", "2020", "2021"], rises).replace("capital", "tlu"));
    folder.write("s.csv", "herd,weight\n10,300\n30,477\n");
    let both =
        "report --households s.csv --capital-column herd --weight-column weight --panel p.csv";
    assert_mentions(&folder.run(2, both).1, &["p.csv", "herd", "--panel-capital-column"]);
    let own = format!("{both} --panel-capital-column tlu --panel-weight-column none");
    assert_ne!(folder.command(&own).output().unwrap().status.code(), Some(2));
    assert_mentions(&folder.read("report.html"), &["777", "120 readings of 40 households"]);
}
