//! `appraise`, and the programmes in other commands.

use serde_json::Value;

use crate::{Folder, assert_mentions, assert_near};

const SCENARIO: &str = "data/scenarios/programmes.toml";
const BRIEFLY: &str = "--precision 0.05 --years 2 --futures 100 --return-periods 10";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// A folder whose `one.toml` is the built-in scenario, with one programme that has these `keys`.
fn with_programme(keys: &str) -> Folder {
    let (folder, template) = (Folder::new(), cashfloor::Scenario::TEMPLATE);
    folder.write("one.toml", format!("{template}\n[[programmes]]\nname = \"pension\"\n{keys}\n"));
    folder
}

#[test]
fn a_universal_benefit_costs_an_annuity_and_the_groups_add_up() {
    let folder = Folder::new();
    folder.write("herds.csv", "capital,weight,ward\n4,2,b\n9,1,a\n25,3,b\nNA,1,c\n");
    let survey = "--households herds.csv --weight-column weight --by ward";
    let result = folder.json(&format!("appraise {SCENARIO} {survey} {BRIEFLY}"));
    let universal = &result["programmes"][1];
    assert_eq!(universal["name"], "universal benefit");
    // Six households get 0.2 today and every sixth of a year, discounted at 8%.
    let annuity = 6.0 * 0.2 / (1.0 - (-0.08_f64 / 6.0).exp());
    let room = 4.0 * number(&universal["cost_error"]) + 1e-3 * annuity;
    assert_near(&universal["cost"], annuity, room);
    assert_near(&universal["years"][0]["transfers"], 6.0 * 6.0 * 0.2, 1e-9);
    assert_near(&universal["exclusion_error"], 0.0, 1e-12);
    assert_near(&universal["inclusion_error"], 0.5, 1e-12);
    assert_eq!(result["unaided"]["cost"], 0.0);
    assert!(result["frontier"][0]["least_cost"].is_number());

    let groups = result["groups"].as_array().unwrap();
    assert!(groups.iter().map(|it| &it["name"]).eq(["a", "b", "c"]));
    assert!(groups.iter().map(|it| number(&it["total_weight"])).eq([1.0, 5.0, 0.0]));
    for policy in ["unaided", "optimal", "programmes/0", "programmes/1", "programmes/2"] {
        for field in ["cost", "years_poor"] {
            let of = |whole: &Value| number(whole.pointer(&format!("/{policy}/{field}")).unwrap());
            let (sum, total) = (groups.iter().map(of).sum::<f64>(), of(&result));
            assert!((sum - total).abs() <= 1e-9 * total, "{policy} {field}: {sum} is not {total}");
        }
    }
}

#[test]
fn the_text_leads_with_the_verdict_and_the_files_name_the_programme() {
    let folder = with_programme("payments_per_year = 1\ntop_up_to = 30\ninvested = 0.5");
    let command = format!("appraise one.toml --at 25 {BRIEFLY}");
    let text = folder.run(0, &format!("{command} --tune --plot chart.svg")).0;
    assert!(text.starts_with("\"pension\" costs "), "{text}");
    let said = ["with no help", "as little as", "is consumed", "depth of poverty", "up to 30"];
    assert_mentions(&text, &said);
    assert!(!text.contains("the cost of assessments"), "{text}");
    assert_mentions(&folder.read("chart.svg"), &["Least cost", "pension, tuned"]);
    let csv = folder.run(0, &format!("{command} --format csv")).0;
    assert_eq!(csv.lines().count(), 2);
    assert_mentions(&csv, &["name,cost,cost_error,", "excess_shape_error", "\npension,"]);
}

#[test]
fn a_bad_programme_is_refused_by_name_and_key() {
    for (keys, key) in [
        ("benefit = 1\nemergencies = [{ event = \"flood\", benefit = 1 }]", "event"),
        ("benefit = 1\ntop_up_to = 30", "top_up_to"),
        ("benefit = 1\nassess_every = 0.3", "assess_every"),
    ] {
        let folder = with_programme(&format!("payments_per_year = 2\n{keys}"));
        assert_mentions(&folder.run(2, "appraise one.toml").1, &["pension", key]);
    }
    assert_mentions(&Folder::new().run(2, "appraise").1, &["programme"]);
}

#[test]
fn a_fitted_scenario_keeps_its_programmes_and_the_report_shows_them() {
    let folder = with_programme("payments_per_year = 1\ntop_up_to = 30");
    let records = "data/synthetic-losses.csv --loss-column share_lost --law beta-alpha";
    folder.run(0, &format!("fit {records} --scenario one.toml --out fitted.toml"));
    folder.run(0, "report fitted.toml --set valuation.discount_rate=0.5 --out page.html");
    assert_mentions(
        &folder.read("page.html"),
        &["beside the best possible", "pension&quot; costs"],
    );
}
