//! The jump integral of a piecewise linear v: the mean of K over each cell.
//!
//! K falls with distance, so the weights rise towards the node. That makes the scheme monotone.

use cashfloor_model::internal::Jumps;
use cashfloor_numerics::{Piecewise, lanes};
use pulp::{Simd, WithSimd};

use crate::instructions::dispatch;

/// Distances evaluated in step: enough to hide the latency of the recurrence, and then the rest.
const LANES: [usize; 2] = [32, 8];

/// Appends to `row` the mean of K over each cell between `nodes`, seen from the last of them.
pub(crate) fn append(jumps: &Jumps, nodes: &[f64], row: &mut Vec<f64>) {
    dispatch(Append(jumps, nodes, row));
}

struct Append<'a>(&'a Jumps, &'a [f64], &'a mut Vec<f64>);

impl WithSimd for Append<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        push_means(self.0, self.1, self.2);
    }
}

#[inline(always)]
fn push_means(jumps: &Jumps, nodes: &[f64], row: &mut Vec<f64>) {
    let s = nodes[nodes.len() - 1];
    let start = row.len();
    push_areas(jumps.continuous_area(), s, nodes, row);
    let areas = &mut row[start..];
    if !jumps.atoms().is_empty() {
        areas.iter_mut().zip(nodes).for_each(|(area, node)| *area += jumps.atom_area(s - node));
    }
    for j in 0..nodes.len() - 1 {
        areas[j] = (areas[j] - areas[j + 1]) / (nodes[j + 1] - nodes[j]) + jumps.total_loss();
    }
    row.pop();
}

/// Appends `area` at the distance of each node from `s`.
#[inline(always)]
fn push_areas(area: &Piecewise, s: f64, mut nodes: &[f64], row: &mut Vec<f64>) {
    let farthest = s - nodes[0];
    let mut take_from = |distance: f64| {
        let taken;
        (taken, nodes) = nodes.split_at(nodes.partition_point(|node| s - node >= distance));
        taken
    };
    let beyond = take_from(area.end()).len();
    if beyond > 0 {
        let whole = area.pieces().last().map_or(0.0, |piece| piece.value(piece.hi));
        row.resize(row.len() + beyond, whole);
    }
    for piece in area.pieces().iter().take(area.locate(farthest) + 1).rev() {
        let (chunks, rest) = take_from(piece.lo).as_chunks::<{ LANES[0] }>();
        for chunk in chunks {
            row.extend(piece.values::<{ LANES[0] }>(&lanes(|i| s - chunk[i])));
        }
        for chunk in rest.chunks(LANES[1]) {
            let distances: [f64; LANES[1]] = lanes(|i| s - chunk[i.min(chunk.len() - 1)]);
            row.extend(&piece.values(&distances)[..chunk.len()]);
        }
    }
}
