//! The grid solver with a fixed cost, a price of poverty and consumption.

use cashfloor_ide_solver::{Method, Options, Solution, evaluate, solve};
use cashfloor_model::{Band, Consumption, Scenario, Strategy};
use cashfloor_tests::{
    Depth, WiderCase, audit, random_scenario, random_wider_scenario, size, thinned,
};
use cashfloor_tests::{wider_case, wider_cases};
use rayon::prelude::*;

/// Capital, over the floor, at which solutions are compared.
const MULTIPLES: [f64; 6] = [0.0, 0.9, 1.0, 1.2, 3.0, 100.0];

fn solved(scenario: &Scenario) -> Solution {
    let solution = solve(&scenario.process().unwrap(), &Options::default()).unwrap();
    assert!(solution.accuracy().converged() && solution.accuracy().optimal(), "{scenario}");
    solution
}

/// Atoms and a fixed cost can make V a staircase that misses the tolerance, as the stress study
/// counts. Such a solution is held to the error that it states.
fn solved_or_nearly(scenario: &Scenario) -> Solution {
    let process = scenario.process().unwrap();
    let solution = solve(&process, &Options::default()).unwrap();
    let (accuracy, has_steps) =
        (solution.accuracy(), scenario.fixed_cost() > 0.0 && !process.jumps().atoms().is_empty());
    let is_near = accuracy.converged() || (has_steps && accuracy.error_estimate() < 1e-4);
    assert!(is_near && accuracy.optimal(), "{accuracy:?}\n{scenario}");
    solution
}

fn capitals(solution: &Solution) -> [f64; 6] {
    MULTIPLES.map(|multiple| multiple * solution.floor())
}

fn room(solutions: &[&Solution]) -> f64 {
    solutions.iter().map(|solution| 3.0 * solution.accuracy().objective_error()).sum()
}

/// Seeded scenarios, of which half have atoms, which are the hard kind.
fn seeded(draw: fn(u64) -> Scenario, count: usize) -> impl ParallelIterator<Item = Scenario> {
    let has_atoms = |scenario: &Scenario| !scenario.process().unwrap().jumps().atoms().is_empty();
    let half = |atoms| (0..).map(draw).filter(move |it| has_atoms(it) == atoms).take(count / 2);
    Vec::from_iter(half(true).chain(half(false))).into_par_iter()
}

/// Seeded scenarios with none of the terms, each with an amount of the size of its costs.
fn plain_scenarios() -> impl ParallelIterator<Item = (Scenario, f64)> {
    seeded(random_scenario, size(8, 80)).map(|scenario| {
        let process = scenario.process().unwrap();
        (scenario, process.floor() + process.holding_cost())
    })
}

fn edges(strategy: &Strategy) -> Vec<f64> {
    strategy.lifts().flat_map(<[f64; 3]>::from).collect()
}

fn expected_edges(case: &WiderCase) -> Vec<f64> {
    let first = [(case.cutoff, case.trigger, case.threshold)];
    first.iter().chain(&case.bands).flat_map(|&lift| <[f64; 3]>::from(lift)).collect()
}

fn assert_edges(solution: &Solution, case: &WiderCase, share: f64) {
    let (found, expected) = (edges(solution.strategy()), expected_edges(case));
    let near = |(found, expected): (&f64, &f64)| (found - expected).abs() <= share * expected;
    let same = found.len() == expected.len() && found.iter().zip(&expected).all(near);
    assert!(same, "{}: {found:?}, not {expected:?}", case.name);
}

#[test]
fn all_wider_cases_match_within_three_times_the_estimate() {
    assert_eq!(wider_cases().len(), 24);
    for case in wider_cases() {
        let (name, solution) = (&case.name, solved(&case.scenario()));
        let (error, accuracy) =
            (case.error(&case.objective, |x| solution.objective(x)), solution.accuracy());
        assert!(error <= f64::max(1e-8, 10.0 * case.accuracy), "{name}: {error:e}");
        assert!(error <= case.accuracy.max(3.0 * accuracy.error_estimate()), "{name}: {error:e}");
        assert!((accuracy.scale() / case.scale - 1.0).abs() < 1e-3, "{name}");
        let (Some(cost), Some(years)) = (&case.cost, &case.years_poor) else {
            assert_edges(&solution, case, 0.04);
            continue;
        };
        assert_edges(&solution, case, 1e-6);
        assert!(case.error(cost, |x| solution.cost(x)) <= 1e-5, "{name}");
        let years_error = case.scale * case.error(years, |x| solution.years_poor(x));
        assert!(years_error <= 1e-5 / case.scenario().discount_rate(), "{name}");
    }
}

#[test]
fn finite_differences_alone_find_each_shape_and_know_their_error() {
    let options = Options::default().with_method(Method::FiniteDifference);
    thinned(wider_cases(), 3).into_par_iter().for_each(|case| {
        let solution = solve(&case.process(), &options).unwrap();
        let (error, accuracy) =
            (case.error(&case.objective, |x| solution.objective(x)), solution.accuracy());
        let context = format!("{}: error {error:e}, {accuracy:?}", case.name);
        assert!(error <= accuracy.error_estimate().max(case.accuracy), "{context}");
        assert!(accuracy.error_estimate() < 0.1 && accuracy.optimal(), "{context}");
        assert_edges(&solution, case, 0.04);
    });
}

