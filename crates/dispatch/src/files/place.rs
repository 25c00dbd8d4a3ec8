//! Where a path leads, once its links are followed.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

/// The longest chain of links that Linux follows.
const MAX_LINKS: usize = 40;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// A descriptor of this process, as in `/dev/stdout` or `/dev/fd/3`.
    Descriptor(i32),
    /// A descriptor of another process, as in `/proc/1/fd/1`.
    Foreign(PathBuf),
    /// A name that is no link, in a folder that exists. The file need not.
    Entry(PathBuf),
}

impl Place {
    /// Follows links one at a time, since `canonicalize` fails on a dangling link and passes through
    /// a descriptor to the file behind it.
    pub(crate) fn of(path: &Path) -> Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..=MAX_LINKS {
            ensure!(!path.is_dir(), "it is a folder");
            // `file_name` overlooks a closing `/` or `/.`.
            let spelling = path.as_os_str().as_encoded_bytes();
            let name = path.file_name().filter(|name| spelling.ends_with(name.as_encoded_bytes()));
            let name = name.context("it names a folder, not a file")?;
            let folder = fs::canonicalize(folder(&path))
                .with_context(|| format!("the folder {}", folder(&path).display()))?;
            let entry = folder.join(name);
            if let Some(number) = name.to_str().and_then(|name| name.parse().ok()) {
                if lists_own_descriptors(&folder) {
                    return Ok(Self::Descriptor(number));
                }
                if folder.starts_with("/proc") && folder.ends_with("fd") {
                    return Ok(Self::Foreign(entry));
                }
            }
            match fs::symlink_metadata(&entry) {
                Ok(found) if found.is_symlink() => path = folder.join(fs::read_link(&entry)?),
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error.into()),
                _ => return Ok(Self::Entry(entry)),
            }
        }
        bail!("its links form a loop")
    }
}

fn lists_own_descriptors(folder: &Path) -> bool {
    ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"]
        .iter()
        .any(|list| fs::canonicalize(list).is_ok_and(|list| list == folder))
}

pub(crate) fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
