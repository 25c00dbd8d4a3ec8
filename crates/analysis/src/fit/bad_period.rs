//! A period so bad that it becomes a shared event.

use cashfloor_model::SharedEvent;

use super::losses::{COARSE, Losses};
use crate::Error;

/// A period that was split off from the records.
#[derive(Debug, Clone)]
pub struct BadPeriod {
    /// Its labels, joined by spaces.
    pub name: String,
    /// Its rows, with or without a loss.
    pub records: u64,
    /// How often it comes, in events a year.
    pub rate: f64,
    /// Its place among the clusters.
    pub(super) cluster: usize,
    /// With the rows that lost nothing.
    pub(super) losses: Losses,
}

impl BadPeriod {
    /// The mean share that its rows lost.
    pub fn mean_loss(&self) -> f64 {
        self.losses.mean_excess(0.0)
    }

    /// The event whose law is the period's own records.
    pub fn event(&self) -> Result<SharedEvent, Error> {
        Ok(SharedEvent::new(&self.name, self.rate, self.losses.law()?)?)
    }

    /// The same at `factor` times the rate, pooled for solves to three digits.
    pub fn rough_event(&self, factor: f64) -> Result<SharedEvent, Error> {
        Ok(SharedEvent::new(&self.name, factor * self.rate, self.losses.pooled(COARSE).law()?)?)
    }
}
