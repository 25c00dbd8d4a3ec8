//! The discrete inequality on one grid.

use cashfloor_numerics::{NODES, linspace};
use sprs::CsMat;

use super::weights;
use crate::affine::{Affine, FORGOTTEN};
use crate::coordinate::lift;
use crate::curve::{Curve, Panel};
use crate::edges::Edges;
use crate::equation::{Equation, Far};
use crate::{Error, Work};

/// The grid goes far enough for this error, which no first-order solve comes near.
const TAIL_ERROR: f64 = 1e-7;
/// A node changes sides only for more than rounding error, or the iteration could cycle.
const ROUNDING: f64 = 1e-12;
/// Howard's iteration is finite; this only bounds it. Verification reports what would be left.
const MAX_ITERATIONS: usize = 200;

pub(crate) struct Scheme<'a> {
    equation: &'a Equation<'a>,
    nodes: Vec<f64>,
    /// v ↦ vᵢ₊₁ − vᵢ, for all nodes but the last.
    step: CsMat<f64>,
    /// At each node, the part of J that is the price of lifts from below the floor.
    below_floor: Vec<f64>,
}

impl<'a> Scheme<'a> {
    pub(crate) fn new(equation: &'a Equation<'a>, count: usize) -> Self {
        // Uniform within `unit` of the floor, geometric beyond. No threshold lies above
        // floor + C(floor), so the unit shrinks with that cost.
        let holding_cost = equation.loss_rate * equation.jumps.mean_loss() / equation.discount_rate;
        let unit = 0.3 * holding_cost.clamp(1e-4, 0.5);
        // Stopping growth at the far end costs γq/δ there, which may be far more than v itself.
        let magnification =
            1.0 + equation.decay * equation.drift.final_rate() / equation.discount_rate;
        let far = equation.far_end(holding_cost.ln_1p(), TAIL_ERROR / magnification);
        let nodes: Vec<f64> =
            linspace(0.0, (far / unit).ln_1p(), count).map(|u| unit * u.exp_m1()).collect();

        let below_floor = nodes.iter().map(|&s| equation.lift_jump(s, f64::NEG_INFINITY, 0.0));
        Self {
            equation,
            step: forward_difference(count),
            below_floor: below_floor.collect(),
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
        let mut transfers = self.policy(start);
        let mut iterations = 0;
        loop {
            iterations += 1;
            let values = self.values(&transfers)?;
            let better = self.improve(&transfers, &values);
            if better == transfers || iterations == MAX_ITERATIONS {
                work.policy_iterations += iterations;
                return Ok(self.curve(&transfers, &values));
            }
            transfers = better;
        }
    }

    /// The value of the strategy `edges`.
    #[cfg(test)]
    pub(crate) fn evaluate(&self, edges: &Edges) -> Result<Curve, Error> {
        let transfers = self.policy(edges);
        Ok(self.curve(&transfers, &self.values(&transfers)?))
    }

    /// Whether `edges` transfers at each node.
    fn policy(&self, edges: &Edges) -> Vec<bool> {
        let acts = |s: &f64| edges.action_zones().any(|(lo, hi)| (lo..hi).contains(s));
        self.nodes.iter().map(acts).collect()
    }

    /// 1/h, which turns a step of v into its upwind slope. It is 0 at the far end: growth stops there.
    fn upwind(&self, i: usize) -> f64 {
        self.nodes.get(i + 1).map_or(0.0, |next| 1.0 / (next - self.nodes[i]))
    }

    /// The price of a lift to the next node.
    fn lift(&self, i: usize) -> f64 {
        self.equation.price * lift(self.nodes[i], self.nodes[i + 1])
    }

    /// Fills `row` with what each step of v up to node `i` takes from J there: first the step at the
    /// floor, and then those across the cells.
    fn weigh(&self, i: usize, row: &mut Vec<f64>) {
        let stepless = self.equation.floor_step().free == 0.0;
        row.clear();
        row.push(if stepless { 0.0 } else { self.equation.jumps.tail(self.nodes[i]) });
        weights::append(self.equation.jumps, &self.nodes[..=i], row);
    }

    /// The value of a policy. The system is lower Hessenberg: going up, every earlier step of v is
    /// kept as `fixed + free·vᵢ`, and rows are made as they are needed.
    fn values(&self, transfers: &[bool]) -> Result<Vec<f64>, Error> {
        let first = self.equation.floor_step();
        let (mut fixed, mut free, mut weights) = (vec![first.fixed], vec![first.free], Vec::new());
        // Each vᵢ in terms of vᵢ₊₁.
        let mut links = Vec::with_capacity(self.nodes.len());
        for (i, &s) in self.nodes.iter().enumerate() {
            let link = match self.equation.far {
                Far::Value(value) if i + 1 == self.nodes.len() => {
                    Affine { fixed: value, free: 0.0 }
                }
                _ if transfers[i] => Affine { fixed: self.lift(i), free: 1.0 },
                _ => {
                    self.weigh(i, &mut weights);
                    let (row, upwind) = (self.equation.row(s), self.upwind(i));
                    let pivot = -row.linear(-upwind, 1.0, -dot(&weights, &free));
                    let known = row.residual(0.0, 0.0, self.below_floor[i] - dot(&weights, &fixed));
                    Affine { fixed: known / pivot, free: row.linear(upwind, 0.0, 0.0) / pivot }
                }
            };
            for (fixed, free) in fixed.iter_mut().zip(&mut free) {
                *fixed += link.fixed * *free;
                *free = if *free > FORGOTTEN { link.free * *free } else { 0.0 };
            }
            fixed.push(-link.fixed);
            free.push(1.0 - link.free);
            links.push(link);
        }
        let mut values = vec![0.0; links.len()];
        let mut above = 0.0;
        for (value, link) in values.iter_mut().zip(links).rev() {
            above = link.at(above);
            *value = above;
        }
        if above.is_finite() { Ok(values) } else { Err(Error::Singular { ratio: 1.0 }) }
    }

    /// The policy that switches every node at which the other half of the inequality fails.
    fn improve(&self, transfers: &[bool], values: &[f64]) -> Vec<bool> {
        let mut steps = apply(&self.step, values);
        steps.insert(0, self.equation.floor_step().at(values[0]));
        let noise = ROUNDING * values[0].abs();
        let mut weights = Vec::new();
        let choose = |i: usize| {
            if i + 1 == self.nodes.len() {
                false
            } else if transfers[i] {
                self.weigh(i, &mut weights);
                let jump = self.below_floor[i] - dot(&weights, &steps[..=i]);
                let slope = steps[i + 1] * self.upwind(i);
                let advantage = self.equation.row(self.nodes[i]).residual(slope, values[i], jump);
                advantage >= -noise * self.equation.loss_rate
            } else {
                steps[i + 1] + self.lift(i) < -noise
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
            price: self.equation.price,
        }
    }
}

/// The square matrix with rows vᵢ₊₁ − vᵢ, and an empty last row.
fn forward_difference(count: usize) -> CsMat<f64> {
    let rows = 0..count - 1;
    let starts = (0..=count).map(|i| 2 * i.min(count - 1)).collect();
    let columns = rows.clone().flat_map(|i| [i, i + 1]).collect();
    CsMat::new((count, count), starts, columns, rows.flat_map(|_| [-1.0, 1.0]).collect())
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
