//! Legendre polynomials on [−1, 1], and the collocation points.

use std::f64::consts::TAU;
use std::sync::{LazyLock, OnceLock};

use pulp::Simd;

use crate::{NODES, gauss, lanes, root};

/// The highest degree of v on a panel. One Gauss rule then integrates q times a piece of K exactly.
pub const MAX_DEGREE: usize = NODES - 1;

/// One number for each of P₀ to P₁₅.
pub type Series = [f64; NODES];

/// The most polynomials that [`add_point`] takes.
const MOST_TERMS: usize = 64;

/// Bonnet's recurrence: Pₖ₊₁ = `RECURRENCE[k].0`·ξ·Pₖ − `RECURRENCE[k].1`·Pₖ₋₁.
const RECURRENCE: [(f64, f64); MOST_TERMS] = {
    let mut table = [(0.0, 0.0); MOST_TERMS];
    let mut k = 0;
    while k < MOST_TERMS {
        table[k] = ((2 * k + 1) as f64 / (k + 1) as f64, k as f64 / (k + 1) as f64);
        k += 1;
    }
    table
};

/// Adds weight·Pₖ(ξ) to each `sums[k]`.
#[inline(always)]
pub fn add_point(sums: &mut [f64], xi: f64, weight: f64) {
    let (mut current, mut previous) = (weight, 0.0);
    for (sum, (a, b)) in sums.iter_mut().zip(&RECURRENCE) {
        *sum += current;
        (current, previous) = (a * xi * current - b * previous, current);
    }
}

/// [`add_point`] for a whole rule at once. This is where a solve spends its time.
#[inline(always)]
pub fn add_points<S: Simd>(simd: S, sums: &mut [f64], xi: &[f64; NODES], weights: &[f64; NODES]) {
    let zero = simd.splat_f64s(0.0);
    let (mut current, mut previous) = (*weights, [0.0; NODES]);
    let (xi, current, previous) = (
        S::as_simd_f64s(xi).0,
        S::as_mut_simd_f64s(&mut current).0,
        S::as_mut_simd_f64s(&mut previous).0,
    );
    for (sum, &(a, b)) in sums.iter_mut().zip(&RECURRENCE) {
        let mut total = zero;
        for i in 0..xi.len() {
            total = simd.add_f64s(total, current[i]);
            let rise = simd.mul_f64s(simd.splat_f64s(a), xi[i]);
            let fall = simd.mul_f64s(simd.splat_f64s(-b), previous[i]);
            (current[i], previous[i]) = (simd.mul_add_e_f64s(rise, current[i], fall), current[i]);
        }
        *sum += simd.reduce_sum_f64s(total);
    }
}

/// P₀(ξ) to P_degree(ξ).
#[inline]
pub fn values(xi: f64, degree: usize) -> Series {
    let mut values = [0.0; NODES];
    add_point(&mut values[..=degree], xi, 1.0);
    values
}

/// The antiderivative of Pₖ that vanishes at ±1, for k ≥ 1, from `values` of P₀, P₁, …
#[inline]
pub fn antiderivative(values: &[f64], k: usize) -> f64 {
    (values[k + 1] - values[k - 1]) / (2 * k + 1) as f64
}

/// P₀(ξ) to P_degree(ξ), for any degree below 64.
pub fn many_values(xi: f64, degree: usize) -> Vec<f64> {
    let mut values = vec![0.0; degree + 1];
    add_point(&mut values, xi, 1.0);
    values
}

/// ∫ Pₖ from −1 to ξ, from `values` of P₀, P₁, … there; 0 for the last of those and beyond.
#[inline]
pub fn integral(values: &[f64], k: usize) -> f64 {
    match k {
        _ if k + 1 >= values.len() => 0.0,
        0 => values[1] + 1.0,
        _ => antiderivative(values, k),
    }
}

/// Σ cₖPₖ in powers of ξ.
#[inline(always)]
pub fn in_powers(series: &Series) -> Series {
    static POWERS: LazyLock<[Series; NODES]> =
        LazyLock::new(|| in_basis(|c| lanes(|j| if j > 0 { c[j - 1] } else { 0.0 })));
    combination(&POWERS, series)
}

/// Each Pₖ in a basis that starts with 1 and ξ, and in which `times_xi` multiplies by ξ.
pub fn in_basis(times_xi: impl Fn(&Series) -> Series) -> [Series; NODES] {
    let mut rows = [[0.0; NODES]; NODES];
    (rows[0][0], rows[1][1]) = (1.0, 1.0);
    for (k, (a, b)) in RECURRENCE.into_iter().enumerate().take(MAX_DEGREE).skip(1) {
        let raised = times_xi(&rows[k]);
        rows[k + 1] = lanes(|j| a * raised[j] - b * rows[k - 1][j]);
    }
    rows
}

