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

mod by_wealth;
mod calendar;
mod cohort;
mod estimate;
mod flow;
mod math;
mod optimize;
mod options;
mod paths;
mod payoff;
mod programme;
mod random;
mod sampler;
mod simulation;
mod stepper;
mod stretch;
mod tally;
mod variance_reduction;

pub use estimate::Estimate;
pub use optimize::{Optimum, optimize};
pub use options::{Estimator, Options};
pub use paths::{Event, EventKind, SamplePath, sample_path};
pub use simulation::{Simulation, simulate};

/// The witness of projections, for tests and studies. Not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::by_wealth::{Course, Replay};
    pub use crate::calendar::{Futures, Mean, Trial, simulate_years};
    pub use crate::cohort::SimulatedYear;
    pub use crate::programme::{Account, Lives};
}

/// Why a simulation could not be run.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The number of paths is out of range.
    #[error("{0} paths are not allowed; the number must be from {min} to {max}", min = Options::MIN_PATHS, max = Options::MAX_PATHS)]
    Paths(u64),
    /// The target precision is out of range.
    #[error("precision {0:e} is not allowed; it must be from 1e-6 to 0.1")]
    Precision(f64),
    /// A starting capital is negative or not finite.
    #[error("capital {0} is not allowed; it must be finite and 0 or more")]
    Capital(f64),
    /// A path would have too many losses to finish in reasonable time.
    #[error("a path would have about {0:.1e} losses; the limit for simulation is 1e6")]
    LongPaths(f64),
    /// A sample path's length is not a positive number.
    #[error("{0} years are not allowed; a sample path must last a positive time")]
    Years(f64),
    /// The strategy does not suit the process.
    #[error(transparent)]
    Strategy(#[from] cashfloor_model::Error),
    /// The scenario sets this key, which the search for a threshold cannot honour.
    #[error(
        "the search by simulation finds a single threshold of least cost, so it cannot honour {0}"
    )]
    Unsearchable(&'static str),
    /// The caller cancelled it.
    #[error("the simulation was interrupted")]
    Interrupted,
}

impl Error {
    fn check_capital(capital: f64) -> Result<(), Self> {
        if (0.0..=f64::MAX).contains(&capital) { Ok(()) } else { Err(Self::Capital(capital)) }
    }

    fn check_length(losses: f64) -> Result<(), Self> {
        if losses <= 1e6 { Ok(()) } else { Err(Self::LongPaths(losses)) }
    }
}
