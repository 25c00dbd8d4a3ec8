//! The grid solver under growth tables.

use cashfloor_ide_solver::{
    Method, Options, Solution, evaluate, evaluate_floor_rule, solve, trapping,
};
use cashfloor_model::{GrowthTable, Insurance, Law, Scenario, Strategy};
use cashfloor_tests::{Depth, GrowthCase, audit, growth_case, growth_cases, size, thinned};
use cashfloor_tests::{random_table_scenario, random_wider_scenario};
use rayon::prelude::*;

/// Capital, over the floor, at which solutions are compared.
const MULTIPLES: [f64; 8] = [0.0, 0.05, 0.4, 0.9, 1.0, 1.2, 3.0, 100.0];

fn solved(scenario: &Scenario) -> Solution {
    let solution = solve(&scenario.process().unwrap(), &Options::default()).unwrap();
    assert!(solution.accuracy().converged() && solution.accuracy().optimal(), "{scenario}");
    solution
}

fn zones(solution: &Solution) -> Vec<(f64, f64, f64)> {
    solution.strategy().lifts().filter(|(from, until, _)| from < until).collect()
}

/// Seeded scenarios whose laws have no atoms, and so are quick to solve.
fn quick(draw: fn(u64) -> Scenario) -> impl ParallelIterator<Item = Scenario> {
    let scenarios =
        (0..size(20, 150)).into_par_iter().map(draw).map(|it| it.with_insurance(Insurance::NONE));
    scenarios.filter(|scenario| scenario.process().unwrap().jumps().atoms().is_empty())
}

fn with_table(scenario: &Scenario, points: impl IntoIterator<Item = (f64, f64)>) -> Scenario {
    let (capital, gain) = points.into_iter().unzip();
    scenario.to_builder().growth(GrowthTable::new(capital, gain).unwrap()).build().unwrap()
}

fn points(scenario: &Scenario) -> Vec<(f64, f64)> {
    let table = scenario.household().growth_table().unwrap();
    table.capital().iter().copied().zip(table.gain().iter().copied()).collect()
}

/// The most by which the objective of `first` exceeds that of `second`, relative to its scale.
fn excess(first: &Solution, second: &Solution) -> f64 {
    let gaps =
        MULTIPLES.map(|it| it * first.floor()).map(|x| first.objective(x) - second.objective(x));
    gaps.into_iter().fold(0.0, f64::max) / first.accuracy().scale()
}

fn assert_same(first: &Solution, second: &Solution, scenario: &Scenario) {
    assert!(excess(first, second).max(excess(second, first)) <= 1e-8, "{scenario}");
}

fn assert_zones(solution: &Solution, case: &GrowthCase, room: impl Fn(f64) -> f64) {
    let ends = |zones: &[(f64, f64, f64)]| {
        Vec::from_iter(zones.iter().copied().flat_map(<[f64; 3]>::from))
    };
    let (found, expected) = (ends(&zones(solution)), ends(&case.zones));
    let near = |(found, &expected): (&f64, &f64)| (found - expected).abs() <= room(expected);
    let same = found.len() == expected.len() && found.iter().zip(&expected).all(near);
    assert!(same, "{}: {found:?}, not {expected:?}", case.name);
}

#[test]
fn all_cases_match_within_three_times_the_estimate() {
    assert_eq!(growth_cases().len(), 19);
    for case in growth_cases() {
        let (name, solution) = (&case.name, solved(&case.scenario));
        let (error, accuracy) = (case.error(|x| solution.objective(x)), solution.accuracy());
        assert!(error <= f64::max(1e-8, 10.0 * case.accuracy), "{name}: {error:e}");
        assert!(error <= case.accuracy.max(3.0 * accuracy.error_estimate()), "{name}: {error:e}");
        // The grid's cells are 1/60 wide below the line, and a smooth fit is placed to two of them.
        let cell = |end: f64| if end < solution.floor() { 1.0 / 30.0 } else { 0.01 * end };
        assert_zones(
            &solution,
            case,
            |end| if case.accuracy < 1e-8 { 1e-6 * end } else { cell(end) },
        );
    }
}

