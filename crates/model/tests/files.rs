//! Scenario files: what is accepted, and what is said about the rest.

use cashfloor_model::{Draft, ErrorKind, Law, Scenario, limits};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const PLAIN: &str = "\
[household]
poverty_line = 20
consumption_rate = 0.1
income_rate = 3
investment_rate = 0.4
[losses]
rate = 1
remaining = { law = 'beta', alpha = 1.25 }
[valuation]
discount_rate = 0.1
";

/// Every kind of value in version 1 of the format. It must open, unchanged, in every later release.
const VERSION_1: &str = r#"
[household]
poverty_line = 20.0
consumption_rate = 0.1
income_rate = 3.0
investment_rate = 0.4
income_tiers = [{ above = 45.0, income_rate = 8.0 }, { above = 60, income_rate = 2 }]

[losses]
rate = 1.0
remaining = { law = "mixture", components = [
  { weight = 2, law = "beta", alpha = 2, beta = 2 },
  { weight = 1, law = "kumaraswamy", p = 1, q = 3 },
  { weight = 1, law = "mixture", components = [
    { weight = 0.5, law = "mbbefd", b = 1, g = 2 },
    { weight = 0.5, law = "discrete", values = [1, 0.2], weights = [1, 3] },
  ] },
] }

[valuation]
discount_rate = 0.1

[insurance]
cover = "proportional"
retention = 0.5
loading = 0.25
"#;

fn complaint(old: &str, new: &str) -> String {
    assert!(PLAIN.contains(old));
    Draft::parse(&PLAIN.replace(old, new))
        .and_then(|draft| draft.process())
        .unwrap_err()
        .to_string()
}

#[test]
fn integers_and_defaults_give_the_default_scenario() {
    assert_eq!(Scenario::from_toml(PLAIN).unwrap(), Scenario::default());
}

#[test]
fn version_1_opens_whole_and_is_written_back_exactly() {
    let scenario = Scenario::from_toml(VERSION_1).unwrap();
    let mean = 0.5 * 0.5 + 0.25 * 0.25 + 0.125 * (1.0 - 2_f64.ln()) + 0.125 * 0.4;
    let process = scenario.process().unwrap();
    assert!((process.mean_remaining() - (1.0 + mean) / 2.0).abs() < 1e-14);
    assert!((process.premium_rate() - 1.25 * (1.0 - mean) / 2.0).abs() < 1e-14);
    assert_eq!(scenario.household().tiers()[1].above(), 60.0);
    assert_eq!(Scenario::from_toml(&scenario.to_string()).unwrap(), scenario);
}

#[test]
fn a_complaint_names_the_line_the_key_the_value_and_what_is_allowed() {
    let insured = "0.1\n[insurance]\ncover = 'proportional'\nretention = 0.1\nloading = 20\n";
    for (old, new, parts) in [
        ("rate = 1\n", "rate = -1\n", &["line 7", "losses.rate", "-1.0", "positive"][..]),
        ("alpha = 1.25", "alpha = nan", &["line 8", "losses.remaining.alpha", "NaN", "positive"]),
        (
            "discount_rate",
            "discount",
            &["line 10", "valuation.discount", "did you mean `discount_rate`"],
        ),
        ("'beta'", "'Beta'", &["line 8", "losses.remaining.law", "did you mean \"beta\""]),
        ("income_rate = 3\n", "", &["line 1", "household.income_rate", "missing"]),
        ("= 20", "= '20'", &["line 2", "household.poverty_line", "\"20\"", "a number"]),
        ("= 0.4", "= 0,4", &["line 5", "investment_rate = 0,4", "decimal comma"]),
        ("alpha = 1.25", "alpha = 1,25", &["line 8", "decimal comma"]),
        (
            "= 0.4",
            "= 0.4\nincome_tiers = [{ above = 10, income_rate = 1 }]",
            &["line 6", "income_tiers[0].above", "10", "poverty line"],
        ),
        (
            "'beta', alpha = 1.25",
            "'discrete', values = [0.5,\n1.5]",
            &["line 9", "values[1]", "1.5", "0 to 1"],
        ),
        (
            "'beta', alpha = 1.25",
            "'discrete', values = [0,5, 0,9]",
            &["line 8", "values[1]", "0 to 1"],
        ),
        (
            "discount_rate = 0.1\n",
            &format!("discount_rate = {insured}"),
            &["line 14", "insurance.loading", "20", "exceeds income"],
        ),
    ] {
        let complaint = complaint(old, new);
        assert!(parts.iter().all(|part| complaint.contains(part)), "{complaint}");
    }
}

