//! A small case of each kind of scenario that is hard for the solver.

use cashfloor_ide_solver::{Options, solve};
use cashfloor_tests::{Depth, Regression, audit, default_with, regression, regressions};
use rayon::prelude::*;

fn assert_sound(settings: &[(&str, &str)]) {
    let audit = audit(default_with(settings).scenario(), Depth::Witnesses);
    assert!(audit.converged && audit.comparison_converged && audit.faults.is_empty(), "{audit:?}");
}

/// With next to no growth, a household sinks by one fixed factor at each loss, so its cost is a
/// geometric series. As a function of capital it ripples for ever.
#[test]
fn frequent_equal_losses_leave_ripples_far_out() {
    let (left, rate, discount) = (0.9_f64, 20.0_f64, 0.3);
    let process = default_with(&[
        ("household.investment_rate", "1e-9"),
        ("losses.rate", "20"),
        ("losses.remaining", "{ law = 'discrete', values = [0.9] }"),
        ("valuation.discount_rate", "0.3"),
    ]);
    let solution = solve(&process, &Options::default().with_tolerance(1e-6).unwrap()).unwrap();
    assert!(solution.accuracy().converged());
    for x in [23.0, 107.0, 1234.0, 5e4, 3e6] {
        let losses = (20.0_f64 / x).log(left).ceil();
        let expected = (rate / (rate + discount)).powf(losses)
            * (20.0 - x * left.powf(losses) + process.holding_cost());
        assert!((solution.cost(x) - expected).abs() < 1e-6 * process.holding_cost(), "at {x}");
    }
}

#[test]
fn a_tiny_retention_makes_all_losses_equal() {
    let insurance = "{ cover = 'excess-of-loss', retention = 2e-4, loading = 0 }";
    assert_sound(&[
        ("household.income_rate", "0.45"),
        ("household.investment_rate", "0.1"),
        ("insurance", insurance),
    ]);
}

#[test]
fn a_far_tier_is_worth_a_lift_from_the_floor_although_losses_outpace_growth() {
    let tiers = "[{ above = 130, income_rate = 9.5 }, { above = 160, income_rate = 0.66 }]";
    let settings = [
        ("household.income_rate", "0.2"),
        ("household.income_tiers", tiers),
        ("losses", "{ rate = 10, remaining = { law = 'beta', alpha = 270, beta = 12 } }"),
        ("valuation.discount_rate", "0.02"),
    ];
    assert_sound(&settings);
    assert!(
        solve(&default_with(&settings), &Options::default()).unwrap().strategy().threshold()
            > 130.0
    );
}

#[test]
fn growth_far_outpaces_losses() {
    assert_sound(&[
        ("household.income_rate", "10"),
        ("losses.rate", "0.01"),
        ("valuation.discount_rate", "0.005"),
    ]);
}

#[test]
fn nearly_every_loss_is_insured_away() {
    let insurance = "{ cover = 'total-loss', retention = 0.3, loading = 0.1 }";
    assert_sound(&[
        ("losses.remaining", "{ law = 'beta', alpha = 300, beta = 300 }"),
        ("insurance", insurance),
    ]);
}

#[test]
fn the_few_losses_that_are_kept_are_missed_by_every_path() {
    assert_sound(&[
        ("household.income_rate", "0.22"),
        ("losses", "{ rate = 0.12, remaining = { law = 'beta', alpha = 0.29, beta = 5.4 } }"),
        ("valuation.discount_rate", "0.17"),
        ("insurance", "{ cover = 'total-loss', retention = 0.13, loading = 0.2 }"),
    ]);
}

#[test]
fn the_density_is_unbounded_at_both_ends() {
    assert_sound(&[("losses.remaining", "{ law = 'beta', alpha = 0.1, beta = 0.1 }")]);
}

#[test]
fn growth_exactly_balances_losses() {
    assert_sound(&[("losses.rate", "1.35"), ("valuation.discount_rate", "0.005")]);
    assert_sound(&[("losses.rate", "1.3499")]);
}

/// Any slip at the far end then reaches all capital undamped.
#[test]
fn discounting_is_negligible_beside_growth() {
    assert_sound(&[
        ("household.income_rate", "4e4"),
        ("losses.rate", "1e-5"),
        ("valuation.discount_rate", "1e-6"),
    ]);
}

#[test]
fn every_regression_case_has_its_expected_value() {
    regressions("").into_par_iter().for_each(|Regression { name, scenario, expected }| {
        // The expected values are simulated, so a tighter solve would show no more.
        let options = Options::default().with_tolerance(1e-5).unwrap();
        let solution = solve(&scenario.process().unwrap(), &options).unwrap();
        let found = solution.objective(expected.capital);
        let room = 4.0 * expected.standard_error + 3.0 * solution.accuracy().objective_error();
        assert!((found - expected.objective).abs() <= room, "{name}: {found}, not {expected:?}");
    });
}

#[test]
fn the_cases_that_once_ended_refinement_too_soon_pass_the_audit() {
    let kinds = ["repeated-error", "tiny-losses", "threshold-within-a-bit", "degrees-err-alike"];
    for case in kinds.into_iter().flat_map(regressions) {
        let audit = audit(&case.scenario, Depth::Witnesses);
        assert!(audit.converged && audit.faults.is_empty(), "{}: {audit:?}", case.name);
    }
}

#[test]
fn the_cases_that_once_misled_the_solver_pass_the_audit() {
    for name in ["narrow-pulse", "steep-start-of-growth", "cycling-boundaries"] {
        let audit = audit(&regression(name).scenario, Depth::Identities);
        assert!(audit.converged && audit.faults.is_empty(), "{name}: {audit:?}");
    }
}
