//! The continuous families, evaluated so that both tails keep their relative accuracy.

use statrs::function::beta::{beta_reg, ln_beta};
use statrs::function::gamma::ln_gamma;

/// A law of the remaining share Z on (0, 1) that has no atom.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Density {
    /// Density proportional to z^(α−1) (1 − z)^(β−1).
    Beta {
        /// α.
        alpha: f64,
        /// β.
        beta: f64,
    },
    /// P(Z ≤ z) = 1 − (1 − z^p)^q.
    Kumaraswamy {
        /// p.
        p: f64,
        /// q.
        q: f64,
    },
    /// MBBEFD, given that the loss is not total.
    Mbbefd {
        /// ln b.
        ln_b: f64,
        /// g.
        g: f64,
    },
}

/// Of a level z: Z ≤ z, or Z > z.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Below,
    Above,
}

/// Below this ln z, the first term of a series in z is exact, and z itself may underflow.
const LN_NEGLIGIBLE: f64 = -100.0;

/// Below this ln y, four terms of the binomial series give 1 − (1 − y)^q to 16 digits, for q up to 10.
const LN_SMALL: f64 = -10.0;

impl Density {
    /// P(Z ≤ z) or P(Z > z). From ln z, both z and 1 − z follow to full precision.
    pub(crate) fn chance(self, side: Side, ln_z: f64) -> f64 {
        let (z, loss) = (|| ln_z.exp(), || -ln_z.exp_m1());
        let given = |known: Side, p: f64| if known == side { p } else { 1.0 - p };
        let given_ln = |known: Side, ln: f64| if known == side { ln.exp() } else { -ln.exp_m1() };
        match self {
            _ if ln_z >= 0.0 => given(Side::Below, 1.0),
            Self::Beta { alpha, beta: 1.0 } => given_ln(Side::Below, alpha * ln_z),
            Self::Beta { alpha, beta } if ln_z < LN_NEGLIGIBLE => {
                given(Side::Below, (alpha * ln_z - ln_beta(alpha, beta)).exp() / alpha)
            }
            Self::Beta { alpha, beta } if z() < (alpha + 1.0) / (alpha + beta + 2.0) => {
                given(Side::Below, beta_reg(alpha, beta, z()))
            }
            Self::Beta { alpha, beta } => given(Side::Above, beta_reg(beta, alpha, loss())),
            Self::Kumaraswamy { p, q } if p * ln_z < LN_SMALL && q <= 10.0 => {
                let y = (p * ln_z).exp();
                let term = |k: f64, rest: f64| 1.0 - (q - k) * y / (k + 1.0) * rest;
                given(Side::Below, q * y * term(1.0, term(2.0, term(3.0, 1.0))))
            }
            Self::Kumaraswamy { p, q } => given_ln(Side::Above, q * ln_one_minus_exp(p * ln_z)),
            Self::Mbbefd { ln_b, g } => {
                // With ρ = (b^z − b)/(1 − b), the whole law is P(Z ≤ z) = 1/(1 + (g − 1)ρ). This
                // form has no special case at bg = 1, and a plain limit at b = 1.
                let part = |x: f64, rate: f64| {
                    if rate == 0.0 { x } else { (x * rate).exp_m1() / rate.exp_m1() }
                };
                let rho = part(loss(), -ln_b);
                let total = 1.0 + (g - 1.0) * rho;
                (if side == Side::Below { part(z(), ln_b) } else { g * rho }) / total
            }
        }
    }

    /// The relative rounding error of [`Self::chance`].
    pub(crate) fn noise(self) -> f64 {
        let amplification = match self {
            Self::Beta { beta: 1.0, .. } | Self::Kumaraswamy { .. } => 0.0,
            // The normalising constant is the exponential of a difference of terms this large, and
            // with a tiny β the lower tail is a difference from 1 of only about β.
            Self::Beta { alpha, beta } => {
                (3.0 * ln_gamma(alpha + beta).abs() + 20.0) * (1.0 + 1.0 / beta)
            }
            Self::Mbbefd { ln_b, .. } => ln_b.abs(),
        };
        f64::EPSILON * (100.0 + amplification)
    }
}

/// ln(1 − eˣ) for x ≤ 0.
fn ln_one_minus_exp(x: f64) -> f64 {
    if x > -std::f64::consts::LN_2 { (-x.exp_m1()).ln() } else { (-x.exp()).ln_1p() }
}
