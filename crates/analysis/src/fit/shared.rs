//! Splits the records into shared events and households' own losses.
//!
//! Every rate is a weight of rows over all the rows' years, and an event's law includes the rows that
//! lost nothing. So the streams merge into exactly the stream of the unsplit records.

use cashfloor_model::{Law, Scenario, SharedEvent, limits};

use super::losses::Losses;
use super::{BadPeriod, LossRecords};
use crate::Error;

/// `base` with other losses, both its own and shared.
pub fn with_all_losses(
    base: &Scenario,
    loss_rate: f64,
    remaining: Law,
    events: Vec<SharedEvent>,
) -> Result<Scenario, cashfloor_model::Error> {
    // A rate of 0 is allowed only beside events, so another stands in until they are set.
    base.clone()
        .with_losses(1.0, remaining.clone())?
        .with_shared_events(events)?
        .with_losses(loss_rate, remaining)
}

impl LossRecords {
    /// Splits off each period whose mean share lost is above `limit`. The fits, the loss rate and
    /// the mean loss then describe the other periods' losses. If there are none, the rate is 0, and
    /// the fits still describe all.
    #[doc(hidden)]
    pub fn split(mut self, limit: f64, years_per_row: f64) -> Result<Self, Error> {
        let exposures = &self.sample.exposures;
        let mut lost = vec![0.0; exposures.len()];
        self.sample.events.iter().for_each(|loss| lost[loss.cluster] += loss.weight * loss.share);
        let is_bad = |cluster: usize| lost[cluster] > limit * exposures[cluster];
        let bad: Vec<usize> = (0..self.periods.len()).filter(|&cluster| is_bad(cluster)).collect();
        if bad.len() > limits::SHARED_EVENTS {
            return Err(Error::TooManyBadPeriods {
                count: bad.len(),
                limit: limits::SHARED_EVENTS,
            });
        }
        let periods = bad.into_iter().map(|cluster| self.bad_period(cluster, years_per_row));
        self.bad_periods = Some(periods.collect());
        self.losses = Losses::new(self.fitted_losses().map(|loss| (loss.share, loss.weight)));
        Ok(self)
    }

    /// The periods that were split off, in the order of the table; `None` if none was looked for.
    #[doc(hidden)]
    pub fn bad_periods(&self) -> Option<&[BadPeriod]> {
        self.bad_periods.as_deref()
    }

    fn bad_period(&self, cluster: usize, years_per_row: f64) -> BadPeriod {
        let (period, exposure) = (&self.periods[cluster], self.sample.exposures[cluster]);
        let within = self.sample.events.iter().filter(|loss| loss.cluster == cluster);
        let losses: Vec<_> = within.map(|loss| (loss.share, loss.weight)).collect();
        // The counts say whether any row was spared; the weights' difference may be only rounding.
        let spared = (period.records > losses.len() as u64)
            .then(|| (0.0, exposure - losses.iter().map(|loss| loss.1).sum::<f64>()));
        BadPeriod {
            name: period.name.clone(),
            records: period.records,
            rate: exposure / (self.exposure * years_per_row),
            cluster,
            losses: Losses::new(spared.into_iter().chain(losses)),
        }
    }
}
