//! Simulation under a fixed cost, a price of poverty and a worth of consumption.

use cashfloor_model::{Band, Process, Strategy};
use cashfloor_montecarlo::{
    Error, Estimate, Estimator, EventKind, Options, optimize, sample_path, simulate,
};
use cashfloor_tests::calendar::{Trial, simulate_years};
use cashfloor_tests::{WiderCase, default_with, size, thinned, wider_case, wider_cases};
use rayon::prelude::*;

const ESTIMATORS: [Estimator; 2] = [Estimator::Controlled, Estimator::Plain];
/// Standard errors that an estimate may be off: passed once in 150,000 comparisons.
const Z: f64 = 4.5;

fn paths(count: u64) -> Options {
    Options::default().with_paths(count).unwrap()
}

fn rule(cutoff: f64, trigger: f64, threshold: f64, bands: &[(f64, f64, f64)]) -> Strategy {
    let bands = bands.iter().map(|&(from, until, to)| Band::with_until(from, until, to).unwrap());
    Strategy::with_trigger(cutoff, trigger, threshold, bands.collect()).unwrap()
}

fn problem(case: &WiderCase) -> (Process, Strategy) {
    (case.process(), case.strategy())
}

fn estimate(process: &Process, rule: &Strategy, capital: f64) -> Estimate {
    simulate(process, rule, &[capital], &paths(20_000)).unwrap().estimates()[0]
}

fn assert_near(value: f64, standard_error: f64, expected: f64) {
    assert!(
        (value - expected).abs() < Z * standard_error,
        "{value} ± {standard_error}, not {expected}"
    );
}

/// The z-scores of the objective, the cost and the years poor, as far as the case has them.
fn scores(case: &WiderCase, point: usize, estimate: &Estimate) -> Vec<f64> {
    let measures = [
        (Some(&case.objective), estimate.objective(), estimate.objective_error()),
        (case.cost.as_ref(), estimate.cost(), estimate.standard_error()),
        (case.years_poor.as_ref(), estimate.years_poor(), estimate.years_poor_error()),
    ];
    let score = |(expected, value, error): (Option<&Vec<f64>>, f64, f64)| {
        Some((value - expected?[point]) / error.hypot(case.accuracy * case.scale))
    };
    measures.into_iter().filter_map(score).collect()
}

#[test]
fn every_wider_case_is_met_within_the_stated_error() {
    for estimator in ESTIMATORS {
        thinned(wider_cases(), 3).into_par_iter().enumerate().for_each(|(seed, case)| {
            let options = paths(60_000).with_seed(seed as u64).with_estimator(estimator);
            let (process, rule) = problem(case);
            let simulation = simulate(&process, &rule, &case.capital, &options).unwrap();
            for (point, estimate) in simulation.estimates().iter().enumerate() {
                let context = format!("{} {estimator:?}: {estimate:?}", case.name);
                let scores = scores(case, point, estimate);
                assert!(scores.iter().all(|z| z.abs() < Z), "{context}: {scores:?}");
                // Agreement would mean little if the errors were wide.
                let error = estimate.standard_error().max(estimate.objective_error());
                assert!(estimate.reliable() && error < 0.02 * case.scale, "{context}");
            }
        });
    }
}

