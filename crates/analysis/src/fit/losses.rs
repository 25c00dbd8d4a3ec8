//! The distribution of the losses in a set of records.

use cashfloor_model::{Law, limits};

/// Pooling at this width moves a cost by far less than any sample's error, and leaves a few hundred
/// values, which are quick to fit and to solve.
pub(super) const COARSE: f64 = 0.05;
/// Pooling at this width leaves fewer values than a scenario takes, and moves a cost by about the
/// square of the width over 24.
const FINE: f64 = 1e-3;
/// Below these log-odds a loss leaves a share that rounds to 1.
const LEAST_LOG_ODDS: f64 = -40.0;

/// Shares lost, each of which counts as its weight. Only a shared event has a share of 0.
#[derive(Debug, Clone)]
pub(super) struct Losses {
    /// `(share lost, count)` below 1, rising.
    pub(super) partial: Vec<(f64, f64)>,
    pub(super) partial_count: f64,
    /// The count of total losses.
    pub(super) total: f64,
}

impl Losses {
    /// From `(share lost, count)`, rising in the share.
    pub(super) fn new(rising: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut partial: Vec<(f64, f64)> = Vec::new();
        for (lost, count) in rising.filter(|loss| loss.1 > 0.0) {
            match partial.last_mut() {
                Some(last) if last.0 == lost => last.1 += count,
                _ => partial.push((lost, count)),
            }
        }
        let total = partial.pop_if(|last| last.0 == 1.0).map_or(0.0, |last| last.1);
        Self { partial_count: partial.iter().map(|loss| loss.1).sum(), partial, total }
    }

    pub(super) fn count(&self) -> f64 {
        self.partial_count + self.total
    }

    /// `(share left, count)`, rising.
    pub(super) fn remaining(&self) -> impl Iterator<Item = (f64, f64)> {
        let total = (self.total > 0.0).then_some((0.0, self.total));
        total.into_iter().chain(self.partial.iter().rev().map(|&(lost, count)| (1.0 - lost, count)))
    }

    /// Σ f(share lost) over the partial losses.
    pub(super) fn sum(&self, f: impl Fn(f64) -> f64) -> f64 {
        self.partial.iter().map(|&(lost, count)| count * f(lost)).sum()
    }

    /// E (U − `retention`)⁺, where U is the share lost.
    pub(super) fn mean_excess(&self, retention: f64) -> f64 {
        let excess = |lost: f64| (lost - retention).max(0.0);
        (self.sum(excess) + self.total * excess(1.0)) / self.count()
    }

    /// Losses whose log-odds lie in one cell of `width`, joined at their mean. That keeps the mean
    /// loss, and the relative precision of both the share lost and the share left.
    pub(super) fn pooled(&self, width: f64) -> Self {
        let cell = |lost: f64| ((lost / (1.0 - lost)).ln().max(LEAST_LOG_ODDS) / width).floor();
        let pool = |run: &[(f64, f64)]| {
            let count: f64 = run.iter().map(|loss| loss.1).sum();
            (run.iter().map(|loss| loss.0 * (loss.1 / count)).sum(), count)
        };
        let runs = self.partial.chunk_by(|a, b| cell(a.0) == cell(b.0));
        Self { partial: runs.map(pool).collect(), ..*self }
    }

    /// The empirical law, finely pooled if it has more values than a scenario takes.
    pub(super) fn law(&self) -> Result<Law, cashfloor_model::Error> {
        let (values, weights) = if self.remaining().count() > limits::ATOMS {
            self.pooled(FINE).remaining().unzip()
        } else {
            self.remaining().unzip()
        };
        Law::discrete(values, Some(weights))
    }
}
