//! exp and ln without branches or calls, so that loops over them become vector code.
//!
//! They use only operations that IEEE 754 rounds exactly, and none is fused, so every instruction
//! set gives the same bits. Arguments out of range saturate: no result is infinite.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

/// ln 2 = `LN_2_HIGH + LN_2_LOW`, where the first has 32 bits and so multiplies an exponent exactly.
const LN_2_HIGH: f64 = f64::from_bits(std::f64::consts::LN_2.to_bits() & !0x1f_ffff);
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;
/// Adding this rounds to an integer, and leaves that integer in the low bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;
const MANTISSA_BITS: u32 = 52;
/// [`exp`] holds its argument within ± this, so that products of results are never subnormal.
pub(crate) const LARGEST_EXPONENT: f64 = 600.0;

/// The smaller of two numbers, as one instruction; `f64::min` also sorts out NaN.
#[inline(always)]
pub(crate) fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The larger of two numbers.
#[inline(always)]
pub(crate) fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Σ cₖ xᵏ, as two chains in x² that the processor can overlap.
#[inline(always)]
fn polynomial<const N: usize>(coefficients: [f64; N], x: f64) -> f64 {
    let square = x * x;
    let (mut even, mut odd) = (coefficients[N - 2], coefficients[N - 1]);
    for pair in (0..N / 2 - 1).rev() {
        even = even * square + coefficients[2 * pair];
        odd = odd * square + coefficients[2 * pair + 1];
    }
    even + x * odd
}

/// eˣ.
#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    let (power, excess) = split_exp(x);
    f64::from_bits((1.0 + excess).to_bits().wrapping_add(power))
}

/// eˣ − 1, accurate for small x.
#[inline(always)]
pub(crate) fn exp_m1(x: f64) -> f64 {
    let (power, excess) = split_exp(x);
    let scale = f64::from_bits(1f64.to_bits().wrapping_add(power));
    scale * excess + (scale - 1.0)
}

/// eˣ = 2ᵏ(1 + m), as k in the place of a float's exponent, and m.
#[inline(always)]
fn split_exp(x: f64) -> (u64, f64) {
    /// 1/(k + 1)!, enough for |r| ≤ ½ ln 2.
    const TAYLOR: [f64; 12] = {
        let mut terms = [1.0; 12];
        let mut k = 1;
        while k < 12 {
            terms[k] = terms[k - 1] / (k + 1) as f64;
            k += 1;
        }
        terms
    };
    let x = min(max(x, -LARGEST_EXPONENT), LARGEST_EXPONENT);
    let shifted = x * LOG2_E + ROUNDER;
    let exponent = shifted - ROUNDER;
    let r = (x - exponent * LN_2_HIGH) - exponent * LN_2_LOW;
    (shifted.to_bits() << MANTISSA_BITS, r * polynomial(TAYLOR, r))
}

/// ln x, with x held within the positive normal numbers.
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    /// ln m = f Σ 2f²ᵏ/(2k + 1), where f = (m − 1)/(m + 1); enough for m from √½ to √2.
    const ARTANH: [f64; 10] = {
        let mut terms = [0.0; 10];
        let mut k = 0;
        while k < 10 {
            terms[k] = 2.0 / (2 * k + 1) as f64;
            k += 1;
        }
        terms
    };
    const BIAS: u64 = 1023;
    let bits = min(max(x, f64::MIN_POSITIVE), f64::MAX).to_bits();
    let biased = bits.wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits()) >> MANTISSA_BITS;
    let mantissa = f64::from_bits(bits.wrapping_sub(biased.wrapping_sub(BIAS) << MANTISSA_BITS));
    let exponent = f64::from_bits(ROUNDER.to_bits() | biased) - (ROUNDER + BIAS as f64);
    let f = (mantissa - 1.0) / (mantissa + 1.0);
    exponent * LN_2_HIGH + (exponent * LN_2_LOW + f * polynomial(ARTANH, f * f))
}

/// ln(1 + x), accurate for small x: the second term restores what rounding 1 + x lost.
#[inline(always)]
pub(crate) fn ln_1p(x: f64) -> f64 {
    let sum = max(1.0 + x, f64::MIN_POSITIVE);
    ln(sum) + min(max((x - (sum - 1.0)) / sum, -1.0), 1.0)
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use cashfloor_numerics::linspace;

    use super::*;

    /// `f` over `points` on the widest instructions, which must match it called one at a time.
    fn vectorised(f: impl Fn(f64) -> f64, points: &[f64]) -> Vec<f64> {
        let mut values = points.to_vec();
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for value in &mut values {
                    *value = f(*value);
                }
            },
        );
        assert!(points.iter().zip(&values).all(|(&x, &value)| f(std::hint::black_box(x)) == value));
        values
    }

    fn assert_matches(f: impl Fn(f64) -> f64, exact: fn(f64) -> f64, points: Vec<f64>) {
        for (&x, value) in points.iter().zip(vectorised(f, &points)) {
            assert_relative_eq!(value, exact(x), epsilon = 0.0, max_relative = 4.0 * f64::EPSILON);
        }
    }

    #[test]
    fn exp_matches_the_standard_library() {
        assert_matches(
            exp,
            f64::exp,
            linspace(-600.0, 600.0, 100_003).chain([0.0, 1e-300, -1e-17]).collect(),
        );
        let small = linspace(-600.0, 6.0, 10_003).map(f64::exp).flat_map(|x| [x, -x]);
        assert_matches(exp_m1, f64::exp_m1, small.collect());
    }

    #[test]
    fn ln_matches_the_standard_library() {
        let near_one = (1..53).flat_map(|k| [1.0 + 0.5_f64.powi(k), 1.0 - 0.5_f64.powi(k)]);
        let wide = linspace(-708.0, 709.0, 100_003).map(f64::exp);
        assert_matches(
            ln,
            f64::ln,
            wide.chain(near_one).chain([1.0, f64::MIN_POSITIVE, f64::MAX]).collect(),
        );
        let small = linspace(-700.0, -1e-9, 10_003).map(f64::exp).flat_map(|x| [x, -x, 1.0 / x]);
        assert_matches(ln_1p, f64::ln_1p, small.collect());
    }

    #[test]
    fn extreme_arguments_saturate() {
        assert_eq!(
            vectorised(exp, &[f64::NEG_INFINITY, -1e300, 1e300, f64::INFINITY]),
            [-600.0, -600.0, 600.0, 600.0].map(exp)
        );
        let (least, most) = (ln(f64::MIN_POSITIVE), ln(f64::MAX));
        assert_eq!(
            vectorised(ln, &[-1.0, 0.0, 5e-324, f64::INFINITY]),
            [least, least, least, most]
        );
        assert!(ln_1p(-1.0) < -700.0 && ln_1p(-1.0 - f64::EPSILON) < -700.0);
    }
}
