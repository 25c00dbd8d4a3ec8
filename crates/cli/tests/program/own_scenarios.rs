//! Households that each have their own scenario, against the same households taken one by one.

use std::fmt::Write;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;

use crate::{Folder, assert_mentions, assert_near};

const OWN: &str = "--households survey.csv --weight-column weight \
    --set-from household.poverty_line=line --set-from losses.rate=risk";
const DROUGHT: &str = r#"--set 'losses.shared=[{name="drought", rate=0.2, remaining={law="beta", alpha=3, beta=1}}]'"#;

struct Household {
    capital: f64,
    weight: f64,
    region: usize,
    /// The flags that give its scenario.
    scenario: String,
}

/// A seeded survey, in which some households share a scenario.
fn survey(folder: &Folder, rows: usize) -> Vec<Household> {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let mut draw = |choices: u32| f64::from(random.next_u32() % choices);
    let mut text = "capital,weight,line,risk,region\n".to_owned();
    let households = Vec::from_iter((0..rows).map(|row| {
        let (capital, weight, region) = (5.25 + draw(60), 1.5 + draw(90), row % 2);
        let (line, risk) = (15.0 + 10.0 * draw(2), 0.5 + 0.5 * draw(2));
        writeln!(text, "{capital},{weight},{line},{risk},{region}").unwrap();
        let scenario = format!("--set household.poverty_line={line} --set losses.rate={risk}");
        Household { capital, weight, region, scenario }
    }));
    folder.write("survey.csv", text);
    households
}

/// Each household's own result of `command`.
fn one_by_one(folder: &Folder, households: &[Household], command: &str) -> Vec<Value> {
    let run =
        |it: &Household| folder.json(&format!("{command} {} --at {}", it.scenario, it.capital));
    households.iter().map(run).collect()
}

fn number(value: &Value, pointer: &str) -> f64 {
    value.pointer(pointer).and_then(Value::as_f64).unwrap_or_else(|| panic!("{pointer} in {value}"))
}

fn weighted(households: &[Household], results: &[Value], pointer: &str) -> f64 {
    households.iter().zip(results).map(|(it, result)| it.weight * number(result, pointer)).sum()
}

#[track_caller]
fn assert_close(value: &Value, expected: f64, share: f64) {
    assert_near(value, expected, share * expected.abs());
}

fn column(csv: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let place = reader.headers().unwrap().iter().position(|it| it == name).unwrap();
    reader.records().map(|row| row.unwrap()[place].to_owned()).collect()
}

#[test]
fn a_population_costs_the_weighted_sum_of_its_households() {
    let folder = Folder::new();
    let households = survey(&folder, 12);
    let own = one_by_one(&folder, &households, "solve");
    let result = folder.json(&format!("population {OWN} --by region --out each.csv"));
    assert_close(&result["total_cost"], weighted(&households, &own, "/points/0/cost"), 1e-8);
    let in_first = households.iter().zip(&own).filter(|(it, _)| it.region == 0);
    let in_first = in_first.map(|(it, own)| it.weight * number(own, "/points/0/cost")).sum();
    assert_close(&result["groups"][0]["total_cost"], in_first, 1e-8);
    assert_eq!((&result["rules"]["scenarios"], &result["strategy"]), (&4.into(), &Value::Null));

    let thresholds = Vec::from_iter(own.iter().map(|it| number(it, "/strategy/threshold")));
    for (written, &threshold) in
        column(&folder.read("each.csv"), "threshold").iter().zip(&thresholds)
    {
        assert_close(&written.parse().unwrap(), threshold, 1e-7);
    }
    let highest = thresholds.iter().copied().fold(0.0, f64::max);
    assert_close(&result["rules"]["threshold"]["high"], highest, 1e-7);
    let text = folder.run(0, &format!("population {OWN}")).0;
    assert_mentions(&text, &["4 distinct scenarios", "household.poverty_line is 15 to 25"]);
    assert!(!text.contains("Whenever"), "{text}");
    assert_eq!(text, folder.run(0, &format!("population {OWN} --threads 1")).0);
}

#[test]
fn a_budget_has_one_price_for_all() {
    let folder = Folder::new();
    let households = survey(&folder, 8);
    let budget = 0.7 * number(&folder.json(&format!("population {OWN}")), "/total_cost");
    let result = folder.json(&format!("population {OWN} --budget {budget}"));
    let spent = |price: f64| {
        let own = one_by_one(&folder, &households, &format!("solve --set poverty.price={price}"));
        weighted(&households, &own, "/points/0/cost")
    };
    let price = number(&result, "/price");
    assert_close(&result["total_cost"], spent(price), 1e-6);
    assert!(number(&result, "/total_cost") <= budget && spent(1.0001 * price) > budget);
}

