//! The discrete inequality on one grid, with v linear in s between nodes and an upwind slope.

use super::layer::{Decision, Layer};
use super::pricing::Pricing;
use crate::finite_difference::weights;
use crate::linear::{Affine, Hessenberg, dot};
use crate::problem::coordinate::lift;
use crate::{Error, interrupt};

/// Howard's iteration settles in a few steps; this only bounds it. Verification reports what is left.
const MAX_ITERATIONS: usize = 200;
/// A decision changes only if keeping it for ever would lose this share of the cost.
const SETTLED: f64 = 1e-9;
/// The rounding error of a value, with room for its sums.
const ROUNDING: f64 = 1e-13;
/// A slope is taken to be at least this, so that it has a logarithm.
const FLAT: f64 = 1e-100;

/// A contract at one node, as the terms that it gives the equation there.
#[derive(Debug, Clone, Copy)]
pub(super) struct Contract {
    depth: f64,
    /// γ after the premium.
    drift: f64,
    /// The first cell that lies wholly above the protected level.
    first_exposed: usize,
    /// The weight of the cell before it, whose top alone lies above that level.
    partial: f64,
    /// The mean lift from below the floor after a loss.
    below_floor: f64,
}

/// For each node its contract, or `None` if it is lifted.
pub(super) type Policy = Vec<Option<Contract>>;

pub(super) struct Scheme<'a> {
    pub(super) pricing: &'a Pricing,
    pub(super) nodes: Vec<f64>,
    /// For each node, the mean of K over each cell below it.
    weights: Vec<Vec<f64>>,
    /// At each node, no cover.
    bare: Vec<Contract>,
    /// At each node, all the cover that is affordable.
    utmost: Vec<Contract>,
}

impl<'a> Scheme<'a> {
    pub(super) fn new(pricing: &'a Pricing, nodes: Vec<f64>) -> Self {
        let row = |i: usize| {
            let mut row = Vec::with_capacity(i + 1);
            weights::append(pricing.jumps(), &nodes[..=i], &mut row);
            row
        };
        let bare = |&s: &f64| Contract {
            depth: f64::INFINITY,
            drift: pricing.drift.at(s),
            first_exposed: 0,
            partial: 0.0,
            below_floor: pricing.jumps().shortfall(s),
        };
        let (weights, bare) =
            ((0..nodes.len()).map(row).collect(), nodes.iter().map(bare).collect());
        let mut scheme = Self { pricing, nodes, weights, bare, utmost: Vec::new() };
        let utmost = |(i, &s)| scheme.priced(i, pricing.least_depth(s));
        scheme.utmost = scheme.nodes.iter().enumerate().map(utmost).collect();
        scheme
    }

    fn priced(&self, i: usize, depth: f64) -> Contract {
        let (bare, drag) = (self.bare[i], self.pricing.drag(depth));
        if drag == 0.0 {
            return bare;
        }
        let (jumps, s, drift) = (self.pricing.jumps(), self.nodes[i], (bare.drift - drag).max(0.0));
        let level = s - depth;
        if level <= 0.0 {
            let below_floor = bare.below_floor - level.exp() * jumps.shortfall(depth);
            return Contract { depth, drift, below_floor, ..bare };
        }
        let first_exposed = self.nodes.partition_point(|&node| node < level);
        let (lo, hi) = (self.nodes[first_exposed - 1], self.nodes[first_exposed]);
        let partial = (jumps.area(depth) - jumps.area(s - hi)) / (hi - lo);
        Contract { depth, drift, first_exposed, partial, below_floor: 0.0 }
    }

    /// The affordable contract at node `i` that is nearest to `depth`.
    pub(super) fn contract(&self, i: usize, depth: f64) -> Contract {
        if depth <= self.utmost[i].depth { self.utmost[i] } else { self.priced(i, depth) }
    }

    /// The policy with the depth `wish(s)` at each node, or a lift where that is `None`.
    pub(super) fn policy(&self, wish: impl Fn(f64) -> Option<f64>) -> Policy {
        let last = self.nodes.len() - 1;
        let wish = |i: usize| if i == last { Some(0.0) } else { wish(self.nodes[i]) };
        (0..=last).map(|i| wish(i).map(|depth| self.contract(i, depth))).collect()
    }

    /// Howard's iteration from `policy`.
    pub(super) fn solve(&self, mut policy: Policy) -> Result<Layer, Error> {
        let mut values = self.values(&policy)?;
        for _ in 0..MAX_ITERATIONS {
            if !self.improve(&mut policy, &values) {
                break;
            }
            values = self.values(&policy)?;
        }
        Ok(self.layer(&policy, values))
    }

