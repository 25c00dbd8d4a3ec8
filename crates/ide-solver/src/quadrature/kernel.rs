//! A panel's basis against the tail K, exact to rounding error.

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use cashfloor_model::internal::Jumps;
use cashfloor_numerics::{
    Gauss, NODES, Piece, chebyshev, gauss, lanes,
    legendre::{self, Series},
    polynomial,
};

use pulp::{Simd, WithSimd};

use super::segment_tree::SegmentTree;
use crate::instructions::dispatch;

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

/// K's pieces are accurate to rounding, so across a smooth join it is a polynomial over this share
/// of the narrower one.
const ACROSS_A_JOIN: f64 = 0.5;

/// A piece of the continuous part of K.
struct Tail<'a> {
    piece: &'a Piece,
    lo: f64,
    hi: f64,
    /// dξ/dt.
    scale: f64,
    /// A solve that finds its integrals ready never needs them.
    powers: OnceCell<Series>,
    /// K is a polynomial over any stretch that is this long, and has the piece's right end in it.
    smooth_for: f64,
}

impl Tail<'_> {
    #[inline(always)]
    fn values<S: Simd>(&self, simd: S, jumps: &[f64; NODES]) -> [f64; NODES] {
        let powers = self.powers.get_or_init(|| self.piece.in_powers());
        polynomial::values(simd, powers, &lanes(|i| (jumps[i] - self.lo) * self.scale - 1.0))
    }
}

/// What a quadrature rule is applied to.
trait Integrand {
    fn add<S: Simd>(&mut self, simd: S, xi: &[f64; NODES], weights: &[f64; NODES]);
}

/// Each Pₖ.
struct Basis<'a>(&'a mut [f64]);

impl Integrand for Basis<'_> {
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, xi: &[f64; NODES], weights: &[f64; NODES]) {
        legendre::add_points(simd, self.0, xi, weights);
    }
}

/// Two Chebyshev series, with a sum for each lane.
struct Pair<'a> {
    series: &'a [Series; 2],
    terms: usize,
    sums: [[f64; NODES]; 2],
}

impl Integrand for Pair<'_> {
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, xi: &[f64; NODES], weights: &[f64; NODES]) {
        for (sums, values) in
            self.sums.iter_mut().zip(chebyshev::values(simd, self.series, self.terms, xi))
        {
            *sums = lanes(|i| sums[i] + weights[i] * values[i]);
        }
    }
}

pub(crate) struct Kernel<'a> {
    jumps: &'a Jumps,
    tails: Vec<Tail<'a>>,
    /// K dt on each piece of the continuous part. A stretched panel has no use for it.
    pieces: OnceCell<SegmentTree>,
    /// The atoms, in full groups.
    atoms: SegmentTree,
    /// On [0, 1].
    rule: Gauss,
    quadratures: Cell<u64>,
}

impl<'a> Kernel<'a> {
    pub(crate) fn new(jumps: &'a Jumps) -> Self {
        let pieces = jumps.continuous_tail().pieces();
        let tail = |(i, piece): (usize, &'a Piece)| {
            let Piece { lo, hi, .. } = *piece;
            let is_kink = jumps.kinks().binary_search_by(|kink| kink.0.total_cmp(&hi)).is_ok();
            let narrower =
                pieces.get(i + 1).map_or(hi - lo, |next| (hi - lo).min(next.hi - next.lo));
            let smooth_for = if is_kink { 0.0 } else { ACROSS_A_JOIN * narrower };
            Tail { piece, lo, hi, scale: 2.0 / (hi - lo), powers: OnceCell::new(), smooth_for }
        };
        Self {
            jumps,
            tails: pieces.iter().enumerate().map(tail).collect(),
            pieces: OnceCell::new(),
            atoms: SegmentTree::new(jumps.atoms().chunks_exact(NODES).map(group).collect()),
            rule: gauss(0.0, 1.0),
            quadratures: Cell::new(0),
        }
    }