#[test]
fn z_scores_are_standard_for_every_measure() {
    const SEEDS: u64 = 200;
    let named = [
        ("all-three", 3),
        ("fixed-cost-40.0", 2),
        ("consumption-0.1", 2),
        ("poverty-price-herder-4", 3),
    ];
    for ((name, measures), estimator) in
        thinned(named, 4).into_iter().flat_map(|n| ESTIMATORS.map(|e| (n, e)))
    {
        let (case, points) = (wider_case(name), [2, 6]);
        let (process, rule) = problem(case);
        let run = |seed| {
            let options = paths(3000).with_seed(seed).with_estimator(estimator);
            let simulation = simulate(&process, &rule, &points.map(|i| case.capital[i]), &options);
            let estimates = simulation.unwrap().estimates().to_vec();
            [0, 1].map(|k| scores(case, points[k], &estimates[k]))
        };
        let runs: Vec<_> = (0..SEEDS).into_par_iter().map(run).collect();
        for (k, measure) in (0..2).flat_map(|k| (0..measures).map(move |measure| (k, measure))) {
            let moment = |n| runs.iter().map(|z| z[k][measure].powi(n)).sum::<f64>() / SEEDS as f64;
            let (mean, deviation) = (moment(1), (moment(2) - moment(1).powi(2)).sqrt());
            assert!(
                mean.abs() < 0.3 && (0.8..1.2).contains(&deviation),
                "{name} {estimator:?}, point {k}, measure {measure}: {mean}, {deviation}"
            );
        }
    }
}

#[test]
fn consumption_is_valued_beyond_the_range_of_floats() {
    // So far out nothing is paid, and C/n = a·x/x*, whose logarithm drifts at r − λ/α.
    let process = default_with(&[("consumption.weight", "0.01")]);
    let estimate = estimate(&process, &rule(0.0, 30.0, 30.0, &[]), 1e300);
    let utility = (0.1 * 1e300 / 20.0_f64).ln() / 0.1 + (1.08 - 1.0 / 1.25) / (0.1 * 0.1);
    assert_near(estimate.objective(), estimate.objective_error(), -0.01 * 60.0 * utility);
    assert!(estimate.objective_error() < 0.01 * estimate.objective().abs());
}

#[test]
fn at_the_floor_each_real_loss_brings_one_fixed_cost() {
    let fixed_cost = ("transfers.fixed_cost", "2");
    let half_take_nothing =
        [fixed_cost, ("losses.remaining", "{ law = 'discrete', values = [0.5, 1] }")];
    // A sixth of these losses take less than rounding error.
    let tiny = [
        fixed_cost,
        ("losses.remaining", "{ law = 'beta', alpha = 1.95, beta = 0.05 }"),
        ("insurance", "{ cover = 'proportional', retention = 0.5, loading = 0 }"),
    ];
    for (keys, real, mean_loss) in [(&half_take_nothing[..], 0.5, 0.25), (&tiny[..], 1.0, 0.0125)] {
        let process = default_with(keys);
        let floor = process.floor();
        let (rule, yearly) = (rule(0.0, floor, floor, &[]), mean_loss * floor + 2.0 * real);
        let estimate = estimate(&process, &rule, floor);
        assert_near(estimate.cost(), estimate.standard_error(), yearly / 0.1);

        let trial = Trial { years: 1, futures: 200, copies: 64, seed: 1 };
        let futures = simulate_years(&process, Some(&rule), &[(floor, 1.0)], trial).unwrap();
        let bill = futures.mean(1, |outcome| outcome.transfers);
        assert_near(bill.value, bill.standard_error, yearly);

        let (mean, error) = paid_on_sample_paths(&process, &rule, floor);
        assert_near(mean, error, yearly / 0.1);
    }
}

#[test]
fn a_household_that_lands_on_the_cutoff_is_helped() {
    for cutoff in 1..20 {
        let law = format!("{{ law = 'discrete', values = [{}] }}", f64::from(cutoff) / 20.0);
        let process = default_with(&[("poverty.price", "4"), ("losses.remaining", &law)]);
        let rule = rule(cutoff.into(), 20.0, 20.0, &[]);
        assert_eq!(estimate(&process, &rule, 20.0).years_poor(), 0.0);
        let last = sample_path(&process, &rule, 20.0, 20.0, 1, 0).unwrap().last().unwrap();
        assert_eq!(last.after, 20.0);
    }
}

