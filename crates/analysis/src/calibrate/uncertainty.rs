//! The laws that are plausible, given a fit: a normal law of its numbers, with the sandwich covariance
//! (White, *Econometrica* 50, 1982). That holds under survey weights, and if the model is not exact.

use nalgebra::{DMatrix, DVector};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use statrs::distribution::{ChiSquared, ContinuousCDF, Normal, StudentsT};

use super::search::{Fitted, Sample};
use crate::Error;

/// The chance that a test here finds what is not there.
const FALSE_ALARM: f64 = 0.01;
/// The curvature of the likelihood is taken over this many standard errors, which is the stretch that
/// matters, and passes over its small kinks.
const PROBE: f64 = 0.5;
/// The chain's own error in the gains, as a standard deviation. Empirical: on synthetic panels of 2,000
/// households with no noise they come out 2 to 6% low, and with noise about half as far off.
const CHAIN_ERROR: f64 = 0.03;
/// Waves may differ by this many times the variance of chance. They see different capital, so in a large
/// panel they would otherwise differ by the mere corners of the table.
const TOLERATED: f64 = 2.0;
/// A wave is compared with the others only if it has this share of their mean information.
const LEAST_SHARE: f64 = 0.1;

pub(super) struct Uncertainty {
    /// The Cholesky factor of the covariance of the law's numbers.
    factor: DMatrix<f64>,
    /// How many times their variance is what independent households would give under an exact model.
    design_effect: f64,
    pub(super) waves_differ: bool,
}

impl Uncertainty {
    pub(super) fn new(sample: &Sample<'_>, fit: &Fitted) -> Result<Self, Error> {
        let silent = || Error::Uncalibrated("the readings say too little about it");
        let (scaling, count) = (fit.scaling().ok_or_else(silent)?, fit.law.count());
        let mut curvature = DMatrix::zeros(scaling.nrows(), scaling.ncols());
        for (direction, mut column) in scaling.column_iter().zip(curvature.column_iter_mut()) {
            let probed = sample.evaluate(&fit.law, &fit.parameters + PROBE * direction)?;
            column.copy_from(
                &(scaling.tr_mul(&(&fit.scores.gradient - probed.scores.gradient)) / PROBE),
            );
        }
        // It is about the identity in these units. A flatter direction than this is a kink's doing.
        let mut curvature = (0.5 * (&curvature + curvature.transpose())).symmetric_eigen();
        curvature.eigenvalues.apply(|value| *value = 1.0 / value.max(0.1));
        let bread =
            (&scaling * curvature.recompose() * scaling.transpose()).rows(0, count).into_owned();

        let (mut meat, between) = (fit.scores.spread.clone(), between_waves(fit));
        if let Some(between) = &between {
            let mut own = meat.view_mut((0, 0), (count, count));
            own += between;
        }
        let covariance = &bread * meat * bread.transpose();
        let exact = bread.columns(0, count).into_owned().try_inverse().ok_or_else(silent)?;
        Ok(Self {
            design_effect: ((exact * &covariance).trace() / count as f64).max(1.0),
            factor: covariance.cholesky().ok_or_else(silent)?.l(),
            waves_differ: between.is_some(),
        })
    }

    /// Plausible numbers for the law of `fit`, in pairs that lie opposite one another.
    pub(super) fn draws(&self, fit: &Fitted, pairs: usize, seed: u64) -> Vec<Vec<f64>> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let pair = |_| {
            let step = &self.factor
                * DVector::<f64>::from_fn(fit.law.count(), |_, _| random.sample(StandardNormal));
            let error = CHAIN_ERROR * random.sample::<f64, _>(StandardNormal);
            [-1.0, 1.0].map(|sign: f64| {
                fit.law.moved(fit.numbers(), (sign * &step).as_slice(), 1.0 + sign * error)
            })
        };
        (0..pairs).flat_map(pair).collect()
    }

    /// Whether the likelihood ratio rejects a `simpler` law in favour of this `fit`, once it is divided by
    /// the design effect (Rao and Scott, *Annals of Statistics* 12, 1984).
    pub(super) fn rejects(&self, simpler: &Fitted, fit: &Fitted) -> bool {
        let gain = fit.scores.log_likelihood - simpler.scores.log_likelihood;
        is_beyond_chance(2.0 * gain / self.design_effect, fit.law.count() - simpler.law.count())
    }
}

fn is_beyond_chance(statistic: f64, degrees: usize) -> bool {
    ChiSquared::new(degrees as f64).is_ok_and(|law| law.sf(statistic.max(0.0)) < FALSE_ALARM)
}

/// The spread of the score that is due to good and bad periods which households share, if the waves
/// disagree by more than chance. It is widened to Student's t, since waves are few.
fn between_waves(fit: &Fitted) -> Option<DMatrix<f64>> {
    let (waves, count) = (&fit.scores.by_wave, fit.law.count());
    let mean = waves.iter().map(|wave| wave.1.trace()).sum::<f64>() / waves.len() as f64;
    let waves = Vec::from_iter(waves.iter().filter(|wave| wave.1.trace() > LEAST_SHARE * mean));
    let degrees = waves.len().checked_sub(1)?;
    let surprise = |(sum, spread): &&(DVector<f64>, DMatrix<f64>)| {
        Some(spread.clone().cholesky()?.solve(sum).dot(sum))
    };
    is_beyond_chance(waves.iter().filter_map(surprise).sum::<f64>() / TOLERATED, count * degrees)
        .then_some(())?;
    let student = StudentsT::new(0.0, 1.0, degrees as f64).ok()?.inverse_cdf(0.95);
    let widening = (student / Normal::standard().inverse_cdf(0.95)).powi(2) * waves.len() as f64
        / degrees as f64;
    Some(widening * waves.iter().map(|(sum, _)| sum * sum.transpose()).sum::<DMatrix<f64>>())
}

/// The middle 90% of `values`, widened to hold the `estimate`.
pub(super) fn interval(estimate: f64, values: impl Iterator<Item = f64>) -> (f64, f64) {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    let outside = values.len() / 20;
    let inner = values[outside..values.len() - outside].iter();
    inner.fold((estimate, estimate), |(low, high), &value| (low.min(value), high.max(value)))
}
