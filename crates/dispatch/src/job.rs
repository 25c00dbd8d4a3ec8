//! A call that runs while its language watches for Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use anyhow::ensure;
use cashfloor_core::Monitor;
use cashfloor_core::internal::interruptible;

use crate::failure::guarded;
use crate::{Base, Call, Command, Dialect, Failure, Frame, Kind, Map, Reply, Value};

/// How long [`Job::wait`] waits.
const PATIENCE: Duration = Duration::from_millis(50);
/// Most solves take less time than starting threads. One that takes this long begins again on them.
const MOMENT: Duration = Duration::from_millis(2);

/// A call that has started. If this is dropped, the call stops at its next check and writes no file.
pub struct Job {
    outcome: Receiver<Result<Reply, Failure>>,
    cancelled: Arc<AtomicBool>,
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
        let cancelled = Arc::clone(&job.cancelled);
        let is_cancelled = move || cancelled.load(Relaxed);
        // Nobody is listening after an interrupt.
        let send = move |outcome| drop(sender.send(outcome));
        guarded(dialect, move || {
            let command = Command::named(command)?;
            let mut call = Call { command, dialect, base, arguments, paths: Vec::new(), frames };
            if let Some(reply) = at_once(&call) {
                send(Ok(reply));
                return Ok(job);
            }
            let pool = call.pool(is_cancelled.clone())?;
            let run = move || {
                let monitor = Monitor::default().cancel_if(is_cancelled.clone());
                let mut reply = call.open()?.run(&monitor, None)?;
                ensure!(!is_cancelled(), "the call was interrupted");
                reply.save().map(|_| reply)
            };
            pool.spawn(move || send(guarded(dialect, run)));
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

/// The reply to a call that needs no threads and no files, if it comes within a [`MOMENT`].
fn at_once(call: &Call) -> Option<Reply> {
    let Call { command, dialect, base: Base::Scenario(scenario), arguments, .. } = call else {
        return None;
    };
    let has_files = command.names(&Kind::Output).iter().any(|name| arguments.contains_key(*name));
    if !command.is_serial || has_files {
        return None;
    }
    let (base, arguments) = (Base::Scenario(scenario.clone()), arguments.clone());
    let call = Call { command, dialect: *dialect, base, arguments, paths: vec![], frames: vec![] };
    let deadline = Instant::now() + MOMENT;
    let is_late = move || Instant::now() > deadline;
    let reply = interruptible(is_late, || call.open()?.run(&Monitor::default(), None));
    // A late reply may lack a part whose solve was stopped.
    reply.ok().filter(|_| !is_late())
}
