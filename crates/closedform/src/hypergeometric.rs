//! ₂F₁ from GSL where Euler's integral confirms it, and from the integral otherwise.
//!
//! GSL can be wrong in the first digit and still report success with a tiny error estimate, notably
//! when c − a − b is at or near an integer.

use std::fmt;

use crate::euler::{self, Argument, Parameters};

/// GSL's value is accepted within this relative distance of the integral's.
const CONFIRMED: f64 = 1e-13;

/// Where the values of ₂F₁ behind a result came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// All from GSL, each confirmed by Euler's integral.
    Gsl,
    /// All from Euler's integral.
    Integral,
    /// Some from each.
    Both,
}

impl Source {
    /// The source of a result that draws on `self` and `other`.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        if self == other { self } else { Self::Both }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Gsl => "gsl",
            Self::Integral => "integral",
            Self::Both => "both",
        })
    }
}

/// ln ₂F₁, and what served.
pub(crate) fn ln_hypergeometric(parameters: Parameters, argument: Argument) -> (f64, Source) {
    let integral = euler::ln_hypergeometric(parameters, argument);
    let Parameters { a, b, c_minus_a, .. } = parameters;
    match gsl(a, b, a + c_minus_a, argument.z).map(f64::ln) {
        Some(value) if (value - integral).abs() <= CONFIRMED => (value, Source::Gsl),
        _ => (integral, Source::Integral),
    }
}

#[cfg(feature = "gsl")]
fn gsl(a: f64, b: f64, c: f64, z: f64) -> Option<f64> {
    /// Some of GSL's loops are as long as its parameters are large.
    const LARGEST: f64 = 1e4;
    // By default GSL aborts the process on an error. No thread gets past this until it is off.
    static QUIET: std::sync::Once = std::sync::Once::new();
    QUIET.call_once(|| {
        rgsl::error::set_error_handler_off();
    });
    let in_range = b.abs() < LARGEST && c < LARGEST;
    Some(in_range.then(|| rgsl::hypergeometric::hyperg_2F1_e(a, b, c, z))?.ok()?.val)
}

#[cfg(not(feature = "gsl"))]
fn gsl(_a: f64, _b: f64, _c: f64, _z: f64) -> Option<f64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gsl_serves_where_it_is_right() {
        let parameters = Parameters { a: 0.5, b: 0.25, c_minus_a: 1.0, excess: 0.75 };
        let (_, source) = ln_hypergeometric(parameters, Argument { z: 0.25, complement: 0.75 });
        assert_eq!(source, if cfg!(feature = "gsl") { Source::Gsl } else { Source::Integral });
    }

    /// F₀(0.5) for α = 5, r = 0.5, λ = 0.9, δ = 0.1, where GSL 2.7.1 returns 0.167801.
    #[test]
    fn an_integer_excess_does_not_mislead() {
        let b = 1.5 + 3.25_f64.sqrt();
        let parameters = Parameters { a: b, b: b - 4.0, c_minus_a: b - 2.0, excess: 2.0 };
        let (ln_value, _) = ln_hypergeometric(parameters, Argument { z: 0.5, complement: 0.5 });
        assert!((ln_value.exp() - 0.732_090).abs() < 1e-6);
    }
}
