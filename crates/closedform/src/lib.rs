//! The exact solution of cashfloor's model when a loss leaves a Beta(α, 1) share, without insurance,
//! income tiers or a growth table. It shares nothing but the model with the grid solver, and so can
//! check it.
//!
//! ```
//! use cashfloor_closedform::ClosedForm;
//! use cashfloor_model::Scenario;
//!
//! let exact = ClosedForm::new(&Scenario::default().process()?)?;
//! let best = exact.optimal_threshold();
//! assert!((best - 26.66469803436).abs() < 1e-9);
//! assert!((exact.cost(best, 20.0)?.value() - 53.19572830489).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod euler;
mod hypergeometric;
mod solution;

pub use hypergeometric::Source;
pub use solution::{ClosedForm, Value};

/// Why there is no closed-form result.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The loss law is not Beta(α, 1).
    #[error("the closed form needs the loss law Beta(alpha, 1)")]
    OtherLaw,
    /// The household is insured.
    #[error("the closed form does not allow insurance")]
    Insured,
    /// The household has income tiers.
    #[error("the closed form does not allow income tiers")]
    Tiered,
    /// The threshold does not suit the process.
    #[error(transparent)]
    Threshold(#[from] cashfloor_model::Error),
    /// The scenario has shared events.
    #[error("the closed form does not allow shared events (losses.shared)")]
    Shared,
    /// The objective is more than the transfers.
    #[error("the closed form does not allow {key}")]
    #[non_exhaustive]
    Objective {
        /// The scenario's key that adds to it.
        key: &'static str,
    },
    /// The strategy has bands.
    #[error("the closed form does not allow bands")]
    Banded,
    /// The household grows by a table.
    #[error(
        "the closed form does not allow a table (growth): it needs growth in proportion to the capital above the poverty line"
    )]
    GrowthTable,
}