#[test]
fn keys_can_be_set() {
    let mut draft = Draft::parse(VERSION_1).unwrap();
    let settings = [
        ("losses.remaining.p", "3"),
        ("losses.remaining.law", "kumaraswamy"),
        ("losses.remaining.q", "4.0"),
    ];
    for (key, value) in [("household.income_tiers[1].above", "70"), ("insurance.retention", ".25")]
        .into_iter()
        .chain(settings)
    {
        draft.set(key, value).unwrap();
    }
    let scenario = draft.scenario().unwrap();
    assert_eq!(scenario.remaining(), &Law::kumaraswamy(3.0, 4.0).unwrap());
    assert_eq!(
        (scenario.household().tiers()[1].above(), scenario.insurance().retention()),
        (70.0, 0.25)
    );
    assert!(
        draft.set("household.income_tiers.2.above", "1").is_err()
            && draft.set("losses.rate.x", "1").is_err()
    );
    draft.set("losses.rate", "0").unwrap();
    assert_eq!(draft.scenario().unwrap_err().line(), None);
}

#[test]
fn limits_are_enforced() {
    let atoms = format!("'discrete', values = [{}]", "0,".repeat(limits::ATOMS + 1));
    let nested = "'mixture', components = [{ weight = 1, law = ".repeat(9)
        + "'beta', alpha = 1"
        + &" }]".repeat(9);
    let tiers = (0..=limits::TIERS)
        .map(|i| format!("{{ above = {}, income_rate = 1 }},", 30 + i))
        .collect::<String>();
    let law = "'beta', alpha = 1.25";
    for text in [
        PLAIN.replace(law, &atoms),
        PLAIN.replace(law, &nested),
        PLAIN.replace("[losses]", &format!("income_tiers = [{tiers}]\n[losses]")),
    ] {
        assert!(matches!(
            Scenario::from_toml(&text).unwrap_err().kind(),
            ErrorKind::TooLarge { .. }
        ));
    }
    assert!(Scenario::from_toml(&format!("a = {}", "[".repeat(20_000))).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_file_or_setting_is_refused_or_gives_a_finite_model(
        at in 0..VERSION_1.len() - 3, cut in 0..3_usize, junk in "[-0-9e.,\\[\\]{}=\"\n]{0,3}|\\PC", key in "[a-z_.\\[\\]0-9]{0,20}", value in "\\PC{0,12}",
    ) {
        let text = format!("{}{junk}{}", &VERSION_1[..at], &VERSION_1[at + cut..]);
        for (key, value) in [("losses.rate", "1"), ("losses.rate", &value), (&key, "1")] {
            match Draft::parse(&text).and_then(|mut draft| draft.set(key, value).and_then(|()| draft.process())) {
                Ok(process) => prop_assert!(process.floor() > 0.0 && process.holding_cost().is_finite()),
                Err(error) => prop_assert!(error.line().is_some() || !error.key().is_empty() || error.to_string().contains("key")),
            }
        }
    }
}

#[test]
fn units_survive_the_file_serde_and_the_builder() {
    let units = cashfloor_model::Units::default().with_capital("\"têtes\" # de bétail").unwrap();
    for units in [units.clone(), units.with_price("F CFA", 2.5e5).unwrap()] {
        let scenario = Scenario::builder().units(units.clone()).build().unwrap();
        assert_eq!(scenario, Scenario::default().with_units(units));
        assert_eq!(Scenario::from_toml(&scenario.to_string()).unwrap(), scenario);
        let json = serde_json::to_value(&scenario).unwrap();
        assert_eq!(serde_json::from_value::<Scenario>(json).unwrap(), scenario);
    }
    assert!(!Scenario::default().to_string().contains("units"));
}
