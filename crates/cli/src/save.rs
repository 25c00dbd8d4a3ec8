//! Output files that appear whole or not at all, and never in place of an input.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// A file on its way. Its contents gather in a nameless file, which an interrupt leaves no trace of.
pub(crate) struct Destination {
    /// As the user gave it.
    shown: PathBuf,
    /// With links followed, so that a link survives.
    target: PathBuf,
    spool: BufWriter<File>,
}

impl Destination {
    /// Checks, before any work is done, that `path` can be written and is none of `others`: the
    /// command's inputs and its other outputs.
    pub(crate) fn new(path: &Path, others: &[Option<&Path>]) -> Result<Self> {
        let prepare = || {
            let target = resolve(path)?;
            ensure!(!target.is_dir(), "it is a folder");
            if is_stream(&target) {
                return Ok(Self {
                    shown: path.to_owned(),
                    spool: BufWriter::new(tempfile::tempfile()?),
                    target,
                });
            }
            for &other in others.iter().flatten() {
                let other = if other == Path::new("-") { Path::new("/dev/stdin") } else { other };
                let linked =
                    other.is_file() && same_file::is_same_file(other, &target).unwrap_or(false);
                let same = linked || resolve(other).is_ok_and(|other| other == target);
                ensure!(
                    !same,
                    "this command also uses that file, and would replace it; choose another name"
                );
            }
            let spool = BufWriter::new(tempfile::tempfile_in(folder(&target))?);
            Ok(Self { shown: path.to_owned(), target, spool })
        };
        prepare().with_context(|| format!("cannot write {}", path.display()))
    }

    /// As [`Self::new`], for a flag that may be absent.
    pub(crate) fn optional(path: Option<&Path>, others: &[Option<&Path>]) -> Result<Option<Self>> {
        path.map(|path| Self::new(path, others)).transpose()
    }

    /// Puts `text` in place.
    pub(crate) fn save(self, text: &str) -> Result<()> {
        self.commit(text.as_bytes())
    }

    /// Puts `prefix`, and then all that was written, in place.
    pub(crate) fn commit(self, prefix: &[u8]) -> Result<()> {
        let Self { shown, target, spool } = self;
        let commit = || -> io::Result<()> {
            let mut spool = spool.into_inner()?;
            spool.rewind()?;
            let mut fill =
                |file: &mut File| file.write_all(prefix).and_then(|()| io::copy(&mut spool, file));
            if is_stream(&target) {
                return fill(&mut File::options().write(true).open(&target)?).map(drop);
            }
            // Made as an ordinary file, so that it gets the usual permissions.
            let mut draft = tempfile::Builder::new()
                .prefix(".cashfloor")
                .make_in(folder(&target), |path| File::create_new(path))?;
            if let Ok(earlier) = fs::metadata(&target) {
                draft.as_file().set_permissions(earlier.permissions())?;
            }
            fill(draft.as_file_mut())?;
            draft.as_file().sync_all()?;
            draft.persist(&target).map(drop).map_err(|failure| failure.error)
        };
        commit().with_context(|| format!("cannot write {}", shown.display()))
    }

    fn name(&self, error: &io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.shown.display()))
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.spool.write(bytes).map_err(|error| self.name(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.spool.flush().map_err(|error| self.name(&error))
    }
}

/// A device or a pipe, which is written to and not replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The real path of a file that may not exist yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    if is_stream(path) {
        return Ok(path.to_owned());
    }
    fs::canonicalize(path)
        .or_else(|error| Ok(fs::canonicalize(folder(path))?.join(path.file_name().ok_or(error)?)))
}
