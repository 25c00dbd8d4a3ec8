//! Simulation against the reference cases, and its standard errors against its scatter.

use cashfloor_closedform::ClosedForm;
use cashfloor_ide_solver::{evaluate, solve};
use cashfloor_model::{Band, Strategy};
use cashfloor_montecarlo::{
    Estimate, Estimator, EventKind, Options, optimize, sample_path, simulate,
};
use cashfloor_tests::{case, cases, default_with, regression, size, thinned};
use rayon::prelude::*;

const ESTIMATORS: [Estimator; 2] = [Estimator::Controlled, Estimator::Plain];

fn paths(count: u64) -> Options {
    Options::default().with_paths(count).unwrap()
}

fn z(estimate: &Estimate, expected: f64) -> f64 {
    // The reference's own error matters where the controls leave no variance.
    (estimate.cost() - expected) / estimate.standard_error().hypot(1e-10 * expected)
}

#[test]
fn every_reference_case_is_met_within_the_stated_error() {
    for estimator in ESTIMATORS {
        cases().par_iter().enumerate().for_each(|(seed, case)| {
            let options =
                paths(size(4000, 20_000)).with_seed(seed as u64).with_estimator(estimator);
            let simulation =
                simulate(&case.process(), &case.strategy(), &case.capital, &options).unwrap();
            for (estimate, &expected) in simulation.estimates().iter().zip(&case.cost) {
                // Of 1,242 comparisons, noise alone passes this with a chance below 1%.
                assert!(
                    z(estimate, expected).abs() < 4.5,
                    "{} {estimator:?}: {estimate:?}, not {expected}",
                    case.name
                );
            }
        });
    }
}

#[test]
fn z_scores_are_standard_at_the_threshold_and_above_it() {
    const SEEDS: u64 = 400;
    let names = ["beta-delta-0.1", "bands-two", "herd-excess-of-loss", "total-loss-loading-4.5"];
    for name in thinned(names, 4) {
        let case = case(name);
        let (process, strategy, points) = (case.process(), case.strategy(), [1, 7]);
        for estimator in ESTIMATORS {
            let scores = |seed| {
                let options = paths(4000).with_seed(seed).with_estimator(estimator);
                let simulation =
                    simulate(&process, &strategy, &points.map(|i| case.capital[i]), &options)
                        .unwrap();
                [0, 1].map(|k| z(&simulation.estimates()[k], case.cost[points[k]]))
            };
            let scores: Vec<[f64; 2]> = (0..SEEDS).into_par_iter().map(scores).collect();
            for k in 0..2 {
                let mean = scores.iter().map(|z| z[k]).sum::<f64>() / SEEDS as f64;
                let deviation = (scores.iter().map(|z| (z[k] - mean).powi(2)).sum::<f64>()
                    / SEEDS as f64)
                    .sqrt();
                assert!(
                    mean.abs() < 0.25 && (0.85..1.15).contains(&deviation),
                    "{name} {estimator:?} {k}: {mean}, {deviation}"
                );
            }
        }
    }
}

#[test]
fn too_few_paying_paths_are_flagged() {
    let case = case("rare-losses");
    let simulation =
        simulate(&case.process(), &case.strategy(), &[20.0, 1e5], &paths(20_000)).unwrap();
    let [near, far] = simulation.estimates() else { panic!("two estimates") };
    assert!(near.reliable() && !far.reliable() && far.standard_error() > 0.0);
}

#[test]
fn many_small_payments_do_not_hide_the_lack_of_a_rare_large_one() {
    let law = "{ law = 'mixture', components = [{ weight = 1, law = 'beta', alpha = 3000 }, \
               { weight = 1e-7, law = 'discrete', values = [0] }] }";
    let process = default_with(&[("household.income_rate", "0.5"), ("losses.remaining", law)]);
    let grid = solve(&process, &Default::default()).unwrap();
    let simulation = simulate(&process, grid.strategy(), &[20.1], &paths(200_000)).unwrap();
    let estimate = &simulation.estimates()[0];
    assert!(!estimate.reliable() && z(estimate, grid.cost(20.1)).abs() < 4.0, "{estimate:?}");
}

