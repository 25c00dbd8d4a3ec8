//! A progress bar on standard error, shown only on a terminal.

use cashfloor_core::Monitor;
use indicatif::{ProgressBar, ProgressStyle};

use crate::stdio;

/// The bar leaves the screen when this is dropped.
pub(crate) struct Progress(ProgressBar);

impl Progress {
    pub(crate) fn new() -> Self {
        let style =
            ProgressStyle::with_template("{bar:32} {human_pos} of {human_len} {msg}, {eta} left");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(ProgressBar::no_length().with_style(style))
    }

    /// Runs `call` with a monitor that moves a bar.
    pub(crate) fn during<T>(call: impl FnOnce(Monitor) -> T) -> T {
        let progress = Self::new();
        call(progress.monitor())
    }

    pub(crate) fn monitor(&self) -> Monitor {
        let bar = self.0.clone();
        Monitor::default().on_progress(move |progress| {
            let Some(planned) = progress.planned else { return };
            if bar.length() != Some(planned) {
                bar.set_length(planned);
                bar.set_message(progress.unit);
            }
            bar.set_position(progress.done);
        })
    }

    /// The steps still to come; 0 until the first has been reported.
    pub(crate) fn remaining(&self) -> u64 {
        self.0.length().unwrap_or(0).saturating_sub(self.0.position())
    }

    /// Runs `print`, with the bar out of the way if the results share its screen.
    pub(crate) fn around<T>(&self, print: impl FnOnce() -> T) -> T {
        if !self.0.is_hidden() && stdio::prints_to_terminal() {
            self.0.suspend(print)
        } else {
            print()
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
