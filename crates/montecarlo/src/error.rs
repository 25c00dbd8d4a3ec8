//! Why a simulation could not be run.

/// The numbers of paths that may be asked for.
pub(crate) const PATHS: std::ops::RangeInclusive<u64> = 10..=10_000_000_000;

/// Why a simulation could not be run.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The number of paths is out of range.
    #[error("{0} paths are not allowed; the number must be from {min} to {max}", min = PATHS.start(), max = PATHS.end())]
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
    pub(crate) fn check_capital(capital: f64) -> Result<(), Self> {
        if (0.0..=f64::MAX).contains(&capital) { Ok(()) } else { Err(Self::Capital(capital)) }
    }

    pub(crate) fn check_length(losses: f64) -> Result<(), Self> {
        if losses <= 1e6 { Ok(()) } else { Err(Self::LongPaths(losses)) }
    }
}
