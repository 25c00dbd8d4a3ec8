//! A call that runs while its language watches for Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use anyhow::ensure;
use cashfloor_core::Monitor;

use crate::failure::guarded;
use crate::{Base, Call, Command, Dialect, Failure, Frame, Map, Reply, Value};

/// How long [`Job::wait`] waits.
const PATIENCE: Duration = Duration::from_millis(50);

/// A call that has started. If this is dropped, the call stops at its next check and writes no file.
pub struct Job {
    outcome: Receiver<Result<Reply, Failure>>,
    cancelled: Arc<AtomicBool>,
}

/// Whether the call will take about as long as starting a thread: one solve, under smooth laws.
fn is_quick(Call { command, base, arguments, .. }: &Call) -> bool {
    let Base::Scenario(scenario) = base else { return false };
    matches!(command.name, "solve" | "evaluate" | "closed_form")
        && ["method", "set"].iter().all(|name| !arguments.contains_key(*name))
        && scenario.sources().iter().all(|source| source.law.atoms().len() <= 1)
}

impl Job {
    /// Starts a command for a language whose functions have this `prefix`. An argument that is null
    /// or false is not given.
    pub fn start(
        (prefix, command): (&'static str, &str),
        base: Base,
        mut arguments: Map,
        frames: Vec<(String, Frame)>,
    ) -> Result<Self, Failure> {
        arguments.retain(|_, value| !matches!(value, Value::Null | Value::Bool(false)));
        let (dialect, (sender, outcome)) = (Dialect::Arguments(prefix), channel());
        let job = Self { outcome, cancelled: Arc::default() };
        let (cancelled, watched) = (Arc::clone(&job.cancelled), Arc::clone(&job.cancelled));
        guarded(dialect, move || {
            let command = Command::named(command)?;
            let mut call = Call { command, dialect, base, arguments, paths: Vec::new(), frames };
            let pool = call.pool(!is_quick(&call))?;
            let run = move || {
                let monitor = Monitor::default().cancel_if(move || watched.load(Relaxed));
                let mut reply = call.open()?.run(&monitor, None)?;
                ensure!(!cancelled.load(Relaxed), "the call was interrupted");
                reply.save().map(|_| reply)
            };
            // Nobody is listening after an interrupt.
            let work = move || drop(sender.send(guarded(dialect, run)));
            match pool {
                Some(pool) => pool.spawn(work),
                None => work(),
            }
            Ok(job)
        })
    }

    /// The outcome, if it comes within a moment.
    pub fn wait(&self) -> Option<Result<Reply, Failure>> {
        self.outcome.recv_timeout(PATIENCE).ok()
    }

    /// Tells the call to stop.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.cancel();
    }
}
