//! Cover by wealth against its reference cases, simulation, theory and constant contracts.

use cashfloor_ide_solver::internal::by_wealth::{self, Schedule};
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Cover, Insurance, Scenario};
use cashfloor_montecarlo::internal::{Course, Replay};
use cashfloor_tests::{in_workspace, random_scenario, random_wider_scenario, size};
use rayon::prelude::*;
use serde::Deserialize;

const TOLERANCE: f64 = 1e-4;

#[derive(Deserialize)]
struct Case {
    name: String,
    scenario: Scenario,
    loading: f64,
    accuracy: f64,
    threshold: f64,
    capital: Vec<f64>,
    cost: Vec<f64>,
    protected: Vec<f64>,
}

fn cases() -> Vec<Case> {
    let text = std::fs::read_to_string(in_workspace("data/reference/by-wealth.json")).unwrap();
    serde_json::from_str(&text).unwrap()
}

fn schedule(scenario: &Scenario, loading: f64) -> Schedule {
    let options = Options::default().with_tolerance(TOLERANCE).unwrap();
    by_wealth::solve(scenario, loading, &options).unwrap()
}

fn replay(schedule: &Schedule, loading: f64, capital: f64, events: u64) -> Replay {
    let course = Course::new(schedule.process(), loading, schedule.nodes(), |s| schedule.depth(s));
    course.replay(capital, events, 1).unwrap()
}

#[test]
fn the_reference_cases_match() {
    for case in cases() {
        let (found, name) = (schedule(&case.scenario, case.loading), &case.name);
        assert!(found.error_estimate() <= TOLERANCE && found.violations().is_empty(), "{name}");
        assert!((found.strategy().threshold() / case.threshold - 1.0).abs() < 0.02, "{name}");
        let allowed = (3.0 * found.error_estimate()).max(case.accuracy) * case.cost[0];
        for (i, &x) in case.capital.iter().enumerate() {
            let (cost, protected) = (found.cost(x), found.protection(x).protected);
            assert!((cost - case.cost[i]).abs() <= allowed, "{name} at {x}: {cost}");
            // Where the cost is 0, every level that is safe is as good as another.
            let tied = case.cost[i] == 0.0 && protected >= case.protected[i];
            let near = (protected - case.protected[i]).abs() <= 0.02 * case.protected[i];
            assert!(tied || near, "{name} at {x}: {protected}");
        }
    }
}

#[test]
fn simulation_agrees_with_the_reference_cases() {
    for case in cases() {
        let found = schedule(&case.scenario, case.loading);
        for i in [0, 2] {
            let run = replay(&found, case.loading, case.capital[i], 1_000_000);
            let allowed = 4.0 * run.standard_error + 2.0 * case.accuracy * case.cost[0];
            assert!(run.affordable && run.standard_error < 0.01 * case.cost[0], "{run:?}");
            assert!((run.cost - case.cost[i]).abs() <= allowed, "{}: {run:?}", case.name);
        }
    }
}

#[test]
fn simulation_exposes_a_wrong_schedule() {
    let found = schedule(&Scenario::default(), 4.5);
    let uninsured = |s| found.depth(s).map(|_| f64::INFINITY);
    let run = Course::new(found.process(), 4.5, found.nodes(), uninsured).replay(20.0, 200_000, 1);
    let run = run.unwrap();
    assert!(run.cost > found.cost(20.0) + 10.0 * run.standard_error);
    assert!(!replay(&found, 5.0, 20.0, 1).affordable);
}

#[test]
fn cover_that_is_too_dear_leaves_the_uninsured_cost() {
    let scenario = Scenario::default();
    let (found, process) = (schedule(&scenario, 1e6), scenario.process().unwrap());
    let exact = solve(&process, &Options::default()).unwrap();
    for x in [0.0, 20.0, 27.0, 40.0, 100.0] {
        let error = (found.cost(x) - exact.cost(x)).abs() / exact.cost(20.0);
        assert!(error <= TOLERANCE, "at {x}: {error:e}");
    }
}

#[test]
fn it_never_costs_more_than_a_constant_contract() {
    (0..size(8, 24)).into_par_iter().for_each(|seed| {
        let draw = if seed % 2 == 0 { random_scenario } else { random_wider_scenario };
        let scenario = draw(seed).with_consumption(None).with_fixed_cost(0.0).unwrap();
        let scenario = scenario.with_poverty_price(None).unwrap();
        let (given, line) = (*scenario.insurance(), scenario.household().poverty_line());
        let found = schedule(&scenario, given.loading());
        assert!(found.violations().is_empty(), "seed {seed}");
        // With tiers V need not be convex, and only excess of loss is sure to be among the choices.
        let convex = scenario.household().tiers().is_empty();
        let cover = if convex { given.cover() } else { Cover::ExcessOfLoss };
        for retention in [given.retention(), 0.3, 1.0] {
            let contract = Insurance::new(cover, retention, given.loading()).unwrap();
            let Ok(process) = scenario.clone().with_insurance(contract).process() else { continue };
            let constant =
                solve(&process, &Options::default().with_tolerance(1e-6).unwrap()).unwrap();
            let slack = (3.0 * found.error_estimate() + 1e-5) * constant.cost(line);
            for x in [line, 1.5 * line, 4.0 * line] {
                assert!(found.cost(x) <= constant.cost(x) + slack, "seed {seed} at {x}");
            }
        }
    });
}
