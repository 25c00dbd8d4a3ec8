//! The one stretched panel, against the ordinary mesh; and the tables that like scenarios share.

use cashfloor_ide_solver::{
    Options, Solution, cost_floor_rule, evaluate_floor_rule, solve, solve_by_degree,
};
use cashfloor_model::internal::Family;
use cashfloor_model::{Law, Process, Scenario};
use cashfloor_tests::{default_with, size};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// No ordinary mesh is this small at the default tolerance.
fn is_on_one_panel(solution: &Solution) -> bool {
    solution.work().nodes <= 56 && solution.work().quadratures < 400
}

fn tight() -> Options {
    Options::default().with_tolerance(1e-11).unwrap()
}

/// The largest error in the objective, over its estimate.
fn error_over_estimate(found: &Solution, exact: &Solution) -> f64 {
    let capitals = (0..120).map(|k| 20.0 * (1e-11 * 1.27_f64.powi(k)).exp()).chain([0.0, 19.0]);
    let covered = capitals.filter(|&x| x <= found.accuracy().valid_up_to());
    let error =
        covered.map(|x| (found.objective(x) - exact.objective(x)).abs()).fold(0.0, f64::max);
    error / found.accuracy().scale() / found.accuracy().error_estimate().max(2e-11)
}

/// A smooth law, sometimes with total losses, a fixed cost, a price or consumption.
fn smooth_process(seed: u64) -> Process {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut draw = |lo: f64, hi: f64| lo * (hi / lo).powf(random.random());
    let law = match seed % 3 {
        0 => format!("{{law='beta', alpha={}, beta={}}}", draw(1.0, 40.0), draw(0.7, 6.0)),
        1 => format!("{{law='kumaraswamy', p={}, q={}}}", draw(1.0, 20.0), draw(1.0, 6.0)),
        _ => format!("{{law='mbbefd', b={}, g={}}}", draw(0.02, 30.0), draw(2.0, 300.0)),
    };
    let keys = [
        ("losses.rate", draw(0.2, 8.0), true),
        ("valuation.discount_rate", draw(0.01, 0.3), true),
        ("household.income_rate", draw(1.5, 30.0), true),
        ("transfers.fixed_cost", draw(0.01, 5.0), seed % 4 == 1),
        ("poverty.price", draw(1.0, 30.0), seed % 5 == 1),
        ("consumption.weight", draw(0.001, 0.1), seed % 7 == 1),
    ];
    let keys = Vec::from_iter(keys.iter().filter(|it| it.2).map(|it| (it.0, it.1.to_string())));
    let keys = keys.iter().map(|(key, value)| (*key, &value[..]));
    default_with(&Vec::from_iter(keys.chain([("losses.remaining", &law[..])])))
}

#[test]
fn one_panel_is_within_its_estimate_of_the_ordinary_mesh() {
    let (count, mut optima, mut floor_rules) = (size(60, 400), 0, 0);
    for seed in 0..count {
        let (process, options) = (smooth_process(seed), Options::default());
        let found = solve(&process, &options).unwrap();
        if is_on_one_panel(&found) {
            optima += 1;
            let check = |exact: Solution, _| {
                assert!(error_over_estimate(&found, &exact) < 1.5, "seed {seed}");
                let moved = found.strategy().threshold() / exact.strategy().threshold() - 1.0;
                assert!(moved.abs() < 3e-8, "seed {seed}");
            };
            solve_by_degree(&process, &tight(), &[15], check).unwrap();
        }
        let found = cost_floor_rule(&process, &options).unwrap();
        if is_on_one_panel(&found) {
            floor_rules += 1;
            let exact = evaluate_floor_rule(&process, &tight()).unwrap();
            assert!(error_over_estimate(&found, &exact) < 1.5, "seed {seed}");
        }
    }
    assert!(8 * optima > 3 * count && 5 * floor_rules > count, "{optima} and {floor_rules}");
}

/// Both levels would agree on a household that loses nothing, since no point of theirs sees these losses.
#[test]
fn losses_that_are_too_small_for_its_quadrature_are_not_overlooked() {
    let mixture = "{law='mixture', components=[{weight=1, law='beta', alpha=1.25, beta=1}, \
        {weight=1e4, law='beta', alpha=1e6, beta=1}]}";
    let process = default_with(&[("losses.rate", "1e4"), ("losses.remaining", mixture)]);
    let options = Options::default().with_tolerance(1e-5).unwrap();
    let found = solve(&process, &options).unwrap();
    let check = |exact: Solution, _| assert!(error_over_estimate(&found, &exact) < 3.0);
    solve_by_degree(&process, &Options::default(), &[15], check).unwrap();
}

/// Far above the floor, V falls by w·n/δ for each unit of log capital.
#[test]
fn with_consumption_the_objective_holds_wherever_it_claims_to() {
    let process = default_with(&[("consumption.weight", "0.05"), ("losses.remaining.alpha", "20")]);
    let slope = 0.05 * 3.0 * 20.0 / 0.1;
    for options in [Options::default(), Options::default().covering(1e40)] {
        let solution = solve(&process, &options).unwrap();
        let top = solution.accuracy().valid_up_to();
        let fall = solution.objective(0.01 * top) - solution.objective(top);
        approx::assert_relative_eq!(fall, slope * 100_f64.ln(), max_relative = 1e-6);
        assert!(top >= if options == Options::default() { 2e7 } else { 1e40 });
    }
}

#[test]
fn a_family_of_scenarios_gives_each_the_bits_that_it_has_alone() {
    let (base, family) = (Scenario::default(), Family::default());
    let other_law = base.clone().with_losses(1.0, Law::beta(2.0, 1.0).unwrap()).unwrap();
    let own = |rate| base.clone().with_losses(rate, base.remaining().clone()).unwrap();
    let insured =
        default_with(&[("insurance", "{cover='proportional', retention=0.7, loading=1}")]);
    for scenario in [own(1.0), own(1.01), own(0.5), other_law, insured.scenario().clone()] {
        let [shared, alone] = [family.process(&scenario), scenario.process()]
            .map(|process| solve(&process.unwrap(), &Options::default()).unwrap());
        assert_eq!((shared.strategy(), shared.cost(33.0)), (alone.strategy(), alone.cost(33.0)));
    }
    let [first, second] = [1.0, 2.0].map(|rate| family.process(&own(rate)).unwrap());
    assert!(std::ptr::eq(first.jumps(), second.jumps()));
}
