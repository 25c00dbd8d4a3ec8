//! A measure of depth, income support and a subsidy, through the program.

use serde_json::Value;

use crate::{Folder, assert_mentions, assert_near};

const HERDS: &str = "data/scenarios/marsabit.toml";
const SURVEY: &str = "--households survey.csv";
/// At this income allowances are cheaper than lump sums, and the paper's D is exact.
const SUPPORTED: &str = "--set household.income_rate=0.3 --set transfers.income_support=true";
/// Full cover at p = 2/3, of which the state pays 0.6 on 15: 6 a year, or 60 in all.
const SUBSIDISED: &str = "--set insurance.cover=proportional --set insurance.retention=0 \
    --set insurance.loading=0.5 --set insurance.subsidy=0.6 --set insurance.subsidy_up_to=15";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("survey.csv", "capital,side\n0,a\n5,a\n12,b\n30,b\n");
    folder
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn a_missing_or_misplaced_key_says_what_to_do() {
    let folder = folder();
    for (arguments, words) in [
        ("solve --set insurance.subsidy=0.5", ["add", "insurance.subsidy_up_to"]),
        (
            &format!("solve {HERDS} --set transfers.income_support=true"),
            ["add", "household.basic_needs"],
        ),
        ("solve --set household.basic_needs=4", ["household.basic_needs", "[growth]"]),
        ("solve --set poverty.measure=gaps", ["poverty.measure", "did you mean \"gap\""]),
        ("solve --set transfers.income_support=1", ["transfers.income_support", "true or false"]),
        (&format!("closed-form {SUPPORTED}"), ["closed form", "transfers.income_support"]),
        (&format!("closed-form {SUBSIDISED}"), ["closed form", "insurance.subsidy"]),
        (&format!("design --by-wealth {SUPPORTED}"), ["by wealth", "transfers.income_support"]),
        (&format!("design --by-wealth {SUBSIDISED}"), ["by wealth", "insurance.subsidy"]),
    ] {
        assert_mentions(&folder.run(2, arguments).1, &words);
    }
}

#[test]
fn allowances_are_told_and_costed_for_a_survey_and_by_year() {
    let folder = folder();
    let text = folder.run(0, &format!("solve {SUPPORTED} --plot rule.svg")).0;
    assert_mentions(&text, &["pay an allowance that makes up basic needs: from 6 a year"]);
    assert_mentions(&folder.read("rule.svg"), &["The allowance, by capital"]);

    let groups = &folder.json(&format!("population {SUPPORTED} {SURVEY} --by side"))["groups"];
    let perpetual = |x: f64| 0.3 * (200.0 - x / (0.1 + 1.0 / 2.25));
    for (field, expected) in [
        ("total_cost", perpetual(0.0) + perpetual(5.0)),
        ("support", perpetual(0.0) + perpetual(5.0)),
        ("years_poor", 20.0),
        ("poverty", 0.0),
        ("share_left_poor", 0.0),
        ("poverty_gap", (1.0 + 0.75) / 2.0),
        ("squared_poverty_gap", (1.0 + 0.75 * 0.75) / 2.0),
    ] {
        assert_near(&groups[0][field], expected, 1e-6);
    }
    // The mean capital of a trapped household fades at the rate λ(1 − μ).
    let year = &folder.json(&format!("project {SUPPORTED} --at 12 --years 1"))["years"][0];
    let allowances = 0.3 * (20.0 + 12.0 * 2.25 * (-1.0_f64 / 2.25).exp_m1());
    for (field, expected) in
        [("transfers", allowances), ("support", allowances), ("poverty_gap_after_support", 0.0)]
    {
        assert_near(&year[field], expected, 1e-3);
    }
}

#[test]
fn a_subsidy_is_in_the_cost_of_every_policy() {
    let folder = folder();
    let programme = "--set 'programmes=[{name=\"none\",payments_per_year=1,benefit=0}]'";
    let result = |command: &str| folder.json(&format!("{command} {SUBSIDISED} --at 40"));
    assert_near(&result("solve")["points"][0]["subsidy"], 60.0, 1e-6);
    assert_near(&result("compare")["points"][0]["floor_cost"], 60.0, 1e-6);
    assert_near(
        &result("sweep --vary valuation.discount_rate=0.2")["rows"][0]["cost_at_40"],
        30.0,
        1e-6,
    );
    assert_near(&result("project --years 2")["years"][1]["subsidy"], 6.0, 1e-3);
    assert_eq!(result("validate --paths 1e4")["agree"], true);
    let appraised = result(&format!("appraise {programme} --precision 0.01"));
    assert_near(&appraised["unaided"]["cost"], 60.0, 1e-3);
    let programme = &appraised["programmes"][0];
    assert_near(&programme["cost"], 60.0, 4.0 * number(&programme["cost_error"]));
    assert_near(&programme["least_cost"], 60.0, 1e-3);
}

