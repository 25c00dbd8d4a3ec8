//! Quadrature of the jump integral: a panel's basis against the tail K, exact to rounding error.

use std::cell::Cell;
use std::ops::Range;

use cashfloor_model::internal::Jumps;
use cashfloor_numerics::{Gauss, NODES, Piece, gauss, lanes};

use pulp::{Arch, Simd, WithSimd};

use crate::legendre::{self, Series};
use crate::segment_tree::SegmentTree;

/// A panel as seen from a point: the jumps from `near` to `near + width` land in it, at its right
/// and left end. `near` is negative if the point lies within the panel.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Window {
    pub(crate) near: f64,
    pub(crate) width: f64,
}

impl Window {
    /// The panel's coordinate ξ, at `depth` from its right end.
    #[inline(always)]
    fn xi<const N: usize>(&self, depth: [f64; N]) -> [f64; N] {
        let scale = 2.0 / self.width;
        lanes(|i| (1.0 - scale * depth[i]).max(-1.0))
    }
}

/// What a quadrature rule integrates against.
enum Points<'a> {
    /// Weighted jumps.
    Group(&'a Gauss),
    /// A piece of K, over `length` from `from`.
    Part { piece: &'a Piece, from: f64, length: f64 },
}

struct Rule<'a> {
    sums: &'a mut [f64],
    window: Window,
    points: Points<'a>,
}

impl WithSimd for Rule<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let near = self.window.near;
        let (depths, weights) = match self.points {
            Points::Group(group) => (lanes(|i| group.nodes[i] - near), group.weights),
            Points::Part { piece, from, length } => {
                let Gauss { nodes, weights } = gauss(0.0, length);
                let values = piece.values::<NODES>(&lanes(|i| from + nodes[i]));
                (lanes(|i| (from - near) + nodes[i]), lanes(|i| weights[i] * values[i]))
            }
        };
        legendre::add_points(simd, self.sums, &self.window.xi(depths), &weights);
    }
}

pub(crate) struct Kernel<'a> {
    jumps: &'a Jumps,
    /// K dt on each piece of the continuous part.
    pieces: SegmentTree,
    /// The atoms, in full groups.
    atoms: SegmentTree,
    quadratures: Cell<u64>,
    instructions: Arch,
}

impl<'a> Kernel<'a> {
    pub(crate) fn new(jumps: &'a Jumps) -> Self {
        let piece_rule = |piece: &Piece| {
            let Gauss { nodes, weights } = gauss(piece.lo, piece.hi - piece.lo);
            let values = piece.values(&nodes);
            Gauss { nodes, weights: lanes(|i| weights[i] * values[i]) }
        };
        Self {
            jumps,
            pieces: SegmentTree::new(
                jumps.continuous_tail().pieces().iter().map(piece_rule).collect(),
            ),
            atoms: SegmentTree::new(jumps.atoms().chunks_exact(NODES).map(group).collect()),
            quadratures: Cell::new(0),
            instructions: Arch::new(),
        }
    }

    /// How many rules have been applied so far.
    pub(crate) fn quadratures(&self) -> u64 {
        self.quadratures.get()
    }

    /// ∫ Pₖ(ξ) K(t) dt over the part t > 0 of `window`, for k < `degree`.
    #[inline(always)]
    pub(crate) fn moments(&self, window: Window, degree: usize) -> Series {
        let mut moments = self.discrete_moments(window, degree);
        self.add_continuous_moments(&mut moments[..degree], window);
        moments
    }

    /// The same for the continuous part of K alone.
    #[inline(always)]
    pub(crate) fn continuous_moments(&self, window: Window, degree: usize) -> Series {
        let mut moments = [0.0; NODES];
        self.add_continuous_moments(&mut moments[..degree], window);
        moments
    }

    /// Counts work that is worth so many rules.
    #[inline(always)]
    pub(crate) fn count(&self, rules: u64) {
        self.quadratures.set(self.quadratures.get() + rules);
    }

    /// Applies one quadrature rule, on the widest vector instructions.
    #[inline(always)]
    fn add(&self, sums: &mut [f64], window: Window, points: Points<'_>) {
        self.count(1);
        self.instructions.dispatch(Rule { sums, window, points });
    }

