//! The matrix exponential by scaling and squaring, so that time steps cost only their logarithm
//! (Moler and Van Loan, "Nineteen dubious ways to compute the exponential of a matrix", 1978).

use ndarray::Array2;

/// Steps of at most 1/32 year put the error of a quartic far below that of any grid.
const LEAST_SQUARINGS: f64 = 5.0;
/// Smaller entries are dropped before their products become subnormal numbers, which are slow.
const NEGLIGIBLE: f64 = 1e-100;

/// e^(tA). The first `moving` rows of A are weights; the rest are sums, in units of their own.
pub fn exponential(generator: &Array2<f64>, moving: usize, time: f64) -> Array2<f64> {
    let outflow = |column: ndarray::ArrayView1<'_, f64>| -> f64 {
        column.iter().take(moving).map(|entry| entry.abs()).sum()
    };
    let own_rates = generator.diag().into_iter().map(|entry| 16.0 * entry.abs()).skip(moving);
    let fastest = generator.columns().into_iter().map(outflow).chain(own_rates).fold(0.0, f64::max);
    let squarings = (time.log2() + fastest.log2().max(LEAST_SQUARINGS)).ceil().max(0.0) as i32;
    let step = generator * (time * 0.5_f64.powi(squarings));

    // Taylor's quartic is stable for ‖step‖ ≤ 1. The identity is kept apart, as (I + X)² = I + 2X + X²,
    // so that a tiny step is not lost to rounding.
    let square = step.dot(&step);
    let mut change = square.dot(&(&step / 6.0 + &square / 24.0)) + 0.5 * square + step;
    for _ in 0..squarings {
        change.mapv_inplace(|entry| if entry.abs() > NEGLIGIBLE { entry } else { 0.0 });
        change = change.dot(&change) + 2.0 * change;
    }
    change + Array2::<f64>::eye(generator.nrows())
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn a_two_state_chain_has_its_known_law_however_stiff() {
        for (out, back) in [(0.3, 0.1), (4.0, 1.0), (1e9, 3e9)] {
            let chain = exponential(&array![[-out, back], [out, -back]], 2, 0.7);
            let expected = (back + out * f64::exp(-0.7 * (out + back))) / (out + back);
            approx::assert_abs_diff_eq!(chain[(0, 0)], expected, epsilon = 1e-6);
        }
    }
}
