//! Fitting recovers the laws that seeded samples were drawn from.

use cashfloor_analysis::{Family, LossRecords};
use rand::{RngExt, SeedableRng};
use rand_distr::Distribution;
use rand_xoshiro::Xoshiro256PlusPlus;

const DRAWS: usize = 40_000;

/// Records in which a loss leaves `left(random)`, or with the chance `ruin` nothing.
fn sample(ruin: f64, left: impl Fn(&mut Xoshiro256PlusPlus) -> f64) -> LossRecords {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    let shares =
        (0..DRAWS).map(|_| if random.random_bool(ruin) { 1.0 } else { 1.0 - left(&mut random) });
    LossRecords::from_shares(shares.chain([0.0; 10_000])).unwrap()
}

/// Checks the fitted law's parameters, as its scenario text gives them, to within `room`.
fn assert_recovers(records: &LossRecords, family: Family, truth: &[(&str, f64)], room: f64) {
    let fit = records.fit(family).unwrap();
    let text = fit.remaining.to_string();
    for (key, expected) in truth {
        let after = text.split(&format!(" {key} = ")).nth(1).unwrap();
        let value: f64 = after.split([',', ' ']).next().unwrap().parse().unwrap();
        assert!((value / expected - 1.0).abs() < room, "{text}");
    }
    assert!(fit.ks < 1.63 / (DRAWS as f64).sqrt(), "{fit:?}");
    // A larger family may win by chance, but not by much.
    assert!(fit.aic.unwrap() < records.rank()[0].as_ref().unwrap().aic.unwrap() + 6.0);
}

#[test]
fn beta_with_one_shape() {
    assert_recovers(
        &sample(0.0, |r| r.random::<f64>().powf(1.0 / 3.4)),
        Family::BetaAlpha,
        &[("alpha", 3.4)],
        0.02,
    );
}

#[test]
fn beta_with_total_losses() {
    for (alpha, beta) in [(2.6, 0.73), (0.4, 5.0), (200.0, 80.0)] {
        let records = sample(0.05, |r| rand_distr::Beta::new(alpha, beta).unwrap().sample(r));
        assert_recovers(
            &records,
            Family::Beta,
            &[("weight", 0.95), ("alpha", alpha), ("beta", beta)],
            0.03,
        );
        assert_eq!((records.records(), records.events()), (50_000, 40_000));
        assert_eq!(records.loss_rate(0.5).unwrap(), 1.6);
    }
}

#[test]
fn kumaraswamy() {
    for (p, q) in [(3.0, 4.0), (0.5, 0.6), (60.0, 2.0)] {
        let records = sample(0.02, |r| (1.0 - r.random::<f64>().powf(1.0 / q)).powf(1.0 / p));
        assert_recovers(&records, Family::Kumaraswamy, &[("p", p), ("q", q)], 0.04);
    }
}

#[test]
fn mbbefd() {
    for (b, g) in [(9.0_f64, 7.7), (0.04, 44.0), (1.1, 150.0)] {
        let left = |u: f64| {
            if u <= 1.0 / g { 0.0 } else { (((1.0 - b) / u - 1.0 + g * b) / (g - 1.0)).log(b) }
        };
        assert_recovers(
            &sample(0.0, |r| left(r.random())),
            Family::Mbbefd,
            &[("b", b), ("g", g)],
            0.25,
        );
    }
}

#[test]
fn a_tiny_sample_has_the_textbook_likelihood_and_distance() {
    let records = LossRecords::from_shares([1.0, 1.0 - (-1_f64).exp(), 0.0]).unwrap();
    let fit = records.fit(Family::BetaAlpha).unwrap();
    // Half the mass at 0, half uniform; the records' c.d.f. reaches 1 at 1/e.
    assert!((fit.aic.unwrap() - (4.0 + 4.0 * 2_f64.ln())).abs() < 1e-12);
    assert!((fit.ks - 0.5 * (1.0 - (-1_f64).exp())).abs() < 1e-12);
    assert!(records.fit(Family::Beta).is_err());
    assert_eq!(records.fit(Family::Empirical).unwrap().remaining.cdf(0.3), 0.5);
}