    fn piece_rules(&self) -> SegmentTree {
        let piece_rule = |piece: &Piece| {
            let Gauss { nodes, weights } = gauss(piece.lo, piece.hi - piece.lo);
            let values = piece.values(&nodes);
            Gauss { nodes, weights: lanes(|i| weights[i] * values[i]) }
        };
        SegmentTree::new(self.jumps.continuous_tail().pieces().iter().map(piece_rule).collect())
    }

    /// How many rules have been applied so far.
    pub(crate) fn quadratures(&self) -> u64 {
        self.quadratures.get()
    }

    /// Counts work that is worth so many rules.
    #[inline(always)]
    pub(crate) fn count(&self, rules: u64) {
        self.quadratures.set(self.quadratures.get() + rules);
    }

    /// The continuous part of K is 0 from here on.
    #[inline(always)]
    pub(crate) fn reach(&self) -> f64 {
        self.jumps.continuous_tail().end()
    }

    /// The number of the piece that holds `jump`, or of all pieces if none does.
    #[inline(always)]
    fn locate(&self, jump: f64) -> usize {
        self.tails.partition_point(|tail| tail.hi <= jump)
    }

    /// The pieces that some `jumps` meet. The one after the last stands for all beyond.
    pub(crate) fn pieces_within(&self, jumps: Range<f64>) -> Range<usize> {
        self.locate(jumps.start)..self.locate(jumps.end) + 1
    }

    /// Whether K is a polynomial over any stretch of this `length` within `pieces`.
    pub(crate) fn is_polynomial(&self, pieces: Range<usize>, length: f64) -> bool {
        self.tails[pieces.start..pieces.end - 1].iter().all(|tail| length <= tail.smooth_for)
    }

    /// The joins, rising, across which it is none over that `length`.
    pub(crate) fn rough_places(&self, length: f64) -> impl DoubleEndedIterator<Item = f64> {
        self.tails.iter().filter(move |tail| length > tail.smooth_for).map(|tail| tail.hi)
    }

    /// The continuous part of K at rising `jumps`, which lie within `pieces`.
    #[inline(always)]
    pub(crate) fn tails<S: Simd>(&self, simd: S, pieces: Range<usize>, jumps: &Series) -> Series {
        let mut found = [0.0; NODES];
        for tail in self.tails[pieces.start..pieces.end.min(self.tails.len())].iter().rev() {
            if tail.lo <= jumps[NODES - 1] && jumps[0] < tail.hi {
                let values = tail.values(simd, jumps);
                found = lanes(|i| if jumps[i] < tail.hi { values[i] } else { found[i] });
            }
        }
        found
    }