#[test]
fn a_rare_loss_at_roulette_is_allowed_for_at_the_floor() {
    let process = default_with(&[
        ("household.income_rate", "0.1"),
        ("losses.remaining", "{ law = 'discrete', values = [0.4, 0.6, 0.7, 0.8, 1] }"),
        ("valuation.discount_rate", "0.047"),
    ]);
    let strategy = Strategy::new(20.0, vec![]).unwrap();
    for seed in 0..40 {
        let simulation = simulate(&process, &strategy, &[20.0], &paths(20_000).with_seed(seed));
        let estimate = simulation.unwrap().estimates()[0];
        assert!(z(&estimate, process.holding_cost()).abs() < 4.0, "{estimate:?}");
    }
}

#[test]
fn threads_and_instruction_sets_change_no_bit() {
    for name in ["bands-three", "herd"] {
        let (process, strategy) = (case(name).process(), case(name).strategy());
        let run = |threads, options: Options| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| simulate(&process, &strategy, &[20.0, 70.0], &options).unwrap())
        };
        let serial = run(1, paths(70_001));
        assert_eq!(serial, run(3, paths(70_001)));
        assert_eq!(serial, run(2, paths(70_001).without_dispatch()));
        assert_ne!(serial, run(1, paths(70_001).with_seed(2)));
    }
}

#[test]
fn a_target_precision_is_reached() {
    let case = case("kumaraswamy-delta-0.1");
    let options = paths(1000).with_precision(1e-3).unwrap();
    let simulation = simulate(&case.process(), &case.strategy(), &[20.0], &options).unwrap();
    let estimate = simulation.estimates()[0];
    assert!(
        simulation.precision_reached()
            && (0.5e-3..=1e-3).contains(&(estimate.standard_error() / estimate.cost()))
    );
}

#[test]
fn capital_beyond_the_range_of_floats_still_comes_back() {
    // Log capital has no drift and wanders by hundreds, so from 1e300 it often passes 1e308.
    let process = default_with(&[
        ("household.income_rate", "138.8"),
        ("losses", "{ rate = 1, remaining = { law = 'beta', alpha = 0.02 } }"),
        ("valuation.discount_rate", "0.005"),
    ]);
    let simulation =
        simulate(&process, &Strategy::new(30.0, vec![]).unwrap(), &[1e300], &paths(50_000))
            .unwrap();
    let expected = ClosedForm::new(&process).unwrap().cost(30.0, 1e300).unwrap().value();
    let estimate = &simulation.estimates()[0];
    assert!(
        z(estimate, expected).abs() < 4.0 && estimate.standard_error() < 0.03 * expected,
        "{estimate:?}, {expected}"
    );
}

#[test]
fn an_arbitrary_band_strategy_costs_what_the_grid_says() {
    let process = case("bands-two").process();
    let bands =
        [(26.0, 30.0), (35.0, 36.0), (90.0, 140.0)].map(|(from, to)| Band::new(from, to).unwrap());
    let strategy = Strategy::new(20.0, bands.to_vec()).unwrap();
    let grid = evaluate(&process, &strategy, &Default::default()).unwrap();
    for estimate in simulate(&process, &strategy, &[21.0, 27.0, 33.0, 80.0, 200.0], &paths(100_000))
        .unwrap()
        .estimates()
    {
        assert!(z(estimate, grid.cost(estimate.capital())).abs() < 4.0, "{estimate:?}");
    }
}

