//! Legendre polynomials on [−1, 1], and the collocation points.

use std::array::from_fn;
use std::num::NonZeroUsize;
use std::sync::OnceLock;

use cashfloor_numerics::NODES;
use gauss_quad::{FiniteAboveNegOneF64, GaussJacobi};

/// The highest degree of v on a panel. One Gauss rule then integrates q times a piece of K exactly.
pub(crate) const MAX_DEGREE: usize = NODES - 1;

/// One number for each of P₀ to P₁₅.
pub(crate) type Series = [f64; NODES];

/// Bonnet's recurrence: Pₖ₊₁ = `RECURRENCE[k].0`·ξ·Pₖ − `RECURRENCE[k].1`·Pₖ₋₁.
const RECURRENCE: [(f64, f64); NODES] = {
    let mut table = [(0.0, 0.0); NODES];
    let mut k = 0;
    while k < NODES {
        table[k] = ((2 * k + 1) as f64 / (k + 1) as f64, k as f64 / (k + 1) as f64);
        k += 1;
    }
    table
};

/// Adds Σᵢ weightᵢ Pₖ(ξᵢ) to each `sums[k]`. `N` is a power of two.
#[inline(always)]
pub(crate) fn add_sums<const N: usize>(sums: &mut [f64], xi: &[f64; N], weights: &[f64; N]) {
    let (mut current, mut previous) = (*weights, [0.0; N]);
    for (sum, (a, b)) in sums.iter_mut().zip(RECURRENCE) {
        // Adding by halves, unlike a running total, can be done in vector registers.
        let (mut terms, mut half) = (current, N / 2);
        while half > 0 {
            (0..half).for_each(|i| terms[i] += terms[i + half]);
            half /= 2;
        }
        *sum += terms[0];
        (current, previous) = (from_fn(|i| a * xi[i] * current[i] - b * previous[i]), current);
    }
}

/// P₀(ξ) to P_degree(ξ).
#[inline]
pub(crate) fn values(xi: f64, degree: usize) -> Series {
    let mut values = [0.0; NODES];
    add_sums(&mut values[..=degree], &[xi], &[1.0]);
    values
}

/// The antiderivative of Pₖ that vanishes at ±1, for k ≥ 1, from `values` of P₀, P₁, …
#[inline]
pub(crate) fn antiderivative(values: &Series, k: usize) -> f64 {
    (values[k + 1] - values[k - 1]) / (2 * k + 1) as f64
}

/// ∫ Pₖ from −1 to ξ, for k < `degree`.
#[inline]
pub(crate) fn integrals(xi: f64, degree: usize) -> Series {
    let values = values(xi, degree);
    let mut integrals = [0.0; NODES];
    integrals[0] = xi + 1.0;
    (1..degree).for_each(|k| integrals[k] = antiderivative(&values, k));
    integrals
}

#[inline]
pub(crate) fn dot(a: &Series, b: &Series) -> f64 {
    let lanes: [f64; 4] = from_fn(|lane| (lane..NODES).step_by(4).map(|k| a[k] * b[k]).sum());
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
}

/// A collocation point, with the basis there.
pub(crate) struct Node {
    /// The way across the panel, from 0 to 1.
    pub(crate) fraction: f64,
    pub(crate) values: Series,
    pub(crate) integrals: Series,
}

/// The `degree` left Radau points. Values travel leftwards, against the drift, so this is the
/// L-stable choice; with one point it is the upwind scheme.
pub(crate) fn radau(degree: usize) -> &'static [Node] {
    static RULES: [OnceLock<Vec<Node>>; NODES] = [const { OnceLock::new() }; NODES];
    RULES[degree].get_or_init(|| {
        let mut points = vec![-1.0];
        if let Some(interior) = NonZeroUsize::new(degree - 1) {
            let exponent = |x| FiniteAboveNegOneF64::new(x).expect("0 and 1 are above −1");
            points.extend(GaussJacobi::new(interior, exponent(0.0), exponent(1.0)).nodes());
        }
        points.sort_by(f64::total_cmp);
        let node = |&xi: &f64| Node {
            fraction: 0.5 * (xi + 1.0),
            values: values(xi, degree),
            integrals: integrals(xi, degree),
        };
        points.iter().map(node).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn radau_points_are_the_zeros_of_two_neighbouring_polynomials() {
        for degree in 1..=MAX_DEGREE {
            assert_eq!(radau(degree).len(), degree);
            for node in radau(degree) {
                assert!(
                    (node.values[degree] + node.values[degree - 1]).abs() < 1e-12,
                    "degree {degree}"
                );
            }
        }
    }
}
