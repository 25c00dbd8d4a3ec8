//! The part of J that is due to the law's continuous part.
//!
//! A panel is read once for the widest block from all of which it sees K as a polynomial.

use std::ops::Range;

use cashfloor_numerics::{NODES, Piece};
use pulp::Simd;

use super::blocks::{Blocks, Extent};
use super::past::{Past, Since};
use super::runs::Runs;
use super::sums::{Nodes, Sums};
use crate::linear::Affine;
use crate::quadrature::{Kernel, Window};

/// With fewer panels than this, blocks cost more than they save.
const FEWEST_PANELS: usize = 20;
const ALL: &[Range<usize>] = std::slice::from_ref(&(0..usize::MAX));

pub(super) struct Continuous<'a> {
    kernel: &'a Kernel<'a>,
    runs: Runs,
    panels: usize,
    /// Each leaves some ranges of panels, rising; the last has all that are yet to come.
    blocks: Blocks<'a, Vec<Range<usize>>>,
}

impl<'a> Continuous<'a> {
    pub(super) fn new(kernel: &'a Kernel<'a>, spans: &'a [(f64, f64)]) -> Self {
        Self { kernel, runs: Runs::default(), panels: spans.len(), blocks: Blocks::new(spans) }
    }

    #[inline(always)]
    pub(super) fn advance<S: Simd>(&mut self, simd: S, step: Since, past: &Past) {
        // Nothing lies above the last panel, to read it.
        if past.panels.len() < self.panels {
            self.blocks.advance(step, past.panels.len());
            self.runs.push(simd, past);
        }
    }

    #[inline(always)]
    pub(super) fn add_to<S: Simd>(&mut self, simd: S, sums: &mut Sums, nodes: &Nodes, past: &Past) {
        if self.panels >= FEWEST_PANELS {
            for extent in self.blocks.starting_at(past.panels.len()) {
                let (rough, width) = (self.rough(extent, past), extent.hi - extent.lo);
                let offsets = Piece::points(0.0, width);
                let (points, mut part) =
                    (Nodes { lo: extent.lo, width, count: NODES, offsets }, Sums::default());
                for panels in without(self.left(), &rough) {
                    self.read(simd, &mut part, &points, past, panels);
                }
                self.blocks.open(extent, &part, rough);
            }
            self.blocks.add_to(sums, nodes);
        }
        for panels in self.left() {
            self.read(simd, sums, nodes, past, panels.start..panels.end.min(past.panels.len()));
        }
    }

    fn left(&self) -> &[Range<usize>] {
        self.blocks.left().map_or(ALL, Vec::as_slice)
    }

    /// The panels that see a rough place of K from somewhere in a block.
    fn rough(&self, Extent { lo, hi, .. }: Extent, past: &Past) -> Vec<Range<usize>> {
        let mut rough: Vec<Range<usize>> = Vec::new();
        let places = self.kernel.rough_places(hi - lo).rev().map(|jump| {
            let start = past.panels.partition_point(|panel| panel.hi <= lo - jump);
            start..past.panels.partition_point(|panel| panel.lo < hi - jump)
        });
        for next in places.chain(std::iter::once(past.panels.len()..usize::MAX)) {
            match rough.last_mut() {
                Some(last) if next.start <= last.end => last.end = next.end,
                _ => rough.push(next),
            }
        }
        rough
    }

    /// Takes from `sums` the integral of q against K over some `panels`.
    #[inline(always)]
    fn read<S: Simd>(
        &self,
        simd: S,
        sums: &mut Sums,
        nodes: &Nodes,
        past: &Past,
        panels: Range<usize>,
    ) {
        let mut end = panels.end;
        while end > panels.start && nodes.lo - past.panels[end - 1].hi < self.kernel.reach() {
            let (panel, value) = (&past.panels[end - 1], past.since(end - 1).value);
            if let Some(run) = self.runs.longest(panels.start..end, nodes, self.kernel) {
                sums.add(-1.0, &run.integrate(simd, nodes, self.kernel).through(value));
                end -= run.length;
                continue;
            }
            let (gap, width) = (nodes.lo - panel.hi, panel.hi - panel.lo);
            for (node, offset) in nodes.offsets[..nodes.count].iter().enumerate() {
                let window = Window { near: gap + offset, width };
                let [particular, homogeneous] = self.kernel.continuous_integrals(
                    simd,
                    window,
                    &past.slopes[end - 1],
                    past.degree,
                );
                sums.subtract(node, 1.0, Affine { particular, homogeneous }.through(value));
            }
            end -= 1;
        }
    }
}

/// The parts of the rising ranges `all` that are in none of the rising `gaps`.
fn without(all: &[Range<usize>], gaps: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut parts = Vec::new();
    for range in all {
        let mut start = range.start;
        for gap in gaps.iter().filter(|gap| gap.start < range.end && range.start < gap.end) {
            parts.push(start..gap.start);
            start = gap.end;
        }
        parts.push(start..range.end);
    }
    parts.retain(|part| !part.is_empty());
    parts
}
