//! Every command under a growth table: what it computes, and that what it says is true there.

use serde_json::Value;

use crate::{Folder, assert_mentions, assert_near};

/// Marsabit's growth with Beta(3, 1) losses. The figures expected of it are from an independent grid.
const HERDS: &str = "[household]\npoverty_line = 10\n\
    [growth]\ncapital = [0, 3, 10, 40]\ngain = [0, 1.9, 2.2, 2.9]\n\
    [losses]\nrate = 1.2\nremaining = { law = 'beta', alpha = 3 }\n\
    [valuation]\ndiscount_rate = 0.08\n";
const PRICED: &str = "herds.toml --set poverty.price=3";
const CEILING: &str = "herds.toml --set 'growth={capital=[0,12,30,60],gain=[0.3,6,7,0]}'";
const FAST: &str = "herds.toml --set 'growth={capital=[0,15,40],gain=[0.2,12,15]}' \
    --set losses.rate=1 --set losses.remaining.alpha=1.5 --set transfers.fixed_cost=0.5";
/// What is true only of the paper's law.
const PAPER_ONLY: [&str; 7] = [
    "for ever",
    "poorest who",
    "The poorest",
    "trapped",
    "vanishes",
    "nobody below the floor recovers",
    "income rate",
];

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("herds.toml", HERDS).write("survey.csv", "capital\n1\n3\n6\n20\n");
    folder
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[track_caller]
fn assert_fits_a_table(text: &str) {
    // That the poorest are worse off is measured by the gap, whatever the growth.
    let text = text.replace("The poorest are worse off", "");
    assert_eq!(PAPER_ONLY.iter().find(|words| text.contains(*words)), None, "{text}");
}

#[test]
fn the_rule_is_told_from_the_bottom_up() {
    let folder = folder();
    let text = folder.run(0, &format!("solve {PRICED} --plot rule.svg")).0;
    let lines: Vec<&str> = text.lines().collect();
    assert_mentions(lines[0], &["below 1.8", "top it up to 1.8", "still below the poverty line"]);
    assert_mentions(lines[1], &["from 1.8", "to 4.3", "left to grow by itself"]);
    assert_mentions(lines[2], &["from 4.3", "top it up to the poverty line of 10"]);
    assert_eq!(lines[3], "When capital is 10 or more, pay nothing.");
    assert_fits_a_table(&text);
    assert_mentions(&folder.read("rule.svg"), &["left to grow", "topped up to 10", "Poverty line"]);

    let trap = "--set 'growth={capital=[0,4,30],gain=[0,0,9]}' --set poverty.price=0";
    let text = folder.run(0, &format!("solve herds.toml {trap}")).0;
    assert_mentions(&text, &["below 4, pay nothing; the household is poor, and does not grow"]);
    assert_mentions(&folder.run(0, &format!("solve {CEILING}")).0, &["ceiling of 60"]);
}

#[test]
fn the_floor_rule_gains_from_growth_at_the_line() {
    // That rule is optimal here, and costs 9.7398. Without the growth it would cost 37.5.
    let text = folder().run(0, &format!("solve {CEILING}")).0;
    assert_mentions(&text, &["(10): 9.739", "costs the same there"]);
}

#[test]
fn a_strategy_given_back_by_the_flags_has_the_same_cost() {
    let folder = folder();
    let waits = format!("{FAST} --set poverty.price=6");
    for scenario in [PRICED, "herds.toml --set poverty.price=1", &waits, CEILING] {
        let solved = folder.json(&format!("solve {scenario} --at 0.05,3,9,20"));
        let strategy = &solved["strategy"];
        let edges =
            ["cutoff", "trigger", "threshold"].map(|it| format!(" --{it} {}", strategy[it]));
        let band = |it: &Value| format!(" --band {}:{}:{}", it["from"], it["until"], it["to"]);
        let bands = strategy["bands"].as_array().unwrap().iter().map(band);
        let flags: String = edges.into_iter().chain(bands).collect();
        let given = folder.json(&format!("evaluate {scenario} --at 0.05,3,9,20{flags}"));
        assert_eq!(given["strategy"], *strategy);
        for i in 0..4 {
            assert_near(&given["points"][i]["cost"], number(&solved["points"][i]["cost"]), 1e-5);
        }
    }
}

#[test]
fn what_needs_the_papers_income_says_so() {
    let folder = folder();
    let compared = folder.json("compare herds.toml --at 20");
    assert!(compared["points"][0]["perpetual_cost"].is_null());
    assert!(compared["lump_sums_cheaper"].is_null());
    let text = folder.run(0, "compare herds.toml").0;
    assert_mentions(&text, &["[growth]", "ever poor"]);
    assert_fits_a_table(&text);
    for command in ["closed-form", "design --by-wealth", "solve --set consumption.weight=0.1"] {
        assert_mentions(&folder.run(2, &format!("{command} herds.toml")).1, &["growth"]);
    }
}

#[test]
fn more_gain_costs_less_in_a_sweep() {
    let result = folder().json("sweep herds.toml --vary 'growth.gain[2]=2,2.2,2.4'");
    let costs = [0, 1, 2].map(|i| number(&result["rows"][i]["cost_at_floor"]));
    assert!(costs[0] > costs[1] && costs[1] > costs[2], "{costs:?}");
}

