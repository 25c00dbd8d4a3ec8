//! Adaptive piecewise Chebyshev interpolation of a monotone function.

use std::array::from_fn;
use std::f64::consts::PI;
use std::num::NonZeroUsize;
use std::sync::LazyLock;

use gauss_quad::GaussLegendre;

use crate::lanes;

/// Points of a piece, and of the Gauss rule that integrates a product of two pieces exactly.
pub const NODES: usize = 16;
/// Ends the subdivision of a function that is noisier than its caller said.
const MAX_PIECES: usize = 4096;

/// The Gauss-Legendre rule of [`NODES`] points on some interval.
#[derive(Debug, Clone, Copy)]
pub struct Gauss {
    /// Abscissae, rising.
    pub nodes: [f64; NODES],
    /// Their weights.
    pub weights: [f64; NODES],
}

static UNIT_RULE: LazyLock<Gauss> = LazyLock::new(|| {
    let pairs = unit_gauss(NODES);
    Gauss { nodes: from_fn(|i| pairs[i].0), weights: from_fn(|i| pairs[i].1) }
});

/// The Gauss-Legendre rule of `count` points on [0, 1], as rising `(node, weight)`.
pub fn unit_gauss(count: usize) -> Vec<(f64, f64)> {
    let rule = GaussLegendre::new(NonZeroUsize::new(count).expect("a rule has a point"));
    let unit = |&(node, weight): &(f64, f64)| (0.5 + 0.5 * node, 0.5 * weight);
    let mut pairs = Vec::from_iter(rule.as_node_weight_pairs().iter().map(unit));
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs
}

/// Interpolation at the Chebyshev-Lobatto points.
struct Lobatto {
    /// Rising from 0 to 1.
    points: [f64; NODES],
    /// Row j has what the value at point j adds to each coefficient.
    transform: [[f64; NODES]; NODES],
}

static LOBATTO: LazyLock<Lobatto> = LazyLock::new(|| {
    const LAST: usize = NODES - 1;
    let chebyshev =
        |k: usize, j: usize| (PI * (k * (LAST - j) % (2 * LAST)) as f64 / LAST as f64).cos();
    let end_weight = |j| if j == 0 || j == LAST { 0.5 } else { 1.0 };
    let weight = |k, j| end_weight(j) * end_weight(k) * chebyshev(k, j) * 2.0 / LAST as f64;
    Lobatto {
        points: from_fn(|j| 0.5 + 0.5 * chebyshev(1, j)),
        transform: from_fn(|j| from_fn(|k| weight(k, j))),
    }
});

/// The Gauss rule on `[lo, lo + width]`.
#[inline(always)]
pub fn gauss(lo: f64, width: f64) -> Gauss {
    let unit = &*UNIT_RULE;
    Gauss {
        nodes: lanes(|i| lo + width * unit.nodes[i]),
        weights: lanes(|i| width * unit.weights[i]),
    }
}

/// A polynomial on `[lo, hi]`.
#[derive(Debug, Clone)]
pub struct Piece {
    /// The left end.
    pub lo: f64,
    /// The right end.
    pub hi: f64,
    /// One more than interpolation fills, to hold an antiderivative.
    coefficients: [f64; NODES + 1],
}

impl Piece {
    /// The points at which a piece is interpolated, rising. They include the ends, so a monotone
    /// function cannot hide a step from them.
    #[inline(always)]
    pub fn points(lo: f64, hi: f64) -> [f64; NODES] {
        let unit = &LOBATTO.points;
        lanes(|j| (lo + (hi - lo) * unit[j]).min(hi))
    }

    /// The piece that has these `values` at its [points](Self::points).
    #[inline(always)]
    pub fn through(values: &[f64; NODES], lo: f64, hi: f64) -> Self {
        let mut sums = [0.0; NODES];
        for (row, value) in LOBATTO.transform.iter().zip(values) {
            sums = lanes(|k| sums[k] + row[k] * value);
        }
        Self { lo, hi, coefficients: lanes(|k| if k < NODES { sums[k] } else { 0.0 }) }
    }

    /// About how far the piece [through](Self::through) `values` is from their function: the size of
    /// its last coefficients. Two could both be small by chance.
    #[inline(always)]
    pub fn roughness(values: &[f64; NODES]) -> f64 {
        let mut last = [0.0; 4];
        for (first, second) in (0..NODES / 2).map(|j| (j, NODES - 1 - j)) {
            let (one, other) = (&LOBATTO.transform[first], &LOBATTO.transform[second]);
            last = lanes(|k| {
                last[k]
                    + (one[NODES - 4 + k] * values[first] + other[NODES - 4 + k] * values[second])
            });
        }
        0.5 * ((last[0].abs() + last[2].abs()) + (last[1].abs() + last[3].abs()))
    }

