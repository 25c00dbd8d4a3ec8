//! Simulation under a growth table, against the grid solver and against theory.

use approx::assert_relative_eq;
use cashfloor_analysis::validate;
use cashfloor_closedform::ClosedForm;
use cashfloor_ide_solver::{Solution, evaluate, solve};
use cashfloor_model::{Band, GrowthTable, Law, Process, Scenario, Strategy};
use cashfloor_montecarlo::{
    Error, Estimate, Estimator, EventKind, Options, optimize, sample_path, simulate,
};
use cashfloor_tests::calendar::{SimulatedYear, Trial, simulate_years};
use cashfloor_tests::{growth_case, growth_cases, random_table_scenario, size, thinned};
use rayon::prelude::*;

const ESTIMATORS: [Estimator; 2] = [Estimator::Controlled, Estimator::Plain];
/// Standard errors that an estimate may be off: passed once in 150,000 comparisons.
const Z: f64 = 4.5;
/// With the line at 10. The last lies above every ceiling.
const CAPITALS: [f64; 6] = [0.0, 2.5, 7.0, 10.0, 15.0, 90.0];

type Points<'a> = &'a [(f64, f64)];
const HERDS: Points<'static> = &[(0.0, 0.0), (3.0, 1.9), (10.0, 2.2), (40.0, 2.9)];
const STEADY: Points<'static> = &[(0.0, 1.0), (10.0, 1.0)];
const HIGH_TRAP: Points<'static> = &[(0.0, 0.0), (14.0, 0.0), (30.0, 12.0), (60.0, 18.0)];
const CEILING: Points<'static> =
    &[(0.0, 0.3), (12.0, 6.0), (30.0, 0.0), (40.0, -4.0), (60.0, -4.0)];

fn paths(count: u64) -> Options {
    Options::default().with_paths(count).unwrap()
}

fn rule(cutoff: f64, trigger: f64, threshold: f64, bands: &[(f64, f64, f64)]) -> Strategy {
    let bands = bands.iter().map(|&(from, until, to)| Band::with_until(from, until, to).unwrap());
    Strategy::with_trigger(cutoff, trigger, threshold, bands.collect()).unwrap()
}

fn no_help() -> Strategy {
    rule(10.0, 10.0, 10.0, &[])
}

/// The line is at 10, one loss comes a year, δ is 0.1, and a year poor has the price 3.
fn process(points: Points<'_>, law: Law, fixed_cost: f64) -> Process {
    let (capital, gain) = points.iter().copied().unzip();
    let table = GrowthTable::new(capital, gain).unwrap();
    let scenario = Scenario::builder().poverty_line(10.0).growth(table).build().unwrap();
    let scenario = scenario.with_losses(1.0, law).unwrap().with_fixed_cost(fixed_cost).unwrap();
    scenario.with_poverty_price(Some(3.0)).unwrap().process().unwrap()
}

fn beta() -> Law {
    Law::beta(3.0, 1.0).unwrap()
}

fn atoms(shares: &[f64]) -> Law {
    Law::discrete(shares.to_vec(), None).unwrap()
}

fn solved(process: &Process) -> Solution {
    solve(process, &Default::default()).unwrap()
}

/// The z-scores of the cost, the objective and the years poor.
fn scores(grid: &Solution, estimate: &Estimate) -> [f64; 3] {
    let (x, accuracy) = (estimate.capital(), grid.accuracy());
    [
        (estimate.cost() - grid.cost(x), estimate.standard_error(), accuracy.cost_error()),
        (
            estimate.objective() - grid.objective(x),
            estimate.objective_error(),
            accuracy.objective_error(),
        ),
        (
            estimate.years_poor() - grid.years_poor(x),
            estimate.years_poor_error(),
            accuracy.years_poor_error(),
        ),
    ]
    .map(|(difference, error, grid_error)| difference / error.hypot(grid_error + 1e-12 * (1.0 + x)))
}

fn assert_agree(name: &str, process: &Process, grid: &Solution, seed: usize) {
    for estimator in ESTIMATORS {
        let options = paths(20_000).with_seed(seed as u64).with_estimator(estimator);
        let simulation = simulate(process, grid.strategy(), &CAPITALS, &options).unwrap();
        for estimate in simulation.estimates() {
            let scores = scores(grid, estimate);
            let context = format!("{name} {estimator:?}: {estimate:?}: {scores:?}");
            assert!(scores.iter().all(|z| z.abs() < Z), "{context}");
            // Agreement would mean little if the errors were wide.
            let error = estimate.standard_error().max(estimate.objective_error());
            assert!(estimate.reliable() && error < 0.03 * grid.objective(0.0), "{context}");
        }
    }
}

fn assert_near(value: f64, standard_error: f64, expected: f64) {
    let room = Z * standard_error + 1e-12 * expected;
    assert!((value - expected).abs() <= room, "{value} ± {standard_error}, not {expected}");
}