#[test]
fn finite_differences_alone_find_each_shape_and_know_their_error() {
    let options = Options::default().with_method(Method::FiniteDifference);
    thinned(growth_cases(), 2).into_par_iter().for_each(|case| {
        let solution = solve(&case.process(), &options).unwrap();
        let (error, accuracy) = (case.error(|x| solution.objective(x)), solution.accuracy());
        let context = format!("{}: error {error:e}, {accuracy:?}", case.name);
        assert!(error <= accuracy.error_estimate().max(case.accuracy), "{context}");
        assert!(accuracy.error_estimate() < 0.02 && accuracy.optimal(), "{context}");
        assert_zones(&solution, case, |end| 0.02 + 0.03 * end);
    });
}

#[test]
fn moving_any_free_boundary_by_a_tenth_fails_verification() {
    let mut moves = 0;
    for case in growth_cases() {
        let (process, best) = (case.process(), zones(&solved(&case.scenario)));
        let is_optimal = |zones: Vec<(f64, f64, f64)>| {
            let strategy = Strategy::from_zones(zones, process.floor()).unwrap();
            evaluate(&process, &strategy, &Options::default()).map(|it| it.accuracy().optimal())
        };
        assert!(is_optimal(best.clone()).unwrap(), "{}", case.name);
        for (i, &(from, until, to)) in best.iter().enumerate() {
            for factor in [0.9, 1.1] {
                let mut others = vec![(from, factor * until, to.max(factor * until))];
                others.push((from, until.min(factor * to), factor * to));
                others.extend((from > 0.0).then_some((factor * from, until, to)));
                for other in others {
                    let mut zones = best.clone();
                    zones[i] = other;
                    // Without a price, a rule that stops short of the floor is refused.
                    let Ok(is_optimal) = is_optimal(zones) else {
                        assert!(
                            other.1 < process.floor() && case.scenario.poverty_price().is_none()
                        );
                        continue;
                    };
                    assert!(!is_optimal, "{}: {other:?}", case.name);
                    moves += 1;
                }
            }
        }
    }
    assert!(moves > 50);
}

#[test]
fn the_papers_law_as_a_table_gives_its_results() {
    quick(|seed| random_wider_scenario(seed).with_consumption(None)).for_each(|scenario| {
        let process = scenario.process().unwrap();
        let mut levels =
            Vec::from_iter(process.growth_law().pieces().iter().map(|piece| piece.from));
        levels.push(2.0 * levels[levels.len() - 1]);
        let table = [0.0].into_iter().chain(levels).map(|x| (x, process.growth(x)));
        assert_same(&solved(&scenario), &solved(&with_table(&scenario, table)), &scenario);
    });
}

#[test]
fn more_gain_never_costs_more() {
    quick(random_table_scenario).for_each(|scenario| {
        let (points, before) = (points(&scenario), solved(&scenario));
        // To add to every gain also lets the destitute grow, and so changes the pattern.
        let extra = 0.1 * points.iter().map(|point| point.1).fold(0.0, f64::max);
        for raised in [points.len(), points.len() - 2] {
            let mut richer = points.clone();
            richer[..raised].iter_mut().for_each(|point| point.1 += extra);
            let after = solved(&with_table(&scenario, richer));
            let rise = excess(&after, &before) * after.accuracy().scale();
            assert!(rise <= 2e-8 * before.accuracy().scale(), "{scenario}");
        }
    });
}

#[test]
fn a_point_on_a_straight_piece_changes_nothing() {
    quick(random_table_scenario).for_each(|scenario| {
        let points = points(&scenario);
        let halves = points.windows(2).flat_map(|pair| {
            [pair[0], (0.5 * (pair[0].0 + pair[1].0), 0.5 * (pair[0].1 + pair[1].1))]
        });
        let finer = with_table(&scenario, halves.chain(points.last().copied()));
        assert_same(&solved(&scenario), &solved(&finer), &scenario);
    });
}

