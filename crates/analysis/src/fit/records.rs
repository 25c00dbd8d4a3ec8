//! Loss records, and how well a law describes them.

use cashfloor_model::Law;
use cashfloor_table::Rows;
use rayon::prelude::*;

use super::likelihood::maximise;
use super::losses::Losses;
use super::{BadPeriod, Family, Fit};
use crate::Error;

/// The share of capital lost in each of many periods.
#[derive(Debug, Clone)]
pub struct LossRecords {
    pub(super) records: u64,
    /// The weight of all rows, with or without a loss.
    pub(super) exposure: f64,
    /// Those that the laws are fitted to.
    pub(super) losses: Losses,
    pub(super) sample: Sample,
    /// One for each cluster, if they are periods that rows share.
    pub(super) periods: Vec<Period>,
    pub(super) bad_periods: Option<Vec<BadPeriod>>,
    pub(super) capped: Rows,
    pub(super) unexposed: Rows,
    pub(super) undated: Rows,
}

/// The records in clusters that are independent of one another: shared periods, or else single rows.
/// Records that will not be resampled and have no periods are one cluster.
#[derive(Debug, Clone, Default)]
pub(super) struct Sample {
    /// The weight of each cluster's rows, with or without a loss.
    pub(super) exposures: Vec<f64>,
    /// Rising in the share, with a mean weight of 1.
    pub(super) events: Vec<Event>,
}

/// A time that rows share.
#[derive(Debug, Clone)]
pub(super) struct Period {
    pub(super) name: String,
    pub(super) records: u64,
}

/// One loss.
#[derive(Debug, Clone, Copy)]
pub(super) struct Event {
    pub(super) share: f64,
    pub(super) weight: f64,
    pub(super) cluster: usize,
}

impl LossRecords {
    /// The most losses that are held.
    pub const MAX_EVENTS: u64 = 10_000_000;

    /// The number of periods, with or without a loss.
    pub fn records(&self) -> u64 {
        self.records
    }

    /// The number of losses.
    pub fn events(&self) -> u64 {
        self.sample.events.len() as u64
    }

    /// The number of total losses.
    pub fn total_losses(&self) -> u64 {
        self.sample.events.iter().rev().take_while(|event| event.share == 1.0).count() as u64
    }

    /// The number of periods that rows share, if they were read with any.
    #[doc(hidden)]
    pub fn shared_periods(&self) -> Option<u64> {
        (!self.periods.is_empty()).then_some(self.periods.len() as u64)
    }

    /// The mean share that a loss takes.
    pub fn mean_loss(&self) -> f64 {
        self.losses.mean_excess(0.0)
    }

    /// Kish's effective sample size: as many losses of equal weight would tell as much.
    pub(super) fn effective_events(&self) -> f64 {
        let squares: f64 = self.fitted_losses().map(|event| event.weight.powi(2)).sum();
        self.losses.count().powi(2) / squares
    }

    /// The losses outside the bad periods, or all if there are none. A scenario needs a law even at a
    /// rate of 0.
    pub(super) fn fitted_losses(&self) -> impl Iterator<Item = &Event> {
        let instead = if self.has_own_losses() { &[][..] } else { &self.sample.events };
        self.own_losses().chain(instead)
    }

    fn has_own_losses(&self) -> bool {
        self.own_losses().next().is_some()
    }

    /// The losses outside the bad periods, rising.
    pub(super) fn own_losses(&self) -> impl Iterator<Item = &Event> {
        let bad = self.bad_periods().unwrap_or_default();
        self.sample.events.iter().filter(|loss| bad.iter().all(|bad| bad.cluster != loss.cluster))
    }

    /// The rows whose share was above 1.
    pub fn capped(&self) -> &Rows {
        &self.capped
    }

    /// The rows that were left out because their weight, or the value that could be lost, was 0.
    pub fn unexposed(&self) -> &Rows {
        &self.unexposed
    }

    /// The rows that were left out because their period is not known.
    #[doc(hidden)]
    pub fn undated(&self) -> &Rows {
        &self.undated
    }

    /// Losses a year, if each record covers `years_per_row`.
    pub fn loss_rate(&self, years_per_row: f64) -> Result<f64, Error> {
        if !(years_per_row > 0.0 && years_per_row.is_finite()) {
            return Err(Error::invalid("years per row", years_per_row, "above 0"));
        }
        let count = if self.has_own_losses() { self.losses.count() } else { 0.0 };
        Ok(count / (self.exposure * years_per_row))
    }

    /// The records' c.d.f. of the remaining share: `(share, probability)` at each step, rising.
    pub fn steps(&self) -> impl Iterator<Item = (f64, f64)> {
        let count = self.losses.count();
        self.losses.remaining().scan(0.0, move |below, (share, weight)| {
            *below += weight;
            Some((share, *below / count))
        })
    }

    /// The law of one family that fits best.
    pub fn fit(&self, family: Family) -> Result<Fit, Error> {
        let best = (family != Family::Empirical).then(|| maximise(family, &self.losses));
        let best = best.transpose().map_err(|reason| Error::Unfitted { family, reason })?;
        Ok(Fit {
            family,
            log_likelihood: best.as_ref().map(|best| best.log_likelihood),
            aic: best.as_ref().map(|best| 2.0 * (best.parameters - best.log_likelihood)),
            ks: best.as_ref().map_or(0.0, |best| self.distance(&best.law)),
            at_bound: best.as_ref().is_some_and(|best| best.at_bound),
            remaining: best.map_or_else(|| self.losses.law(), |best| Ok(best.law))?,
        })
    }

    /// All parametric families, best first by AIC; then the errors of those that could not be fitted.
    pub fn rank(&self) -> Vec<Result<Fit, Error>> {
        let mut fits: Vec<_> =
            Family::PARAMETRIC.par_iter().map(|&family| self.fit(family)).collect();
        let aic = |fit: &Result<Fit, Error>| {
            fit.as_ref().ok().and_then(|fit| fit.aic).unwrap_or(f64::INFINITY)
        };
        fits.sort_by(|a, b| aic(a).total_cmp(&aic(b)));
        fits
    }

    /// The Kolmogorov-Smirnov distance to a law whose only atom is at 0.
    fn distance(&self, law: &Law) -> f64 {
        let (mut distance, mut before) =
            (law.cdf(0.0) - self.losses.total / self.losses.count(), 0.0);
        for (share, after) in self.steps() {
            let fitted = law.cdf(share);
            let from_below = if share == 0.0 { 0.0 } else { fitted - before };
            (distance, before) = (distance.max(from_below).max(after - fitted), after);
        }
        distance
    }
}
