//! One panel's linear system. Its rows fit vector registers, which makes this several times as
//! fast as a general LU.

use cashfloor_numerics::{NODES, legendre::Series};
use pulp::Simd;

use crate::linear::Affine;

/// Solves `rows`·x = `sides` by Gaussian elimination with partial pivoting, and leaves x in `sides`.
/// `None` if the system is singular.
#[inline(always)]
pub(super) fn solve<S: Simd>(
    simd: S,
    rows: &mut [Series],
    sides: &mut [Affine; NODES],
) -> Option<()> {
    let count = rows.len();
    let mut reciprocals = [0.0; NODES];
    for k in 0..count {
        let (mut pivot, mut largest) = (k, 0.0);
        for (i, row) in rows.iter().enumerate().skip(k) {
            if row[k].abs() > largest {
                (pivot, largest) = (i, row[k].abs());
            }
        }
        (largest > 0.0).then_some(())?;
        rows.swap(k, pivot);
        sides.swap(k, pivot);
        let (top, side) = (rows[k], sides[k]);
        reciprocals[k] = 1.0 / top[k];
        for (row, own) in rows.iter_mut().zip(sides.iter_mut()).skip(k + 1) {
            let factor = -row[k] * reciprocals[k];
            for (entry, &above) in
                S::as_mut_simd_f64s(row).0.iter_mut().zip(S::as_simd_f64s(&top).0)
            {
                *entry = simd.mul_add_e_f64s(simd.splat_f64s(factor), above, *entry);
            }
            *own = *own + side * factor;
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

#[cfg(test)]
mod tests {
    use cashfloor_numerics::lanes;
    use nalgebra::{DMatrix, DVector};

    use super::*;

    #[test]
    fn it_agrees_with_a_general_lu_and_pivots() {
        let entry =
            |i: usize, k: usize| if i == k { 0.0 } else { ((i * i + 3 * i * k + k) as f64).sin() };
        for count in [2, 7, NODES] {
            let mut rows = Vec::from_iter((0..count).map(|i| lanes(|k| entry(i, k))));
            let mut sides = std::array::from_fn(|i| Affine::constant(i as f64));
            solve(pulp::Scalar::new(), &mut rows, &mut sides).unwrap();
            let side = DVector::from_fn(count, |i, _| i as f64);
            let expected = DMatrix::from_fn(count, count, entry).lu().solve(&side).unwrap();
            let found = DVector::from_fn(count, |i, _| sides[i].particular);
            assert!((found - &expected).amax() < 1e-11 * expected.amax());
        }
        assert!(
            solve(pulp::Scalar::new(), &mut [[1.0; NODES]; 2], &mut Default::default()).is_none()
        );
    }
}
