//! The policy of the model: a household is lifted the moment that its capital is in a zone.

use cashfloor_model::{Process, Strategy};

use super::fortune::Loss;
use super::step::{Moment, Payment, Policy};
use crate::Error;
use crate::sampler::EDGE_SLACK;

/// A strategy, as a policy for [`Lives`](super::Lives).
#[derive(Debug, Clone)]
pub struct Rule {
    process: Process,
    strategy: Strategy,
    helps: bool,
    /// Each capital at which growth, the strategy or being poor changes, rising.
    pub(super) edges: Vec<f64>,
}

impl Rule {
    /// Fails if `strategy` does not suit `process`. With none, nobody is helped.
    pub fn new(process: &Process, strategy: Option<&Strategy>) -> Result<Self, Error> {
        let helps = strategy.is_some();
        let strategy = match strategy {
            Some(strategy) => process.admit(strategy)?,
            None => Strategy::from_zones([], process.floor())?,
        };
        let mut edges = Vec::from_iter(strategy.lifts().flat_map(|(from, until, _)| [from, until]));
        edges.extend(process.growth_law().pieces().iter().map(|piece| piece.from));
        edges.push(process.floor());
        edges.sort_by(f64::total_cmp);
        Ok(Self { process: process.clone(), strategy, helps, edges })
    }

    fn edge_above(&self, capital: f64) -> f64 {
        self.edges.iter().copied().find(|&edge| edge > capital).unwrap_or(f64::INFINITY)
    }
}

impl Policy for Rule {
    #[inline]
    fn act(&mut self, now: Moment) -> Option<Payment> {
        let capital = self.strategy.target(now.capital);
        (capital > now.capital)
            .then(|| Payment::lift(capital, self.process.outlay(&self.strategy, now.capital)))
    }

    #[inline]
    fn grow(&self, now: Moment, until: f64) -> Moment {
        let (growth, edge) = (self.process.growth_law(), self.edge_above(now.capital));
        let capital = growth.flow(now.capital, until - now.time);
        if capital < edge || edge == f64::INFINITY {
            return Moment { time: until, capital };
        }
        Moment {
            time: until.min(now.time + growth.years_to_reach(now.capital, edge)),
            capital: edge,
        }
    }

    fn pays_support(&self) -> bool {
        self.helps
    }

    /// It is moved onto an edge if only rounding has taken it below.
    #[inline]
    fn suffer(&mut self, capital: f64, loss: Loss) -> f64 {
        /// No loss that a float can hold has more slack than this.
        const NEAR: f64 = 1.0 + 1e3 * EDGE_SLACK;
        let left = capital * loss.left;
        let edge = self.edge_above(left.next_down());
        if edge < NEAR * left && (edge / left).ln() < -EDGE_SLACK * loss.left.ln() {
            edge
        } else {
            left
        }
    }
}