#[test]
fn design_passes_over_premiums_that_the_table_refuses() {
    // A premium from 0.05 to 0.1 ends growth in the dip at 20, though it resumes at 30.
    let dip = "herds.toml --set 'growth={capital=[0,10,20,30,40],gain=[0,3,1,3,3]}'";
    let folder = folder();
    let insured = |retention: &Value| {
        format!(
            "{dip} --set 'insurance={{cover=\"proportional\",retention={retention},loading=0}}'"
        )
    };
    folder.run(2, &format!("solve {}", insured(&0.75.into())));
    let options = "--at 10 --tolerance 1e-5";
    let design = folder.json(&format!("design {dip} --cover proportional --loading 0 {options}"));
    let cost = |retention: &Value| {
        number(
            &folder.json(&format!("solve {} {options}", insured(retention)))["points"][0]["cost"],
        )
    };
    assert_near(&design["best"]["cost"], cost(&design["best"]["retention"]), 1e-3);
    for retention in [0.3, 0.6, 0.9, 1.0] {
        assert!(number(&design["best"]["cost"]) <= cost(&retention.into()) + 1e-3, "{retention}");
    }
}

#[test]
fn only_the_poor_who_get_nothing_are_left_out() {
    let (folder, command) = (folder(), format!("population {PRICED} --households survey.csv"));
    // Of 1, 3, 6 and 20, the first and third are topped up, though two are below the cutoff.
    let result = folder.json(&command);
    assert_near(&result["share_left_poor"], 0.25, 0.0);
    assert_near(&result["share_receiving"], 0.5, 0.0);
    assert_fits_a_table(&folder.run(0, &command).0);
}

#[test]
fn a_budget_just_short_of_everyone_is_nearly_all_spent() {
    let folder = folder();
    for scenario in [CEILING, FAST] {
        let command = format!("population {scenario} --households survey.csv");
        let budget = 0.99 * number(&folder.json(&command)["total_cost"]);
        let spent = number(&folder.json(&format!("{command} --budget {budget}"))["total_cost"]);
        assert!((0.999 * budget..=budget).contains(&spent), "{spent} of {budget}");
    }
}

#[test]
fn fit_keeps_the_table() {
    let folder = folder();
    folder.run(
        0,
        "fit data/synthetic-losses.csv --loss-column share_lost --scenario herds.toml \
         --resamples 10 --out fitted.toml",
    );
    assert_mentions(&folder.read("fitted.toml"), &["[growth]", "1.9, 2.2, 2.9]"]);
    assert_near(&folder.json("solve fitted.toml")["model"]["growth_rate"], 0.7 / 30.0, 1e-12);
}

#[test]
fn simulation_agrees_with_the_grid() {
    let (folder, options) = (folder(), "--paths 2e4 --at 2.5,25");
    assert_eq!(folder.json(&format!("validate {PRICED} {options}"))["agree"], true);
    let point = &folder.json(&format!("simulate {PRICED} {options}"))["points"][0];
    assert_near(
        &point["objective"],
        29.1043,
        4.0 * number(&point["objective_standard_error"]) + 1e-3,
    );
}

#[test]
fn the_poor_recover_in_a_projection() {
    let (folder, command) = (folder(), format!("project {PRICED} --years 10"));
    let alone = folder.json(&format!("{command} --at 3"));
    assert!(number(&alone["years"][9]["share_poor_unaided"]) < 0.95);
    assert_near(&alone["share_left_poor"], 1.0, 0.0);
    assert_near(&folder.json(&format!("{command} --at 1"))["share_left_poor"], 0.0, 0.0);
    assert_fits_a_table(&folder.run(0, &format!("{command} --households survey.csv")).0);
}

#[test]
fn the_report_claims_nothing_of_the_papers_law() {
    let folder = folder();
    folder.run(0, &format!("report {PRICED} --households survey.csv --at 3,10 --tolerance 1e-5"));
    let page = folder.read("report.html");
    assert_mentions(
        &page,
        &["left to grow by itself", "The rule, by capital", "Poor in ten years"],
    );
    assert_fits_a_table(&page);
}

#[test]
fn cover_that_a_trap_makes_look_free_draws_a_warning() {
    let trap = "herds.toml --set 'growth={capital=[0,14,30],gain=[0,0,12]}'";
    let cover = "--set 'insurance={cover=\"proportional\",retention=0.5,loading=0.2}'";
    for command in [format!("solve {trap} {cover}"), format!("design {trap} --cover proportional")]
    {
        assert_mentions(&folder().run(0, &command).1, &["flatters insurance"]);
    }
    assert_eq!(folder().run(0, &format!("solve {trap}")).1, "");
}

#[test]
fn the_text_says_what_a_table_leaves_to_assumption() {
    let folder = Folder::new();
    let herder = "data/scenarios/marsabit.toml --tolerance 1e-3";
    // (1 − 0.1) × 0.4 of a premium slows growth; by default, all of it does.
    let rates = "--set household.consumption_rate=0.1 --set household.investment_rate=0.4";
    let design = |rates| folder.run(0, &format!("design {herder} --cover proportional {rates}")).0;
    assert_mentions(&design(rates), &["household's growth (36.0%)", "does not see (64.0%)"]);
    assert!(!design("").contains("does not see"));
    // The gain falls by 0.01 for each unit of capital from 10, so it ends at 230.
    let falling = folder.run(0, &format!("solve {herder} --set growth.gain[3]=1.9")).0;
    assert_mentions(&falling, &["If the table's last slope holds", "ceiling of 230"]);
}
