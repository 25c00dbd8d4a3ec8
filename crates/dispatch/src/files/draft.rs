//! How a finished output takes the place of a file. It may hold a survey's rows, so where the system
//! allows, it has no name until it is whole, and an interrupt leaves no part of it behind.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, PersistError};

use super::place::folder;

/// Makes or replaces the file at `path`, in one step.
#[cfg(target_os = "linux")]
pub(super) fn replace(contents: impl Read, path: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};
    use std::io::{ErrorKind, Seek};
    use std::os::fd::AsRawFd;

    // Not every file system has nameless files.
    let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
    let nameless = open(folder(path), flags, Mode::from_raw_mode(0o666)).map(File::from);
    let Ok(mut draft) = nameless else { return replace_by_named_draft(contents, path) };
    fill(&mut draft, contents, path)?;
    let descriptor = format!("/proc/self/fd/{}", draft.as_raw_fd());
    let link = |name: &Path| {
        linkat(CWD, &descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW).map_err(io::Error::from)
    };
    match link(path) {
        Ok(()) => Ok(()),
        // Only a rename replaces a file in one step, so the draft needs a name for an instant.
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            Ok(beside(path, link)?.persist(path)?)
        }
        // As where /proc is not mounted.
        Err(_) => draft.rewind().and_then(|()| replace_by_named_draft(draft, path)),
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) use replace_by_named_draft as replace;

pub(super) fn replace_by_named_draft(contents: impl Read, path: &Path) -> io::Result<()> {
    // Made as an ordinary file, so that it gets the usual permissions.
    let mut draft = beside(path, |name| File::create_new(name))?;
    fill(draft.as_file_mut(), contents, path)?;
    // On Windows this fails if the file was opened during the work, which must not be lost for that.
    let Err(PersistError { error, file }) = draft.persist(path) else { return Ok(()) };
    let Some(spare) = (2..100).map(|n| numbered(path, n)).find(|name| !name.exists()) else {
        return Err(error);
    };
    file.persist_noclobber(&spare)?;
    let name = spare.file_name().unwrap_or_default().display();
    let advice = "another program, such as Excel, may have it open";
    Err(io::Error::other(format!("{advice} ({error}); the result is beside it, as {name}")))
}

/// `each (2).csv` for `each.csv`.
fn numbered(path: &Path, number: u32) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!(" ({number})"));
    path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
}

/// Has `make` put a file under an unused name in the folder of `path`.
fn beside<F>(
    path: &Path,
    make: impl FnMut(&Path) -> io::Result<F>,
) -> io::Result<NamedTempFile<F>> {
    tempfile::Builder::new().prefix(".cashfloor").make_in(folder(path), make)
}

fn fill(draft: &mut File, mut contents: impl Read, path: &Path) -> io::Result<()> {
    if let Ok(earlier) = fs::metadata(path) {
        draft.set_permissions(earlier.permissions())?;
    }
    io::copy(&mut contents, draft)?;
    draft.sync_all()
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    /// Contents that count the names in a folder when they are read.
    struct Watcher<'a>(&'a Path, &'a mut Vec<usize>);

    impl Read for Watcher<'_> {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            self.1.push(self.0.read_dir()?.count());
            Ok(0)
        }
    }

    #[test]
    fn a_draft_has_no_name_while_it_is_written() {
        let folder = tempfile::tempdir().unwrap();
        let (path, mut names) = (folder.path().join("each.csv"), Vec::new());
        for rows in ["first", "second"] {
            replace(rows.as_bytes().chain(Watcher(folder.path(), &mut names)), &path).unwrap();
            assert_eq!(fs::read_to_string(&path).unwrap(), rows);
        }
        names.push(folder.path().read_dir().unwrap().count());
        assert_eq!(names, [0, 1, 1]);
    }
}
