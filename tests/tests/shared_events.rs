//! Shared events and index cover, against the reference, exact identities and simulation.

use approx::assert_relative_eq;
use cashfloor_analysis::design;
use cashfloor_closedform::ClosedForm;
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Cover, Insurance, Law, Scenario, SharedEvent, Strategy};
use cashfloor_montecarlo::{Estimator, simulate};
use cashfloor_tests::{Depth, audit, in_workspace, random_wider_scenario, size, wider_case};
use rayon::prelude::*;

const CASES: [&str; 2] = ["shared-events", "index-cover"];

fn cost(scenario: &Scenario, capital: f64) -> f64 {
    solve(&scenario.process().unwrap(), &Options::default()).unwrap().cost(capital)
}

fn event(rate: f64, law: &Law, index: f64) -> SharedEvent {
    SharedEvent::new("drought", rate, law.clone()).unwrap().with_index(index).unwrap()
}

fn with_index_cover(scenario: Scenario, retention: f64, loading: f64) -> Scenario {
    scenario.with_insurance(Insurance::new(Cover::Index, retention, loading).unwrap())
}

/// The default household, whose only losses are `events`.
fn only(events: Vec<SharedEvent>) -> Scenario {
    Scenario::builder().loss_rate(0.0).shared_events(events).build().unwrap()
}

#[test]
fn the_grid_matches_the_reference() {
    for case in CASES.map(wider_case) {
        let process = case.process();
        let solution = solve(&process, &Options::default()).unwrap();
        assert!(solution.accuracy().converged() && solution.accuracy().optimal());
        assert_relative_eq!(process.floor(), case.floor, max_relative = 1e-12);
        assert_relative_eq!(solution.strategy().threshold(), case.threshold, max_relative = 1e-7);
        assert!(case.error(&case.objective, |x| solution.cost(x)) < 1e-8, "{}", case.name);
    }
}

#[test]
fn simulation_matches_the_reference() {
    for case in CASES.map(wider_case) {
        for estimator in [Estimator::Controlled, Estimator::Plain] {
            let options = cashfloor_montecarlo::Options::default().with_estimator(estimator);
            let strategy = Strategy::new(case.threshold, Vec::new()).unwrap();
            let simulation = simulate(&case.process(), &strategy, &case.capital, &options).unwrap();
            for (estimate, expected) in simulation.estimates().iter().zip(&case.objective) {
                let error = (estimate.cost() - expected).abs();
                assert!(error < 4.0 * estimate.standard_error(), "{}: {estimate:?}", case.name);
            }
        }
    }
}

#[test]
fn the_shipped_drought_is_the_reference_case() {
    let text = std::fs::read_to_string(in_workspace("data/scenarios/drought.toml")).unwrap();
    assert_eq!(Scenario::from_toml(&text).unwrap(), wider_case("shared-events").scenario());
}

#[test]
fn under_any_other_cover_it_does_not_matter_what_is_shared() {
    let (own, shared) = (Law::beta(4.0, 0.8).unwrap(), Law::mbbefd(9.0, 7.7).unwrap());
    let mixed = Law::mixture(vec![(0.9, own.clone()), (0.3, shared.clone())]).unwrap();
    let merged = Scenario::default().with_losses(1.2, mixed).unwrap();
    let split = Scenario::builder().loss_rate(0.9).remaining(own);
    let split = split.shared_events([event(0.3, &shared, 0.5)]).build().unwrap();
    for &cover in Cover::INSURED.iter().chain(&[Cover::None]) {
        let insurance = Insurance::new(cover, 0.4, 0.3).unwrap();
        let [split, merged] = [&split, &merged].map(|s| s.clone().with_insurance(insurance));
        assert_relative_eq!(cost(&split, 30.0), cost(&merged, 30.0), max_relative = 1e-8);
    }
    let refusal = ClosedForm::new(&split.process().unwrap()).unwrap_err();
    assert!(refusal.to_string().contains("losses.shared"));
}

#[test]
fn without_basis_risk_index_cover_is_excess_of_loss_cover() {
    let sure = |left| event(0.4, &Law::discrete(vec![left], None).unwrap(), 1.0 - left);
    let scenario = only(vec![sure(0.0), sure(0.3), sure(0.9)]);
    for retention in [0.0, 0.25, 0.8] {
        let excess = Insurance::new(Cover::ExcessOfLoss, retention, 0.3).unwrap();
        assert_relative_eq!(
            cost(&with_index_cover(scenario.clone(), retention, 0.3), 20.0),
            cost(&scenario.clone().with_insurance(excess), 20.0),
            max_relative = 1e-8
        );
    }
}

#[test]
fn index_cover_of_atoms_total_losses_and_singular_densities_passes_the_audit() {
    let laws = [
        Law::discrete(vec![0.0, 0.2, 0.7, 1.0], None),
        Law::mbbefd(9.0, 3.0),
        Law::beta(0.1, 0.3),
        Law::kumaraswamy(0.5, 4.0),
    ];
    for law in laws.map(Result::unwrap) {
        [1e-9, 0.3, 0.95, 1.0].par_iter().for_each(|&payout| {
            let events = vec![event(0.5, &law, payout), event(0.3, &law, 0.5 * payout)];
            for scenario in
                [only(events.clone()), Scenario::default().with_shared_events(events).unwrap()]
            {
                let scenario = with_index_cover(scenario, 0.0, 0.2);
                let audit = audit(&scenario, Depth::Witnesses);
                assert!(audit.converged && audit.faults.is_empty(), "{audit:?}\n{scenario}");
            }
        });
    }
}

#[test]
fn random_scenarios_with_shared_events_pass_the_audit() {
    (0..size(6, 24)).into_par_iter().for_each(|seed| {
        let audit = audit(&random_wider_scenario(seed), Depth::Identities);
        assert!(audit.converged && audit.faults.is_empty(), "seed {seed}: {audit:?}");
    });
}

#[test]
fn no_retention_beats_the_designed_one_even_if_the_index_is_small() {
    let mild = only(vec![event(5.0, &Law::beta(99.0, 1.0).unwrap(), 0.02)]);
    for (scenario, top) in [(wider_case("shared-events").scenario(), 0.5), (mild, 0.02)] {
        let found = design(&scenario, Cover::Index, 1.0, 20.0, &Options::default()).unwrap();
        assert_relative_eq!(found.uninsured().cost, cost(&scenario, 20.0), max_relative = 1e-8);
        for retention in (0..=37).map(|i| top * f64::from(i) / 37.0) {
            let rival = cost(&with_index_cover(scenario.clone(), retention, 1.0), 20.0);
            assert!(found.best().cost <= rival * (1.0 + 1e-7), "{retention}");
        }
    }
}
