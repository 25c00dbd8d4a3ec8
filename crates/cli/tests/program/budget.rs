//! A budget that does not cover everyone.

use serde_json::Value;

use crate::{Folder, assert_mentions, assert_near};

const SURVEY: &str = "--households data/synthetic-households.csv --weight-column weight";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn a_budget_is_never_overspent_and_a_higher_price_would_be() {
    let folder = Folder::new();
    for terms in ["", "--set transfers.fixed_cost=1", "--set consumption.weight=0.001"] {
        let run = |flags: String| folder.json(&format!("population {SURVEY} {terms} {flags}"));
        let whole = number(&run(String::new())["total_cost"]);
        let mut years_before = f64::INFINITY;
        for share in [0.02, 0.3, 0.8, 0.999] {
            let budget = share * whole;
            let result = run(format!("--budget {budget}"));
            let (price, years) = (number(&result["price"]), number(&result["years_poor"]));
            assert!(number(&result["total_cost"]) <= budget && years < years_before, "{result}");
            years_before = years;
            let at = |price: f64| run(format!("--set poverty.price={price}"))["total_cost"].clone();
            assert_eq!(at(price), result["total_cost"]);
            assert!(number(&at(price * 1.00001)) > budget, "{terms} {share}");
        }
        let covered = run(format!("--budget {whole}"));
        assert!(covered["price"].is_null() && covered["years_poor"] == 0.0, "{covered}");
    }
}

#[test]
fn with_no_money_all_the_poor_are_left_out() {
    let folder = Folder::new();
    folder.write("survey.csv", "capital,weight,region\n5,1,north\n19,2,north\n20,5,south\n");
    let survey = "--households survey.csv --weight-column weight --by region --budget 0";
    for command in ["population", "project --years 1"] {
        let result = folder.json(&format!("{command} {survey}"));
        assert_near(&result["share_left_poor"], 3.0 / 8.0, 1e-15);
        // The poor stay so for 1/δ years; one at the floor is poor from its first loss on.
        assert_near(&result["years_poor"], 30.0 + 5.0 * 10.0 / 1.1, 1e-6);
        assert_near(&result["groups"][0]["years_poor"], 30.0, 1e-9);
        let text = folder.run(0, &format!("{command} {survey} --plot budget.svg")).0;
        assert_mentions(&text, &["poorest 37.5% of households, 3 in all", "as the budget grows"]);
        assert_mentions(&folder.read("budget.svg"), &["This budget"]);
    }
    let page = folder.run(0, &format!("report {survey} --out -")).0;
    assert_mentions(&page, &["poorest 37.5%", "Poverty as the budget grows", "price = 0"]);
    assert!(!page.contains("Saving"), "{page}");
}

#[test]
fn today_s_transfers_include_their_fixed_costs() {
    let folder = Folder::new();
    folder.write("survey.csv", "capital\n5\n22\n25\n");
    let survey = "data/scenarios/fixed-cost.toml --households survey.csv";
    let projected = folder.json(&format!("project {survey} --years 1"));
    assert_near(&projected["floor_rule_immediate_transfers"], 16.0, 1e-12);
    for result in [projected, folder.json(&format!("population {survey}"))] {
        assert_near(&result["immediate_transfers"], 2.0 * (27.638283 + 1.0) - 27.0, 1e-5);
    }
}

#[test]
fn a_budget_that_cannot_be_used_is_refused() {
    let folder = Folder::new();
    for (arguments, named) in [
        ("project --budget -1", "budget"),
        ("project --budget nan", "budget"),
        ("project --budget 10 --threshold 30", "--threshold"),
        ("project --budget 1 --set consumption.weight=1", "consumption.weight"),
        (&format!("population {SURVEY} --plot budget.svg"), "--budget"),
    ] {
        assert_mentions(&folder.run(2, arguments).1, &[named]);
    }
    let notes = folder.run(0, "project data/scenarios/poverty-price.toml --budget 10 --years 1").1;
    assert_mentions(&notes, &["replaces poverty.price"]);
}
