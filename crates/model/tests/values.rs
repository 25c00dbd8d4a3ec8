//! Scenarios from the builder and from serde mean what their files mean.

use cashfloor_model::{Band, Cover, Draft, Insurance, Law, Scenario, Strategy};
use serde_json::{Value, from_str, from_value, json, to_value};

const FILE: &str = r#"[household]
poverty_line = 10.0
consumption_rate = 0.2
income_rate = 1.5
investment_rate = 0.3
income_tiers = [
  { above = 30.0, income_rate = 2.0 },
]

[losses]
rate = 0.7
remaining = { law = "mixture", components = [{ weight = 3.0, law = "kumaraswamy", p = 3.0, q = 4.0 }, { weight = 1e-7, law = "discrete", values = [0.0, 0.5], weights = [1.0, 2.0] }] }

[valuation]
discount_rate = 0.08

[insurance]
cover = "total-loss"
retention = 0.6
loading = 0.25
"#;

fn scenario() -> Scenario {
    Scenario::from_toml(FILE).unwrap()
}

#[test]
fn each_setter_sets_its_key() {
    let built = Scenario::builder()
        .income_tiers([(30.0, 2.0)])
        .poverty_line(10.0)
        .consumption_rate(0.2)
        .income_rate(1.5)
        .investment_rate(0.3)
        .loss_rate(0.7)
        .remaining(scenario().remaining().clone())
        .discount_rate(0.08)
        .loading(0.25)
        .retention(0.6)
        .cover(Cover::TotalLoss);
    assert_eq!(built.build().unwrap().to_string(), FILE);
    assert_eq!(
        built.insurance(Insurance::NONE).build(),
        Ok(scenario().with_insurance(Insurance::NONE))
    );
    assert_eq!(Scenario::builder().build(), Ok(Scenario::default()));
    assert_eq!(scenario().to_builder().build(), Ok(scenario()));
}

#[test]
fn the_builder_names_the_key_at_fault() {
    for (builder, key) in [
        (Scenario::builder().loss_rate(f64::NAN), "losses.rate"),
        (Scenario::builder().cover(Cover::Proportional), "insurance.retention"),
        (Scenario::builder().retention(0.5), "insurance.cover"),
        (scenario().to_builder().poverty_line(40.0), "household.income_tiers[0].above"),
    ] {
        let error = builder.build().unwrap_err();
        assert_eq!((error.key(), error.line()), (key, None));
    }
}

#[test]
fn serde_has_the_shape_of_the_file() {
    let file: Value = toml::from_str(FILE).unwrap();
    assert_eq!(to_value(scenario()).unwrap(), file);
    assert_eq!(to_value(scenario().remaining()).unwrap(), file["losses"]["remaining"]);
    assert_eq!(from_value::<Scenario>(file).unwrap(), scenario());
    assert_eq!(toml::from_str::<Scenario>(FILE).unwrap(), scenario());
    let law: Law = from_value(json!({"law": "beta", "alpha": 2})).unwrap();
    assert_eq!(Ok(law), Law::beta(2.0, 1.0));
}

#[test]
fn strategies_and_covers_serialise() {
    let strategy = Strategy::new(25.0, vec![Band::new(32.0, 47.0).unwrap()]).unwrap();
    assert_eq!(
        to_value(strategy).unwrap(),
        json!({"threshold": 25.0, "cutoff": 0.0, "trigger": 25.0,
            "bands": [{"from": 32.0, "until": 47.0, "to": 47.0}]})
    );
    assert_eq!(to_value(Cover::ExcessOfLoss).unwrap(), "excess-of-loss");
    assert_eq!(from_value::<Cover>(json!("total-loss")).unwrap(), Cover::TotalLoss);
}

#[test]
fn deserialising_validates() {
    for (text, cause) in [
        (r#"{"law": "beta", "alpha": -1}"#, "alpha: -1.0 is not allowed"),
        (r#"{"law": "beta", "alpha": null}"#, "alpha: null is not allowed"),
        (r#"{"law": "beta", "alpha": true}"#, "alpha: true is not allowed"),
        (r#"{"law": "beta", "alfa": 1}"#, "did you mean `alpha`"),
        (r#"{"law": "beta", "alpha": 1, "alpha": 2}"#, "given twice"),
        ("[1]", "must be a table"),
        (&"[".repeat(100), "levels of nesting"),
    ] {
        let error = from_str::<Law>(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_draft_of_a_scenario_drops_the_old_law_as_a_parsed_one_does() {
    for mut draft in [Draft::from(&scenario()), Draft::parse(FILE).unwrap()] {
        assert_eq!(draft.scenario(), Ok(scenario()));
        draft.set_value("losses.remaining.values", json!([0.5, 1])).unwrap();
        draft.set_value("losses.remaining.law", json!("discrete")).unwrap();
        let expected = Law::discrete(vec![0.5, 1.0], None).unwrap();
        assert_eq!(draft.scenario().unwrap().remaining(), &expected);

        draft.set_value("losses.remaining", json!({"law": "mbbefd", "b": 2, "g": 0})).unwrap();
        let error = draft.scenario().unwrap_err();
        assert_eq!((error.key(), error.line()), ("losses.remaining.g", None));
    }
}
