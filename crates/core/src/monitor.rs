//! Progress out of a long call, and cancellation into it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::error::{Error, ErrorKind};

/// How far a call has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is counted, in the plural: `paths`, `futures`, `points`, `scenarios`, `covers`, `prices`,
    /// `resamples`, `stages`, `programmes` or `rows`.
    pub unit: &'static str,
    /// How many are done.
    pub done: u64,
    /// How many are planned, if that is known. The plan may grow.
    pub planned: Option<u64>,
}

/// Watches a long call. The default does nothing.
#[derive(Clone, Default)]
pub struct Monitor {
    report: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    cancel: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

impl Monitor {
    /// Calls `report` as the work goes on, from any thread.
    #[must_use]
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { report: Some(Arc::new(report)), ..self }
    }

    /// Asks `cancel` between batches, on the calling thread. If it says yes, the call ends with
    /// [`ErrorKind::Interrupted`].
    #[must_use]
    pub fn cancel_if(self, cancel: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { cancel: Some(Arc::new(cancel)), ..self }
    }

    fn report(&self, unit: &'static str, done: u64, planned: Option<u64>) {
        self.report.iter().for_each(|report| report(Progress { unit, done, planned }));
    }

    fn cancels(&self) -> bool {
        self.cancel.as_ref().is_some_and(|cancel| cancel())
    }

    /// Reports, and fails if the call is cancelled.
    pub(crate) fn step(
        &self,
        unit: &'static str,
        done: u64,
        planned: Option<u64>,
    ) -> Result<(), Error> {
        self.report(unit, done, planned);
        if self.cancels() {
            return Err(Error::new(ErrorKind::Interrupted, "the call was interrupted"));
        }
        Ok(())
    }

    /// Options of a simulation that this monitor watches.
    pub(crate) fn simulation(&self, seed: u64) -> cashfloor_montecarlo::Options {
        let (reporter, canceller) = (self.clone(), self.clone());
        // A signal is seen only once, but a search runs many simulations, and all must stop.
        let cancelled = AtomicBool::new(false);
        cashfloor_montecarlo::Options::default()
            .with_seed(seed)
            .with_progress(move |done, planned| reporter.report("paths", done, Some(planned)))
            .with_interrupt(move || {
                cancelled.fetch_or(canceller.cancels(), Relaxed);
                cancelled.load(Relaxed)
            })
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").finish_non_exhaustive()
    }
}
