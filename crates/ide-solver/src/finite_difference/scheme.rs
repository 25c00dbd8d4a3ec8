//! The discrete inequality on one grid.

use sprs::CsMat;

use super::policy::Policy;
use super::{grid, weights};
use crate::curve::{Curve, Panel};
use crate::linear::{Affine, Hessenberg, dot, superposition};
use crate::problem::coordinate::lift;
use crate::problem::{Boundaries, Equation, Far, Row};
use crate::{Error, Work, interrupt};

/// A node changes sides only for more than rounding error, or the iteration could cycle.
const ROUNDING: f64 = 1e-12;
/// Howard's iteration is finite; this only bounds it. Verification reports what would be left.
const MAX_ITERATIONS: usize = 200;
/// Up to this many nodes the weights are kept; beyond, they would take too much memory.
const KEPT_ROWS: usize = 256;
/// Before the steps of v across the cells come those at the cutoff and at the bottom.
const LOWER_STEPS: usize = 2;

pub(crate) struct Scheme<'a> {
    equation: &'a Equation<'a>,
    nodes: Vec<f64>,
    /// v ↦ vᵢ₊₁ − vᵢ, for all nodes but the last.
    step: CsMat<f64>,
    /// At each node, the part of J that is the price of lifts to the bottom from all below it.
    below_bottom: Vec<f64>,
    /// At each node, the equation of waiting.
    waiting: Vec<Row>,
    /// On a small grid, the weights of each node's jump integral, one row after another.
    rows: Option<Vec<f64>>,
}

impl<'a> Scheme<'a> {
    pub(crate) fn new(equation: &'a Equation<'a>, count: usize) -> Self {
        let nodes = grid::nodes(equation, count);
        let count = nodes.len();
        let below_bottom =
            nodes.iter().map(|&s| equation.lift_jump(s, f64::NEG_INFINITY, equation.bottom));
        let rows = (count <= KEPT_ROWS).then(|| {
            let mut rows = Vec::with_capacity(count * count / 2 + 1);
            (0..count).for_each(|i| weights::append(equation.jumps, &nodes[..=i], &mut rows));
            rows
        });
        Self {
            equation,
            rows,
            waiting: nodes.iter().map(|&s| equation.row(s)).collect(),
            step: forward_difference(count),
            below_bottom: below_bottom.collect(),
            nodes,
        }
    }

    /// The width of the cell at `s`.
    pub(super) fn spacing_at(&self, s: f64) -> f64 {
        let i = self.nodes.partition_point(|&node| node <= s).clamp(1, self.nodes.len() - 1);
        self.nodes[i] - self.nodes[i - 1]
    }

    /// Policy iteration from the strategy `start`.
    pub(super) fn solve(&self, start: &Boundaries, work: &mut Work) -> Result<Curve, Error> {
        let mut policy = self.policy(start);
        let mut iterations = 0;
        loop {
            iterations += 1;
            let values = self.values(&policy)?;
            let better = self.improve(&policy, &values)?;
            if better == policy || iterations == MAX_ITERATIONS {
                work.policy_iterations += iterations;
                return Ok(self.curve(&policy, &values));
            }
            policy = better;
        }
    }

    /// The value of the strategy `boundaries`.
    #[cfg(test)]
    pub(crate) fn evaluate(&self, boundaries: &Boundaries) -> Result<Curve, Error> {
        let policy = self.policy(boundaries);
        Ok(self.curve(&policy, &self.values(&policy)?))
    }

    /// With no fixed cost, any lift is a chain of lifts to the next node.
    fn is_chained(&self) -> bool {
        self.equation.fixed_cost == 0.0
    }

    fn policy(&self, boundaries: &Boundaries) -> Policy {
        Policy::new(boundaries, &self.nodes, self.is_chained())
    }

    /// The price of the capital in a lift from one node to another.
    fn lift(&self, from: usize, to: usize) -> f64 {
        self.equation.price * lift(self.nodes[from], self.nodes[to])
    }

    /// The value of a lift to `target` from just below `node`, in terms of v at that node. `given`
    /// has v at the distant targets.
    fn lifted(&self, policy: &Policy, node: usize, target: usize, given: &Given<'_>) -> Affine {
        let fixed_cost = self.equation.outlay(self.nodes[target], self.nodes[target]);
        if policy.leads_through(node, target) {
            Affine { particular: if target == node { fixed_cost } else { 0.0 }, homogeneous: 1.0 }
        } else {
            Affine::constant(fixed_cost + self.lift(node, target) + given(target))
        }
    }

    /// The steps of v at the cutoff and at the bottom, in terms of v at the first node.
    fn lower_steps(&self, policy: &Policy, given: &Given<'_>) -> [Affine; LOWER_STEPS] {
        let lifted = self.lifted(policy, 0, policy.poor_target, given);
        [self.equation.cutoff_step(policy.cutoff, lifted), lifted.up_to_value()]
    }

