//! A segment tree of panels. Where K is as good as a polynomial across a run of them, only the
//! run's moments matter, and one Gauss rule stands for it.

use std::ops::Range;

use cashfloor_numerics::{
    NODES, gauss, lanes,
    legendre::{self, Series},
};
use pulp::Simd;

use super::past::{Eliminated, Past};
use super::sums::{Nodes, Sums};
use crate::linear::Affine;
use crate::quadrature::Kernel;

/// Each piece of K that a run meets is evaluated at all its points.
const MOST_PIECES: usize = 6;

/// q dσ on `[lo, hi]`, as weights at the Gauss points: the particular solution, and the
/// homogeneous. Its v is that of its last panel.
pub(super) struct Run {
    lo: f64,
    hi: f64,
    /// In panels.
    pub(super) length: usize,
    weights: [Series; 2],
}

/// Level k holds runs of 2ᵏ panels.
#[derive(Default)]
pub(super) struct Runs {
    levels: Vec<Vec<Run>>,
}

impl Runs {
    /// The longest run that ends with the last of `panels`, and across which K is a polynomial from
    /// each node.
    pub(super) fn longest(
        &self,
        panels: Range<usize>,
        nodes: &Nodes,
        kernel: &Kernel<'_>,
    ) -> Option<&Run> {
        let deepest = panels.end.trailing_zeros().min(panels.len().ilog2());
        let ending = self.levels.iter().zip(0..=deepest);
        let suits = |run: &&Run| {
            let pieces = kernel.pieces_within(run.distances(nodes));
            pieces.len() <= MOST_PIECES && kernel.is_polynomial(pieces, run.hi - run.lo)
        };
        ending.map(|(runs, level)| &runs[(panels.end >> level) - 1]).take_while(suits).last()
    }

    /// Adds the last panel of `past`, and the runs that it completes.
    #[inline(always)]
    pub(super) fn push<S: Simd>(&mut self, simd: S, past: &Past) {
        let m = past.panels.len() - 1;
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
            let links = past.links[m + 1 - right.length..].iter();
            run = left.merged(
                simd,
                links.fold(Affine::VALUE, |value, &link| value.through(link)),
                right,
            );
        }
    }
}

impl Run {
    #[inline(always)]
    fn of(panel: &Eliminated) -> Self {
        let (width, mut weights) = (panel.hi - panel.lo, [panel.particular, panel.homogeneous]);
        for series in &mut weights {
            *series = legendre::gauss_weights(&lanes(|k| width / (2 * k + 1) as f64 * series[k]));
        }
        Self { lo: panel.lo, hi: panel.hi, length: 1, weights }
    }

    /// This run, whose v is `value` in terms of that of the `next`, and that one.
    #[inline(always)]
    fn merged<S: Simd>(&self, simd: S, value: Affine, next: &Self) -> Self {
        let (lo, hi) = (self.lo, next.hi);
        let [particular, homogeneous] = self.weights;
        let own = [
            lanes(|i| particular[i] + value.particular * homogeneous[i]),
            lanes(|i| value.homogeneous * homogeneous[i]),
        ];
        let mut moments = [[0.0; NODES]; 2];
        for (run, weights) in [(self, &own), (next, &next.weights)] {
            let scale = 2.0 / (hi - lo);
            let xi = gauss(scale * (run.lo - lo) - 1.0, scale * (run.hi - run.lo)).nodes;
            for (moments, weights) in moments.iter_mut().zip(weights) {
                legendre::add_points(simd, moments, &xi, weights);
            }
        }
        let weights = [legendre::gauss_weights(&moments[0]), legendre::gauss_weights(&moments[1])];
        Self { lo, hi, length: self.length + next.length, weights }
    }

    /// The jumps that take any of `nodes` into the run.
    fn distances(&self, nodes: &Nodes) -> Range<f64> {
        nodes.lo - self.hi..nodes.lo + nodes.width - self.lo
    }

    /// ∫ K q over the run, from each node, in terms of the run's own v.
    #[inline(always)]
    pub(super) fn integrate<S: Simd>(&self, simd: S, nodes: &Nodes, kernel: &Kernel<'_>) -> Sums {
        let (depths, mut sums) = (gauss(0.0, self.hi - self.lo).nodes, Sums::default());
        let pieces = kernel.pieces_within(self.distances(nodes));
        kernel.count(NODES as u64);
        for point in 0..NODES {
            let distance = (nodes.lo - self.hi) + depths[NODES - 1 - point];
            let tail = kernel.tails(simd, pieces.clone(), &lanes(|i| distance + nodes.offsets[i]));
            sums.particular = lanes(|i| sums.particular[i] + self.weights[0][point] * tail[i]);
            sums.homogeneous = lanes(|i| sums.homogeneous[i] + self.weights[1][point] * tail[i]);
        }
        sums
    }
}
