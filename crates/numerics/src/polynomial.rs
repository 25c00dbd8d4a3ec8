//! Polynomials in powers of ξ, which is the quickest form to evaluate. A series that has converged
//! falls far faster than the change of basis magnifies it.

use pulp::Simd;

use crate::legendre::Series;
use crate::{NODES, lanes};

/// The value at one point, by Estrin's scheme, whose steps do not wait for one another.
#[inline(always)]
pub fn estrin(c: &Series, xi: f64) -> f64 {
    let square = xi * xi;
    let fourth = square * square;
    let eight: [f64; 8] = lanes(|k| c[k] + c[k + 8] * (fourth * fourth));
    let four: [f64; 4] = lanes(|k| eight[k] + eight[k + 4] * fourth);
    (four[0] + four[2] * square) + (four[1] + four[3] * square) * xi
}

/// The values of one polynomial at all of `xi`. Its even and odd terms go in step.
#[inline(always)]
pub fn values<S: Simd>(simd: S, c: &Series, xi: &[f64; NODES]) -> [f64; NODES] {
    let mut values = [0.0; NODES];
    for (value, &xi) in S::as_mut_simd_f64s(&mut values).0.iter_mut().zip(S::as_simd_f64s(xi).0) {
        let square = simd.mul_f64s(xi, xi);
        let (mut even, mut odd) = (simd.splat_f64s(c[NODES - 2]), simd.splat_f64s(c[NODES - 1]));
        for k in (0..NODES / 2 - 1).rev() {
            even = simd.mul_add_e_f64s(even, square, simd.splat_f64s(c[2 * k]));
            odd = simd.mul_add_e_f64s(odd, square, simd.splat_f64s(c[2 * k + 1]));
        }
        *value = simd.mul_add_e_f64s(odd, xi, even);
    }
    values
}

/// The integral from −1. The last coefficient must be 0.
#[inline(always)]
pub fn integral(c: &Series) -> Series {
    let mut powers: Series = lanes(|k| if k == 0 { 0.0 } else { c[k - 1] / k as f64 });
    powers[0] = -estrin(&powers, -1.0);
    powers
}
