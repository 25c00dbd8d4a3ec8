//! The discrete inequality on one grid.

use cashfloor_numerics::{NODES, linspace};
use sprs::CsMat;

use super::weights;
use crate::curve::{Curve, Panel};
use crate::edges::Edges;
use crate::equation::{Equation, FORGOTTEN, lift};
use crate::{Error, Work};

/// The grid goes far enough for this error, which no first-order solve comes near.
const TAIL_ERROR: f64 = 1e-7;
/// A node changes sides only for more than rounding error, or the iteration could cycle.
const ROUNDING: f64 = 1e-12;
/// Howard's iteration is finite; this only bounds it. Verification reports what would be left.
const MAX_ITERATIONS: usize = 200;

pub(super) struct Scheme<'a> {
    equation: &'a Equation<'a>,
    nodes: Vec<f64>,
    /// v ↦ γq − δv, upwind. The last row has no drift: growth stops at the far end.
    waiting: CsMat<f64>,
    /// v ↦ vᵢ₊₁ − vᵢ, for all nodes but the last.
    step: CsMat<f64>,
    /// At each node, the part of J that comes from landing below the floor.
    below_floor: Vec<f64>,
}

impl<'a> Scheme<'a> {
    pub(super) fn new(equation: &'a Equation<'a>, count: usize) -> Self {
        // Uniform within `unit` of the floor, geometric beyond. No threshold lies above
        // floor + C(floor), so the unit shrinks with that cost.
        let holding_cost = equation.loss_rate * equation.jumps.mean_loss() / equation.discount_rate;
        let unit = 0.3 * holding_cost.clamp(1e-4, 0.5);
        // Stopping growth at the far end costs γq/δ there, which may be far more than v itself.
        let magnification = 1.0 + equation.decay * equation.final_rate() / equation.discount_rate;
        let far = equation.far_end(holding_cost.ln_1p(), TAIL_ERROR / magnification);
        let nodes: Vec<f64> =
            linspace(0.0, (far / unit).ln_1p(), count).map(|u| unit * u.exp_m1()).collect();

        let upwind = |i: usize| equation.drift(nodes[i]) / (nodes[i + 1] - nodes[i]);
        let discount = CsMat::<f64>::eye(count).map(|one| one * equation.discount_rate);
        Self {
            equation,
            waiting: &forward_difference(count, upwind) - &discount,
            step: forward_difference(count, |_| 1.0),
            below_floor: nodes.iter().map(|&s| equation.jumps.shortfall(s)).collect(),
            nodes,
        }
    }

    /// The width of the cell at `s`.
    pub(super) fn spacing_at(&self, s: f64) -> f64 {
        let i = self.nodes.partition_point(|&node| node <= s).clamp(1, self.nodes.len() - 1);
        self.nodes[i] - self.nodes[i - 1]
    }

    /// Policy iteration from the strategy `start`.
    pub(super) fn solve(&self, start: &Edges, work: &mut Work) -> Result<Curve, Error> {
        let acts = |s: &f64| start.action_zones().any(|(lo, hi)| (lo..hi).contains(s));
        let mut transfers: Vec<bool> = self.nodes.iter().map(acts).collect();
        let mut iterations = 0;
        loop {
            iterations += 1;
            let values = self.evaluate(&transfers);
            if !values[0].is_finite() {
                return Err(Error::Singular { ratio: 1.0 });
            }
            let better = self.improve(&transfers, &values);
            if better == transfers || iterations == MAX_ITERATIONS {
                work.policy_iterations += iterations;
                return Ok(self.curve(&transfers, &values));
            }
            transfers = better;
        }
    }

    /// The cost of a policy. The system is lower Hessenberg: going up, every earlier step of v is
    /// kept as `fixed + free·vᵢ`, and rows are made as they are needed.
    fn evaluate(&self, transfers: &[bool]) -> Vec<f64> {
        let loss_rate = self.equation.loss_rate;
        let (mut fixed, mut free, mut row) = (Vec::new(), Vec::new(), Vec::new());
        // vᵢ = offset + factor·vᵢ₊₁
        let mut links = Vec::with_capacity(self.nodes.len());
        for (i, local) in self.waiting.outer_iterator().enumerate() {
            let (offset, factor) = if transfers[i] {
                (lift(self.nodes[i], self.nodes[i + 1]), 1.0)
            } else {
                weights::fill(self.equation.jumps, &self.nodes[..=i], &mut row);
                let entry = |j| local.get(j).copied().unwrap_or(0.0);
                let pivot = loss_rate * dot(&row, &free) - entry(i);
                (
                    loss_rate * (self.below_floor[i] - dot(&row, &fixed)) / pivot,
                    entry(i + 1) / pivot,
                )
            };
            for (fixed, free) in fixed.iter_mut().zip(&mut free) {
                *fixed += offset * *free;
                *free = if *free > FORGOTTEN { factor * *free } else { 0.0 };
            }
            fixed.push(-offset);
            free.push(1.0 - factor);
            links.push((offset, factor));
        }
        let mut values = vec![0.0; links.len()];
        let mut above = 0.0;
        for (value, (offset, factor)) in values.iter_mut().zip(links).rev() {
            above = offset + factor * above;
            *value = above;
        }
        values
    }

    /// The policy that switches every node at which the other half of the inequality fails.
    fn improve(&self, transfers: &[bool], values: &[f64]) -> Vec<bool> {
        let (steps, local) = (apply(&self.step, values), apply(&self.waiting, values));
        let noise = ROUNDING * values[0];
        let mut row = Vec::new();
        let choose = |i: usize| {
            if i + 1 == self.nodes.len() {
                false
            } else if transfers[i] {
                weights::fill(self.equation.jumps, &self.nodes[..=i], &mut row);
                let jump = self.below_floor[i] - dot(&row, &steps[..i]);
                local[i] + self.equation.loss_rate * jump >= -noise * self.equation.loss_rate
            } else {
                steps[i] + lift(self.nodes[i], self.nodes[i + 1]) < -noise
            }
        };
        (0..self.nodes.len()).map(choose).collect()
    }

    fn curve(&self, transfers: &[bool], values: &[f64]) -> Curve {
        let cells = 0..self.nodes.len() - 1;
        let span = |i: usize| (self.nodes[i], self.nodes[i + 1]);
        let panel = |i: usize| {
            let (lo, hi) = span(i);
            let mut slope = [0.0; NODES];
            slope[0] = (values[i + 1] - values[i]) / (hi - lo);
            Panel::new(lo, hi, values[i], slope)
        };
        Curve {
            edges: Edges::floor().flipped(cells.clone().filter(|&i| transfers[i]).map(span)),
            panels: cells.filter(|&i| !transfers[i]).map(panel).collect(),
            degree: 1,
        }
    }
}

/// The square matrix with rows `scale(i)·(vᵢ₊₁ − vᵢ)`, and an empty last row.
fn forward_difference(count: usize, scale: impl Fn(usize) -> f64) -> CsMat<f64> {
    let rows = 0..count - 1;
    let starts = (0..=count).map(|i| 2 * i.min(count - 1)).collect();
    let columns = rows.clone().flat_map(|i| [i, i + 1]).collect();
    CsMat::new((count, count), starts, columns, rows.map(scale).flat_map(|c| [-c, c]).collect())
}

fn apply(operator: &CsMat<f64>, values: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; values.len()];
    sprs::prod::mul_acc_mat_vec_csr(operator.view(), values, &mut product[..]);
    product
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let view = |slice| nalgebra::DVectorView::from_slice(slice, a.len());
    view(a).dot(&view(b))
}
