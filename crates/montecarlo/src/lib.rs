//! The cost of a transfer strategy by simulation: exact paths, with no time step and no horizon.
//!
//! It shares nothing but the model with the grid solver, and so can check it. The same seed gives
//! the same bits on any number of rayon threads and any instruction set.
//!
//! ```
//! use cashfloor_model::{Scenario, Strategy};
//! use cashfloor_montecarlo::{Options, simulate};
//!
//! let process = Scenario::default().process()?;
//! let strategy = Strategy::new(26.664698, Vec::new())?;
//! let simulation = simulate(&process, &strategy, &[20.0], &Options::default())?;
//! let estimate = simulation.estimates()[0];
//! assert!((estimate.cost() - 53.195728).abs() < 4.0 * estimate.standard_error());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod life;
mod math;
mod options;
mod random;
mod sampler;
mod vector;

pub use error::Error;
pub use life::{Event, EventKind, SamplePath, sample_path};
pub use options::{Estimator, Options};
pub use vector::{Estimate, Optimum, Simulation, optimize, simulate};

/// What cashfloor's other crates need of this one. Not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::life::{Account, Course, Lives, Replay, Rule};
}
