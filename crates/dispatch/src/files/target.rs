//! What an output's path stands for, and how each kind is written.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use same_file::Handle;

use super::draft;
use super::place::{Place, folder};
use super::stdio::{is_dash, stream};

const READ_ONLY: &str = "it is read-only";

pub(super) enum Target {
    Stdout,
    Stderr,
    /// A device, or a descriptor that the caller opened.
    Open(File),
    /// Opened last, since that waits for a reader.
    Fifo(PathBuf),
    /// A regular file, to be made or replaced. Links have been followed, so that they survive.
    File(PathBuf),
}

impl Target {
    /// Refuses what cannot or must not be written.
    pub(super) fn of(path: &Path) -> Result<Self> {
        if is_dash(path) {
            return Ok(Self::Stdout);
        }
        // Replacing the file behind a redirection would lose what it held, and all that is printed.
        let file = regular_file(path);
        let is_behind = |stream: io::Result<Handle>| file.is_some() && file == stream.ok();
        match Place::of(path)? {
            Place::Descriptor(1) => Ok(Self::Stdout),
            Place::Descriptor(2) => Ok(Self::Stderr),
            _ if is_behind(Handle::stdout()) => Ok(Self::Stdout),
            _ if is_behind(Handle::stderr()) => Ok(Self::Stderr),
            Place::Descriptor(number) => Ok(Self::Open(system::inherited(number)?)),
            Place::Foreign(path) => Ok(Self::Open(append_to(&path)?)),
            Place::Device(path) => Ok(Self::Open(File::options().write(true).open(path)?)),
            Place::Entry(path) => Self::at(path),
        }
    }

    fn at(path: PathBuf) -> Result<Self> {
        let Ok(found) = fs::metadata(&path) else { return Ok(Self::File(path)) };
        // A rename asks only for the folder's permission, and root is denied nothing.
        ensure!(!found.permissions().readonly(), READ_ONLY);
        system::check_access(&path)?;
        Ok(if found.is_file() {
            Self::File(path)
        } else if system::is_fifo(&found) {
            Self::Fifo(path)
        } else {
            Self::Open(append_to(&path)?)
        })
    }

    /// A nameless file. Making it beside a regular target proves that the folder can be written.
    pub(super) fn spool(&self) -> io::Result<File> {
        match self {
            Self::File(path) => tempfile::tempfile_in(folder(path)),
            Self::Stdout | Self::Stderr | Self::Open(_) | Self::Fifo(_) => tempfile::tempfile(),
        }
    }

    pub(super) fn receive(self, contents: impl Read) -> io::Result<()> {
        match self {
            Self::Stdout => stream(contents, io::stdout()).map(drop),
            Self::Stderr => stream(contents, io::stderr()).map(drop),
            Self::Open(file) => stream(contents, file).map(drop),
            Self::Fifo(path) => stream(contents, append_to(&path)?).map(drop),
            Self::File(path) => draft::replace(contents, &path),
        }
    }
}

/// The identity of a regular file. Nothing else is opened, since opening a FIFO would wait.
pub(super) fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

fn append_to(path: &Path) -> io::Result<File> {
    File::options().append(true).open(path)
}

#[cfg(unix)]
mod system {
    use std::fs::{self, File, Metadata};
    use std::os::fd::BorrowedFd;
    use std::os::unix::fs::FileTypeExt;
    use std::path::Path;

    use anyhow::{Result, ensure};
    use rustix::fs::{Access, OFlags, access, fcntl_getfl};
    use rustix::io::{FdFlags, fcntl_getfd};

    /// A copy of a descriptor that the caller opened. Opening its path anew would not share its
    /// position, so the caller's next write would land on ours.
    pub(super) fn inherited(number: i32) -> Result<File> {
        const CLOSED: &str = "that descriptor is not open";
        ensure!(fs::symlink_metadata(format!("/dev/fd/{number}")).is_ok(), CLOSED);
        // SAFETY: the descriptor is open, as just seen, and no other thread closes files.
        #[expect(unsafe_code, reason = "there is no safe way to name a descriptor by its number")]
        let descriptor = unsafe { BorrowedFd::borrow_raw(number) };
        // One that closes on exec cannot have been inherited: it is a file of the program's own.
        ensure!(!fcntl_getfd(descriptor)?.contains(FdFlags::CLOEXEC), CLOSED);
        let writable = fcntl_getfl(descriptor)?.intersects(OFlags::WRONLY | OFlags::RDWR);
        ensure!(writable, "that descriptor is open for reading only");
        Ok(descriptor.try_clone_to_owned()?.into())
    }

    pub(super) fn check_access(path: &Path) -> Result<()> {
        ensure!(access(path, Access::WRITE_OK).is_ok(), super::READ_ONLY);
        Ok(())
    }

    pub(super) fn is_fifo(found: &Metadata) -> bool {
        found.file_type().is_fifo()
    }
}

#[cfg(windows)]
mod system {
    use std::fs::{File, Metadata};
    use std::io::ErrorKind;
    use std::os::windows::fs::OpenOptionsExt;
    use std::path::Path;

    use anyhow::{Result, bail};

    pub(super) fn inherited(_: i32) -> Result<File> {
        bail!("this system has no numbered descriptors")
    }

    /// Asks for the rights that replacing the file will need, and changes nothing.
    pub(super) fn check_access(path: &Path) -> Result<()> {
        const GENERIC_WRITE: u32 = 0x4000_0000;
        const DELETE: u32 = 0x0001_0000;
        const ERROR_SHARING_VIOLATION: i32 = 32;
        match File::options().access_mode(GENERIC_WRITE | DELETE).open(path) {
            Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => bail!(
                "another program, such as Excel, has it open; close it there, or choose another name"
            ),
            Err(error) if error.kind() == ErrorKind::PermissionDenied => bail!(super::READ_ONLY),
            outcome => Ok(outcome.map(drop)?),
        }
    }

    pub(super) fn is_fifo(_: &Metadata) -> bool {
        false
    }
}
