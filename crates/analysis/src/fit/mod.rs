//! From loss records to a loss law.

mod appraisal;
mod bad_period;
mod bootstrap;
mod collect;
mod likelihood;
mod losses;
mod records;
mod shared;

use std::fmt;

use cashfloor_model::Law;

pub use appraisal::{Appraisal, Gap, Implication, Measures, Verdict};
pub use bad_period::BadPeriod;
pub use bootstrap::Bootstrap;
pub use collect::RecordLayout;
pub use records::LossRecords;
pub use shared::with_all_losses;

/// A family of laws for the share that a loss leaves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Beta(α, 1), with a mass at total loss. Without that mass it has a closed-form solution.
    BetaAlpha,
    /// Beta(α, β), with a mass at total loss.
    Beta,
    /// Kumaraswamy(p, q), with a mass at total loss.
    Kumaraswamy,
    /// MBBEFD, whose two parameters also set the mass at total loss.
    Mbbefd,
    /// The records themselves.
    Empirical,
}

impl Family {
    /// The families that have a likelihood.
    pub const PARAMETRIC: &'static [Self] =
        &[Self::BetaAlpha, Self::Beta, Self::Kumaraswamy, Self::Mbbefd];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::BetaAlpha => "beta-alpha",
            Self::Beta => "beta",
            Self::Kumaraswamy => "kumaraswamy",
            Self::Mbbefd => "mbbefd",
            Self::Empirical => "empirical",
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A law fitted to loss records.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// Its family.
    pub family: Family,
    /// The law of the share that a loss leaves.
    pub remaining: Law,
    /// With a density for partial losses and a probability for total ones; `None` if empirical.
    pub log_likelihood: Option<f64>,
    /// Akaike's criterion, lower being better; `None` if empirical.
    pub aic: Option<f64>,
    /// The largest distance between the law's c.d.f. and the records'.
    pub ks: f64,
    /// Whether the search stopped at a bound on a parameter, and not at a peak of the likelihood.
    pub at_bound: bool,
}
