//! The atoms' part of J, from the rise of v between where each one lands and the present panel.
//!
//! A fine mesh is there for a few atoms at a time: those that land where v is rough. Seen through
//! the others, v is a polynomial across many panels. So each atom is read once for the widest block
//! across which it is smooth.

use cashfloor_numerics::{Piece, lanes};
use pulp::Simd;

use super::blocks::{Blocks, Extent};
use super::lookup::Lookup;
use super::past::{Past, Since};
use super::sums::{Nodes, Sums};
use crate::collocation::discretisation::FarFieldTolerance;
use crate::problem::Equation;

/// So few atoms are heavy ones, and v is hardly ever smooth enough for them.
const FEWEST_ATOMS: usize = 12;
/// The same where v has pulses, which heavy atoms repeat through many generations.
const FEWEST_WITH_PULSES: usize = 128;
/// So many atoms are tried first, to see whether a block is worth making.
const SAMPLE: usize = 6;
/// The share of a block over which the error of its polynomial keeps one sign, at most.
const ONE_SIGN: f64 = 0.2;
/// At a lone step or kink, a polynomial misses by up to this many times its roughness.
const LONE_KINK: f64 = 5.0;

/// How a block has divided the atoms that came to it.
struct Division {
    /// The probability of those that it reads.
    smooth: f64,
    rough: Vec<(f64, f64)>,
}

pub(super) struct Atoms<'a> {
    equation: &'a Equation<'a>,
    far_field: FarFieldTolerance,
    /// Whether v has steps. Atoms propagate those into pulses, which can rise and fall back
    /// between two points of a block.
    pub(super) has_pulses: bool,
    lookup: Lookup,
    blocks: Blocks<'a, Division>,
}

impl<'a> Atoms<'a> {
    pub(super) fn new(
        equation: &'a Equation<'a>,
        spans: &'a [(f64, f64)],
        far_field: FarFieldTolerance,
    ) -> Self {
        let (lookup, blocks) = (Lookup::default(), Blocks::new(spans));
        Self { equation, far_field, has_pulses: false, lookup, blocks }
    }

    pub(super) fn advance(&mut self, step: Since, past: &Past) {
        self.blocks.advance(step, past.panels.len());
        self.lookup.update(past);
    }

    /// Adds the atoms' part to `sums`, and returns the number of atoms that were read.
    #[inline(always)]
    pub(super) fn add_to<S: Simd>(
        &mut self,
        simd: S,
        sums: &mut Sums,
        nodes: &Nodes,
        past: &Past,
    ) -> usize {
        let mut read = 0;
        for extent in self.blocks.starting_at(past.panels.len()) {
            if let Some((part, division)) = self.divide(simd, past, extent, &mut read) {
                self.blocks.open(extent, &part, division);
            }
        }
        self.blocks.add_to(sums, nodes);
        for (since, division) in self.blocks.iter() {
            sums.add(-division.smooth, &Sums::all(since.rise));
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
        self.blocks.left().map_or(self.equation.jumps.atoms(), |division| &division.rough)
    }

    /// The part of J that is smooth across a block, unless that is too little to be worth one.
    #[inline(always)]
    fn divide<S: Simd>(
        &self,
        simd: S,
        past: &Past,
        Extent { lo, hi, .. }: Extent,
        read: &mut usize,
    ) -> Option<(Sums, Division)> {
        let fewest = if self.has_pulses { FEWEST_WITH_PULSES } else { FEWEST_ATOMS };
        (self.rough().len() >= fewest).then_some(())?;
        let (landing, mut smooth) = landing(self.rough(), hi, past);
        // These land within the block, where v is not yet known.
        let (short, long) = landing.split_at(landing.partition_point(|atom| atom.0 < hi - lo));
        let (points, FarFieldTolerance { scale, error }) = (Piece::points(lo, hi), self.far_field);
        // An error in J counts only for those who meet a loss while they grow through it.
        let speed = self.equation.drift.at(lo).abs().min(self.equation.drift.at(hi).abs());
        let crossing = ONE_SIGN * (hi - lo) / speed;
        let allowed = scale * error / (self.equation.loss_rate * crossing).min(1.0);
        let mut attempt = {
            #[inline(always)]
            |(jump, p): (f64, f64)| {
                *read += 1;
                let rises = self.lookup.rises(simd, past, &lanes(|i| points[i] - jump));
                // What many light atoms miss has no common sign, so it adds in squares.
                let weight = p.sqrt().max(LONE_KINK * p);
                let missed = Piece::roughness(&rises.particular)
                    + scale * Piece::roughness(&rises.homogeneous);
                (weight * missed <= allowed).then_some(())?;
                if self.has_pulses {
                    let window = [lo - jump, hi - jump];
                    let missed = self.lookup.largest_miss(past, &rises, window, scale);
                    (weight * missed <= LONE_KINK * allowed).then_some(())?;
                }
                Some(rises)
            }
        };
        if long.len() >= 4 * SAMPLE {
            let mut passed = 0;
            for chunk in long.chunks_exact(long.len() / SAMPLE) {
                passed += usize::from(attempt(chunk[chunk.len() / 2]).is_some());
            }
            // To try an atom here costs half of what it would in the two blocks within.
            (2 * passed >= SAMPLE).then_some(())?;
        }
        let (mut rough, mut part) = (short.to_vec(), Sums::default());
        part.add(-smooth, &Sums::all(past.rise_from(0)));
        for &(jump, p) in long {
            match attempt((jump, p)) {
                Some(rises) => {
                    part.add(-p, &rises);
                    smooth += p;
                }
                None => rough.push((jump, p)),
            }
        }
        Some((part, Division { smooth, rough }))
    }
}

/// The `atoms` that land above the first panel's start from below `hi`, and the probability of the
/// rest.
#[inline(always)]
fn landing<'a>(atoms: &'a [(f64, f64)], hi: f64, past: &Past) -> (&'a [(f64, f64)], f64) {
    let reach = hi - past.panels[0].lo;
    let (landing, passing) = atoms.split_at(atoms.partition_point(|atom| atom.0 < reach));
    (landing, passing.iter().map(|atom| atom.1).sum())
}
