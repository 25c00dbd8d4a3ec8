//! Euler's integral for ₂F₁, by the trapezoid rule.
//!
//! With t = 1/(1 + e^(−u)), the integrand t^a (1 − t)^(c−a) (1 − zt)^(−b) is analytic in a strip and
//! has one peak, so the rule converges geometrically. Its logarithm is used throughout, since the
//! value may be far outside the range of a float.

use cashfloor_numerics::root;

/// The strip's half-width is at least π/2, so this step leaves an error near e^(−π²/0.2) = 4e-22.
const LONGEST_STEP: f64 = 0.2;
/// The step as a share of the peak's standard deviation.
const STEP_PER_DEVIATION: f64 = 0.4;
/// This far past its last bend, the integrand is an exponential to rounding error.
const ASYMPTOTIC: f64 = 40.0;
/// Terms that sum to less than this share of the peak are dropped.
const NEGLIGIBLE: f64 = 1e-18;

/// The parameters of ₂F₁(a, b; c; ·), as the differences that Euler's integral needs, so that none
/// is lost to cancellation.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Parameters {
    /// Above 0.
    pub(crate) a: f64,
    pub(crate) b: f64,
    /// c − a, above 0.
    pub(crate) c_minus_a: f64,
    /// c − a − b; the function is finite at 1 if it is above 0.
    pub(crate) excess: f64,
}

/// A point of [0, 1], with its distance from 1 held separately.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Argument {
    pub(crate) z: f64,
    pub(crate) complement: f64,
}

impl Argument {
    pub(crate) const ZERO: Self = Self { z: 0.0, complement: 1.0 };
    pub(crate) const ONE: Self = Self { z: 1.0, complement: 0.0 };
}

/// ln ₂F₁.
pub(crate) fn ln_hypergeometric(parameters: Parameters, argument: Argument) -> f64 {
    ln_integral(parameters, argument) - ln_integral(parameters, Argument::ZERO)
}

/// ln(1 + eˣ).
fn softplus(x: f64) -> f64 {
    x.max(0.0) + (-x.abs()).exp().ln_1p()
}

fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

fn ln_integral(parameters: Parameters, argument: Argument) -> f64 {
    let Parameters { a, b, c_minus_a, excess } = parameters;
    // 1 − zt = (1 − t)(1 + e^(u − bend)); at z = 1 the bend is at infinity.
    let bend = -argument.complement.ln();
    let ln_integrand = |u: f64| -a * softplus(-u) - excess * softplus(u) - b * softplus(u - bend);
    let slope = |u: f64| a * logistic(-u) - excess * logistic(u) - b * logistic(u - bend);
    let spread = |x: f64| logistic(x) * logistic(-x);

    let margin = ASYMPTOTIC + (1.0 + a + b.abs() + excess.abs()).ln();
    let (last_bend, final_rate) = if bend.is_finite() { (bend, c_minus_a) } else { (0.0, excess) };
    let (left, right) = (-margin, last_bend + margin);
    let beyond = || if slope(left) < 0.0 { left } else { right };
    let peak = root(slope, left, right, 1e-6).unwrap_or_else(beyond);
    let curvature = (a + excess.abs()) * spread(peak) + b.abs() * spread(peak - bend);
    let step = LONGEST_STEP.min(STEP_PER_DEVIATION / curvature.sqrt());

    let height = ln_integrand(peak);
    let flank = |step: f64, rate: f64| {
        // The terms from here on, as a multiple of this one, once they fall geometrically.
        let series = -1.0 / (-rate * step.abs()).exp_m1();
        let (mut sum, mut count) = (0.0, 0.0);
        loop {
            count += 1.0;
            let u = peak + count * step;
            let term = (ln_integrand(u) - height).exp();
            if !(left..right).contains(&u) || term * series < NEGLIGIBLE {
                return sum + term * series;
            }
            sum += term;
        }
    };
    height + (step * (1.0 + flank(-step, a) + flank(step, final_rate))).ln()
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    fn value(a: f64, b: f64, c: f64, z: f64) -> f64 {
        let parameters = Parameters { a, b, c_minus_a: c - a, excess: c - a - b };
        ln_hypergeometric(parameters, Argument { z, complement: 1.0 - z }).exp()
    }

    #[test]
    fn elementary_cases_come_out() {
        for z in [1e-9, 0.3, 0.9, 1.0 - 1e-12] {
            assert_relative_eq!(value(1.0, 1.0, 2.0, z), -(-z).ln_1p() / z, max_relative = 1e-13);
            let arcsine = z.sqrt().atan2((1.0 - z).sqrt());
            assert_relative_eq!(value(0.5, 0.5, 1.5, z), arcsine / z.sqrt(), max_relative = 1e-13);
            assert_relative_eq!(value(1e-6, -1.0, 2e-6, z), 1.0 - 0.5 * z, max_relative = 1e-13);
        }
    }
}
