//! The law that is written has the records' cost. All data are synthetic.

use cashfloor_analysis::internal::Appraisal;
use cashfloor_analysis::{Family, Fit, LossRecords};
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Law, Scenario, limits};
use rand::{RngExt, SeedableRng};
use rand_distr::{Beta, Distribution, LogNormal};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

fn draw(seed: u64, count: usize, lost: impl Fn(&mut Random) -> f64) -> LossRecords {
    let mut random = Random::seed_from_u64(seed);
    LossRecords::from_shares((0..count).map(|_| lost(&mut random))).unwrap()
}

fn ranking(records: &LossRecords) -> Vec<Fit> {
    records.rank().into_iter().flatten().collect()
}

fn chosen(records: &LossRecords) -> Option<Fit> {
    let fits = ranking(records);
    let appraisal = Appraisal::new(records, &fits, &Scenario::default(), 1.0).unwrap();
    appraisal.choice.map(|place| fits[place].clone())
}

/// The threshold, and the cost at the poverty line.
fn solved(loss_rate: f64, law: Law) -> [f64; 2] {
    let process = Scenario::default().with_losses(loss_rate, law).unwrap().process().unwrap();
    let solution = solve(&process, &Options::default().with_tolerance(1e-4).unwrap()).unwrap();
    [solution.strategy().threshold(), solution.cost(20.0)]
}

fn mbbefd(b: f64, g: f64) -> impl Fn(&mut Random) -> f64 {
    move |random| match random.random::<f64>() {
        u if u <= 1.0 / g => 1.0,
        u => 1.0 - (((1.0 - b) / u - 1.0 + g * b) / (g - 1.0)).log(b),
    }
}

#[test]
fn samples_from_a_family_get_a_family() {
    let families: [&dyn Fn(&mut Random) -> f64; 7] = [
        &|r| 1.0 - r.random::<f64>().powf(1.0 / 3.4),
        &|r| Beta::new(0.73, 2.6).unwrap().sample(r),
        &|r| Beta::new(0.3, 8.0).unwrap().sample(r),
        &|r| 1.0 - (1.0 - r.random::<f64>().powf(1.0 / 4.0)).powf(1.0 / 3.0),
        &mbbefd(9.0, 7.7),
        &mbbefd(0.04, 44.0),
        &mbbefd(1.1, 150.0),
    ];
    for (index, lost) in families.into_iter().enumerate() {
        let kept = (0..20).filter(|&seed| chosen(&draw(seed, 500, lost)).is_some()).count();
        assert!(kept >= 18, "family {index}: {kept} of 20");
    }
}

#[test]
fn a_best_fit_that_misses_the_large_losses_is_not_written() {
    // Like commercial claims: a crowd of tiny losses, and a few that are large.
    let tiny = LogNormal::<f64>::new(-7.0, 1.5).unwrap();
    let lost =
        |r: &mut Random| if r.random_bool(0.1) { r.random() } else { tiny.sample(r).min(1.0) };
    for seed in 0..5 {
        let records = draw(seed, 500, lost);
        let recorded = solved(1.0, records.fit(Family::Empirical).unwrap().remaining)[1];
        let gap = |fit: Fit| (solved(1.0, fit.remaining)[1] / recorded - 1.0).abs();
        assert!(gap(ranking(&records).remove(0)) > 0.3);
        assert!(chosen(&records).map_or(0.0, gap) < 0.1);
    }
}

#[test]
fn a_share_within_rounding_of_one_is_total() {
    let single = [1_f32.next_down(), 1_f32.next_up()].map(f64::from);
    let shares = [(0.7 + 0.1) / 0.8, (0.1 + 0.2) / 0.3, single[0], single[1], 0.9999];
    let records = LossRecords::from_shares(shares).unwrap();
    assert_eq!((records.total_losses(), records.capped().count()), (4, 0));
    assert!(LossRecords::from_shares([1.0001]).is_err());
}

#[test]
fn more_values_than_a_scenario_takes_are_pooled() {
    let count = limits::ATOMS + 1;
    let records = LossRecords::from_shares((0..count).map(|i| (i as f64 + 0.5) / count as f64));
    let law = records.unwrap().fit(Family::Empirical).unwrap().remaining;
    let mean: f64 = law.atoms().iter().map(|(left, chance)| left * chance).sum();
    assert!((mean - 0.5).abs() < 1e-9 && (law.cdf(0.3) - 0.3).abs() < 1e-3);
}

#[test]
fn a_likelihood_without_a_peak_is_marked() {
    // MBBEFD has a mass of 1/g at total loss, so these records drive g up without end.
    let light = draw(1, 500, |r| Beta::new(4.0, 8.0).unwrap().sample(r) / 10.0);
    assert!(light.fit(Family::Mbbefd).unwrap().at_bound);
    assert!(!draw(1, 500, mbbefd(9.0, 7.7)).fit(Family::Mbbefd).unwrap().at_bound);
}