    /// An interpolating piece in powers of its coordinate, which runs from −1 to 1.
    pub fn in_powers(&self) -> [f64; NODES] {
        // Clenshaw's recurrence, on polynomials.
        let times = |p: &[f64; NODES], factor: f64| {
            lanes::<NODES>(|j| if j > 0 { factor * p[j - 1] } else { 0.0 })
        };
        let (mut next, mut after) = ([0.0; NODES], [0.0; NODES]);
        for (k, c) in self.coefficients[..NODES].iter().enumerate().rev() {
            let raised = times(&next, if k > 0 { 2.0 } else { 1.0 });
            (next, after) = (lanes(|j| raised[j] - after[j]), next);
            next[0] += c;
        }
        next
    }

    /// The values at several points, by Clenshaw's recurrence in step.
    #[inline(always)]
    pub fn values<const N: usize>(&self, points: &[f64; N]) -> [f64; N] {
        let scale = 4.0 / (self.hi - self.lo);
        let twice: [f64; N] = lanes(|i| (points[i] - self.lo) * scale - 2.0);
        let (mut next, mut after) = ([0.0; N], [0.0; N]);
        for &c in self.coefficients[1..].iter().rev() {
            (next, after) = (lanes(|i| twice[i] * next[i] + (c - after[i])), next);
        }
        lanes(|i| 0.5 * twice[i] * next[i] + (self.coefficients[0] - after[i]))
    }

    /// The value at one point. The even and odd terms each obey a recurrence in T₂, half as long.
    #[inline]
    pub fn value(&self, point: f64) -> f64 {
        let (x, c) = ((point - self.lo) * (2.0 / (self.hi - self.lo)) - 1.0, &self.coefficients);
        let twice = 4.0 * x * x - 2.0;
        let (mut next, mut after) = ([c[NODES], 0.0], [0.0; 2]);
        for k in (1..NODES / 2).rev() {
            (next, after) = (lanes(|i| twice * next[i] + (c[2 * k + i] - after[i])), next);
        }
        let even = 0.5 * twice * next[0] + (c[0] - after[0]);
        even + x * ((twice - 1.0) * next[1] + (c[1] - after[1]))
    }

    /// The antiderivative that is `start` at the left end.
    fn antiderivative(&self, start: f64) -> Self {
        let c = |k: usize| if k < NODES { self.coefficients[k] } else { 0.0 };
        let mut coefficients = [0.0; NODES + 1];
        coefficients[0] = start;
        for k in 1..=NODES {
            let below = if k == 1 { 2.0 * c(0) } else { c(k - 1) };
            let term = (self.hi - self.lo) * (below - c(k + 1)) / (4 * k) as f64;
            coefficients[k] = term;
            coefficients[0] += if k % 2 == 1 { term } else { -term };
        }
        Self { coefficients, ..*self }
    }

    /// The y with y' = y − this that is `end` at the right end, by the tau method: integrating both
    /// sides gives a tridiagonal system in the coefficients.
    fn discounted(&self, end: f64) -> Self {
        let c = |k: usize| if k < NODES { self.coefficients[k] } else { 0.0 };
        // Each coefficient as a multiple of the one before it, plus a constant.
        let mut links = [(0.0, 0.0); NODES + 2];
        for k in (1..=NODES).rev() {
            let (step, twice) =
                ((self.hi - self.lo) / (4 * k) as f64, if k == 1 { 2.0 } else { 1.0 });
            let (ratio, rest) = links[k + 1];
            let scale = step / (1.0 + step * ratio);
            links[k] = (twice * scale, scale * (c(k + 1) - twice * c(k - 1) - rest));
        }
        let mut terms = [(1.0, 0.0); NODES + 1];
        for k in 1..=NODES {
            terms[k] = (links[k].0 * terms[k - 1].0, links[k].0 * terms[k - 1].1 + links[k].1);
        }
        let (slope, offset) =
            terms.iter().fold((0.0, 0.0), |sum, term| (sum.0 + term.0, sum.1 + term.1));
        let first = (end - offset) / slope;
        Self { coefficients: terms.map(|term| term.0 * first + term.1), ..*self }
    }
}

/// Polynomial pieces that tile an interval.
#[derive(Debug, Clone, Default)]
pub struct Piecewise {
    pieces: Vec<Piece>,
}

impl Piecewise {
    /// Carries the table on to `end` with a monotone `f`, to within `relative·|f| + absolute`. An empty
    /// table starts at 0, and `f` may have a kink where it joins an earlier part.
    ///
    /// Bisection grades the pieces towards any singularity. It stops at the width `shortest`, and
    /// where the rounding of the argument accounts for the error.
    #[must_use]
    pub fn extended(
        self,
        mut f: impl FnMut(f64) -> f64,
        end: f64,
        relative: f64,
        absolute: f64,
        shortest: f64,
    ) -> Self {
        let mut pending = vec![(self.end(), end)];
        let mut pieces = self.pieces;
        let most = pieces.len() + MAX_PIECES;
        while let Some((lo, hi)) = pending.pop() {
            let piece = Piece::through(&Piece::points(lo, hi).map(&mut f), lo, hi);
            let c = piece.coefficients.map(f64::abs);
            // The last but one guards against a last that is small by chance.
            let error = c[NODES - 1].max(c[NODES - 2] / 8.0);
            let rounding = 8.0 * f64::EPSILON * c[1] * hi / (hi - lo);
            let resolved = error <= relative * c[0] + absolute + rounding;
            if resolved || hi - lo <= shortest || pieces.len() >= most {
                pieces.push(piece);
            } else {
                let middle = 0.5 * (lo + hi);
                pending.extend([(middle, hi), (lo, middle)]);
            }
        }
        Self { pieces }
    }