#[test]
fn if_nobody_is_helped_the_first_loss_at_the_floor_is_final() {
    let process = default_with(&[("poverty.price", "3"), ("transfers.fixed_cost", "1")]);
    let nobody = rule(20.0, 20.0, 20.0, &[]);
    let [poor, at_floor] = [19.0, 20.0].map(|capital| estimate(&process, &nobody, capital));
    assert_eq!((poor.cost(), poor.years_poor(), poor.objective_error()), (0.0, 10.0, 0.0));
    assert_eq!((at_floor.cost(), at_floor.standard_error()), (0.0, 0.0));
    assert!(poor.reliable() && at_floor.reliable());
    assert_near(at_floor.years_poor(), at_floor.years_poor_error(), 10.0 / 1.1);
    assert_near(at_floor.objective(), at_floor.objective_error(), 30.0 / 1.1);
}

/// The mean of what is paid, discounted, and its standard error.
fn paid_on_sample_paths(process: &Process, rule: &Strategy, capital: f64) -> (f64, f64) {
    let paths = size(500, 3000_u64);
    let paid = |index| {
        let path = sample_path(process, rule, capital, 10.0 / process.discount_rate(), 1, index);
        let discounted = path.unwrap().map(|event| {
            assert_eq!(event.paid > 0.0, event.kind == EventKind::Transfer);
            event.paid * (-process.discount_rate() * event.time).exp()
        });
        discounted.sum::<f64>()
    };
    let totals: Vec<f64> = (0..paths).into_par_iter().map(paid).collect();
    let mean = totals.iter().sum::<f64>() / paths as f64;
    let squares: f64 = totals.iter().map(|total| (total - mean).powi(2)).sum();
    (mean, squares.sqrt() / paths as f64)
}

/// A rule whose threshold and first band both lift past a later band, and whose trigger is above a
/// tier of slower growth.
fn tangled() -> (Process, Strategy) {
    let process = default_with(&[
        ("transfers.fixed_cost", "3"),
        ("poverty.price", "5"),
        ("consumption", "{ weight = 0.05, aversion = 1.5 }"),
        ("household.income_tiers", "[{ above = 22, income_rate = 1.5 }]"),
    ]);
    (process, rule(6.0, 23.0, 31.0, &[(26.0, 29.0, 50.0), (35.0, 40.0, 44.0)]))
}

#[test]
fn sample_paths_pay_the_cost() {
    let case = wider_case("fixed-cost-and-price");
    let (process, rule) = problem(case);
    let (mean, error) = paid_on_sample_paths(&process, &rule, case.capital[1]);
    assert_near(mean, error, case.cost.as_ref().unwrap()[1]);

    let (process, rule) = tangled();
    for capital in [10.0, 24.0] {
        let (mean, error) = paid_on_sample_paths(&process, &rule, capital);
        let estimate = estimate(&process, &rule, capital);
        assert_near(mean, error.hypot(estimate.standard_error()), estimate.cost());
    }
}

#[test]
fn threads_and_instruction_sets_change_no_bit() {
    let (process, rule) = tangled();
    let run = |threads, options: Options| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| simulate(&process, &rule, &[20.0, 70.0], &options).unwrap())
    };
    assert_eq!(run(1, paths(40_001)), run(3, paths(40_001).without_dispatch()));
}

#[test]
fn a_target_precision_holds_for_the_objective() {
    let case = wider_case("all-three");
    let ((process, rule), options) = (problem(case), paths(1000).with_precision(2e-3).unwrap());
    let estimate = simulate(&process, &rule, &[20.0], &options).unwrap().estimates()[0];
    let error = estimate.objective_error().max(estimate.standard_error());
    assert!((1e-3..2.02e-3).contains(&(error / case.scale)), "{estimate:?}");
}

#[test]
fn the_search_refuses_each_key_by_name() {
    for key in ["transfers.fixed_cost", "poverty.price", "consumption.weight"] {
        let refusal = optimize(&default_with(&[(key, "1")]), &paths(1000));
        assert_eq!(refusal, Err(Error::Unsearchable(key)));
    }
}