#[test]
fn who_is_left_out_is_told_from_the_rule() {
    let (folder, gap) = (folder(), "--set poverty.measure=gap --tolerance 1e-5");
    let paper = folder.run(0, &format!("solve {gap} --set poverty.price=6")).0;
    assert_mentions(&paper, &["The poorest are left out", "gap-years"]);

    let limited = format!("population {HERDS} {gap} {SURVEY} --budget 30");
    let (result, text) = (folder.json(&limited), folder.run(0, &limited).0);
    let band = &result["strategy"]["bands"][0];
    assert!(band["from"] == 0.0 && band["until"] == band["to"] && number(&band["to"]) < 10.0);
    assert!(text.contains("mean gap") && !text.contains("The poorest are left out"), "{text}");
    // The gap is this scenario's measure, so its mean is δ times its total, for each household.
    assert_near(
        &result["mean_poverty"]["poverty_gap"],
        0.08 * number(&result["poverty"]) / 4.0,
        1e-4,
    );
}

#[test]
fn a_saving_from_unseen_income_stands_beside_full_payment() {
    let folder = folder();
    let design = format!("design {HERDS} --cover proportional --loading 0.4 --tolerance 1e-4");
    let rates = "--set household.consumption_rate=0.1 --set household.investment_rate=0.4";
    for whom in ["", SURVEY] {
        let [flattered, honest] =
            [rates, ""].map(|set| folder.json(&format!("{design} {set} {whom}")));
        assert_near(&flattered["best"]["premium_shares"]["unseen_income"], 1.0 - 0.9 * 0.4, 1e-12);
        assert_near(&honest["best"]["premium_shares"]["household"], 1.0, 1e-12);
        assert_eq!(flattered["full_payment"]["best"], honest["best"]);
        assert_eq!(flattered["full_payment"]["tailored_cost"], honest["tailored_cost"]);
        assert!(honest["full_payment"].is_null());
    }
    assert_mentions(
        &folder.run(0, &format!("{design} {rates}")).0,
        &["(64.0%)", "Under full payment"],
    );
}

#[test]
fn an_appraisal_says_when_the_cheap_rule_abandons_the_poorest() {
    let (folder, warning) = (folder(), "worse off under the rule of least cost");
    let programme =
        "--set 'programmes=[{name=\"flat\",payments_per_year=1,benefit=1,eligible_below=10}]'";
    let appraise = format!("appraise {HERDS} {programme} {SURVEY} --precision 0.02 --years 1");
    assert_mentions(&folder.run(0, &appraise).0, &[warning, "mean poor", "mean gap"]);
    // By the gap, the rule of least cost leaves just what the programme does.
    let by_depth = folder.run(0, &format!("{appraise} --set poverty.measure=gap")).0;
    assert!(by_depth.contains("gap-years") && !by_depth.contains(warning), "{by_depth}");
}

#[test]
fn a_sweep_has_the_trapping_probability_of_the_closed_form() {
    let folder = folder();
    let row = &folder.json("sweep --vary losses.rate=1 --at 40")["rows"][0];
    let exact = &folder.json("closed-form --at 40")["points"][0]["trapping_probability"];
    assert_near(&row["trapping_probability_at_40"], number(exact), 1e-6);
    assert_near(&row["trapping_probability_at_floor"], 1.0, 1e-6);
}

#[test]
fn the_report_tells_both_instruments_and_the_subsidy() {
    let folder = folder();
    let terms = "--set transfers.income_support=true --set household.basic_needs=4 \
        --set poverty.measure=squared-gap --set poverty.price=6 --set insurance.subsidy_up_to=5";
    let page =
        folder.run(0, &format!("report {HERDS} {terms} {SURVEY} --tolerance 1e-4 --out -")).0;
    assert_mentions(
        &page,
        &[
            "pay an allowance",
            "The allowance, by capital",
            "squared-gap-years",
            "Mean gap",
            "Of that, allowances",
        ],
    );
}