    #[inline(always)]
    fn add_continuous_moments(&self, moments: &mut [f64], window: Window) {
        let table = self.jumps.continuous_tail();
        let Window { near, width } = window;
        let start = near.max(0.0);
        if start >= table.end() {
            return;
        }
        let (first, last) =
            (table.locate(start), table.locate(near + width).max(table.locate(start)));
        // Lengths are measured from the panel's own ends: it may be narrower than t's last bit.
        if let Some(piece) = table.pieces().get(last) {
            let from = piece.lo.max(start);
            self.add(moments, window, Points::Part { piece, from, length: width - (from - near) });
        }
        if first < last {
            let piece = &table.pieces()[first];
            let whole = start == piece.lo;
            if !whole {
                self.add(
                    moments,
                    window,
                    Points::Part { piece, from: start, length: piece.hi - start },
                );
            }
            let between = first + usize::from(!whole)..last;
            self.pieces.cover(between, |group| self.add(moments, window, Points::Group(group)));
        }
    }

    /// The same for the atoms alone. By parts, a step function against Pₖ is its steps against the antiderivative of Pₖ.
    #[inline(always)]
    pub(crate) fn discrete_moments(&self, window: Window, degree: usize) -> Series {
        let Window { near, width } = window;
        if self.jumps.discrete_tail(0) == 0.0 {
            return [0.0; NODES];
        }
        let inside = self.jumps.atoms_up_to(near)..self.jumps.atoms_up_to(near + width);
        let (at_near, at_far) =
            (self.jumps.discrete_tail(inside.start), self.jumps.discrete_tail(inside.end));
        let mut moments = [0.0; NODES];
        if at_near == 0.0 || (inside.is_empty() && near >= 0.0) {
            moments[0] = at_near * width;
            return moments;
        }
        let mut sums = [0.0; NODES];
        self.add_atoms(&mut sums[..=degree], window, inside);
        legendre::add_point(&mut sums[..=degree], window.xi([(-near).max(0.0)])[0], -at_near);
        legendre::add_point(&mut sums[..=degree], -1.0, at_far);
        moments[0] = -0.5 * width * sums[1];
        (1..degree).for_each(|k| moments[k] = -0.5 * width * legendre::antiderivative(&sums, k));
        moments
    }

    #[inline(always)]
    fn add_atoms(&self, sums: &mut [f64], window: Window, range: Range<usize>) {
        let groups = range.start.div_ceil(NODES)..range.end / NODES;
        let head_end = range.end.min(groups.start * NODES);
        let tail_start = head_end.max(groups.end * NODES);
        for loose in [range.start..head_end, tail_start..range.end] {
            if !loose.is_empty() {
                self.add(sums, window, Points::Group(&group(&self.jumps.atoms()[loose])));
            }
        }
        self.atoms.cover(groups, |group| self.add(sums, window, Points::Group(group)));
    }
}

/// Up to [`NODES`] atoms, padded with weightless copies of the last.
#[inline(always)]
fn group(atoms: &[(f64, f64)]) -> Gauss {
    let padding = (atoms[atoms.len() - 1].0, 0.0);
    let atom = |i: usize| atoms.get(i).unwrap_or(&padding);
    Gauss { nodes: lanes(|i| atom(i).0), weights: lanes(|i| atom(i).1) }
}

#[cfg(test)]
mod tests {
    use cashfloor_model::{Law, Scenario};

    use super::*;

    #[test]
    fn moments_match_a_midpoint_sum_for_a_mixed_law() {
        let atoms = (0..200).map(|i| (f64::from(i) / 200.0).powi(2)).collect();
        let parts =
            vec![(1.0, Law::beta(2.0, 0.5).unwrap()), (1.0, Law::discrete(atoms, None).unwrap())];
        let law = Law::mixture(parts).unwrap();
        let process = Scenario::default().with_losses(1.0, law.clone()).unwrap().process().unwrap();
        let kernel = Kernel::new(process.jumps());
        for (near, width) in [(-0.3, 1.0), (0.0, 3.0), (0.2, 0.01), (1.0, 2.5)] {
            let (count, start) = (100_000, f64::max(near, 0.0));
            let step = (near + width - start) / f64::from(count);
            let mut expected = [0.0; 6];
            for t in (0..count).map(|i| start + (f64::from(i) + 0.5) * step) {
                legendre::add_point(
                    &mut expected,
                    1.0 - 2.0 * (t - near) / width,
                    step * law.cdf((-t).exp()),
                );
            }
            let moments = kernel.moments(Window { near, width }, 6);
            approx::assert_abs_diff_eq!(moments[..6], expected[..], epsilon = 1e-6 * width);
        }
    }
}