    /// ∫ Pₖ(ξ) K(t) dt over the part t > 0 of `window`, for k < `degree`.
    pub(crate) fn moments(&self, window: Window, degree: usize) -> Series {
        struct Moments<'a>(&'a Kernel<'a>, Window, usize);
        impl WithSimd for Moments<'_> {
            type Output = Series;

            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) -> Series {
                self.0.moments_with(simd, self.1, self.2)
            }
        }
        dispatch(Moments(self, window, degree))
    }

    /// The same, for a caller that has chosen its instructions.
    #[inline(always)]
    pub(crate) fn moments_with<S: Simd>(&self, simd: S, window: Window, degree: usize) -> Series {
        let mut moments = self.discrete_moments(simd, window, degree);
        self.integrate(simd, window, &mut Basis(&mut moments[..degree]));
        moments
    }

    /// The integrals of the continuous part of K against two Chebyshev series of so many `terms`.
    #[inline(always)]
    pub(crate) fn continuous_integrals<S: Simd>(
        &self,
        simd: S,
        window: Window,
        series: &[Series; 2],
        terms: usize,
    ) -> [f64; 2] {
        let mut pair = Pair { series, terms, sums: [[0.0; NODES]; 2] };
        self.integrate(simd, window, &mut pair);
        [sum(simd, &pair.sums[0]), sum(simd, &pair.sums[1])]
    }

    /// Integrates against the continuous part of K, with one rule for each piece or run of pieces.
    #[inline(always)]
    fn integrate<S: Simd>(&self, simd: S, window: Window, integrand: &mut impl Integrand) {
        let Window { near, width } = window;
        let start = near.max(0.0);
        let first = self.locate(start);
        let Some(tail) = self.tails.get(first) else { return };
        // Lengths are measured from the panel's own ends: it may be narrower than t's last bit.
        if near + width < tail.hi {
            return self.part(simd, window, (tail, start, width - (start - near)), integrand);
        }
        let (last, whole) = (self.locate(near + width), start == tail.lo);
        if !whole {
            self.part(simd, window, (tail, start, tail.hi - start), integrand);
        }
        if let Some(tail) = self.tails.get(last) {
            self.part(simd, window, (tail, tail.lo, width - (tail.lo - near)), integrand);
        }
        let pieces = self.pieces.get_or_init(|| self.piece_rules());
        for group in pieces.cover(first + usize::from(!whole)..last) {
            self.group(simd, window, group, integrand);
        }
    }

    /// One rule for a piece of K, over `length` from `from`.
    #[inline(always)]
    fn part<S: Simd>(
        &self,
        simd: S,
        window: Window,
        (tail, from, length): (&Tail<'_>, f64, f64),
        integrand: &mut impl Integrand,
    ) {
        let Gauss { nodes, weights } = &self.rule;
        let values = tail.values(simd, &lanes(|i| from + length * nodes[i]));
        let xi = window.xi(lanes(|i| (from - window.near) + length * nodes[i]));
        self.count(1);
        integrand.add(simd, &xi, &lanes(|i| length * weights[i] * values[i]));
    }

    /// One rule for weighted jumps.
    #[inline(always)]
    fn group<S: Simd>(
        &self,
        simd: S,
        window: Window,
        group: &Gauss,
        integrand: &mut impl Integrand,
    ) {
        self.count(1);
        integrand.add(simd, &window.xi(lanes(|i| group.nodes[i] - window.near)), &group.weights);
    }

    /// The moments of the atoms alone. By parts, a step function against Pₖ is its steps against the
    /// antiderivative of Pₖ.
    #[inline(always)]
    pub(crate) fn discrete_moments<S: Simd>(
        &self,
        simd: S,
        window: Window,
        degree: usize,
    ) -> Series {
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
        self.add_atoms(simd, &mut Basis(&mut sums[..=degree]), window, inside);
        legendre::add_point(&mut sums[..=degree], window.xi([(-near).max(0.0)])[0], -at_near);
        legendre::add_point(&mut sums[..=degree], -1.0, at_far);
        moments[0] = -0.5 * width * sums[1];
        (1..degree).for_each(|k| moments[k] = -0.5 * width * legendre::antiderivative(&sums, k));
        moments
    }

    #[inline(always)]
    fn add_atoms<S: Simd>(
        &self,
        simd: S,
        basis: &mut Basis<'_>,
        window: Window,
        range: Range<usize>,
    ) {
        let groups = range.start.div_ceil(NODES)..range.end / NODES;
        let head_end = range.end.min(groups.start * NODES);
        let tail_start = head_end.max(groups.end * NODES);
        for loose in [range.start..head_end, tail_start..range.end] {
            if !loose.is_empty() {
                self.group(simd, window, &group(&self.jumps.atoms()[loose]), basis);
            }
        }
        for group in self.atoms.cover(groups) {
            self.group(simd, window, group, basis);
        }
    }
}

#[inline(always)]
fn sum<S: Simd>(simd: S, terms: &[f64; NODES]) -> f64 {
    let mut total = simd.splat_f64s(0.0);
    for &term in S::as_simd_f64s(terms).0 {
        total = simd.add_f64s(total, term);
    }
    simd.reduce_sum_f64s(total)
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
