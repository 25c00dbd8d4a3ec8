//! Scenarios that need a constant of an error estimate. Each fails if that constant is taken out.

use cashfloor_ide_solver::internal::by_wealth;
use cashfloor_ide_solver::internal::projection::{Histogram, Plan, Projection, project};
use cashfloor_ide_solver::{Method, Options, evaluate, solve};
use cashfloor_tests::{case, regression};

fn within(tolerance: f64) -> Options {
    Options::default().with_tolerance(tolerance).unwrap()
}

/// The largest size of `error` at the floor, and at 400 capitals up to 101 times it.
fn largest(floor: f64, error: impl Fn(f64) -> f64) -> f64 {
    let excesses = (1..=400).map(|i| 1e-3 * 1e5_f64.powf(f64::from(i) / 400.0)).chain([0.0]);
    excesses.map(|excess| error(floor * (1.0 + excess)).abs()).fold(0.0, f64::max)
}

#[test]
fn collocation_is_within_its_estimate_of_a_far_tighter_solve() {
    for (needs, name, tolerance) in [
        ("the usual share of the local errors", "repeated-kinks", 1e-5),
        ("the error that each transfer repeats", "repeated-error-1", 1e-8),
        ("the change over the tail", "slow-tail", 1e-5),
        ("the peak of an oscillation", "oscillating-error", 1e-5),
        ("less smoothing at the higher degree", "smoothed-kinks", 1e-5),
        ("the extra degrees", "close-degrees", 1e-5),
    ] {
        let process = regression(name).scenario.process().unwrap();
        let found = solve(&process, &within(tolerance)).unwrap();
        let tighter = within((1e-3 * tolerance).max(1e-11)).with_nodes(6000).unwrap();
        let tighter = solve(&process, &tighter).unwrap();
        let error = largest(process.floor(), |x| found.objective(x) - tighter.objective(x));
        let stated = found.accuracy().objective_error() + tighter.accuracy().objective_error();
        assert!(error <= stated, "{needs}: {error:e} > {stated:e}");
    }
}

/// Its true error is 0.38 of the stated one, and so 1.5 times the bare estimate.
#[test]
fn the_cost_under_atoms_needs_its_fourfold_margin() {
    let scenario = regression("understated-cost").scenario;
    let found = solve(&scenario.process().unwrap(), &within(1e-3)).unwrap();
    // With no other term, the objective of the same strategy is its cost.
    let plain = scenario.with_consumption(None).with_poverty_price(Some(0.0)).unwrap();
    let exact = evaluate(&plain.process().unwrap(), found.strategy(), &within(1e-5)).unwrap();
    let error = largest(found.floor(), |x| found.cost(x) - exact.objective(x));
    let stated = found.accuracy().cost_error();
    assert!(error <= stated, "{error:e} > {stated:e}");
    assert!(error > stated / 4.0, "this case no longer needs the margin: {error:e}, {stated:e}");
}

#[test]
fn finite_differences_allow_for_the_second_order() {
    let options = Options::default().with_method(Method::FiniteDifference).with_nodes(100).unwrap();
    for case in ["bands-two", "bands-three", "frequent-small-losses"].map(case) {
        let found = solve(&case.process(), &options).unwrap();
        let error = case.error(&case.cost, |x| found.cost(x));
        assert!(error <= found.accuracy().error_estimate(), "{}: {error:e}", case.name);
    }
}

/// Cover is too dear to buy here, so collocation gives the truth.
#[test]
fn cover_by_wealth_is_within_its_estimate() {
    for name in ["jumps-within-a-cell", "few-cells"] {
        let scenario = regression(name).scenario;
        let exact = solve(&scenario.process().unwrap(), &within(1e-7)).unwrap();
        let found = by_wealth::solve(&scenario, 1e6, &within(1e-2)).unwrap();
        let error = largest(exact.floor(), |x| found.cost(x) - exact.cost(x));
        assert!(error <= found.error_estimate() * exact.cost_at_floor(), "{name}: {error:e}");
    }
}

#[test]
fn a_projection_refines_past_grids_that_only_just_agree() {
    let (process, rule) = (case("three-atoms").process(), case("three-atoms").strategy());
    let mut population = Histogram::new(&process, &rule);
    population.add(0, 1.05 * process.floor(), 1.0);
    let plan = Plan::new(3, 0, &[10.0], 1).unwrap();
    let estimate = project(&process, &population, &plan, &|_, _| true).unwrap().error_estimate;
    assert!(estimate <= Projection::TOLERANCE / 3.0, "{estimate:e}");
}
