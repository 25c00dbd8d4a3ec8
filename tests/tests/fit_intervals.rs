//! The intervals of `fit` on synthetic records, whose true law is known.

use cashfloor_analysis::Family;
use cashfloor_analysis::internal::{Bootstrap, RecordLayout};
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Law, Scenario};
use cashfloor_tests::size;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// Checks that the intervals from `rows`, which are `(period, share)`, hold the truth 90% of the time,
/// to within 3.3 standard errors: 85% to 95% at full size.
fn assert_covers(layout: RecordLayout, rows: impl Fn(&mut Random) -> Vec<(u64, f64)>) {
    let samples = size(40, 400);
    let process =
        Scenario::default().with_losses(1.0, Law::beta(2.0, 1.0).unwrap()).unwrap().process();
    let solution = solve(&process.unwrap(), &Options::default()).unwrap();
    let truth = [solution.strategy().threshold(), solution.cost(20.0)];
    let (base, mut covered) = (&Scenario::default(), [0.0_f64; 2]);
    for seed in 0..samples {
        let records = &layout.collect(rows(&mut Random::seed_from_u64(seed))).unwrap();
        let bootstrap =
            Bootstrap { records, family: Family::BetaAlpha, base, years_per_row: Some(0.5), seed };
        let outcomes = bootstrap.outcomes(0..39).unwrap();
        let threshold = bootstrap.interval(outcomes.iter().map(|outcome| outcome.threshold));
        let cost = bootstrap.interval(outcomes.iter().map(|outcome| outcome.cost));
        for (i, (low, high)) in [threshold, cost].into_iter().enumerate() {
            covered[i] += f64::from((low..=high).contains(&truth[i])) / samples as f64;
        }
    }
    let room = 1.0 / (samples as f64).sqrt();
    assert!(covered.iter().all(|share| (share - 0.9).abs() <= room), "{covered:?}");
}

/// A loss that leaves Beta(2, 1), with the given chance.
fn row(random: &mut Random, chance: f64) -> f64 {
    if random.random_bool(chance) { 1.0 - random.random::<f64>().sqrt() } else { 0.0 }
}

#[test]
fn intervals_by_rows_cover_the_truth() {
    let layout = RecordLayout { resampled: true, ..RecordLayout::default() };
    assert_covers(layout, |random| (0..400).map(|_| (0, row(random, 0.5))).collect());
}

#[test]
fn intervals_by_periods_cover_the_truth() {
    let layout = RecordLayout { period_columns: 1, ..RecordLayout::default() };
    // Each period has its own chance of a loss, which is a half on average.
    assert_covers(layout, |random| {
        let chances: Vec<f64> = (0..12).map(|_| random.random_range(0.1..0.9)).collect();
        (0..1200).map(|i| (i as u64 % 12, row(random, chances[i % 12]))).collect()
    });
}
