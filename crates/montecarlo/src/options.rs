//! What a caller may ask of a simulation.

use std::fmt;
use std::sync::Arc;

use crate::error::{Error, PATHS};

/// How paths are turned into an estimate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Estimator {
    /// The regenerative estimator with martingale controls, and roulette on escaping paths.
    #[default]
    Controlled,
    /// The regenerative estimator from the sampled transfers alone. It uses no c.d.f.
    Plain,
}

type Progress = Arc<dyn Fn(u64, u64) + Send + Sync>;
type Interrupt = Arc<dyn Fn() -> bool + Send + Sync>;

/// Settings of a simulation. The default is 200,000 controlled paths from each capital, seed 1.
#[derive(Clone)]
pub struct Options {
    pub(crate) paths: u64,
    pub(crate) precision: Option<f64>,
    pub(crate) seed: u64,
    pub(crate) estimator: Estimator,
    pub(crate) vectorised: bool,
    pub(crate) progress: Option<Progress>,
    pub(crate) interrupt: Option<Interrupt>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            paths: 200_000,
            precision: None,
            seed: 1,
            estimator: Estimator::default(),
            vectorised: true,
            progress: None,
            interrupt: None,
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("paths", &self.paths)
            .field("precision", &self.precision)
            .field("seed", &self.seed)
            .field("estimator", &self.estimator)
            .finish_non_exhaustive()
    }
}

impl Options {
    /// The fewest paths that may be asked for.
    pub const MIN_PATHS: u64 = *PATHS.start();
    /// The most paths from one capital.
    pub const MAX_PATHS: u64 = *PATHS.end();

    /// Runs this many paths from each capital; with a target precision, at least this many.
    pub fn with_paths(self, paths: u64) -> Result<Self, Error> {
        if !PATHS.contains(&paths) {
            return Err(Error::Paths(paths));
        }
        Ok(Self { paths, ..self })
    }

    /// Runs until every standard error is at most `precision` times the cost at the floor, or
    /// times the size of the objective there if that is larger. Years poor are not held to it.
    pub fn with_precision(self, precision: f64) -> Result<Self, Error> {
        if !(1e-6..=0.1).contains(&precision) {
            return Err(Error::Precision(precision));
        }
        Ok(Self { precision: Some(precision), ..self })
    }

    /// Uses this seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Uses this estimator.
    #[must_use]
    pub fn with_estimator(self, estimator: Estimator) -> Self {
        Self { estimator, ..self }
    }

    /// Calls `report(done, planned)`, in paths, from the worker threads. The plan may grow.
    #[must_use]
    pub fn with_progress(self, report: impl Fn(u64, u64) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// Asks `interrupt` on the calling thread between rounds of paths, and stops if it says so.
    #[doc(hidden)]
    #[must_use]
    pub fn with_interrupt(self, interrupt: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { interrupt: Some(Arc::new(interrupt)), ..self }
    }

    /// Runs the paths without run-time dispatch, for tests and benchmarks.
    #[doc(hidden)]
    #[must_use]
    pub fn without_dispatch(self) -> Self {
        Self { vectorised: false, ..self }
    }
}
