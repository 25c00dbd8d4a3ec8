//! The model behind cashfloor: a household's capital grows above a poverty line, suffers random
//! proportional losses, and may be insured.
//!
//! A [`Scenario`] holds what a user states. Its [`Process`] holds what follows from that, and is
//! what the solvers take. Every value is validated when it is built, and nothing here reads or
//! writes a file.
//!
//! ```
//! use cashfloor_model::{Cover, Insurance, Scenario};
//!
//! let insurance = Insurance::new(Cover::Proportional, 0.5, 0.5)?;
//! let process = Scenario::default().with_insurance(insurance).process()?;
//! // The premium raises the capital that a household needs to stand still.
//! assert!((process.floor() - 22.5).abs() < 1e-12);
//! # Ok::<(), cashfloor_model::Error>(())
//! ```

mod consumption;
mod error;
mod file;
mod growth;
mod insurance;
pub mod limits;
mod losses;
mod poverty;
mod process;
mod programme;
mod running;
mod scenario;
mod strategy;
mod units;

pub use consumption::Consumption;
pub use error::{Error, ErrorKind};
pub use file::{Draft, ScenarioBuilder};
pub use growth::{GrowthTable, Household, Tier};
pub use insurance::{Cover, Insurance};
pub use losses::law::Law;
pub use losses::shared::SharedEvent;
pub use poverty::PovertyMeasure;
pub use process::Process;
pub use scenario::Scenario;
pub use strategy::{Band, Strategy};
pub use units::Units;

/// What the solving crates need of the model's insides. Not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::growth::{Drag, Growth, GrowthPiece};
    pub use crate::insurance::CoverKind;
    pub use crate::losses::density::Density;
    pub use crate::losses::jumps::Jumps;
    pub use crate::losses::severity::{Continuous, Severity, Source};
    pub use crate::process::{Family, Stream};
    pub use crate::programme::{Amount, Emergency, TransferProgramme};
    pub use crate::running::{Rate, RatePiece, Total, Totals, Worth};
}
