//! The standard streams: who has them, and what a closed pipe means.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Result, ensure};

/// Whether some file goes to standard output.
static CARRIES_FILE: AtomicBool = AtomicBool::new(false);
/// Whether that file was named `-`, and so has standard output to itself.
static RESERVED: AtomicBool = AtomicBool::new(false);

/// Whether `path` is `-`: standard input where a file is read, standard output where one is written.
pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Notes that a file will go to standard output, perhaps `alone`.
pub(crate) fn claim_output(alone: bool) -> Result<()> {
    let second = CARRIES_FILE.swap(true, Ordering::Relaxed);
    let reserved = RESERVED.fetch_or(alone, Ordering::Relaxed) || alone;
    ensure!(!(second && reserved), "another of this command's files goes there; name a file");
    Ok(())
}

/// Forgets the claims of an earlier command in this process.
pub fn release_output() {
    CARRIES_FILE.store(false, Ordering::Relaxed);
    RESERVED.store(false, Ordering::Relaxed);
}

/// Where results are printed: standard output, or standard error if a file has reserved that.
pub fn printer() -> Pipe<Box<dyn Write>> {
    Pipe::new(if RESERVED.load(Ordering::Relaxed) {
        Box::new(io::stderr())
    } else {
        Box::new(io::stdout())
    })
}

/// Whether that is a terminal.
pub fn prints_to_terminal() -> bool {
    if RESERVED.load(Ordering::Relaxed) {
        io::stderr().is_terminal()
    } else {
        io::stdout().is_terminal()
    }
}

/// A writer whose reader may leave, as `head` does. That is no error: the rest is dropped, and the
/// command goes on to its other files and its exit status.
pub struct Pipe<W> {
    writer: W,
    closed: bool,
}

impl<W: Write> Pipe<W> {
    pub(crate) fn new(writer: W) -> Self {
        Self { writer, closed: false }
    }

    /// Whether the reader has left.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The outcome of `act`, or `None` once the reader has left.
    fn attempt<T>(&mut self, act: impl FnOnce(&mut W) -> io::Result<T>) -> io::Result<Option<T>> {
        match (!self.closed).then(|| act(&mut self.writer)).transpose() {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => {
                self.closed = true;
                Ok(None)
            }
            outcome => outcome,
        }
    }
}

impl<W: Write> Write for Pipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(self.attempt(|writer| writer.write(bytes))?.unwrap_or(bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(Write::flush).map(drop)
    }
}