    /// Fills `weights` with what each step of v below node `i` takes from J there, and returns the
    /// rest of J.
    fn weigh(&self, policy: &Policy, i: usize, weights: &mut Vec<f64>) -> f64 {
        let (equation, s) = (self.equation, self.nodes[i]);
        weights.clear();
        weights.push(equation.step_weight(s, policy.cutoff));
        weights.push(if self.is_chained() {
            0.0
        } else {
            equation.step_weight(s, equation.bottom)
        });
        match &self.rows {
            Some(rows) => weights.extend(&rows[i * i.saturating_sub(1) / 2..][..i]),
            None => weights::append(equation.jumps, &self.nodes[..=i], weights),
        }
        // Above a ceiling, the upwind difference is the step below the node.
        if s > equation.drift.ceiling {
            weights[LOWER_STEPS + i - 1] -=
                equation.drift.at(s) / (equation.loss_rate * (s - self.nodes[i - 1]));
        }
        self.below_bottom[i] - equation.lift_jump(s, f64::NEG_INFINITY, policy.cutoff)
    }

    fn values(&self, policy: &Policy) -> Result<Vec<f64>, Error> {
        let targets = policy.distant_targets();
        let solve = |given: &[f64]| {
            self.eliminate(policy, &|target| given[targets.partition_point(|&t| t < target)])
        };
        superposition::consistent(targets.len(), solve, |values, i| values[targets[i]])
    }

    /// The value of `policy`. Rows are made as they are needed.
    fn eliminate(&self, policy: &Policy, given: &Given<'_>) -> Result<Vec<f64>, Error> {
        let (mut steps, mut weights) = (Hessenberg::default(), Vec::new());
        self.lower_steps(policy, given).into_iter().for_each(|step| steps.add_step(step));
        for (i, &s) in self.nodes.iter().enumerate() {
            interrupt::check()?;
            let width = self.nodes.get(i + 1).map(|next| next - s);
            let link = match (policy.targets[i], width, self.equation.far) {
                (Some(target), ..) => {
                    self.lifted(policy, i + 1, target, given).plus(self.lift(i, i + 1))
                }
                (None, None, Far::Value(value)) => Affine::constant(value),
                (None, ..) => {
                    let jump =
                        self.weigh(policy, i, &mut weights) - dot(&weights, &steps.particular);
                    // At the far end, v's slope is known in place of its next value.
                    let (upwind, slope) = match width {
                        _ if s > self.equation.drift.ceiling => (0.0, 0.0),
                        Some(width) => (1.0 / width, 0.0),
                        None => (0.0, self.equation.far_slope(s)),
                    };
                    let row = self.waiting[i];
                    let pivot = -row.linear(-upwind, 1.0, -dot(&weights, &steps.homogeneous));
                    let (known, next) =
                        (row.residual(slope, 0.0, jump), row.linear(upwind, 0.0, 0.0));
                    Affine { particular: known / pivot, homogeneous: next / pivot }
                }
            };
            steps.advance(link);
        }
        steps.values()
    }

    /// The policy that switches every node at which the other half of the inequality fails.
    fn improve(&self, policy: &Policy, values: &[f64]) -> Result<Policy, Error> {
        let equation = self.equation;
        let lower =
            self.lower_steps(policy, &|target| values[target]).map(|step| step.at(values[0]));
        let steps = [&lower[..], &apply(&self.step, values)].concat();
        let noise = ROUNDING * values[0].abs().max(values[policy.poor_target].abs());
        let acting = |from, to: usize| equation.fixed_cost + self.lift(from, to) + values[to];
        // A target changes only for more than rounding error.
        let choose = |from, old: Option<usize>, new| {
            old.filter(|&old| acting(from, old) <= acting(from, new) + noise).unwrap_or(new)
        };

        let (mut better, mut weights) = (policy.clone(), Vec::new());
        let mut best = self.nodes.len() - 1;
        for i in (0..best).rev() {
            interrupt::check()?;
            let is_worth_it = if policy.targets[i].is_some() {
                let jump = self.weigh(policy, i, &mut weights);
                let jump = jump - dot(&weights, &steps[..weights.len()]);
                let slope = steps[LOWER_STEPS + i] / (self.nodes[i + 1] - self.nodes[i]);
                let advantage = self.waiting[i].residual(slope, values[i], jump);
                advantage >= -noise * equation.loss_rate
            } else {
                acting(i, best) < values[i] - noise && self.nodes[i] < equation.drift.ceiling
            };
            better.targets[i] = is_worth_it.then(|| choose(i, policy.targets[i], best));
            if self.is_chained() || values[i] <= values[best] + self.lift(i, best) {
                best = i;
            }
        }
        // Whoever is next to nothing shares the lot of the first node.
        let is_open = equation.is_nothing(self.nodes[0]);
        better.poor_target = if is_open { 0 } else { choose(0, Some(policy.poor_target), best) };
        let cutoff = equation.best_cutoff(acting(0, better.poor_target));
        if (cutoff.exp() - policy.cutoff.exp()).abs() > noise.max(ROUNDING * equation.bottom.exp())
        {
            better.cutoff = cutoff;
        }
        Ok(better)
    }

    fn curve(&self, policy: &Policy, values: &[f64]) -> Curve {
        let panel = |i| Panel::straight(self.nodes[i], self.nodes[i + 1], values[i], values[i + 1]);
        let waiting = (0..self.nodes.len() - 1).filter(|&i| policy.targets[i].is_none());
        Curve::new(
            self.equation,
            policy.boundaries(self.equation, &self.nodes),
            waiting.map(panel).collect(),
            1,
        )
    }
}

/// v at a distant target.
type Given<'a> = dyn Fn(usize) -> f64 + 'a;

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
