//! The jump integral of a piecewise linear v: the mean of K over each cell.
//!
//! K falls with distance, so the weights rise towards the node. That makes the scheme monotone.

use cashfloor_model::internal::Jumps;
use cashfloor_numerics::{Piecewise, lanes};

/// Distances evaluated in step.
const LANES: usize = 8;

pub(super) struct Weights<'a> {
    jumps: &'a Jumps,
    /// ∫₀ᵗ of the continuous part of K.
    continuous: Piecewise,
    /// Σ t·probability over the first so many atoms.
    atom_areas: Vec<f64>,
}

impl<'a> Weights<'a> {
    pub(super) fn new(jumps: &'a Jumps) -> Self {
        let mut atom_areas = vec![0.0];
        atom_areas.extend(jumps.atoms().iter().scan(0.0, |area, (t, p)| {
            *area += t * p;
            Some(*area)
        }));
        Self { jumps, continuous: jumps.continuous_tail().antiderivative(), atom_areas }
    }

    /// Fills `row` with the mean of K over each cell between `nodes`, seen from the last of them.
    pub(super) fn fill(&self, nodes: &[f64], row: &mut Vec<f64>) {
        let s = nodes[nodes.len() - 1];
        row.clear();
        self.push_continuous_areas(s, nodes, row);
        if self.jumps.discrete_tail(0) > 0.0 {
            for (area, node) in row.iter_mut().zip(nodes) {
                let passed = self.jumps.atoms_up_to(s - node);
                *area += self.atom_areas[passed] + (s - node) * self.jumps.discrete_tail(passed);
            }
        }
        for j in 0..nodes.len() - 1 {
            row[j] = (row[j] - row[j + 1]) / (nodes[j + 1] - nodes[j]);
        }
        row.pop();
    }

    /// Appends ∫ K from 0 to the distance of each node from `s`.
    fn push_continuous_areas(&self, s: f64, mut nodes: &[f64], row: &mut Vec<f64>) {
        let mut take_from = |distance: f64| {
            let taken;
            (taken, nodes) = nodes.split_at(nodes.partition_point(|node| s - node >= distance));
            taken
        };
        let whole = self.continuous.pieces().last().map_or(0.0, |piece| piece.value(piece.hi));
        row.extend(take_from(self.continuous.end()).iter().map(|_| whole));
        for piece in self.continuous.pieces().iter().rev() {
            for chunk in take_from(piece.lo).chunks(LANES) {
                let distances: [f64; LANES] = lanes(|i| s - chunk[i.min(chunk.len() - 1)]);
                row.extend(&piece.values(&distances)[..chunk.len()]);
            }
        }
    }
}
