//! The closed form against mpmath, the paper and the reference cases.

use approx::assert_relative_eq;
use cashfloor_closedform::{ClosedForm, Error};
use cashfloor_ide_solver::{Options, trapping};
use cashfloor_model::{Household, Law, Process, Scenario, Strategy};
use cashfloor_tests::{case, cases, default_with, in_workspace, wider_case};
use serde::Deserialize;

#[derive(Deserialize)]
struct Table {
    thresholds: Vec<f64>,
    capitals: Vec<f64>,
    cases: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    alpha: f64,
    loss_rate: f64,
    cost: Vec<Vec<f64>>,
    transform: Vec<f64>,
    probability: Vec<f64>,
}

impl Entry {
    fn process(&self) -> Process {
        let (household, law) =
            (Household::new(20.0, 0.5, 2.0, 0.5).unwrap(), Law::beta(self.alpha, 1.0).unwrap());
        Scenario::new(household, self.loss_rate, law, 0.1).unwrap().process().unwrap()
    }
}

fn mpmath() -> Table {
    serde_json::from_slice(&std::fs::read(in_workspace("data/reference/closed-form.json")).unwrap())
        .unwrap()
}

#[test]
fn every_value_is_within_1e_10_of_mpmath() {
    let table = mpmath();
    assert_eq!(table.cases.len(), 63);
    for entry in &table.cases {
        let exact = ClosedForm::new(&entry.process()).unwrap();
        for (i, &x) in table.capitals.iter().enumerate() {
            let costs = table
                .thresholds
                .iter()
                .zip(&entry.cost)
                .map(|(&y, row)| (exact.cost(y, x).unwrap(), row[i]));
            let others = [
                (exact.trapping_transform(x), entry.transform[i]),
                (exact.trapping_probability(x), entry.probability[i]),
            ];
            for (value, expected) in costs.chain(others) {
                assert_relative_eq!(
                    value.value(),
                    expected,
                    epsilon = 1e-300,
                    max_relative = 1e-10
                );
            }
        }
    }
}

#[test]
fn the_grid_solvers_trapping_probability_is_within_1e_6_of_mpmath() {
    let table = mpmath();
    for entry in &table.cases {
        let risk = trapping(&entry.process(), &Options::default()).unwrap();
        assert!(risk.converged());
        for (&x, expected) in table.capitals.iter().zip(&entry.probability) {
            assert!(
                (risk.probability(x) - expected).abs() < 1e-6,
                "α = {}, λ = {}, x = {x}",
                entry.alpha,
                entry.loss_rate
            );
        }
    }
}

#[test]
fn a_total_loss_makes_trapping_certain() {
    assert_eq!(
        trapping(&case("herd").process(), &Options::default()).unwrap().probability(1e12),
        1.0
    );
}

#[test]
fn the_papers_ten_exact_thresholds_come_out_as_printed() {
    let printed: Vec<_> = cases().iter().filter(|case| case.name.starts_with("beta-")).collect();
    assert_eq!(printed.len(), 10);
    for case in printed {
        let exact = ClosedForm::new(&case.process()).unwrap();
        let threshold = exact.optimal_threshold();
        assert_eq!(format!("{threshold:.2}"), format!("{:.2}", case.paper_threshold.unwrap()));
        assert_relative_eq!(threshold, case.threshold, max_relative = 1e-11);
        assert!(
            case.error(case.floor_cost.as_ref().unwrap(), |x| exact.floor_cost(x).value()) < 1e-11
        );
        assert!(
            case.error(case.perpetual_cost.as_ref().unwrap(), |x| exact.perpetual_cost(x).value())
                < 1e-11
        );
    }
}

#[test]
fn other_scenarios_are_refused() {
    let refusal = |name| ClosedForm::new(&case(name).process()).err();
    assert_eq!(refusal("unbounded-density"), Some(Error::OtherLaw));
    assert_eq!(refusal("proportional-retention-0.6"), Some(Error::Insured));
    assert_eq!(refusal("bands-two"), Some(Error::Tiered));
    assert_eq!(refusal("proportional-retention-1.0"), None);
}

#[test]
fn a_fixed_cost_matches_the_reference_to_1e_9() {
    for name in ["0.01", "1.0", "5.0", "40.0", "slow-growth"] {
        let case = wider_case(&format!("fixed-cost-{name}"));
        let exact = ClosedForm::new(&case.process()).unwrap();
        let best = exact.optimal_strategy().unwrap();
        let cost = |x| exact.strategy_cost(&best, x).unwrap().value();
        assert!(case.error(&case.objective, cost) < 1e-9, "{name}");
        assert_relative_eq!(best.trigger(), case.trigger, max_relative = 1e-9);
        assert_relative_eq!(best.threshold(), case.threshold, max_relative = 1e-9);
    }
}

#[test]
fn no_other_trigger_and_threshold_cost_less() {
    let sample = mpmath().cases.into_iter().step_by(4);
    for (entry, fixed_cost) in sample.zip([1e-6, 0.3, 30.0].into_iter().cycle()) {
        let scenario = entry.process().scenario().clone().with_fixed_cost(fixed_cost).unwrap();
        let exact = ClosedForm::new(&scenario.process().unwrap()).unwrap();
        let best = exact.optimal_strategy().unwrap();
        let cost = |trigger: f64, threshold: f64| {
            let trigger = trigger.max(20.0);
            let rule = Strategy::with_trigger(0.0, trigger, threshold.max(trigger), Vec::new());
            exact.strategy_cost(&rule.unwrap(), 20.0).unwrap().value()
        };
        let least = cost(best.trigger(), best.threshold());
        let factors = [0.5, 0.9, 0.99, 1.0, 1.01, 1.1, 2.0];
        for (a, b) in factors.into_iter().flat_map(|a| factors.map(|b| (a, b))) {
            let other = cost(a * best.trigger(), b * best.threshold());
            assert!(other >= least * (1.0 - 1e-10), "{scenario}{a} {b}");
        }
    }
}

#[test]
fn an_objective_beyond_the_cost_is_refused_by_its_key() {
    for key in ["poverty.price", "consumption.weight"] {
        let error = ClosedForm::new(&default_with(&[(key, "2")])).unwrap_err();
        assert!(error.to_string().contains(key), "{error}");
    }
}