#[test]
fn simulation_agrees_with_the_grid_in_every_reference_case() {
    growth_cases().par_iter().enumerate().for_each(|(seed, case)| {
        let process = case.process();
        assert_agree(&case.name, &process, &solved(&process), seed);
    });
}

#[test]
fn simulation_agrees_with_the_grid_on_rules_given_by_hand() {
    let ruinous = || atoms(&[0.0, 0.55, 0.83, 0.93, 1.0]);
    let low_bands = rule(7.0, 9.0, 12.0, &[(0.0, 1.0, 2.0), (3.0, 4.0, 5.0), (15.0, 17.0, 18.0)]);
    let problems = [
        (HERDS, beta(), 0.0, no_help()),
        (HERDS, beta(), 0.5, low_bands.clone()),
        (HERDS, beta(), 0.5, rule(6.0, 10.0, 10.0, &[(1.0, 2.0, 20.0)])),
        (HERDS, ruinous(), 0.0, rule(4.0, 10.0, 11.0, &[])),
        (STEADY, ruinous(), 0.5, rule(4.0, 8.0, 11.0, &[])),
        (STEADY, ruinous(), 0.0, low_bands.clone()),
        (STEADY, beta(), 0.0, rule(10.0, 10.0, 10.0, &[(12.0, 14.0, 14.0)])),
        (HIGH_TRAP, beta(), 0.5, rule(5.0, 8.0, 13.0, &[])),
        (HIGH_TRAP, beta(), 0.5, low_bands),
        (CEILING, beta(), 0.0, rule(0.0, 30.0, 30.0, &[])),
        (CEILING, ruinous(), 0.5, rule(3.0, 12.0, 45.0, &[])),
        (CEILING, beta(), 0.0, no_help()),
    ];
    problems.into_par_iter().enumerate().for_each(|(seed, (points, law, fixed_cost, rule))| {
        let process = process(points, law, fixed_cost);
        let grid = evaluate(&process, &rule, &Default::default()).unwrap();
        assert_agree(&format!("rule {seed}"), &process, &grid, seed);
    });
}

#[test]
fn validation_passes_for_a_trap_above_the_line_with_a_price_and_a_fixed_cost() {
    let process = process(HIGH_TRAP, beta(), 0.5);
    let validation = validate(&process, &solved(&process), &CAPITALS, &paths(50_000)).unwrap();
    assert!(validation.agree(), "{validation:?}");
    assert!(validation.checks().iter().all(|check| check.closed_form.is_none()));
}

#[test]
fn z_scores_are_standard_where_the_poor_recover() {
    const SEEDS: u64 = 200;
    // With fewer paths, the allowance for a path of an unseen kind would set the second's errors.
    for (name, count) in thinned([("herds-price-1", 3000), ("herds-price-3", 20_000)], 2) {
        let process = growth_case(name).process();
        let grid = solved(&process);
        let run = |seed| {
            let options = paths(count).with_seed(seed);
            let simulation = simulate(&process, grid.strategy(), &[2.5], &options).unwrap();
            scores(&grid, &simulation.estimates()[0])
        };
        let runs: Vec<_> = (0..SEEDS).into_par_iter().map(run).collect();
        // Under the lower price, hardly a path is paid.
        for measure in usize::from(name == "herds-price-1")..3 {
            let moment =
                |n| runs.iter().map(|z| z[measure].powi(n)).sum::<f64>() / runs.len() as f64;
            let (mean, deviation) = (moment(1), (moment(2) - moment(1).powi(2)).sqrt());
            assert!(
                mean.abs() < 0.3 && (0.8..1.2).contains(&deviation),
                "{name}, measure {measure}: {mean}, {deviation}"
            );
        }
    }
}

#[test]
fn after_a_total_loss_only_a_gain_at_zero_ends_poverty() {
    // At 5 a year, a household is poor unless 2 years have passed since the start or the last loss.
    let steady = process(&[(0.0, 5.0), (10.0, 5.0)], atoms(&[0.0]), 0.0);
    let estimate = simulate(&steady, &no_help(), &[0.0], &paths(50_000)).unwrap().estimates()[0];
    let years_poor = -(-1.1 * 2.0_f64).exp_m1() / 0.1;
    assert_near(estimate.years_poor(), estimate.years_poor_error(), years_poor);

    // However steeply a little capital would grow, none does not.
    let steep = process(&[(0.0, 0.0), (1.0, 2e3)], atoms(&[0.0]), 0.0);
    let simulation = simulate(&steep, &no_help(), &[0.0, 10.0], &paths(50_000)).unwrap();
    for (estimate, expected) in simulation.estimates().iter().zip([10.0, 10.0 / 1.1]) {
        assert_near(estimate.years_poor(), estimate.years_poor_error(), expected);
    }

    let trial = Trial { years: 3, futures: 20, copies: 2000, seed: 1 };
    for (process, capital, expected) in [(steady, 0.0, 2.0_f64), (steep, 10.0, 3.0)] {
        let futures = simulate_years(&process, None, &[(capital, 1.0)], trial).unwrap();
        let poor = futures.mean(3, |year| year.share_poor);
        assert_near(poor.value, poor.standard_error, -(-expected).exp_m1());
    }
}

