//! The fields that users script against. Expected numbers are from the reference cases.

use serde_json::json;

use crate::{Folder, assert_mentions, assert_near};

#[test]
fn solve_and_evaluate() {
    let folder = Folder::new();
    assert_mentions(
        &folder.run(0, "solve").0,
        &["26.664698", "53.195728", "40.2%", "Verified optimal"],
    );
    let result = folder.json("solve data/scenarios/bands.toml --at 20,40");
    assert_near(&result["strategy"]["threshold"], 20.0, 0.0);
    assert_near(&result["strategy"]["bands"][0]["from"], 32.29307091577, 1e-6);
    assert_near(&result["points"][1]["transfer"], 7.07761512837, 1e-6);
    assert_near(&result["accuracy"]["error_estimate"], 0.0, 1e-8);
    for (field, expected) in [
        ("floor", 20.0),
        ("growth_rate", 0.36),
        ("premium_rate", 0.0),
        ("mean_remaining", 5.0 / 9.0),
    ] {
        assert_near(&result["model"][field], expected, 1e-14);
    }
    let given = folder.json(
        "evaluate data/scenarios/bands.toml --threshold 20 --band 32.293071:47.077615 --at 20,40",
    );
    assert_near(&given["points"][1]["cost"], result["points"][1]["cost"].as_f64().unwrap(), 1e-7);
    assert_eq!(given["accuracy"]["optimal"], true);
    assert_eq!(folder.json("evaluate --threshold 40")["accuracy"]["optimal"], false);
    assert_mentions(
        &folder.run(0, "evaluate --threshold 40").0,
        &["not optimal", " to 40, where it transfers"],
    );
}

#[test]
fn csv_keeps_every_digit() {
    let folder = Folder::new();
    let cost = folder.json("solve --at 30")["points"][0]["cost"].to_string();
    assert!(folder.run(0, "solve --at 30 --format csv").0.starts_with(&format!(
        "capital,cost,transfer,marginal_cost,objective,years_poor,poverty,support,subsidy,allowance\n\
         30.0,{cost},0.0,"
    )));
}

#[test]
fn a_missed_tolerance_is_reported_with_status_1() {
    let (answer, warning) = Folder::new().run(1, "solve --method finite-difference --nodes 200");
    assert_mentions(&answer, &["NOT within"]);
    assert_mentions(&warning, &["tolerance 1e-8 was not reached"]);
}

#[test]
fn the_witnesses() {
    let folder = Folder::new();
    let exact = &folder.json("closed-form --at 30")["points"][0];
    assert_near(&exact["cost"], 43.55322791338, 1e-10);
    assert_eq!(exact["hypergeometric_source"] == "integral", !cfg!(feature = "gsl"));
    let simulated = folder.json("simulate --at 30 --paths 5e4 --threads 1");
    assert_near(
        &simulated["points"][0]["cost"],
        43.55322791338,
        4.0 * simulated["points"][0]["standard_error"].as_f64().unwrap(),
    );
    assert_eq!(simulated, folder.json("simulate --at 30 --paths 5e4 --threads 3"));
    assert_eq!(folder.json("validate data/scenarios/bands.toml --paths 5e4")["agree"], true);
    assert_mentions(
        &folder.run(0, "simulate --set losses.rate=0.01 --at 1e4 --paths 2000").1,
        &["too few paths paid"],
    );
}

#[test]
fn compare_and_design() {
    let folder = Folder::new();
    let result = folder.json("compare --at 30");
    assert_near(&result["points"][0]["floor_cost"], 68.96274643323, 1e-6);
    assert_near(&result["points"][0]["perpetual_cost"], 379.998806877, 1e-6);
    let exact =
        folder.json("closed-form --at 30")["points"][0]["trapping_probability"].as_f64().unwrap();
    assert_near(&result["points"][0]["trapping_probability"], exact, 1e-6);
    assert_eq!(result["lump_sums_cheaper"], true);
    assert_eq!(folder.json("compare --set household.income_rate=0.5")["lump_sums_cheaper"], false);

    let result = folder.json("design --loading 4.5 --at 20");
    assert_eq!(
        (&result["best"]["cover"], result["covers"].as_array().unwrap().len()),
        (&json!("excess-of-loss"), 3)
    );
    assert_near(&result["best"]["retention"], 0.4774, 5e-5);
    assert_near(&result["best"]["saving"], 53.195728 - 43.79180, 1e-5);
}