/// Σ cₖ·rowₖ, from the last term, which is the smallest in a series that has converged.
#[inline(always)]
pub fn combination(rows: &[Series; NODES], c: &Series) -> Series {
    let mut sum = [0.0; NODES];
    for (row, c) in rows.iter().zip(c).rev() {
        sum = lanes(|j| sum[j] + c * row[j]);
    }
    sum
}

#[inline(always)]
pub fn dot(a: &Series, b: &Series) -> f64 {
    // Four running totals, unlike one, fit a vector register.
    let parts: [f64; 4] = lanes(|i| {
        (a[i] * b[i] + a[i + 4] * b[i + 4]) + (a[i + 8] * b[i + 8] + a[i + 12] * b[i + 12])
    });
    (parts[0] + parts[2]) + (parts[1] + parts[3])
}

/// The weights at the Gauss points that have these Legendre `moments`.
#[inline(always)]
pub fn gauss_weights(moments: &Series) -> Series {
    static ROWS: LazyLock<[Series; NODES]> = LazyLock::new(|| {
        let rule = gauss(-1.0, 2.0);
        let values = rule.nodes.map(|xi| values(xi, MAX_DEGREE));
        std::array::from_fn(|k| lanes(|i| rule.weights[i] * (k as f64 + 0.5) * values[i][k]))
    });
    combination(&ROWS, moments)
}

/// A collocation point, with the basis there.
pub struct Node {
    /// The way across the panel, from 0 to 1.
    pub fraction: f64,
    pub values: Series,
    pub integrals: Series,
}

impl Node {
    fn new(xi: f64, degree: usize) -> Self {
        let values = values(xi, degree);
        let integrals = lanes(|k| integral(&values[..=degree], k));
        Self { fraction: 0.5 * (xi + 1.0), values, integrals }
    }
}

/// The `degree` left Radau points. Values travel leftwards, against the drift, so this is the
/// L-stable choice; with one point it is the upwind scheme (Hairer and Wanner, *Solving
/// Ordinary Differential Equations II*, 1996).
pub fn radau(degree: usize) -> &'static [Node] {
    static RULES: [OnceLock<Vec<Node>>; NODES] = [const { OnceLock::new() }; NODES];
    RULES[degree].get_or_init(|| radau_rule(degree).map(|(xi, _)| Node::new(xi, degree)).collect())
}

/// Those points, rising, with their weights on [−1, 1].
pub fn radau_rule(count: usize) -> impl Iterator<Item = (f64, f64)> {
    // They are the zeros of Pₙ + Pₙ₋₁, each close to the cosine of an even step. The Gauss-Jacobi
    // rule of gauss-quad 0.3 would give them, but it wrongly moves a middle node to 0.
    let angle = move |step: f64| -(step * TAU / (2 * count - 1) as f64).cos();
    let sum = move |xi| many_values(xi, count)[count - 1..].iter().sum();
    let zero = move |k: f64| {
        root(sum, angle(k - 0.5), angle(k + 0.5), 0.0).expect("each bracket holds one zero")
    };
    let weight = move |xi| (1.0 - xi) / (count as f64 * many_values(xi, count)[count - 1]).powi(2);
    [-1.0]
        .into_iter()
        .chain((1..count).map(move |k| zero(k as f64)))
        .map(move |xi| (xi, weight(xi)))
}

/// The left end, and then the `degree` right Radau points, for values that travel rightwards.
pub fn right_radau(degree: usize) -> &'static [Node] {
    static RULES: [OnceLock<Vec<Node>>; NODES] = [const { OnceLock::new() }; NODES];
    RULES[degree].get_or_init(|| {
        let mirrored = radau(degree).iter().rev().map(|node| 1.0 - 2.0 * node.fraction);
        [-1.0].into_iter().chain(mirrored).map(|xi| Node::new(xi, degree)).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_radau_rule_of_n_points_is_exact_to_degree_2n_less_2() {
        for count in [2, 15, 47] {
            let power = 2 * count as i32 - 2;
            let sum: f64 = radau_rule(count).map(|(xi, weight)| weight * xi.powi(power)).sum();
            assert!((sum * f64::from(power + 1) / 2.0 - 1.0).abs() < 1e-11, "{count}");
        }
    }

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
