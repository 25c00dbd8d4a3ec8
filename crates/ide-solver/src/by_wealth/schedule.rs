//! The result: transfers, cover and cost at every capital.

use cashfloor_model::{Process, Strategy};

use super::estimate::extrapolated;
use super::layer::Layer;
use super::optimality::ScheduleViolation;
use super::pricing::Pricing;
use crate::problem::coordinate::log_ratio;

/// The contract at one capital.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Protection {
    /// The level that no loss takes the household below; 0 if it buys no cover.
    pub protected: f64,
    /// The largest share of its capital that it can lose.
    pub retention: f64,
    /// The yearly premium for a unit of capital.
    pub premium_rate: f64,
}

/// The best transfers and cover at every capital.
#[derive(Debug, Clone)]
pub struct Schedule {
    pub(super) pricing: Pricing,
    /// The last grid but one, and the last, which halves its cells.
    pub(super) layers: [Layer; 2],
    pub(super) strategy: Strategy,
    pub(super) error: f64,
    pub(super) violations: Vec<ScheduleViolation>,
}

impl Schedule {
    /// The uninsured process, whose floor is the poverty line.
    pub fn process(&self) -> &Process {
        &self.pricing.process
    }

    /// The transfers.
    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }

    /// The least expected discounted transfers.
    pub fn cost(&self, capital: f64) -> f64 {
        let ([coarse, fine], floor) = (&self.layers, self.process().floor());
        floor * extrapolated(coarse, fine, log_ratio(capital, floor)) + (floor - capital).max(0.0)
    }

    /// The contract at `capital`. Capital that is lifted at once has none.
    pub fn protection(&self, capital: f64) -> Protection {
        let s = log_ratio(capital, self.process().floor());
        let lifted = self.strategy.target(capital) > capital;
        // Rounding may put the top of a lift just inside it.
        let depth = self.depth(s).or_else(|| self.depth(s + 1e-12)).filter(|_| !lifted);
        let depth = depth.unwrap_or(f64::INFINITY);
        Protection {
            protected: capital * (-depth).exp(),
            retention: 0.0 - (-depth).exp_m1(),
            premium_rate: self.pricing.premium_rate(depth),
        }
    }

    /// ln(capital/protected) at s = ln(capital/floor) ≥ 0; `None` where capital is lifted.
    pub fn depth(&self, s: f64) -> Option<f64> {
        self.layers[1].wish(s).map(|wish| wish.max(self.pricing.least_depth(s)))
    }

    /// The values of s between which [`Self::depth`] is smooth, from 0 up.
    pub fn nodes(&self) -> &[f64] {
        &self.layers[1].nodes
    }

    /// The least capital that waits and buys cover; `None` if that never saves anything that counts.
    pub fn cover_from(&self) -> Option<f64> {
        let covered = |s: &&f64| self.depth(**s).is_some_and(f64::is_finite);
        let within = &self.nodes()[..self.nodes().len() - 1];
        let first = within.iter().find(covered).map(|s| self.process().floor() * s.exp());
        first.filter(|x| x.is_finite()).into_iter().chain(self.safe_from()).reduce(f64::min)
    }

    /// The least capital that can afford full cover. From there up, the cost is 0.
    pub fn safe_from(&self) -> Option<f64> {
        self.pricing.safety().map(|s| self.process().floor() * s.exp())
    }

    /// The estimated largest error in cost, relative to the cost at the floor.
    pub fn error_estimate(&self) -> f64 {
        self.error
    }

    /// The estimated largest relative error in the strategy's boundaries; 1 if their number is
    /// unsettled.
    pub fn edge_error(&self) -> f64 {
        let [coarse, fine] = &self.layers;
        let (before, after) = (coarse.zones(), fine.zones());
        if before.len() != after.len() {
            return 1.0;
        }
        let boundaries =
            before.iter().zip(&after).flat_map(|(a, b)| [(a.0, b.0), (a.1, b.1)]).skip(1);
        boundaries.map(|(old, new)| (new - old).abs() + fine.spacing_at(new)).fold(0.0, f64::max)
    }

    /// Where the verification fails, rising in capital.
    pub fn violations(&self) -> &[ScheduleViolation] {
        &self.violations
    }
}
