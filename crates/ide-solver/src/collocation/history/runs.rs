//! A segment tree of panels. Where K is as good as a polynomial across a run of them, only the
//! run's moments matter, and one Gauss rule stands for it.

use std::ops::Range;

use cashfloor_model::internal::Jumps;
use cashfloor_numerics::{NODES, Piece, gauss, lanes};

use super::{Eliminated, Nodes, Past, Sums};
use crate::affine::Affine;
use crate::legendre::{self, Series};
use crate::vector::vectorised;

/// With fewer panels than this, runs cost more than they save.
const FEWEST_PANELS: usize = 12;
/// K's pieces are accurate to rounding, so across a smooth join it is a polynomial over this share
/// of the narrower one.
const ACROSS_A_JOIN: f64 = 0.5;
/// Each piece that a run meets is evaluated at all its points.
const MOST_PIECES: usize = 3;

/// q dσ on `[lo, hi]`, as weights at the Gauss points: the fixed part, and the free. Its v is that
/// of its last panel.
struct Run {
    lo: f64,
    hi: f64,
    weights: [Series; 2],
}

/// Level k holds runs of 2ᵏ panels.
#[derive(Default)]
pub(super) struct Runs {
    levels: Vec<Vec<Run>>,
}

impl Runs {
    /// Takes from `sums` the integral of K's continuous part against all the runs that suit it.
    /// Returns the numbers of the panels that are left.
    pub(super) fn integrate(
        &mut self,
        sums: &mut Sums,
        nodes: &Nodes,
        past: &Past,
        jumps: &Jumps,
    ) -> Vec<usize> {
        let reach = jumps.continuous_tail().end();
        let first = past.panels.partition_point(|panel| nodes.lo - panel.hi >= reach);
        if past.panels.len() - first < FEWEST_PANELS {
            return (first..past.panels.len()).collect();
        }
        (self.levels.first().map_or(0, Vec::len)..past.panels.len())
            .for_each(|m| self.push(past, m));
        let (mut left, mut end) = (Vec::new(), past.panels.len());
        while end > first {
            let ending = self.levels.iter().zip(0..=end.trailing_zeros());
            let suited = ending.map_while(|(runs, level)| {
                let run = &runs[(end >> level) - 1];
                Some((run, pieces_met(jumps, run, nodes)?, 1 << level))
            });
            let Some((run, pieces, length)) = suited.last() else {
                end -= 1;
                left.push(end);
                continue;
            };
            let pieces = &jumps.continuous_tail().pieces()[pieces];
            vectorised(
                #[inline(always)]
                || run.integrate(sums, nodes, pieces, past.since(end - 1).value),
            );
            end -= length;
        }
        left
    }

    /// Adds panel `m`, and the runs that it completes.
    fn push(&mut self, past: &Past, m: usize) {
        let mut run = Run::of(&past.panels[m]);
        for level in 0.. {
            if level == self.levels.len() {
                self.levels.push(Vec::new());
            }
            self.levels[level].push(run);
            let (true, [.., left, right]) =
                (self.levels[level].len().is_multiple_of(2), &self.levels[level][..])
            else {
                return;
            };
            let links = past.links[m + 1 - (1 << level)..=m].iter();
            run = left.merged(links.fold(Affine::VALUE, |value, &link| value.through(link)), right);
        }
    }
}

/// The pieces of K between `run` and `nodes`, if K is a polynomial across the run from each node.
fn pieces_met(jumps: &Jumps, run: &Run, nodes: &Nodes) -> Option<Range<usize>> {
    let table = jumps.continuous_tail();
    let met = table.locate(nodes.lo - run.hi)..table.locate(nodes.lo + nodes.width - run.lo) + 1;
    let is_smooth = |pair: &[Piece]| {
        let is_kink = jumps.kinks().binary_search_by(|kink| kink.0.total_cmp(&pair[0].hi)).is_ok();
        !is_kink
            && pair.iter().all(|piece| run.hi - run.lo <= ACROSS_A_JOIN * (piece.hi - piece.lo))
    };
    let pieces = table.pieces().get(met.clone())?;
    (pieces.len() <= MOST_PIECES && pieces.windows(2).all(is_smooth)).then_some(met)
}

impl Run {
    fn of(panel: &Eliminated) -> Self {
        let width = panel.hi - panel.lo;
        let weights = |slope: &Series| {
            legendre::gauss_weights(&lanes(|k| width * slope[k] / (2 * k + 1) as f64))
        };
        Self { lo: panel.lo, hi: panel.hi, weights: [weights(&panel.fixed), weights(&panel.free)] }
    }

    /// This run, whose v is `value` in terms of that of the `next`, and that one.
    fn merged(&self, value: Affine, next: &Self) -> Self {
        let (lo, hi) = (self.lo, next.hi);
        let [fixed, free] = self.weights;
        let own = [lanes(|i| fixed[i] + value.fixed * free[i]), lanes(|i| value.free * free[i])];
        let mut moments = [[0.0; NODES]; 2];
        for (run, weights) in [(self, &own), (next, &next.weights)] {
            let scale = 2.0 / (hi - lo);
            let xi = gauss(scale * (run.lo - lo) - 1.0, scale * (run.hi - run.lo)).nodes;
            for (moments, weights) in moments.iter_mut().zip(weights) {
                legendre::add_points(pulp::Scalar::new(), moments, &xi, weights);
            }
        }
        Self { lo, hi, weights: moments.each_ref().map(legendre::gauss_weights) }
    }

    #[inline(always)]
    fn integrate(&self, sums: &mut Sums, nodes: &Nodes, pieces: &[Piece], value: Affine) {
        let depths = gauss(0.0, self.hi - self.lo).nodes;
        let (mut fixed, mut free) = ([0.0; NODES], [0.0; NODES]);
        for point in 0..NODES {
            let distance = (nodes.lo - self.hi) + depths[NODES - 1 - point];
            let jumps: Series = lanes(|i| distance + nodes.offsets[i]);
            let mut tail = [0.0; NODES];
            for piece in pieces.iter().filter(|it| it.lo <= jumps[NODES - 1] && jumps[0] <= it.hi) {
                let values = piece.values(&jumps);
                tail = lanes(|i| if jumps[i] >= piece.lo { values[i] } else { tail[i] });
            }
            fixed = lanes(|i| fixed[i] + self.weights[0][point] * tail[i]);
            free = lanes(|i| free[i] + self.weights[1][point] * tail[i]);
        }
        for i in 0..NODES {
            sums.fixed[i] -= fixed[i] + value.fixed * free[i];
            sums.free[i] -= value.free * free[i];
        }
    }
}
