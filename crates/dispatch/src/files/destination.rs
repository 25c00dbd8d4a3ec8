//! Output files that appear whole or not at all, and never in place of an input.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use same_file::Handle;

use super::place::Place;
use super::stdio::{self, is_dash};
use super::target::{Target, regular_file};

/// A file on its way. Its contents gather in a nameless file, which an interrupt leaves no trace of.
pub(crate) struct Destination {
    /// What messages call it.
    name: String,
    target: Target,
    spool: BufWriter<File>,
}

impl Destination {
    /// Checks, before any work is done, that `path` can be written and is none of `others`: the
    /// command's inputs and its other outputs.
    pub(crate) fn new(path: &Path, others: &[&Path]) -> Result<Self> {
        let name =
            if is_dash(path) { "standard output".to_owned() } else { path.display().to_string() };
        let prepare = || {
            let target = Target::of(path)?;
            ensure!(
                !others.iter().any(|other| is_same_file(path, &target, other)),
                "this command also uses that file, and would replace it; choose another name"
            );
            if matches!(target, Target::Stdout) {
                stdio::claim_output(is_dash(path))?;
            }
            let spool = BufWriter::new(target.spool()?);
            Ok(Self { name: name.clone(), target, spool })
        };
        prepare().with_context(|| format!("cannot write {name}"))
    }

    /// Whether it makes or replaces a file, as opposed to adding to a stream.
    pub(crate) fn is_file(&self) -> bool {
        matches!(self.target, Target::File(_))
    }

    /// Puts `prefix`, and then all that was written, in place.
    pub(crate) fn commit(self, prefix: &[u8]) -> Result<()> {
        let Self { name, target, spool } = self;
        let commit = || {
            let mut spool = spool.into_inner()?;
            spool.rewind()?;
            target.receive(prefix.chain(spool))
        };
        commit().with_context(|| format!("cannot write {name}"))
    }

    fn named(&self, error: &io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.spool.write(bytes).map_err(|error| self.named(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.spool.flush().map_err(|error| self.named(&error))
    }
}

/// Whether the output `path` and `other` are one regular file, or will be. Devices can be shared.
fn is_same_file(path: &Path, target: &Target, other: &Path) -> bool {
    let ours = if is_dash(path) { Handle::stdout().ok() } else { regular_file(path) };
    let ours = ours.filter(|ours| ours.as_file().metadata().is_ok_and(|found| found.is_file()));
    if is_dash(other) {
        return ours.is_some() && ours == Handle::stdin().ok();
    }
    match (target, Place::of(other)) {
        (Target::File(ours), Ok(theirs)) if theirs.is_entry(ours) => true,
        _ => ours.is_some() && ours == regular_file(other),
    }
}
