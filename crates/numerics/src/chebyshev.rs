//! Pairs of Chebyshev series: the particular solution on a panel, and the homogeneous.
//!
//! Where losses outpace growth, each part alone is rough, and only their sum converges. Powers of ξ
//! would then lose four digits, which Clenshaw's recurrence keeps at about the same speed.

use std::sync::LazyLock;

use pulp::Simd;

use crate::legendre::{self, Series};
use crate::{NODES, lanes};

/// The same polynomial as a Legendre `series`.
#[inline(always)]
pub fn from_legendre(series: &Series) -> Series {
    // ξTⱼ = (Tⱼ₊₁ + T|ⱼ₋₁|)/2.
    static ROWS: LazyLock<[Series; NODES]> = LazyLock::new(|| {
        legendre::in_basis(|c| lanes(|j| 0.5 * (below(c, j) + c.get(j + 1).unwrap_or(&0.0))))
    });
    legendre::combination(&ROWS, series)
}

/// The coefficient before the j-th, with that of T₀ counted twice.
#[inline(always)]
fn below(c: &Series, j: usize) -> f64 {
    match j {
        0 => 0.0,
        1 => 2.0 * c[0],
        _ => c[j - 1],
    }
}

/// `scale` times the integral from ξ to 1. The last coefficient must be 0.
pub fn integral_to_end(c: &Series, scale: f64) -> Series {
    let term = |j: usize| (c.get(j + 1).unwrap_or(&0.0) - below(c, j)) / (2 * j) as f64;
    let mut integral: Series = lanes(|j| if j > 0 { scale * term(j) } else { 0.0 });
    integral[0] = -integral.iter().rev().sum::<f64>();
    integral
}

/// The values of both series, of `count` terms, at all of `xi`.
#[inline(always)]
pub fn values<S: Simd>(
    simd: S,
    pair: &[Series; 2],
    count: usize,
    xi: &[f64; NODES],
) -> [[f64; NODES]; 2] {
    let twice: [f64; NODES] = lanes(|i| 2.0 * xi[i]);
    let (mut next, mut after) = ([[0.0; NODES]; 2], [[0.0; NODES]; 2]);
    for k in (0..count.min(NODES)).rev() {
        let factor = S::as_simd_f64s(if k > 0 { &twice } else { xi }).0;
        for ((next, after), series) in next.iter_mut().zip(&mut after).zip(pair) {
            let (next, after) = (S::as_mut_simd_f64s(next).0, S::as_mut_simd_f64s(after).0);
            for i in 0..factor.len() {
                let rest = simd.sub_f64s(simd.splat_f64s(series[k]), after[i]);
                (next[i], after[i]) = (simd.mul_add_e_f64s(factor[i], next[i], rest), next[i]);
            }
        }
    }
    next
}

/// The same with a pair of its own for each point.
#[inline(always)]
pub fn values_apart<S: Simd>(
    simd: S,
    pairs: &[&[Series; 2]; NODES],
    xi: &[f64; NODES],
) -> [[f64; NODES]; 2] {
    // Row k has Tₖ at each point.
    let mut basis = [[1.0; NODES]; NODES];
    basis[1] = *xi;
    for k in 2..NODES {
        basis[k] = lanes(|i| 2.0 * xi[i] * basis[k - 1][i] - basis[k - 2][i]);
    }
    let mut values = [[0.0; NODES]; 2];
    for (i, pair) in pairs.iter().enumerate() {
        let at_point: Series = lanes(|k| basis[k][i]);
        for (values, series) in values.iter_mut().zip(*pair) {
            let mut total = simd.splat_f64s(0.0);
            for (&c, &t) in S::as_simd_f64s(series).0.iter().zip(S::as_simd_f64s(&at_point).0) {
                total = simd.mul_add_e_f64s(c, t, total);
            }
            values[i] = simd.reduce_sum_f64s(total);
        }
    }
    values
}
