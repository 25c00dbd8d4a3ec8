//! A progress bar on standard error, shown only on a terminal.

use std::io::IsTerminal;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

pub(crate) struct Progress(ProgressBar);

impl Progress {
    /// A bar that counts `units`.
    pub(crate) fn new(units: &'static str) -> Self {
        let style =
            ProgressStyle::with_template("{bar:32} {human_pos} of {human_len} {msg}, {eta} left");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(
            ProgressBar::no_length()
                .with_style(style)
                .with_message(units)
                .with_finish(ProgressFinish::AndClear),
        )
    }

    /// A function of `(done, planned)` that moves the bar.
    pub(crate) fn reporter(&self) -> impl Fn(u64, u64) + Send + Sync + 'static {
        let bar = self.0.clone();
        move |done, planned| {
            if bar.length() != Some(planned) {
                bar.set_length(planned);
            }
            bar.set_position(done);
        }
    }

    /// Runs `print`, with the bar out of the way if standard output shares its screen.
    pub(crate) fn around<T>(&self, print: impl FnOnce() -> T) -> T {
        if !self.0.is_hidden() && std::io::stdout().is_terminal() {
            self.0.suspend(print)
        } else {
            print()
        }
    }

    /// Takes the bar off the screen, to make way for the results.
    pub(crate) fn finish(&self) {
        self.0.finish_and_clear();
    }
}