    pub(super) fn layer(&self, policy: &Policy, values: Vec<f64>) -> Layer {
        let decision = |(contract, utmost): (&Option<Contract>, &Contract)| match contract {
            None => Decision::Lift,
            Some(own) if own.depth == utmost.depth => Decision::Utmost(own.depth),
            Some(own) => Decision::Cover(own.depth),
        };
        let decisions = policy.iter().zip(&self.utmost).map(decision).collect();
        Layer { nodes: self.nodes.clone(), values, decisions }
    }

    /// 1/h, which turns a step of v into its upwind slope. It is 0 at the far end: growth stops there.
    fn upwind(&self, i: usize) -> f64 {
        self.nodes.get(i + 1).map_or(0.0, |next| 1.0 / (next - self.nodes[i]))
    }

    /// The mean of the `steps` that a loss takes node `i` down through.
    fn fall(&self, i: usize, contract: &Contract, steps: &[f64]) -> f64 {
        let first = contract.first_exposed;
        let partial = first.checked_sub(1).map_or(0.0, |cell| contract.partial * steps[cell]);
        partial + dot(&self.weights[i][first..], &steps[first..i])
    }

    /// The value of a policy.
    pub(super) fn values(&self, policy: &Policy) -> Result<Vec<f64>, Error> {
        let process = &self.pricing.process;
        let (rate, discount) = (process.loss_rate(), process.discount_rate());
        let mut steps = Hessenberg::default();
        for (i, contract) in policy.iter().enumerate() {
            interrupt::check()?;
            steps.advance(match contract {
                None => Affine::VALUE.plus(lift(self.nodes[i], self.nodes[i + 1])),
                Some(contract) => {
                    let rise = contract.drift * self.upwind(i);
                    let pivot = rise + discount + rate * self.fall(i, contract, &steps.homogeneous);
                    let known = contract.below_floor - self.fall(i, contract, &steps.particular);
                    Affine { particular: rate * known / pivot, homogeneous: rise / pivot }
                }
            });
        }
        steps.values()
    }

    /// γv′ − δv + λ(E v(after a loss) − v) at node `i`. Where it is negative, waiting under `contract`
    /// costs less than v.
    pub(super) fn residual(&self, i: usize, contract: &Contract, value: f64, steps: &[f64]) -> f64 {
        let process = &self.pricing.process;
        let jump = contract.below_floor - self.fall(i, contract, steps);
        contract.drift * self.upwind(i) * steps[i] - process.discount_rate() * value
            + process.loss_rate() * jump
    }

    /// Changes each decision that can be bettered, and tells whether any could.
    fn improve(&self, policy: &mut Policy, values: &[f64]) -> bool {
        let (process, steps) = (&self.pricing.process, steps(values));
        let steepness = |(i, step): (usize, &f64)| (-step * self.upwind(i)).max(FLAT).ln();
        let steepness: Vec<f64> = steps.iter().enumerate().map(steepness).collect();
        let mut changed = false;
        for (i, decision) in policy.iter_mut().enumerate() {
            let gains_by_lift = self
                .nodes
                .get(i + 1)
                .is_some_and(|&next| steps[i] + lift(self.nodes[i], next) < -ROUNDING * values[0]);
            if decision.is_some() && gains_by_lift {
                (*decision, changed) = (None, true);
                continue;
            }
            let rates = process.loss_rate() + self.bare[i].drift * self.upwind(i);
            let mut least = -values[0] * (SETTLED * process.discount_rate() + ROUNDING * rates);
            let turns = self.turning_points(i, &steepness).map(|depth| self.priced(i, depth));
            for contract in [self.bare[i], self.utmost[i]].into_iter().chain(turns) {
                let residual = self.residual(i, &contract, values[i], &steps);
                if residual < least {
                    (*decision, changed, least) = (Some(contract), true, residual);
                }
            }
        }
        changed
    }

    /// Every affordable depth at which the residual at node `i` has a local minimum.
    ///
    /// Whatever the law, more cover helps exactly where |V′(d)| > k |V′(x)|. V need not be convex, so
    /// all cells are searched. `steepness` is ln |v′| in each.
    fn turning_points(&self, i: usize, steepness: &[f64]) -> impl Iterator<Item = f64> {
        let s = self.nodes[i];
        let (threshold, highest) =
            (self.pricing.price.ln() + steepness[i] - s, s - self.utmost[i].depth);
        // Below the floor |V′| is 1.
        let mut helped = threshold < 0.0;
        let turn = move |(cell, steepness): (&[f64], &f64)| {
            let balance = steepness - threshold;
            let turns = balance < cell[1] && (helped || balance > cell[0]);
            helped = balance >= cell[1];
            turns.then(|| balance.max(cell[0]))
        };
        let levels = self.nodes[..=i].windows(2).zip(steepness).filter_map(turn);
        levels.take_while(move |&level| level < highest).map(move |level| s - level)
    }
}

/// vᵢ₊₁ − vᵢ, and 0 at the far end.
pub(super) fn steps(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).chain([0.0]).collect()
}
