//! The rise of v from any point of the past to the present panel.

use std::hint::select_unpredictable;

use cashfloor_numerics::{NODES, lanes};
use pulp::Simd;

use super::Sums;
use super::past::Past;
use crate::affine::Affine;
use crate::legendre::{self, Series};

/// ∫ q from ξ to a panel's right end.
struct Integral {
    lo: f64,
    /// dξ/ds.
    scale: f64,
    /// In powers of ξ: the fixed part, and the free.
    powers: [Series; 2],
}

#[derive(Default)]
pub(super) struct Lookup {
    integrals: Vec<Integral>,
    right_ends: Vec<f64>,
}

impl Lookup {
    /// Takes in the panels that are new in `past`.
    pub(super) fn update(&mut self, past: &Past) {
        for panel in &past.panels[self.integrals.len()..] {
            let half = 0.5 * (panel.hi - panel.lo);
            let powers = [&panel.fixed, &panel.free].map(|slope| {
                let mut powers = legendre::integral_in_powers(slope).map(|c| -half * c);
                powers[0] += 2.0 * half * slope[0];
                powers
            });
            self.integrals.push(Integral { lo: panel.lo, scale: 1.0 / half, powers });
            self.right_ends.push(panel.hi);
        }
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
                rises.fixed =
                    lanes(|i| if places[i] <= top { own.fixed[i] } else { rises.fixed[i] });
                rises.free = lanes(|i| if places[i] <= top { own.free[i] } else { rises.free[i] });
            }
            return rises;
        }
        for (i, m) in self.panels(places, first, end).into_iter().enumerate() {
            let since = past.since(m);
            let rise = self.integrals[m].at(places[i]).through(since.value) + since.rise;
            (rises.fixed[i], rises.free[i]) = (rise.fixed, rise.free);
        }
        rises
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
    fn at(&self, s: f64) -> Affine {
        let xi = self.xi(s);
        Affine {
            fixed: legendre::estrin(&self.powers[0], xi),
            free: legendre::estrin(&self.powers[1], xi),
        }
    }

    #[inline(always)]
    fn at_all<S: Simd>(&self, simd: S, places: &[f64; NODES]) -> Sums {
        let (xi, mut sums): (Series, _) = (lanes(|i| self.xi(places[i])), Sums::default());
        for (values, powers) in [&mut sums.fixed, &mut sums.free].into_iter().zip(&self.powers) {
            for (value, &xi) in S::as_mut_simd_f64s(values).0.iter_mut().zip(S::as_simd_f64s(&xi).0)
            {
                for &c in powers.iter().rev() {
                    *value = simd.mul_add_e_f64s(*value, xi, simd.splat_f64s(c));
                }
            }
        }
        sums
    }
}
