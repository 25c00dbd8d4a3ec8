//! f(s): what a year at each log capital adds to the value.

use cashfloor_model::internal::{Rate, RatePiece, Worth};

use super::coordinate::Axis;
use super::drift::Drift;

/// Beyond this logarithm, 1 + e^y is e^y to the last bit.
const LARGE: f64 = 40.0;

#[derive(Default)]
pub(crate) struct Running {
    /// Rising. Each starts at a log capital, and is a polynomial in eˢ.
    pieces: Vec<RatePiece>,
    /// The part of f that is smooth but does not settle far out; `None` stands for 0.
    pub(crate) trend: Option<Box<dyn Fn(f64) -> f64 + Sync>>,
}

impl Running {
    /// `rate`, in multiples of `unit`.
    pub(crate) fn new(rate: &Rate, unit: f64, axis: Axis, drift: &Drift) -> Self {
        let piece = |&RatePiece { from, terms: [a, b, c] }: &RatePiece| RatePiece {
            from: axis.log(from),
            terms: [a, b * axis.unit, c * axis.unit * axis.unit].map(|term| term / unit),
        };
        let trend = |Worth { weight, per_growth, curvature }| -> Box<dyn Fn(f64) -> f64 + Sync> {
            let (drift, weight, per_drift) = (drift.clone(), weight / unit, per_growth * axis.unit);
            Box::new(move |s| {
                // ln(C/n), by way of a logarithm since g = γ·eˢ overflows far out.
                let y = s + (per_drift * drift.at(s)).ln();
                let ln_ratio = if y > LARGE { y } else { y.exp().ln_1p() };
                weight
                    * if curvature == 0.0 {
                        -ln_ratio
                    } else {
                        (-curvature * ln_ratio).exp_m1() / curvature
                    }
            })
        };
        Self { pieces: rate.pieces().iter().map(piece).collect(), trend: rate.credit().map(trend) }
    }

    /// f(s), as its limit from the side of any break that `inside` is on.
    #[inline]
    pub(crate) fn beside(&self, s: f64, inside: f64) -> f64 {
        self.trend_at(s)
            + match self.pieces.iter().rfind(|piece| piece.from <= inside) {
                None => 0.0,
                Some(&RatePiece { terms: [constant, 0.0, 0.0], .. }) => constant,
                Some(piece) => piece.at(s.exp()),
            }
    }

    #[inline]
    pub(crate) fn trend_at(&self, s: f64) -> f64 {
        self.trend.as_ref().map_or(0.0, |trend| trend(s))
    }

    /// Where f steps or bends, rising.
    pub(crate) fn breaks(&self) -> impl Iterator<Item = f64> + Clone {
        self.pieces.iter().map(|piece| piece.from).filter(|from| from.is_finite())
    }

    /// How far f falls at `s`.
    pub(crate) fn fall_at(&self, s: f64) -> f64 {
        self.beside(s, s.next_down()) - self.beside(s, s)
    }

    /// Whether f is affine in capital between its breaks.
    pub(crate) fn is_affine(&self) -> bool {
        self.trend.is_none() && self.pieces.iter().all(|piece| piece.degree() < 2)
    }
}
