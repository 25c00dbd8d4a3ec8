//! The sampling error of the threshold and the cost, by resampling rows or whole periods.

use std::ops::Range;

use cashfloor_model::{Scenario, SharedEvent};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal};

use super::appraisal::Implication;
use super::likelihood::maximise;
use super::losses::{COARSE, Losses};
use super::records::Event;
use super::shared::with_all_losses;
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
    pub fn outcomes(&self, numbers: Range<u64>) -> Result<Vec<Implication>, Error> {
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

    fn resample(&self, random: &mut Xoshiro256PlusPlus) -> Result<Implication, Error> {
        let (copies, exposure, losses) = loop {
            let (copies, exposure) = self.draw(random);
            let drawn = |loss: &Event| (loss.share, loss.weight * copies[loss.cluster]);
            let losses = Losses::new(self.records.own_losses().map(drawn)).pooled(COARSE);
            // Without a rate, a draw with no loss says nothing. Most draws hold any given loss, so
            // the loop ends.
            if self.years_per_row.is_some() || losses.count() > 0.0 {
                break (copies, exposure, losses);
            }
        };
        let events = self.shared_events(&copies, exposure)?;
        let law = if losses.count() > 0.0 {
            // Where the family cannot be fitted, `fit` too would turn to the empirical law.
            maximise(self.family, &losses).map_or_else(|_| losses.law(), |best| Ok(best.law))?
        } else if events.iter().any(|event| event.rate() > 0.0) {
            // At a rate of 0, any law will do.
            self.base.remaining().clone()
        } else {
            let threshold = self.base.household().poverty_line();
            return Ok(Implication { threshold, cost: 0.0, converged: true });
        };
        let rate = |years| losses.count() / (exposure * years);
        let loss_rate = self.years_per_row.map_or(self.base.loss_rate(), rate);
        Implication::of(&with_all_losses(self.base, loss_rate, law, events)?)
    }

    /// Each bad period, as frequent as it is in a draw; without a split, the scenario's events.
    fn shared_events(&self, copies: &[f64], exposure: f64) -> Result<Vec<SharedEvent>, Error> {
        let Some(periods) = self.records.bad_periods() else {
            return Ok(self.base.shared_events().to_vec());
        };
        let drawn = periods.iter().filter(|period| copies[period.cluster] > 0.0);
        let factor = self.records.exposure / exposure;
        drawn.map(|period| period.rough_event(copies[period.cluster] * factor)).collect()
    }

    /// Draws as many clusters as the records have, with replacement. Gives how often each was drawn,
    /// and their exposure in all.
    fn draw(&self, random: &mut Xoshiro256PlusPlus) -> (Vec<f64>, f64) {
        let exposures = &self.records.sample.exposures;
        let (mut copies, mut exposure) = (vec![0.0; exposures.len()], 0.0);
        for _ in exposures {
            let cluster = random.random_range(0..exposures.len());
            copies[cluster] += 1.0;
            exposure += exposures[cluster];
        }
        (copies, exposure)
    }
}

/// On average a share k/(n + 1) of a law lies below the k-th of n draws.
fn quantile(rising: &[f64], probability: f64) -> f64 {
    let count = rising.len() as f64;
    let place = (probability * (count + 1.0)).clamp(1.0, count) - 1.0;
    let (below, above) = (rising[place.floor() as usize], rising[place.ceil() as usize]);
    below + place.fract() * (above - below)
}