#[test]
fn the_search_covers_the_best_threshold() {
    for name in [
        "beta-delta-0.1",
        "kumaraswamy-p-0.5",
        "total-loss-loading-4.5",
        "bands-false-on-coarse-grid",
        "rare-losses",
    ] {
        let case = case(name);
        let (low, high) = optimize(&case.process(), &paths(50_000)).unwrap().interval();
        assert!(
            (low..=high).contains(&case.threshold) && high - low < 0.01 * low,
            "{name}: {low} to {high}"
        );
    }
}

#[test]
fn sample_paths_obey_the_strategy_and_pay_its_cost() {
    const PATHS: u64 = 4000;
    let case = case("bands-one-tier");
    let (process, strategy) = (case.process(), case.strategy());
    let paid = |index| {
        let (mut total, mut capital) = (0.0, 30.0);
        for event in sample_path(&process, &strategy, capital, 70.0, 1, index).unwrap() {
            assert!(event.before >= capital);
            if event.kind == EventKind::Transfer {
                assert_eq!(event.after, strategy.target(event.before));
                total +=
                    (event.after - event.before) * (-process.discount_rate() * event.time).exp();
            }
            capital = event.after;
        }
        assert_eq!(strategy.transfer(capital), 0.0);
        total
    };
    let totals: Vec<f64> = (0..PATHS).into_par_iter().map(paid).collect();
    let mean = totals.iter().sum::<f64>() / PATHS as f64;
    let error =
        totals.iter().map(|total| (total - mean).powi(2)).sum::<f64>().sqrt() / PATHS as f64;
    assert_eq!(case.capital[4], 30.0);
    assert!((mean - case.cost[4]).abs() < 4.0 * error, "{mean} ± {error}, not {}", case.cost[4]);
}

/// The solver's last bits differ between processors.
#[test]
fn a_seed_gives_the_same_numbers_whatever_the_last_bits_of_the_edges() {
    let case = case("bands-two");
    let (process, strategy) = (case.process(), case.strategy());
    let costs = |factor: f64| {
        let band = |band: &Band| Band::new(factor * band.from(), factor * band.to()).unwrap();
        let bands = Vec::from_iter(strategy.bands().iter().map(band));
        let capitals = [bands[0].from(), bands[0].to(), 44.0, 3.0 * bands[0].to()];
        let strategy = Strategy::new(factor * strategy.threshold(), bands).unwrap();
        let options = Options::default().with_paths(20_000).unwrap();
        let simulation = simulate(&process, &strategy, &capitals, &options).unwrap();
        Vec::from_iter(simulation.estimates().iter().map(|estimate| estimate.cost()))
    };
    approx::assert_relative_eq!(costs(1.0)[..], costs(1.0 + 1e-14)[..], max_relative = 1e-10);
}

/// Far above the threshold only two quick losses bring a payment, so a sample that is short of them
/// also understates its variance.
#[test]
fn skewed_payments_do_not_fatten_the_lower_tail_of_z() {
    let process = regression("skewed-payments").scenario.process().unwrap();
    let solution = cashfloor_ide_solver::solve(&process, &Default::default()).unwrap();
    let capital = 3.0 * solution.strategy().threshold();
    let score = |seed| {
        let options = Options::default().with_paths(12_000).unwrap().with_seed(seed);
        let estimate =
            simulate(&process, solution.strategy(), &[capital], &options).unwrap().estimates()[0];
        estimate
            .reliable()
            .then(|| (estimate.cost() - solution.cost(capital)) / estimate.standard_error())
    };
    let seeds = size(200, 2000);
    let scores: Vec<f64> = (0..seeds as u64).into_par_iter().filter_map(score).collect();
    let low = scores.iter().filter(|&&z| z < -2.576).count();
    // A normal z is that low once in 200 times; with the sample's own variance, this one is once in 50.
    // Only the full size tells those apart; the quick one catches a tail that is fatter still.
    assert!(
        scores.len() > seeds / 2 && low <= scores.len() / size(30, 100),
        "{low} of {}",
        scores.len()
    );
}
