//! The rise of v from any point of the past to the present panel.

use std::hint::select_unpredictable;

use cashfloor_numerics::{NODES, Piece, chebyshev, lanes, legendre::Series};
use pulp::Simd;

use super::past::Past;
use super::sums::Sums;
use crate::linear::Affine;

/// ∫ q from ξ to a panel's right end.
struct Integral {
    lo: f64,
    /// dξ/ds.
    scale: f64,
    /// The particular solution, and the homogeneous.
    series: [Series; 2],
}

#[derive(Default)]
pub(super) struct Lookup {
    integrals: Vec<Integral>,
    right_ends: Vec<f64>,
}

impl Lookup {
    /// Takes in the last panel of `past`.
    pub(super) fn update(&mut self, past: &Past) {
        let m = self.integrals.len();
        let (panel, slopes) = (&past.panels[m], &past.slopes[m]);
        let half = 0.5 * (panel.hi - panel.lo);
        let series = slopes.each_ref().map(|slope| chebyshev::integral_to_end(slope, half));
        self.integrals.push(Integral { lo: panel.lo, scale: 1.0 / half, series });
        self.right_ends.push(panel.hi);
    }

    /// ∫ q from each of the rising `places` on. The past must not be empty.
    #[inline(always)]
    pub(super) fn rises<S: Simd>(&self, simd: S, past: &Past, places: &[f64; NODES]) -> Sums {
        /// With more panels than this, each place is evaluated alone.
        const FEW_PANELS: usize = 3;
        let last = self.right_ends.len() - 1;
        let [first, end] = self.panels(&[places[0], places[NODES - 1]], 0, last);
        let mut rises = Sums::default();
        if end - first < FEW_PANELS {
            for m in (first..=end).rev() {
                let since = past.since(m);
                let mut own = self.integrals[m].at_all(simd, places).through(since.value);
                own.add(1.0, &Sums::all(since.rise));
                let top = if m == end { f64::INFINITY } else { self.right_ends[m] };
                rises.particular =
                    lanes(
                        |i| if places[i] <= top { own.particular[i] } else { rises.particular[i] },
                    );
                rises.homogeneous =
                    lanes(
                        |i| {
                            if places[i] <= top { own.homogeneous[i] } else { rises.homogeneous[i] }
                        },
                    );
            }
            return rises;
        }
        let panels = self.panels(places, first, end);
        let xi = lanes(|i| self.integrals[panels[i]].xi(places[i]));
        let [particular, homogeneous] =
            chebyshev::values_apart(simd, &panels.map(|m| &self.integrals[m].series), &xi);
        for (i, m) in panels.into_iter().enumerate() {
            let since = past.since(m);
            let rise = Affine { particular: particular[i], homogeneous: homogeneous[i] }
                .through(since.value)
                + since.rise;
            (rises.particular[i], rises.homogeneous[i]) = (rise.particular, rise.homogeneous);
        }
        rises
    }

    /// How far the polynomial through the `rises` at the [points](Piece::points) from `lo` to `hi`
    /// is from the true rise, at the ends of the panels there. The homogeneous part counts `scale`
    /// times.
    #[inline(always)]
    pub(super) fn largest_miss(
        &self,
        past: &Past,
        rises: &Sums,
        [lo, hi]: [f64; 2],
        scale: f64,
    ) -> f64 {
        let [first, end] = self.panels(&[lo, hi], 0, self.right_ends.len() - 1);
        // A pulse has two ends.
        if end - first < 2 {
            return 0.0;
        }
        let [particular, homogeneous] =
            [Piece::through(&rises.particular, lo, hi), Piece::through(&rises.homogeneous, lo, hi)];
        let mut largest = [0.0; NODES];
        for start in (first..end).step_by(NODES) {
            let panels: [usize; NODES] = std::array::from_fn(|i| (start + i).min(end - 1));
            let places = lanes(|i| self.right_ends[panels[i]]);
            let guess = Sums {
                particular: particular.values(&places),
                homogeneous: homogeneous.values(&places),
            };
            for (i, m) in panels.into_iter().enumerate() {
                let rise = past.since(m).rise;
                let miss = (guess.particular[i] - rise.particular).abs()
                    + scale * (guess.homogeneous[i] - rise.homogeneous).abs();
                largest[i] = miss.max(largest[i]);
            }
        }
        largest.into_iter().fold(0.0, f64::max)
    }

    /// Of the panels `first..=last`, the one that holds each place, or else the next one up, or else
    /// the last. The searches go in step, so that none waits for another.
    #[inline(always)]
    fn panels<const N: usize>(&self, places: &[f64; N], first: usize, last: usize) -> [usize; N] {
        let (mut found, mut count) = ([first; N], last + 1 - first);
        while count > 1 {
            let half = count / 2;
            for (m, &place) in found.iter_mut().zip(places) {
                *m = select_unpredictable(self.right_ends[*m + half - 1] < place, *m + half, *m);
            }
            count -= half;
        }
        found
    }
}

impl Integral {
    #[inline(always)]
    fn xi(&self, s: f64) -> f64 {
        (self.scale * (s - self.lo) - 1.0).clamp(-1.0, 1.0)
    }

    #[inline(always)]
    fn at_all<S: Simd>(&self, simd: S, places: &[f64; NODES]) -> Sums {
        let xi = lanes(|i| self.xi(places[i]));
        let [particular, homogeneous] = chebyshev::values(simd, &self.series, NODES, &xi);
        Sums { particular, homogeneous }
    }
}