#[test]
fn a_projection_is_the_weighted_sum_of_its_households() {
    let folder = Folder::new();
    let households = survey(&folder, 6);
    let command = format!("project {DROUGHT} --years 3 --futures 400 --return-periods 10");
    let own = one_by_one(&folder, &households, &command);
    let result = folder.json(&format!("{command} {OWN} --by region"));
    let sum = |pointer| weighted(&households, &own, pointer);
    for pointer in
        ["/immediate_transfers", "/years_poor", "/years/0/transfers", "/years/2/payments"]
    {
        assert_close(result.pointer(pointer).unwrap(), sum(pointer), 2e-3);
    }
    let poor = sum("/years/2/share_poor_unaided") / number(&result, "/total_weight");
    assert_near(&result["years"][2]["share_poor_unaided"], poor, 2e-3);
    // One drought strikes them all, so their bad years come together and the reserves add up.
    // Were each scenario's droughts its own, the excess over the mean would be about halved.
    let excess = |reserve: f64| reserve - sum("/years/0/transfers");
    let reserve = "/years/0/reserve/0/transfers";
    assert_close(&excess(number(&result, reserve)).into(), excess(sum(reserve)), 0.1);
    assert!(result["model"].is_null() && result["strategy"].is_null());
}

#[test]
fn tailored_cover_is_each_households_own_and_the_best_contract_is_one_for_all() {
    let folder = Folder::new();
    let households = survey(&folder, 5);
    let command = "design --loading 5 --cover excess-of-loss --cover proportional --tolerance 1e-7";
    let own = one_by_one(&folder, &households, command);
    let result = folder.json(&format!("{command} {OWN} --out each.csv"));
    assert_close(&result["tailored_cost"], weighted(&households, &own, "/best/cost"), 1e-6);
    assert_close(&result["uninsured_cost"], weighted(&households, &own, "/uninsured_cost"), 1e-6);
    for (written, own) in column(&folder.read("each.csv"), "retention").iter().zip(&own) {
        assert_near(&written.parse().unwrap(), number(own, "/best/retention"), 1e-3);
    }

    let (cover, best) = (&result["best"]["cover"], number(&result, "/best/retention"));
    let total = |retention: f64| {
        let contract = format!("insurance={{cover={cover}, retention={retention}, loading=5}}");
        let own = one_by_one(&folder, &households, &format!("solve --set '{contract}'"));
        weighted(&households, &own, "/points/0/cost")
    };
    let uniform = total(best);
    assert_close(&result["best"]["cost"], uniform, 1e-6);
    assert!(total(best - 0.01) > uniform && total(best + 0.01) > uniform);
    let gap = uniform - number(&result, "/tailored_cost");
    assert!(gap > 1e-3 * uniform, "these households want different covers");
    assert_near(&result["uniformity_cost"], gap, 1e-6 * uniform);
}

#[test]
fn the_report_gives_the_range_of_the_rules() {
    let folder = Folder::new();
    survey(&folder, 8);
    folder.run(0, &format!("report {OWN} --out page.html"));
    let cost = number(&folder.json(&format!("population {OWN}")), "/total_cost").round() as u32;
    let cost = format!("{},{:03}", cost / 1000, cost % 1000);
    let page = folder.read("page.html");
    assert_mentions(&page, &["Each household has its own rule", "scenario as it was given", &cost]);
}

#[test]
fn what_cannot_differ_is_refused_by_name() {
    let folder = Folder::new();
    folder.write("survey.csv", "capital,weight,line,risk\n10,1,20,1\n30,2,25,0.5\n15,1,-3,1\n");
    let (_, error) = folder.run(2, &format!("population {OWN} --out each.csv"));
    assert_mentions(&error, &["row 4", "column \"line\"", "household.poverty_line"]);
    assert!(!error.contains("risk") && !folder.path("each.csv").exists(), "{error}");

    let rows = (0..201).map(|row| format!("{},{}\n", 10 + row % 7, 0.5 + f64::from(row) / 1e3));
    folder.write("many.csv", rows.fold("capital,x\n".to_owned(), |text, row| text + &row));
    for (command, key, parts) in [
        ("population", "losses.rat", &["losses.rat", "unknown key"][..]),
        ("population", "losses.remaining.law", &["losses.remaining.law"]),
        ("population --set-from losses.rate=capital", "losses.rate", &["twice"]),
        ("population --budget 1", "poverty.price", &["poverty.price", "one price"]),
        ("design", "insurance.retention", &["insurance.retention"]),
        ("project", "losses.rate", &["row 202", "limit is 200"]),
        ("report", "losses.rate", &["limit is 200"]),
        (&format!("project {DROUGHT}"), "losses.shared[drought].rate", &["strikes them all"]),
        (&format!("report {DROUGHT}"), "losses.shared[0].rate", &["losses.shared[0].rate"]),
    ] {
        let flags = format!("--households many.csv --set-from '{key}=x'");
        assert_mentions(&folder.run(2, &format!("{command} {flags}")).1, parts);
    }
}
