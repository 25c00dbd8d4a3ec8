//! The standard streams: who has them, and what a closed pipe means.

use std::io::{self, ErrorKind, IsTerminal, Read, Write};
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

/// Prints a result or a part of one, and tells whether anyone is still reading. It goes to standard
/// output, or standard error if a file has reserved that.
pub fn print(text: impl AsRef<[u8]>) -> io::Result<bool> {
    if RESERVED.load(Ordering::Relaxed) {
        stream(text.as_ref(), io::stderr())
    } else {
        stream(text.as_ref(), io::stdout())
    }
}

/// Whether results are printed to a terminal.
pub fn prints_to_terminal() -> bool {
    if RESERVED.load(Ordering::Relaxed) {
        io::stderr().is_terminal()
    } else {
        io::stdout().is_terminal()
    }
}

/// Copies `contents`, and tells whether their reader stayed. It may leave, as `head` does. That is no
/// error: the rest is dropped, and the command goes on to its other files and its exit status.
pub(super) fn stream(mut contents: impl Read, mut writer: impl Write) -> io::Result<bool> {
    match io::copy(&mut contents, &mut writer).and_then(|_| writer.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        outcome => outcome.map(|()| true),
    }
}
