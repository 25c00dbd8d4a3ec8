//! What theory says about every solution, on seeded scenarios.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use cashfloor_ide_solver::{Options, Solution, evaluate, solve};
use cashfloor_model::{Band, Cover, Household, Insurance, Process, Scenario, Strategy, Tier};
use cashfloor_tests::{Depth, audit, case, default_with, random_atoms, random_scenario, size};
use rayon::prelude::*;

fn solved(process: &Process) -> Solution {
    solve(process, &Options::default()).unwrap()
}

/// Seeded scenarios, less those that take seconds: frequent losses under a law with atoms.
fn quick_scenarios(count: u64) -> impl ParallelIterator<Item = Scenario> {
    (0..count).into_par_iter().map(random_scenario).filter(|scenario| {
        let process = scenario.process().unwrap();
        process.jumps().atoms().len() < 2
            || (0.5..5.0).contains(&(process.loss_rate() / process.growth_rate()))
    })
}

/// Convexity, smooth fit, when the threshold leaves the floor, the verification, and V ≤ C.
#[test]
fn the_identities_hold() {
    quick_scenarios(size(60, 400)).for_each(|scenario| {
        let audit = audit(&scenario, Depth::Identities);
        assert!(
            audit.converged && audit.comparison_converged && audit.faults.is_empty(),
            "{audit:?}\n{scenario}"
        );
    });
}

#[test]
fn costs_scale_with_the_currency_unit() {
    const UNIT: f64 = 7654.321;
    quick_scenarios(size(25, 100)).for_each(|scenario| {
        let old = scenario.household();
        let tiers = old
            .tiers()
            .iter()
            .map(|tier| Tier::new(UNIT * tier.above(), tier.income_rate()).unwrap());
        let household = Household::new(
            UNIT * old.poverty_line(),
            old.consumption_rate(),
            old.income_rate(),
            old.investment_rate(),
        );
        let household = household.unwrap().with_tiers(tiers.collect()).unwrap();
        let scaled = Scenario::new(
            household,
            scenario.loss_rate(),
            scenario.remaining().clone(),
            scenario.discount_rate(),
        );
        let after =
            solved(&scaled.unwrap().with_insurance(*scenario.insurance()).process().unwrap());
        let before = solved(&scenario.process().unwrap());
        assert_relative_eq!(
            after.strategy().threshold(),
            UNIT * before.strategy().threshold(),
            max_relative = 1e-7
        );
        for x in [0.3, 1.5, 8.0].map(|multiple| multiple * old.poverty_line()) {
            let room = 3.0 * after.accuracy().cost_error();
            assert_relative_eq!(
                after.cost(UNIT * x),
                UNIT * before.cost(x),
                epsilon = room,
                max_relative = 1e-13
            );
        }
    });
}

#[test]
fn retention_1_is_no_cover_and_retention_0_leaves_only_the_premium() {
    let uninsured = solved(&Scenario::default().process().unwrap());
    for &cover in Cover::INSURED {
        let insured = |retention| {
            Scenario::default().with_insurance(Insurance::new(cover, retention, 0.5).unwrap())
        };
        let at = |retention| solved(&insured(retention).process().unwrap()).cost(20.0);
        assert_eq!(at(1.0), uninsured.cost(20.0));
        assert_relative_eq!(at(1.0 - 1e-12), uninsured.cost(20.0), max_relative = 1e-8);
        assert_relative_eq!(at(0.0), 40.0 / 7.0, max_relative = 1e-13);
    }
}

#[test]
fn a_better_technology_brings_a_band_and_breaks_convexity() {
    for above in ["42", "45", "50"] {
        let tier = format!("[{{ above = {above}, income_rate = 8 }}]");
        let settings = [
            ("household.income_rate", "1"),
            ("household.income_tiers", &tier),
            ("valuation.discount_rate", "0.2"),
        ];
        let solution = solved(&default_with(&settings));
        let [band] = solution.strategy().bands() else { panic!("{:?}", solution.strategy()) };
        let cost = |offset| solution.cost(band.from() + offset);
        assert!(cost(0.0) > 0.5 * (cost(-2.0) + cost(2.0)) + 1e-3);
    }
}