#[test]
fn a_sweep_keeps_its_order_and_goes_past_invalid_points() {
    let (folder, sweep) =
        (Folder::new(), "sweep --vary valuation.discount_rate=0:0.3:4 --vary losses.rate=1,2");
    let rows = folder.json(sweep)["rows"].take();
    assert_mentions(rows[1]["error"].as_str().unwrap(), &["valuation.discount_rate", "positive"]);
    assert_eq!([&rows[4]["valuation.discount_rate"], &rows[4]["losses.rate"]], [0.2, 1.0]);
    assert_near(&rows[2]["cost_at_floor"], 53.19572830489, 1e-6);
    let csv = |threads| folder.run(0, &format!("{sweep} --format csv --threads {threads}")).0;
    assert!(
        csv(1).starts_with("valuation.discount_rate,losses.rate,threshold,cost_at_floor,")
            && csv(1) == csv(4)
    );
    assert_eq!(csv(1).lines().count(), 9);
}

#[test]
fn fit_writes_a_scenario_that_solves() {
    let folder = Folder::new();
    folder.write("losses.csv", "lost,herd\n0,10\n3,10\nNA,10\n6,20\n0,0\n0,5\n");
    let result = folder.json("fit losses.csv --loss-column lost --value-column herd --law empirical --years-per-row 0.5 --out my.toml");
    assert_eq!([&result["records"], &result["events"], &result["skipped"]], [4, 2, 2]);
    assert_eq!(
        result["fits"][0]["remaining"],
        json!({ "law": "discrete", "values": [0.7], "weights": [2.0] })
    );
    assert_near(&folder.json("solve my.toml")["strategy"]["threshold"], 26.3102, 1e-4);

    folder.write("losses.csv", "loss\n0.2\n1.5\n0.4\n");
    assert_mentions(&folder.run(2, "fit losses.csv").1, &["row 3", "--cap"]);
    assert_eq!(folder.json("fit losses.csv --cap")["total_losses"], 1);
}

#[test]
fn population_weighs_each_household() {
    let folder = Folder::new();
    folder.write("survey.csv", "name;capital;w\n=1+1;10;2\nZoë;30,0;0,5\n-5;;1\n");
    let result = folder.json("population --households survey.csv --weight-column w --out each.csv");
    assert_eq!([&result["households"], &result["skipped"]], [2, 1]);
    assert_near(&result["total_weight"], 2.5, 0.0);
    assert_near(&result["total_cost"], 2.0 * 63.19572830489 + 0.5 * 43.55322791338, 1e-6);
    assert_near(&result["floor_rule_cost"], 2.0 * 98.88888888889 + 0.5 * 68.96274643323, 1e-6);
    assert_near(&result["immediate_transfers"], 2.0 * 16.66469803436, 1e-6);
    assert_near(&result["share_below_poverty_line"], 0.8, 1e-15);
    let rows = [
        "\u{feff}name,capital,w,transfer,cost\n'=1+1,10,2,16.66469",
        "\nZoë,30,0.5,0.0,43.55322",
        "\n-5,,1,,\n",
    ];
    assert_mentions(&folder.read("each.csv"), &rows);
}

#[test]
fn the_report_stands_alone_and_keeps_text_as_text() {
    let folder = Folder::new();
    // Windows has no angle brackets in names.
    let (name, escaped) =
        if cfg!(windows) { ("b&.csv", "b&amp;.csv") } else { ("<b>&.csv", "&lt;b&gt;&amp;.csv") };
    folder.write(name, "capital\n10\n30\n");
    let flags = format!("--title '<script>x</script>' --households '{name}' --out page.html");
    folder.run(0, &format!("report data/scenarios/bands.toml {flags}"));
    let page = folder.read("page.html");
    assert_mentions(
        &page,
        &["between 32.29 and 47.08", "&lt;script&gt;", escaped, "The methods agree", "behavioural"],
    );
    assert_eq!(page.matches("<svg").count(), 9);
    assert_eq!(page.matches("href=").count(), page.matches("href=\"#").count());
    for foreign in ["<script", "<b>", "src=", "url(", "@import", "NaN"] {
        assert!(!page.contains(foreign), "{foreign}");
    }
    let scenario =
        page.split("<pre id=\"scenario\">").nth(1).unwrap().split("</pre>").next().unwrap();
    folder.write("again.toml", scenario.replace("&quot;", "\""));
    assert_eq!(folder.json("solve again.toml"), folder.json("solve data/scenarios/bands.toml"));
}