/// Under Beta(α, 1), a fall below the floor is short by floor/(α + 1) on average, whatever came before.
#[test]
fn a_fixed_cost_scales_the_floor_rule_by_its_share_of_the_mean_transfer() {
    let cost =
        |name| evaluate_floor_rule(&growth_case(name).process(), &Options::default()).unwrap();
    let (free, charged) = (cost("herds"), cost("herds-fixed-cost"));
    for x in [10.0, 15.0, 90.0] {
        approx::assert_relative_eq!(
            charged.cost(x),
            free.cost(x) * (1.0 + 0.5 / 2.5),
            max_relative = 1e-9
        );
    }
}

/// Every loss is total and growth is steady, so a household is poor until it has gone τ = line/gain
/// years without a loss.
#[test]
fn the_years_poor_of_those_who_grow_from_nothing_have_a_formula() {
    let (loss_rate, discount_rate, gain) = (0.4, 0.1, 4.0);
    let builder = Scenario::builder().remaining(Law::discrete(vec![0.0], None).unwrap());
    let scenario = builder.loss_rate(loss_rate).poverty_price(1e-3).build().unwrap();
    let solution = solved(&with_table(&scenario, [(0.0, gain), (1.0, gain)]));
    assert_eq!(zones(&solution), []);
    let rate = loss_rate + discount_rate;
    let first_spell = |x: f64| -(-rate * (20.0 - x).max(0.0) / gain).exp_m1() / rate;
    for x in [0.0, 1e-9, 7.0, 20.0, 50.0] {
        let expected = first_spell(x) + loss_rate / discount_rate * first_spell(0.0);
        approx::assert_relative_eq!(solution.years_poor(x), expected, max_relative = 1e-8);
    }
}

/// Nothing grows and each loss halves capital, so the cost steps at twice and four times the floor.
#[test]
fn a_fixed_cost_makes_a_staircase_where_nothing_grows() {
    let builder = Scenario::builder().remaining(Law::discrete(vec![0.5], None).unwrap());
    let scenario = builder.fixed_cost(3.0).build().unwrap();
    let process =
        with_table(&scenario, [(0.0, 0.0), (150.0, 0.0), (200.0, 1.0)]).process().unwrap();
    let solution = evaluate_floor_rule(&process, &Options::default()).unwrap();
    let at_floor = (10.0 + 3.0) / 0.1;
    for (x, losses) in [(20.0, 1), (39.9, 1), (40.1, 2), (79.9, 2), (80.1, 3), (149.0, 3)] {
        let left = x * 0.5_f64.powi(losses);
        let expected = 1.1_f64.powi(-losses) * (3.0 + 20.0 - left + at_floor);
        approx::assert_relative_eq!(solution.cost(x), expected, max_relative = 1e-8);
    }
}

#[test]
fn under_a_ceiling_everyone_falls_below_the_floor_in_the_end() {
    let risk = |name, x| {
        trapping(&growth_case(name).process(), &Options::default()).unwrap().probability(x)
    };
    assert_eq!(risk("ceiling", 1e6), 1.0);
    // Growth at the floor gives even a household there a chance.
    let steep = with_table(&Scenario::default(), [(0.0, 0.0), (1.0, 1.6)]).process().unwrap();
    let found = trapping(&steep, &Options::default()).unwrap();
    // In log capital this is ruin with exponential claims: (λ/(rα))·e^(−(α − λ/r)s).
    for x in [20.0_f64, 30.0, 400.0] {
        let expected = 0.5 * (x / 20.0).powf(-0.625);
        approx::assert_abs_diff_eq!(found.probability(x), expected, epsilon = 1e-6);
    }
    assert_eq!(found.probability(19.9), 1.0);
}

#[test]
fn seeded_scenarios_pass_the_audit() {
    quick(random_table_scenario).for_each(|scenario| {
        let audit = audit(&scenario, Depth::Identities);
        assert!(audit.converged && audit.faults.is_empty(), "{audit:?}\n{scenario}");
    });
}
