//! The sampling error of the threshold and the cost, by resampling rows or whole periods.

use std::ops::Range;

use cashfloor_model::Scenario;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal};

use super::appraisal::Outcome;
use super::likelihood::maximise;
use super::losses::{COARSE, Losses};
use super::{Family, LossRecords};
use crate::Error;

/// The chance that is left on each side of an interval.
const TAIL: f64 = 0.05;

/// Repeats the fit of one family, and the solve, on records drawn with replacement.
#[derive(Debug, Clone, Copy)]
pub struct Bootstrap<'a> {
    /// Records that were read for resampling.
    pub records: &'a LossRecords,
    /// The family to fit.
    pub family: Family,
    /// The scenario that each law goes into.
    pub base: &'a Scenario,
    /// The time that a row covers. Without it the loss rate is the scenario's, and has no error.
    pub years_per_row: Option<f64>,
    /// The seed of the draws.
    pub seed: u64,
}

impl Bootstrap<'_> {
    /// The outcomes of the resamples with these numbers. Each has its own random stream, so neither
    /// threads nor batches change it.
    pub fn outcomes(&self, numbers: Range<u64>) -> Result<Vec<Outcome>, Error> {
        let first = Xoshiro256PlusPlus::seed_from_u64(self.seed).random::<u64>();
        let outcome = |number| {
            self.resample(&mut Xoshiro256PlusPlus::seed_from_u64(first.wrapping_add(number)))
        };
        // Gathered in order first, so that the same error is reported on any number of threads.
        numbers.into_par_iter().map(outcome).collect::<Vec<_>>().into_iter().collect()
    }

    /// The 90% interval from some resamples' `values`.
    ///
    /// Resamples of n clusters have only (n − 1)/n of the variance of new samples, so the percentiles
    /// are moved out to where a normal statistic would make up for it.
    pub fn interval(&self, values: impl Iterator<Item = f64>) -> (f64, f64) {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        let clusters = self.records.sample.exposures.len() as f64;
        let normal = Normal::standard();
        let tail = normal.cdf((clusters / (clusters - 1.0)).sqrt() * normal.inverse_cdf(TAIL));
        (quantile(&values, tail), quantile(&values, 1.0 - tail))
    }

    fn resample(&self, random: &mut Xoshiro256PlusPlus) -> Result<Outcome, Error> {
        let (losses, loss_rate) = loop {
            let (losses, exposure) = self.draw(random);
            match (self.years_per_row, losses.count()) {
                // This says nothing of the law. Most draws hold any given loss, so the loop ends.
                (None, 0.0) => {}
                (None, _) => break (losses, self.base.loss_rate()),
                (Some(_), 0.0) => {
                    let threshold = self.base.household().poverty_line();
                    return Ok(Outcome { threshold, cost: 0.0, converged: true });
                }
                (Some(years), count) => break (losses, count / (exposure * years)),
            }
        };
        // Where the family cannot be fitted, `fit` too would turn to the empirical law.
        let law = maximise(self.family, &losses).map_or_else(|_| losses.law(), |best| Ok(best.law));
        Outcome::of(&self.base.clone().with_losses(loss_rate, law?)?)
    }

    /// The losses and the exposure of as many clusters as the records have.
    fn draw(&self, random: &mut Xoshiro256PlusPlus) -> (Losses, f64) {
        let sample = &self.records.sample;
        let clusters = sample.exposures.len();
        let (mut copies, mut exposure) = (vec![0.0; clusters], 0.0);
        for _ in 0..clusters {
            let cluster = random.random_range(0..clusters);
            copies[cluster] += 1.0;
            exposure += sample.exposures[cluster];
        }
        let drawn =
            sample.events.iter().map(|loss| (loss.share, loss.weight * copies[loss.cluster]));
        (Losses::new(drawn).pooled(COARSE), exposure)
    }
}

/// On average a share k/(n + 1) of a law lies below the k-th of n draws.
fn quantile(rising: &[f64], probability: f64) -> f64 {
    let count = rising.len() as f64;
    let place = (probability * (count + 1.0)).clamp(1.0, count) - 1.0;
    let (below, above) = (rising[place.floor() as usize], rising[place.ceil() as usize]);
    below + place.fract() * (above - below)
}
