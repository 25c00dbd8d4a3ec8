//! A call that runs while its language watches for Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use anyhow::{Context, ensure};

use super::arguments::Arguments;
use super::commands::Run;
use super::failure::guarded;
use super::{Base, Failure, Frame, Map, Reply};
use crate::cli::MAX_THREADS;

/// How long [`Job::wait`] waits.
const PATIENCE: Duration = Duration::from_millis(50);

/// A command, and all that it is given.
pub struct Call {
    /// Its name, in snake case.
    pub command: String,
    /// What the language puts before such names.
    pub prefix: &'static str,
    /// Its scenario.
    pub base: Base,
    /// Its flags, in snake case.
    pub arguments: Map,
    /// Its table, unless an argument has that as a path.
    pub frame: Option<Frame>,
}

/// A call that has started. If this is dropped, the call stops at its next check and writes no file.
pub struct Job {
    outcome: Receiver<Result<Reply, Failure>>,
    cancelled: Arc<AtomicBool>,
}

impl Call {
    /// Starts the call on threads of its own, since a shared pool would not survive a fork.
    pub fn start(self) -> Result<Job, Failure> {
        let Self { command, prefix, base, arguments, frame } = self;
        let (mut arguments, (sender, outcome)) = (Arguments::new(arguments), channel());
        let job = Job { outcome, cancelled: Arc::default() };
        let cancelled = Arc::clone(&job.cancelled);
        guarded(prefix, move || {
            let threads: Option<u16> = arguments.take("threads")?;
            let allowed = threads.is_none_or(|count| (1..=MAX_THREADS).contains(&count));
            ensure!(allowed, "`threads` must be from 1 to {MAX_THREADS}");
            let is_quick = is_quick(&command, &base, &arguments);
            let run = Run { base, arguments, frame, cancelled, files: Vec::new() };
            let work = move || {
                let outcome = guarded(prefix, || run.command(&command));
                // Nobody is listening after an interrupt.
                let _ = sender.send(outcome.map(|reply| Reply { prefix, ..reply }));
            };
            if is_quick {
                work();
                return Ok(());
            }
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from));
            pool.build().context("cannot start the threads; try fewer with `threads`")?.spawn(work);
            Ok(())
        })?;
        Ok(job)
    }
}

/// Whether the call will take about as long as starting a thread: one solve, under smooth laws.
fn is_quick(command: &str, base: &Base, arguments: &Arguments) -> bool {
    let Base::Scenario(scenario) = base else { return false };
    matches!(command, "solve" | "evaluate" | "closed_form")
        && ["method", "set"].iter().all(|name| !arguments.has(name))
        && scenario.sources().iter().all(|source| source.law.atoms().len() <= 1)
}

impl Job {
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
