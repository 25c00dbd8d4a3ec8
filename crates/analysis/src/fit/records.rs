//! Loss records, and how well a law describes them.

use cashfloor_model::Law;
use cashfloor_table::{Rows, Summary, Table};
use rayon::prelude::*;

use super::likelihood::{Losses, maximise};
use super::{Family, Fit};
use crate::Error;

/// The share of capital lost in each of many periods.
#[derive(Debug, Clone)]
pub struct LossRecords {
    records: u64,
    losses: Losses,
    capped: Rows,
    unexposed: Rows,
}

impl LossRecords {
    /// The most losses that are held.
    pub const MAX_EVENTS: u64 = 10_000_000;

    /// Records from shares in [0, 1]. A zero is a period without a loss.
    pub fn from_shares(shares: impl IntoIterator<Item = f64>) -> Result<Self, Error> {
        let mut collector = Collector::default();
        shares.into_iter().zip(1..).try_for_each(|(share, row)| collector.add(row, share, 1.0))?;
        collector.finish(false)
    }

    /// Reads a table that was opened for a loss column and, optionally, a column of values to divide
    /// it by. A share above 1 is refused, or with `cap` counted as a total loss.
    pub fn read(table: &Table, cap: bool) -> Result<(Self, Summary), Error> {
        let mut collector = Collector::default();
        let summary = table.read(|row| match row.values() {
            Some(&[share]) => collector.add(row.number(), share, 1.0),
            Some(&[loss, value, ..]) => collector.add(row.number(), loss, value),
            _ => Ok(()),
        })?;
        Ok((collector.finish(cap)?, summary))
    }

    /// The number of periods, with or without a loss.
    pub fn records(&self) -> u64 {
        self.records
    }

    /// The number of losses.
    pub fn events(&self) -> u64 {
        self.losses.count() as u64
    }

    /// The number of total losses.
    pub fn total_losses(&self) -> u64 {
        self.losses.total as u64
    }

    /// The rows whose share was above 1.
    pub fn capped(&self) -> &Rows {
        &self.capped
    }

    /// The rows that were left out because their value, and so what could be lost, was 0.
    pub fn unexposed(&self) -> &Rows {
        &self.unexposed
    }

    /// Losses a year, if each record covers `years_per_row`.
    pub fn loss_rate(&self, years_per_row: f64) -> Result<f64, Error> {
        if !(years_per_row > 0.0 && years_per_row.is_finite()) {
            return Err(Error::Invalid {
                name: "years per row",
                value: years_per_row,
                allowed: "above 0",
            });
        }
        Ok(self.losses.count() / (self.records as f64 * years_per_row))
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
        if family == Family::Empirical {
            let (values, weights) = self.losses.remaining().unzip();
            let remaining = Law::discrete(values, Some(weights))?;
            return Ok(Fit { family, remaining, log_likelihood: None, aic: None, ks: 0.0 });
        }
        let best =
            maximise(family, &self.losses).map_err(|reason| Error::Unfitted { family, reason })?;
        let aic = Some(2.0 * (best.parameters - best.log_likelihood));
        Ok(Fit {
            family,
            ks: self.distance(&best.law),
            remaining: best.law,
            log_likelihood: Some(best.log_likelihood),
            aic,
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

#[derive(Default)]
struct Collector {
    records: u64,
    shares: Vec<f64>,
    above_one: Rows,
    unexposed: Rows,
}

impl Collector {
    fn add(&mut self, row: u64, loss: f64, value: f64) -> Result<(), Error> {
        Error::check_amount("loss", loss)
            .and(Error::check_amount("value", value))
            .map_err(|error| error.in_row(row))?;
        if value == 0.0 {
            self.unexposed.push(row);
            return Ok(());
        }
        if self.shares.len() as u64 > LossRecords::MAX_EVENTS {
            return Err(Error::TooMany { what: "losses", limit: LossRecords::MAX_EVENTS });
        }
        let share = loss / value;
        if share > 1.0 {
            self.above_one.push(row);
        }
        self.records += 1;
        self.shares.extend((share > 0.0).then_some(share.min(1.0)));
        Ok(())
    }

    fn finish(self, cap: bool) -> Result<LossRecords, Error> {
        if self.above_one.count() > 0 && !cap {
            return Err(Error::SharesAboveOne(self.above_one));
        }
        if self.shares.is_empty() {
            return Err(Error::NoData("loss above 0"));
        }
        let losses = Losses::new(self.shares);
        Ok(LossRecords {
            records: self.records,
            losses,
            capped: self.above_one,
            unexposed: self.unexposed,
        })
    }
}