#[test]
fn a_resting_household_that_lands_on_the_line_is_not_poor() {
    // From 10/w a first loss leaves just 10, and only the second brings a transfer.
    for share in [0.72, 0.75, 0.8, 0.83, 0.9, 0.97] {
        let (process, threshold) = (process(HIGH_TRAP, atoms(&[share]), 0.0), 10.0 / share);
        let rule = rule(0.0, 10.0, threshold, &[]);
        let estimate =
            simulate(&process, &rule, &[threshold], &paths(20_000)).unwrap().estimates()[0];
        let expected = (threshold - 10.0 * share) / (1.1 * 1.1 - 1.0);
        assert_near(estimate.cost(), estimate.standard_error(), expected);
        let path = sample_path(&process, &rule, threshold, 50.0, 1, 0).unwrap();
        for transfer in path.filter(|event| event.kind == EventKind::Transfer) {
            assert_relative_eq!(transfer.before, 10.0 * share, max_relative = 1e-12);
        }
    }
}

#[test]
fn sample_paths_follow_the_flow_and_obey_the_rule() {
    let rule = rule(7.0, 9.0, 12.0, &[(0.5, 1.0, 2.0), (15.0, 17.0, 45.0)]);
    for points in [HERDS, STEADY, HIGH_TRAP, CEILING] {
        let process = process(points, atoms(&[0.0, 0.5, 0.9, 0.95, 0.99]), 0.5);
        for (index, capital) in (0..).zip(CAPITALS) {
            let events =
                Vec::from_iter(sample_path(&process, &rule, capital, 80.0, 1, index).unwrap());
            assert_eq!(events[events.len() - 1].time, 80.0);
            for [last, next] in events.array_windows() {
                let grown = process.growth_law().flow(last.after, next.time - last.time);
                assert_relative_eq!(next.before, grown, max_relative = 1e-10);
                assert_eq!(next.kind == EventKind::Transfer, rule.transfer(last.after) > 0.0);
                let passes = |(from, ..): (f64, f64, f64)| last.after < from && from < next.before;
                assert!(!rule.lifts().any(passes), "{last:?} to {next:?}");
            }
        }
    }
}

#[test]
fn the_yearly_bills_add_up_to_the_grids_cost() {
    let process = process(CEILING, beta(), 0.5);
    let rule = rule(7.0, 9.0, 35.0, &[(0.0, 1.0, 2.0)]);
    let grid = evaluate(&process, &rule, &Default::default()).unwrap();
    let trial = Trial { years: 70, futures: 16, copies: 512, seed: 1 };
    let futures = simulate_years(&process, Some(&rule), &[(90.0, 1.0)], trial).unwrap();
    // To discount each year from its middle is right to about δ²/24 where bills change slowly.
    let present = |field: fn(&SimulatedYear) -> f64, lag: f64| -> f64 {
        let term = |year| futures.mean(year, field).value * (-0.1 * (year as f64 - lag)).exp();
        (1..=trial.years).map(term).sum()
    };
    assert_relative_eq!(present(|year| year.transfers, 0.5), grid.cost(90.0), max_relative = 0.02);
    assert_relative_eq!(
        present(|year| year.share_poor, 0.0),
        grid.years_poor(90.0),
        max_relative = 0.05
    );
}

#[test]
fn random_tables_agree_with_the_grid() {
    (0..size(6, 24_u64)).into_par_iter().for_each(|seed| {
        let process = random_table_scenario(seed).process().unwrap();
        let grid = solved(&process);
        let capitals = [0.0, 0.4, 1.0, 8.0].map(|multiple| multiple * process.floor());
        let options = paths(4000).with_seed(seed);
        for estimate in
            simulate(&process, grid.strategy(), &capitals, &options).unwrap().estimates()
        {
            let room = if estimate.reliable() { Z } else { 3.0 * Z };
            let scores = scores(&grid, estimate);
            assert!(scores.iter().all(|z| z.abs() < room), "seed {seed}: {estimate:?}: {scores:?}");
        }
    });
}

#[test]
fn the_papers_law_as_a_table_gives_the_same_estimates() {
    let [paper, table] =
        [Scenario::default().process().unwrap(), growth_case("the-paper").process()].map(
            |process| {
                simulate(&process, &rule(0.0, 26.0, 26.0, &[]), &[40.0], &paths(5000))
                    .unwrap()
                    .estimates()[0]
            },
        );
    assert_relative_eq!(paper.cost(), table.cost(), max_relative = 1e-10);
}

#[test]
fn what_needs_the_papers_law_refuses_a_table_by_its_key() {
    let process = growth_case("herds").process();
    assert_eq!(optimize(&process, &Options::default()), Err(Error::Unsearchable("growth")));
    assert!(ClosedForm::new(&process).unwrap_err().to_string().contains("(growth)"));
}
