//! Progress on standard error, shown only on a terminal.

use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use cashfloor_core::Monitor;
use cashfloor_dispatch::stdio;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that ends sooner than this shows nothing.
const PATIENCE: Duration = Duration::from_millis(700);
const TICK: Duration = Duration::from_millis(100);

/// A bar if the steps are known, and else a spinner. It leaves the screen when this is dropped.
pub(crate) struct Progress {
    bar: ProgressBar,
    /// The thread that moves it, which ends when its channel is closed.
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}

impl Progress {
    pub(crate) fn new() -> Self {
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden())
            .with_style(style("{spinner} working, {elapsed}"));
        let ((stop, stopped), shown) = (channel(), bar.clone());
        let tick = move || {
            let goes_on = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if goes_on(PATIENCE) {
                shown.set_draw_target(ProgressDrawTarget::stderr());
                while goes_on(TICK) {
                    shown.tick();
                }
            }
        };
        let thread = stderr().is_terminal().then(|| std::thread::Builder::new().spawn(tick).ok());
        Self { bar, ticker: thread.flatten().map(|thread| (stop, thread)) }
    }

    pub(crate) fn monitor(&self) -> Monitor {
        let bar = self.bar.clone();
        Monitor::default().on_progress(move |progress| {
            let Some(planned) = progress.planned else { return };
            if bar.length() != Some(planned) {
                bar.set_style(style(
                    "{spinner} {bar:32} {human_pos} of {human_len} {msg}, {eta} left",
                ));
                bar.set_length(planned);
                bar.set_message(progress.unit);
            }
            bar.set_position(progress.done);
        })
    }

    /// The steps still to come; 0 until the first has been reported.
    pub(crate) fn remaining(&self) -> u64 {
        self.bar.length().unwrap_or(0).saturating_sub(self.bar.position())
    }

    /// Runs `print`, with the bar out of the way if the results share its screen.
    pub(crate) fn around<T>(&self, print: impl FnOnce() -> T) -> T {
        if self.ticker.is_some() && stdio::prints_to_terminal() {
            self.bar.suspend(print)
        } else {
            print()
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.ticker.take() {
            drop(stop);
            // If it has panicked, there is nothing left to stop.
            let _ = thread.join();
        }
        self.bar.finish_and_clear();
    }
}
