//! The atoms' part of J, from the rise of v between where each one lands and the present panel.
//!
//! A fine mesh is there for a few atoms at a time: those that land where v is rough. Seen through
//! the others, v is a polynomial across many panels. So panels are grouped into nested blocks, and
//! each atom is read once for the widest block across which it is smooth.

use cashfloor_numerics::{Piece, lanes};
use pulp::{Arch, Simd, WithSimd};

use super::lookup::Lookup;
use super::past::{Past, Since};
use super::{Nodes, Sums};
use crate::equation::Equation;

/// Smaller blocks cost more than they save.
const FEWEST_PANELS: usize = 4;
/// So few atoms are heavy ones, and v is hardly ever smooth enough for them.
const FEWEST_ATOMS: usize = 8;

/// So many atoms are tried first, to see whether a block is worth making.
const SAMPLE: usize = 6;
/// The share of a block over which the error of its polynomial keeps one sign, at most.
const RIPPLE: f64 = 0.2;

/// How much the atoms' part of J may be smoothed.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Slack {
    /// About how large v is.
    pub(crate) scale: f64,
    /// The error allowed, relative to that.
    pub(crate) error: f64,
}

struct Block {
    /// The number of the panel after its last.
    end: usize,
    /// Σ p·∫ q up to the block's start, over the atoms that it reads: the fixed part, and the free.
    sums: [Piece; 2],
    /// Their probability.
    probability: f64,
    since: Since,
    /// The atoms that are left to the blocks and panels within it.
    rough: Vec<(f64, f64)>,
}

pub(super) struct Atoms<'a> {
    equation: &'a Equation<'a>,
    spans: &'a [(f64, f64)],
    slack: Slack,
    lookup: Lookup,
    /// Those around the present panel, widest first.
    blocks: Vec<Block>,
}

impl<'a> Atoms<'a> {
    pub(super) fn new(equation: &'a Equation<'a>, spans: &'a [(f64, f64)], slack: Slack) -> Self {
        Self { equation, spans, slack, lookup: Lookup::default(), blocks: Vec::new() }
    }

    pub(super) fn advance(&mut self, step: Since) {
        self.blocks.iter_mut().for_each(|block| block.since = block.since.then(step));
    }

    /// Takes the atoms' part from `sums`, and returns the number of atoms that were read.
    pub(super) fn subtract(&mut self, sums: &mut Sums, nodes: &Nodes, past: &Past) -> usize {
        self.lookup.update(past);
        Arch::new().dispatch(Reading { atoms: self, sums, nodes, past })
    }

    #[inline(always)]
    fn read<S: Simd>(&mut self, simd: S, sums: &mut Sums, nodes: &Nodes, past: &Past) -> usize {
        let read = self.open_blocks(simd, past);
        let places = lanes(|i| nodes.lo + nodes.offsets[i]);
        for Block { sums: [fixed, free], probability, since, .. } in &self.blocks {
            let own = Sums { fixed: fixed.values(&places), free: free.values(&places) };
            sums.add(-1.0, &own.through(since.value));
            sums.add(-probability, &Sums::all(since.rise));
        }
        let (landing, passing) = landing(self.rough(), nodes.lo + nodes.width, past);
        sums.add(-passing, &Sums::all(past.rise_from(0)));
        for &(jump, probability) in landing {
            let places = lanes(|i| (nodes.lo - jump) + nodes.offsets[i]);
            sums.add(-probability, &self.lookup.rises(simd, past, &places));
        }
        read + landing.len()
    }

    fn rough(&self) -> &[(f64, f64)] {
        self.blocks.last().map_or(self.equation.jumps.atoms(), |block| &block.rough)
    }

    /// Drops the blocks that have ended, and makes those that start at the present panel. Each has
    /// a power of two of panels, and starts at a multiple of that.
    #[inline(always)]
    fn open_blocks<S: Simd>(&mut self, simd: S, past: &Past) -> usize {
        let (start, mut read) = (past.panels.len(), 0);
        self.blocks.retain(|block| block.end > start);
        let mut length = 1 << start.trailing_zeros();
        while length >= FEWEST_PANELS && self.rough().len() >= FEWEST_ATOMS {
            if start + length / 2 < self.spans.len() {
                let end = self.spans.len().min(start + length);
                self.blocks.extend(self.block(simd, past, end, &mut read));
            }
            length /= 2;
        }
        read
    }

    /// The block from the present panel to `end`, unless few atoms are smooth across it.
    #[inline(always)]
    fn block<S: Simd>(&self, simd: S, past: &Past, end: usize, read: &mut usize) -> Option<Block> {
        let (lo, hi) = (self.spans[past.panels.len()].0, self.spans[end - 1].1);
        let (landing, mut probability) = landing(self.rough(), hi, past);
        // These land within the block, where v is not yet known.
        let (short, long) = landing.split_at(landing.partition_point(|atom| atom.0 < hi - lo));
        let (points, Slack { scale, error }) = (Piece::points(lo, hi), self.slack);
        // An error in J counts only for those who meet a loss while they grow through it.
        let crossing = RIPPLE * (hi - lo) / self.equation.drift.at(lo);
        let allowed = scale * error / (self.equation.loss_rate * crossing).min(1.0);
        let mut attempt = {
            #[inline(always)]
            |(jump, p): (f64, f64)| {
                *read += 1;
                let rises = self.lookup.rises(simd, past, &lanes(|i| points[i] - jump));
                let missed = Piece::roughness(&rises.fixed) + scale * Piece::roughness(&rises.free);
                // What different atoms miss has no common sign, so it adds in squares.
                (p * missed.powi(2) <= allowed.powi(2)).then_some(rises)
            }
        };
        if long.len() >= 4 * SAMPLE {
            let mut smooth = 0;
            for chunk in long.chunks_exact(long.len() / SAMPLE) {
                smooth += usize::from(attempt(chunk[chunk.len() / 2]).is_some());
            }
            // To try an atom here costs half of what it would in the two blocks within.
            (2 * smooth >= SAMPLE).then_some(())?;
        }
        let (mut rough, mut sums) = (short.to_vec(), Sums::default());
        sums.add(probability, &Sums::all(past.rise_from(0)));
        for &(jump, p) in long {
            match attempt((jump, p)) {
                Some(rises) => {
                    sums.add(p, &rises);
                    probability += p;
                }
                None => rough.push((jump, p)),
            }
        }
        let sums = [Piece::through(&sums.fixed, lo, hi), Piece::through(&sums.free, lo, hi)];
        Some(Block { end, sums, probability, since: Since::NOW, rough })
    }
}

struct Reading<'a, 'b> {
    atoms: &'b mut Atoms<'a>,
    sums: &'b mut Sums,
    nodes: &'b Nodes,
    past: &'b Past,
}

impl WithSimd for Reading<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        self.atoms.read(simd, self.sums, self.nodes, self.past)
    }
}

/// The `atoms` that land above the first panel's start from below `hi`, and the probability of the rest.
#[inline(always)]
fn landing<'a>(atoms: &'a [(f64, f64)], hi: f64, past: &Past) -> (&'a [(f64, f64)], f64) {
    let reach = hi - past.panels[0].lo;
    let (landing, passing) = atoms.split_at(atoms.partition_point(|atom| atom.0 < reach));
    (landing, passing.iter().map(|atom| atom.1).sum())
}
