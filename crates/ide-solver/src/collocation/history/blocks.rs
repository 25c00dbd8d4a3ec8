//! Nested blocks of panels. What is smooth across a block is found once for it, and interpolated.
//!
//! A block has a power of two of panels, and starts at a multiple of that.

use cashfloor_numerics::{Piece, lanes};

use super::past::Since;
use super::sums::{Nodes, Sums};

/// Smaller blocks cost more than they save.
const FEWEST_PANELS: usize = 4;

/// A block that is about to start.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) lo: f64,
    pub(super) hi: f64,
    /// The number of the panel after its last.
    end: usize,
}

struct Block<T> {
    end: usize,
    /// Its part of J, as it stood at its start: the particular solution, and the homogeneous.
    part: [Piece; 2],
    since: Since,
    /// What it leaves to the blocks and panels within it.
    left: T,
}

/// The blocks around the present panel, widest first.
pub(super) struct Blocks<'a, T> {
    spans: &'a [(f64, f64)],
    open: Vec<Block<T>>,
}

impl<'a, T> Blocks<'a, T> {
    pub(super) fn new(spans: &'a [(f64, f64)]) -> Self {
        Self { spans, open: Vec::new() }
    }

    /// Moves on by `step`, to panel `next`.
    pub(super) fn advance(&mut self, step: Since, next: usize) {
        self.open.retain(|block| block.end > next);
        self.open.iter_mut().for_each(|block| block.since = block.since.then(step));
    }

    /// The blocks that could start at `panel`, widest first.
    pub(super) fn starting_at(&self, panel: usize) -> impl Iterator<Item = Extent> + use<'a, T> {
        let spans = self.spans;
        let levels = FEWEST_PANELS.ilog2()..=panel.trailing_zeros().min(spans.len().ilog2());
        let lengths = levels.rev().map(|level| 1 << level);
        lengths.filter(move |length| panel + length / 2 < spans.len()).map(move |length| {
            let end = spans.len().min(panel + length);
            Extent { lo: spans[panel].0, hi: spans[end - 1].1, end }
        })
    }

    /// Starts a block, whose `part` of J is given at its [points](Piece::points).
    #[inline(always)]
    pub(super) fn open(&mut self, Extent { lo, hi, end }: Extent, part: &Sums, left: T) {
        let part =
            [Piece::through(&part.particular, lo, hi), Piece::through(&part.homogeneous, lo, hi)];
        self.open.push(Block { end, part, since: Since::NOW, left });
    }

    /// What the narrowest block leaves, if there is one.
    pub(super) fn left(&self) -> Option<&T> {
        self.open.last().map(|block| &block.left)
    }

    /// What has become of each block's start, and what it leaves.
    pub(super) fn iter(&self) -> impl Iterator<Item = (Since, &T)> {
        self.open.iter().map(|block| (block.since, &block.left))
    }

    /// Adds every block's part to `sums`.
    #[inline(always)]
    pub(super) fn add_to(&self, sums: &mut Sums, nodes: &Nodes) {
        let places = lanes(|i| nodes.lo + nodes.offsets[i]);
        for Block { part: [particular, homogeneous], since, .. } in &self.open {
            let part = Sums {
                particular: particular.values(&places),
                homogeneous: homogeneous.values(&places),
            };
            sums.add(1.0, &part.through(since.value));
        }
    }
}