#[test]
fn the_slope_is_minus_one_on_the_waiting_side_of_every_free_edge() {
    for name in ["beta-delta-0.1", "bands-two", "bands-three", "three-atoms", "herd-excess-of-loss"]
    {
        let solution = solved(&case(name).process());
        let strategy = solution.strategy();
        let sides =
            strategy.bands().iter().flat_map(|band| [band.from() * (1.0 - 1e-12), band.to()]);
        for x in sides.chain([strategy.threshold()]) {
            assert_abs_diff_eq!(solution.marginal_cost(x), -1.0, epsilon = 1e-6);
        }
        let quotient = (solution.cost(80.01) - solution.cost(79.99)) / 0.02;
        assert_abs_diff_eq!(solution.marginal_cost(80.0), quotient, epsilon = 1e-6);
    }
}

#[test]
fn verification_fails_where_a_strategy_is_wrong() {
    let faults = |name, threshold, bands| {
        let solution = evaluate(
            &case(name).process(),
            &Strategy::new(threshold, bands).unwrap(),
            &Options::default(),
        )
        .unwrap();
        assert!(solution.accuracy().converged());
        solution
            .accuracy()
            .violations()
            .iter()
            .map(|v| (v.should_transfer, v.from, v.to))
            .collect::<Vec<_>>()
    };
    assert!(matches!(
        faults("beta-delta-0.1", 40.0, vec![])[..],
        [(false, 20.0..26.6, 39.999..40.001)]
    ));
    assert!(matches!(
        faults("beta-delta-0.1", 22.0, vec![])[..],
        [(true, 21.999..22.001, 26.6..30.0)]
    ));
    assert!(matches!(faults("beta-delta-0.1", 26.664698, vec![])[..], []));
    assert!(
        faults("bands-one-tier", 20.0, vec![])
            .iter()
            .any(|&(waits, from, to)| waits && (from..to).contains(&45.0))
    );
    let needless = vec![Band::new(60.0, 61.0).unwrap()];
    assert!(
        faults("beta-delta-0.1", 26.664698, needless)
            .iter()
            .any(|&(waits, from, to)| !waits && (from..to).contains(&60.5))
    );
}

#[test]
fn the_richest_cost_what_total_losses_alone_cost() {
    let process = case("three-atoms").process();
    let solution = solved(&process);
    assert_relative_eq!(
        solution.cost(f64::MAX),
        0.05 * solution.cost(0.0) / (0.1 + 0.05),
        max_relative = 1e-8
    );
    assert!(solved(&case("beta-delta-0.1").process()).cost(f64::MAX) < 1e-9);
}

#[test]
fn a_hundred_thousand_atoms_solve_and_approach_their_parent_law() {
    let process = random_atoms(100_000).process().unwrap();
    let loose = solve(&process, &Options::default().with_tolerance(1e-6).unwrap()).unwrap();
    assert!(loose.accuracy().converged());
    assert_relative_eq!(loose.cost(30.0), solved(&process).cost(30.0), max_relative = 1e-6);
    assert_relative_eq!(
        loose.cost(20.0),
        case("beta-delta-0.1").cost_at_floor,
        max_relative = 0.02
    );
}

#[test]
fn a_mesh_that_is_too_small_says_so() {
    let options = Options::default().with_nodes(16).unwrap().with_tolerance(1e-11).unwrap();
    let (case, solution) =
        (case("three-atoms"), solve(&case("three-atoms").process(), &options).unwrap());
    assert!(!solution.accuracy().converged());
    assert!(
        case.error(&case.cost, |x| solution.cost(x)) < 3.0 * solution.accuracy().error_estimate()
    );
}
