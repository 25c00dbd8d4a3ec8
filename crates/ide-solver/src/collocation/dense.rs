//! One panel's linear system. Its rows fit vector registers, which makes this several times as
//! fast as a general LU.

use std::ops::{Add, Mul};

use pulp::Simd;

/// A value that starts a cache line, so that no vector load or store straddles two.
#[repr(align(64))]
pub(super) struct Aligned<T>(pub(super) T);

/// Solves `rows`·x = `sides` by Gaussian elimination with threshold pivoting, and leaves x in `sides`.
/// `None` if the system is singular. `N` must be a multiple of 8, the widest register.
#[inline(always)]
pub(super) fn solve<S: Simd, T, const N: usize>(
    simd: S,
    rows: &mut [[f64; N]],
    sides: &mut [T; N],
) -> Option<()>
where
    T: Copy + Add<Output = T> + Mul<f64, Output = T>,
{
    let count = rows.len();
    let mut reciprocals = [0.0; N];
    for k in 0..count {
        let pivot = pivot(rows, k)?;
        if pivot != k {
            rows.swap(k, pivot);
            sides.swap(k, pivot);
        }
        let (top, side) = (rows[k], sides[k]);
        reciprocals[k] = 1.0 / top[k];
        let (rows, sides) = (&mut rows[k + 1..], &mut sides[k + 1..]);
        let step = Step { column: k, top: &top, side, scale: -reciprocals[k] };
        match k / 8 {
            0 => step.eliminate::<S, 0>(simd, rows, sides),
            1 => step.eliminate::<S, 8>(simd, rows, sides),
            2 => step.eliminate::<S, 16>(simd, rows, sides),
            _ => step.eliminate::<S, 24>(simd, rows, sides),
        }
    }
    for k in (0..count).rev() {
        let known = sides[k] * reciprocals[k];
        sides[k] = known;
        for (row, side) in rows[..k].iter().zip(sides.iter_mut()) {
            *side = *side + known * -row[k];
        }
    }
    Some(())
}

/// The row from the `k`-th on whose entry in that column is nearly the largest, unless all are 0.
/// Keeping the `k`-th where it will do saves most swaps, and bounds every multiplier by `NEARLY`.
#[inline(always)]
fn pivot<const N: usize>(rows: &[[f64; N]], k: usize) -> Option<usize> {
    const NEARLY: f64 = 4.0;
    let (mut pivot, mut to_beat) = (k, NEARLY * rows[k][k].abs());
    for (i, row) in rows.iter().enumerate().skip(k + 1) {
        if row[k].abs() > to_beat {
            std::hint::cold_path();
            (pivot, to_beat) = (i, row[k].abs());
        }
    }
    (to_beat > 0.0).then_some(pivot)
}

/// The elimination of one column.
struct Step<'a, T, const N: usize> {
    column: usize,
    top: &'a [f64; N],
    side: T,
    scale: f64,
}

impl<T: Copy + Add<Output = T> + Mul<f64, Output = T>, const N: usize> Step<'_, T, N> {
    /// The columns before `FROM` are done with, and so are left alone.
    #[inline(always)]
    fn eliminate<S: Simd, const FROM: usize>(
        &self,
        simd: S,
        rows: &mut [[f64; N]],
        sides: &mut [T],
    ) {
        let top = S::as_simd_f64s(&self.top[FROM.min(N)..]).0;
        for (row, own) in rows.iter_mut().zip(sides) {
            let factor = row[self.column] * self.scale;
            for (entry, &above) in
                S::as_mut_simd_f64s(&mut row[FROM.min(N)..]).0.iter_mut().zip(top)
            {
                *entry = simd.mul_add_e_f64s(simd.splat_f64s(factor), above, *entry);
            }
            *own = *own + self.side * factor;
        }
    }
}

#[cfg(test)]
mod tests {
    use cashfloor_numerics::{NODES, lanes};
    use nalgebra::{DMatrix, DVector};

    use super::*;
    use crate::linear::Affine;

    #[test]
    fn it_agrees_with_a_general_lu_and_pivots() {
        let entry =
            |i: usize, k: usize| if i == k { 0.0 } else { ((i * i + 3 * i * k + k) as f64).sin() };
        for count in [2, 7, NODES] {
            let mut rows = Vec::from_iter((0..count).map(|i| lanes(|k| entry(i, k))));
            let mut sides: [_; NODES] = std::array::from_fn(|i| Affine::constant(i as f64));
            solve(pulp::Scalar::new(), &mut rows, &mut sides).unwrap();
            let side = DVector::from_fn(count, |i, _| i as f64);
            let expected = DMatrix::from_fn(count, count, entry).lu().solve(&side).unwrap();
            let found = DVector::from_fn(count, |i, _| sides[i].particular);
            assert!((found - &expected).amax() < 1e-11 * expected.amax());
        }
        assert!(solve(pulp::Scalar::new(), &mut [[1.0; NODES]; 2], &mut [0.0; NODES]).is_none());
    }
}
