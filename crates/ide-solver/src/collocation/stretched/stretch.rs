//! The coordinate of a stretched panel: s = lo + width·f(u), for u from 0 to 1.

use cashfloor_numerics::legendre;

/// How the nodes crowd towards the left end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Stretch {
    /// f(u) = (e^(au) − 1)/(eᵃ − 1) with this a, for a singular point of v below the panel.
    Exponential(u8),
    /// f(u) = uᵖ with this p, for one at its left end. A term in s^ν becomes one in u^(pν).
    Power(u8),
}

impl Stretch {
    /// For a singular point that is `clearance` below the panel. `None` if that is too near.
    ///
    /// Empirical: on Beta and Kumaraswamy laws, with λ from 0.5 to 4 and δ from 0.02 to 0.3, the best
    /// a was about 1.2 below ln(width/clearance).
    pub(super) fn clear_of(width: f64, clearance: f64) -> Option<Self> {
        let span = (width / clearance).ln();
        let rates = [(3, 4.6), (4, 6.0), (5, 7.0), (6, 8.0)];
        rates.iter().find(|rate| span <= rate.1).map(|rate| Self::Exponential(rate.0))
    }

    /// For a term in s to this `exponent`. `None` if that is too singular.
    ///
    /// The error falls like the number of unknowns to the power −2pν, which is kept beyond the fifth.
    pub(super) fn smoothing(exponent: f64) -> Option<Self> {
        let powers = [(4, 0.8), (6, 0.45)];
        powers.iter().find(|power| exponent >= power.1).map(|power| Self::Power(power.0))
    }

    /// The error is taken to be this many times the difference between two levels. Beside a singular
    /// point they converge only algebraically. Empirical: in 3,500 random floor rules the error was up to
    /// 2.4 times that difference, against ordinary panels at 1e-11.
    pub(super) fn margin(self) -> f64 {
        match self {
            Self::Exponential(_) => 1.0,
            Self::Power(_) => 2.0,
        }
    }

    /// f(u).
    pub(super) fn share(self, u: f64) -> f64 {
        match self {
            Self::Exponential(a) => (f64::from(a) * u).exp_m1() / f64::from(a).exp_m1(),
            Self::Power(p) => u.powi(p.into()),
        }
    }

    /// f′(u).
    pub(super) fn slope(self, u: f64) -> f64 {
        match self {
            Self::Exponential(a) => f64::from(a) * (self.share(u) + 1.0 / f64::from(a).exp_m1()),
            Self::Power(p) => f64::from(p) * u.powi(i32::from(p) - 1),
        }
    }

    /// The u at a `share` of the width.
    fn coordinate(self, share: f64) -> f64 {
        match self {
            Self::Exponential(a) => (share * f64::from(a).exp_m1()).ln_1p() / f64::from(a),
            Self::Power(p) => share.powf(1.0 / f64::from(p)),
        }
    }

    /// Where ordinary panels must end to follow v to about eleven digits, as shares of the width.
    pub(super) fn panel_ends(self) -> Vec<f64> {
        match self {
            Self::Exponential(_) => {
                [0, 1, 2, 4, 6, 8, 10, 12, 14, 16].map(|i| self.share(f64::from(i) / 16.0)).into()
            }
            Self::Power(_) => {
                let halvings = [46, 42, 38, 34, 31, 28, 25, 22, 20, 18, 16, 14, 12, 10].into_iter();
                [0.0]
                    .into_iter()
                    .chain(halvings.chain((0..=8).rev()).map(|n| 0.5_f64.powi(n)))
                    .collect()
            }
        }
    }

    /// What each of `size` unknowns adds to v at a `share` of the width. They are the Legendre
    /// coefficients of dv/du, and then v(lo).
    pub(super) fn values(self, share: f64, size: usize) -> Vec<f64> {
        let basis = basis(self.coordinate(share), size);
        let rise = (0..size - 1).map(|k| 0.5 * legendre::integral(&basis, k));
        rise.chain([1.0]).collect()
    }

    /// The same for width·q. At a singular point, where γ = 0 and q plays no part, it is 0.
    pub(super) fn slopes(self, share: f64, size: usize) -> Vec<f64> {
        let u = self.coordinate(share);
        let scale = Some(self.slope(u)).filter(|&it| it > 0.0).map_or(0.0, f64::recip);
        basis(u, size)[..size - 1].iter().map(|p| p * scale).chain([0.0]).collect()
    }
}

/// The first `size` Legendre polynomials of the panel.
pub(super) fn basis(u: f64, size: usize) -> Vec<f64> {
    legendre::many_values(2.0 * u - 1.0, size - 1)
}
