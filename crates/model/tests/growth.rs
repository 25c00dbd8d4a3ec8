//! Growth tables: their patterns, their flow, their files and the strategies that they admit.

use approx::assert_relative_eq;
use cashfloor_model::{Draft, Error, Process, Scenario, Strategy};

fn draft(capital: &str, gain: &str, more: &str) -> Draft {
    let text = format!(
        "[household]\npoverty_line = 10\n[growth]\ncapital = [{capital}]\ngain = [{gain}]\n\
         [losses]\nrate = 1\nremaining = {{ law = 'beta', alpha = 3 }}\n\
         [valuation]\ndiscount_rate = 0.08\n{more}"
    );
    Draft::parse(&text).unwrap()
}

fn process(capital: &str, gain: &str, more: &str) -> Result<Process, Error> {
    draft(capital, gain, more).process()
}

#[test]
fn growth_starts_where_the_gain_turns_positive_and_ends_where_it_turns_negative() {
    for (capital, gain, start, ceiling) in [
        ("0, 3, 40", "0, 2, 3", 0.0, None),
        ("0, 4, 20", "0, 0, 9", 4.0, None),
        ("0, 4, 20", "-1, -2, 6", 8.0, None),
        ("0, 5", "-2, -1", 10.0, None),
        ("0, 5", "1, 1", 0.0, None),
        ("0, 5", "2, 1.5", 0.0, Some(20.0)),
        ("0, 12, 60", "1, 6, 0", 0.0, Some(60.0)),
        ("0, 12, 60, 70", "0, 6, 0, -1", 0.0, Some(60.0)),
        ("0, 12, 60, 70", "0, 6, -6, -6", 0.0, Some(36.0)),
    ] {
        let process = process(capital, gain, "").unwrap();
        let growth = process.growth_law();
        assert_eq!((growth.start(), growth.ceiling(), process.floor()), (start, ceiling, 10.0));
        for x in [0.0, 2.0, 9.0, 12.0, 36.0, 65.0, 200.0] {
            let midpoint_step = |x: f64, _| x + 1e-4 * growth.at(x + 0.5e-4 * growth.at(x));
            let stepped = (0..90_000).fold(x, midpoint_step);
            assert_relative_eq!(growth.flow(x, 9.0), stepped, max_relative = 1e-7);
        }
    }
}

#[test]
fn a_bad_table_is_refused_at_the_point_at_fault() {
    let long = Vec::from_iter((0..65).map(|i| i.to_string())).join(", ");
    for (capital, gain, key, cause) in [
        ("0", "1", "capital", "two points"),
        (&long, &long[..], "capital", "limit is 64"),
        ("0, 1, 2", "1, 1", "gain", "one gain for each"),
        ("1, 2", "1, 1", "capital[0]", "where the table starts"),
        ("0, 5, 5", "1, 1, 1", "capital[2]", "above the capital before"),
        ("0, 5, inf", "1, 1, 1", "capital[2]", "positive amount"),
        ("0, 5", "1, nan", "gain[1]", "finite"),
        ("0, 1e-9", "0, 5", "gain[1]", "steeper"),
        ("0, 5", "0, 0", "gain", "nothing grows"),
        ("0, 5, 20", "1, -1, -2", "gain[1]", "above the poverty line"),
        ("0, 20, 30, 40", "1, 1, -1, 2", "gain[3]", "stay negative"),
        ("0, 20, 30", "1, 0, 0", "gain[2]", "stay negative"),
        ("0, 20, 30, 40", "1, 1, -2, -1", "gain[3]", "slope goes on"),
    ] {
        let error = process(capital, gain, "").unwrap_err();
        assert_eq!(error.key(), format!("growth.{key}"), "{error}");
        assert!(error.to_string().contains(cause) && error.line().is_some(), "{error}");
    }
}

#[test]
fn a_premium_is_taken_from_the_gain() {
    let cover = |loading| {
        format!("[insurance]\ncover = 'proportional'\nretention = 0\nloading = {loading}")
    };
    // Claims are a quarter of capital a year.
    let insured = process("0, 8", "4, 4", &cover(0.0)).unwrap();
    assert_relative_eq!(insured.growth_law().ceiling().unwrap(), 16.0, max_relative = 1e-13);
    assert_eq!(insured.floor(), 10.0);
    for (gain, effect) in [("4, 4", "short of the poverty line"), ("0, 2", "no growth")] {
        let error = process("0, 8", gain, &cover(1.0)).unwrap_err();
        assert!(error.is_unaffordable() && error.to_string().contains(effect), "{error}");
    }
}

#[test]
fn a_table_excludes_the_keys_of_income_and_reads_back() {
    let herds = draft("0, 3, 40", "0, 1.9, 2.9", "");
    let scenario = herds.scenario().unwrap();
    assert_eq!(Scenario::from_toml(&scenario.to_string()).unwrap(), scenario);
    for (key, value, named) in [
        ("household.income_rate", "3", "household.income_rate"),
        ("household.income_tiers", "[]", "household.income_tiers"),
        ("consumption.weight", "0.1", "consumption"),
    ] {
        let mut draft = herds.clone();
        draft.set(key, value).unwrap();
        assert_eq!(draft.scenario().unwrap_err().key(), named);
    }
    let mut paper = Draft::parse(Scenario::TEMPLATE).unwrap();
    paper.set("growth", "{ capital = [0, 20, 40], gain = [0, 0, 21.6] }").unwrap();
    assert_relative_eq!(paper.process().unwrap().growth_rate(), 1.08);
}

#[test]
fn the_zone_that_crosses_the_floor_is_the_threshold() {
    let priced = process("0, 12, 60", "1, 6, 0", "[poverty]\nprice = 3").unwrap();
    let admit = |threshold, bands: &[&str]| {
        let bands = bands.iter().map(|band| band.parse().unwrap()).collect();
        priced.admit(&Strategy::new(threshold, bands)?)
    };
    let rule = admit(2.0, &["4:7:10", "20:25"]).unwrap();
    assert_eq!((rule.cutoff(), rule.trigger(), rule.threshold()), (4.0, 7.0, 10.0));
    assert_eq!([0.0, 3.0, 5.0, 8.0, 21.0].map(|x| rule.target(x)), [2.0, 3.0, 10.0, 8.0, 25.0]);
    assert_eq!(
        Vec::from_iter(admit(2.0, &[]).unwrap().lifts()),
        [(0.0, 2.0, 2.0), (10.0, 10.0, 10.0)]
    );
    assert_eq!(admit(61.0, &[]).unwrap_err().key(), "threshold");
    assert_eq!(admit(10.0, &["50:61"]).unwrap_err().key(), "band");

    let paper = Scenario::default().with_poverty_price(Some(3.0)).unwrap().process().unwrap();
    assert_eq!(paper.admit(&rule).unwrap_err().key(), "threshold");
}