#[test]
fn a_term_that_does_not_bind_changes_nothing() {
    plain_scenarios().for_each(|(scenario, amount)| {
        let price = 2.0 * amount * scenario.discount_rate();
        let idle = [
            scenario.clone().with_fixed_cost(0.0).unwrap(),
            scenario.clone().with_consumption(Some(Consumption::new(0.0, 2.0).unwrap())),
            scenario.clone().with_poverty_price(Some(price)).unwrap(),
        ];
        let plain = solved(&scenario);
        for solution in idle.iter().map(solved) {
            assert_eq!(solution.strategy().cutoff(), 0.0, "{scenario}");
            for x in capitals(&plain) {
                let gap = (solution.cost(x) - plain.cost(x)).abs();
                assert!(gap <= room(&[&plain, &solution]), "at {x}: {scenario}");
                assert_eq!(
                    (solution.objective(x), solution.years_poor(x)),
                    (solution.cost(x), 0.0)
                );
            }
        }
    });
}

#[test]
fn the_objective_rises_with_the_fixed_cost_and_the_price() {
    plain_scenarios().for_each(|(scenario, amount)| {
        let (line, yearly) =
            (scenario.household().poverty_line(), amount * scenario.discount_rate());
        let fixed = [0.0, 0.01, 0.3].map(|share| scenario.clone().with_fixed_cost(share * line));
        let priced =
            [0.05, 0.3, 0.8].map(|share| scenario.clone().with_poverty_price(Some(share * yearly)));
        for series in [fixed, priced] {
            let series = series.map(|scenario| solved_or_nearly(&scenario.unwrap()));
            for pair in series.windows(2) {
                let rises =
                    |x| pair[0].objective(x) <= pair[1].objective(x) + room(&[&pair[0], &pair[1]]);
                assert!(capitals(&pair[0]).into_iter().all(rises), "{scenario}");
            }
            // A price that has ceased to bind adds nothing more, but the lowest one binds.
            assert!(series[0].objective(0.0) < series[2].objective(0.0), "{scenario}");
        }
    });
}

/// The objective is concave in the price, so its derivative lies between the slopes of two chords.
#[test]
fn the_years_poor_are_the_derivative_of_the_objective_in_the_price() {
    const STEP: f64 = 1e-3;
    plain_scenarios().for_each(|(scenario, amount)| {
        let price = 0.2 * amount * scenario.discount_rate();
        let scenario = scenario.clone().with_fixed_cost(0.02 * scenario.household().poverty_line());
        let scenario = scenario.unwrap();
        let [below, middle, above] = [1.0 - STEP, 1.0, 1.0 + STEP].map(|factor| {
            solved_or_nearly(&scenario.clone().with_poverty_price(Some(factor * price)).unwrap())
        });
        let blur =
            room(&[&below, &middle, &above]) / (STEP * price) + 1e-6 / scenario.discount_rate();
        for x in capitals(&middle) {
            let chord = |from: &Solution, to: &Solution| {
                (to.objective(x) - from.objective(x)) / (STEP * price)
            };
            let slopes = chord(&middle, &above) - blur..=chord(&below, &middle) + blur;
            assert!(slopes.contains(&middle.years_poor(x)), "at {x}, {slopes:?}: {scenario}");
        }
    });
}

#[test]
fn moving_any_edge_by_a_tenth_fails_the_verification() {
    let default = Scenario::default();
    let (mut moves, is_default) =
        (0, |case: &&WiderCase| case.scenario().household() == default.household());
    for case in wider_cases().iter().filter(is_default) {
        let process = case.process();
        let is_optimal = |[cutoff, trigger, threshold]: [f64; 3]| {
            let strategy = Strategy::with_trigger(cutoff, trigger, threshold, Vec::new()).ok()?;
            Some(evaluate(&process, &strategy, &Options::default()).ok()?.accuracy().optimal())
        };
        let best = [case.cutoff, case.trigger, case.threshold];
        assert_eq!(is_optimal(best), Some(true), "{}", case.name);
        for edges in [0..1, 1..2, 2..3, 1..3] {
            for factor in [0.9, 1.1] {
                let mut moved = best;
                moved[edges.clone()].iter_mut().for_each(|edge| *edge *= factor);
                // Some moves give no admissible strategy, and a cutoff of 0 does not move.
                if let Some(optimal) = is_optimal(moved).filter(|_| moved != best) {
                    assert!(!optimal, "{}: {moved:?}", case.name);
                    moves += 1;
                }
            }
        }
    }
    assert!(moves > 60, "{moves}");
}

/// With no losses to speak of, a household pays for one lift and never again.
#[test]
fn lifts_may_pass_over_other_bands() {
    let scenario = wider_case("fixed-cost-1.0").scenario().to_builder().loss_rate(1e-9).build();
    let bands = [(25.0, 26.0, 60.0), (35.0, 36.0, 40.0)];
    let bands = bands.map(|(from, until, to)| Band::with_until(from, until, to).unwrap());
    let strategy = Strategy::with_trigger(0.0, 22.0, 30.0, bands.to_vec()).unwrap();
    let solution =
        evaluate(&scenario.unwrap().process().unwrap(), &strategy, &Options::default()).unwrap();
    let discount = |from: f64, to: f64| ((from - 20.0) / (to - 20.0)).powf(0.1 / 1.08);
    for (x, expected) in
        [(10.0, 21.0 + 6.0 * discount(30.0, 35.0)), (23.0, 36.0 * discount(23.0, 25.0))]
    {
        approx::assert_abs_diff_eq!(solution.cost(x), expected, epsilon = 1e-6);
    }
}

#[test]
fn seeded_scenarios_with_any_terms_pass_the_audit() {
    seeded(random_wider_scenario, size(12, 160)).for_each(|scenario| {
        let audit = audit(&scenario, Depth::Identities);
        assert!(audit.converged && audit.faults.is_empty(), "{audit:?}\n{scenario}");
    });
}