    /// The pieces, from left to right.
    #[inline]
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The right end of the last piece; 0 if there is none.
    #[inline]
    pub fn end(&self) -> f64 {
        self.pieces.last().map_or(0.0, |piece| piece.hi)
    }

    /// The index of the piece that holds `point`; the number of pieces from the end on.
    #[inline]
    pub fn locate(&self, point: f64) -> usize {
        self.pieces.partition_point(|piece| piece.hi <= point)
    }

    /// t ↦ ∫ e^(t−τ) f(τ) dτ from t to the end, to within `relative·|f| + absolute`.
    pub fn discounted_tail(&self, relative: f64, absolute: f64) -> Self {
        /// Over this width, a piece holds the exponential to rounding error.
        const SAFE: f64 = 2.0;
        /// Over more than this, the recurrence loses digits.
        const WIDEST: f64 = 32.0;
        let (mut pending, mut pieces, mut end) = (self.pieces.clone(), Vec::new(), 0.0);
        while let Some(piece) = pending.pop() {
            let (tail, lo, hi) = (piece.discounted(end), piece.lo, piece.hi);
            let c = tail.coefficients.map(f64::abs);
            let resolved = c[NODES].max(c[NODES - 1]) <= relative * c[0] + absolute;
            if hi - lo <= SAFE || resolved && hi - lo <= WIDEST {
                end = tail.value(lo);
                pieces.push(tail);
            } else {
                let half = |lo, hi| Piece::through(&piece.values(&Piece::points(lo, hi)), lo, hi);
                pending.extend([half(lo, 0.5 * (lo + hi)), half(0.5 * (lo + hi), hi)]);
            }
        }
        pieces.reverse();
        Self { pieces }
    }

    /// The value at `point`; 0 from the end on.
    #[inline]
    pub fn value(&self, point: f64) -> f64 {
        self.pieces.get(self.locate(point)).map_or(0.0, |piece| piece.value(point))
    }

    /// The values at rising `points`, several at a time; from the end on, that at the end.
    pub fn rising_values<const N: usize>(&self, points: &[f64; N]) -> [f64; N] {
        const GROUP: usize = 8;
        let (mut values, mut done) = ([0.0; N], 0);
        while done < N && !self.pieces.is_empty() {
            let piece = &self.pieces[self.locate(points[done]).min(self.pieces.len() - 1)];
            let group: [f64; GROUP] = lanes(|i| points[(done + i).min(N - 1)].min(self.end()));
            let count = group.iter().filter(|&&point| point <= piece.hi).count().min(N - done);
            values[done..][..count].copy_from_slice(&piece.values(&group)[..count]);
            done += count;
        }
        values
    }

    /// The integral from 0.
    pub fn antiderivative(&self) -> Self {
        let mut total = 0.0;
        let integrate = |piece: &Piece| {
            let integral = piece.antiderivative(total);
            total = integral.value(integral.hi);
            integral
        };
        Self { pieces: self.pieces.iter().map(integrate).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_singularity_is_resolved_and_integrated() {
        let table = Piecewise::default().extended(f64::sqrt, 4.0, 1e-14, 1e-16, 1e-20);
        let integral = table.antiderivative();
        for x in [1e-15, 1e-6, 0.3, 3.9] {
            let i = table.locate(x);
            assert!((table.pieces()[i].value(x) - x.sqrt()).abs() < 1e-14);
            assert!((integral.pieces()[i].value(x) - x.powf(1.5) / 1.5).abs() < 1e-14);
        }
    }

    #[test]
    fn discounted_tails_match_those_of_exponentials() {
        for (rate, end) in [(1e-3, 5e4), (0.1, 30.0), (1.25, 64.0), (1e4, 1e-3), (0.0, 200.0)] {
            let table =
                Piecewise::default().extended(|t| (-rate * t).exp(), end, 2e-14, 1e-15, 1e-20);
            let tail = table.discounted_tail(2e-14, 1e-15);
            for t in crate::linspace(0.0, 0.999 * end, 500) {
                let exact = -((1.0 + rate) * (t - end)).exp_m1() * (-rate * t).exp() / (1.0 + rate);
                assert!((tail.value(t) - exact).abs() < 5e-14 / (1.0 + rate), "{rate} at {t}");
            }
        }
    }

    #[test]
    fn a_step_next_to_an_end_is_found() {
        let table = Piecewise::default().extended(|x| (-1e9 * x).exp(), 1.0, 1e-14, 1e-16, 1e-20);
        let integral = table.antiderivative();
        let area = integral.pieces().last().unwrap().value(1.0);
        assert!((area / 1e-9 - 1.0).abs() < 1e-12);
    }
}
