//! Where a path leads, once its links are followed.

use std::fs;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf, Prefix};

use anyhow::{Context, Result, bail, ensure};

/// The longest chain of links that Linux follows.
const MAX_LINKS: usize = 40;
const NAMES_FOLDER: &str = "it names a folder, not a file";

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// A descriptor of this process, as in `/dev/stdout` or `/dev/fd/3`.
    Descriptor(i32),
    /// A descriptor of another process, as in `/proc/1/fd/1`.
    Foreign(PathBuf),
    /// A device of Windows, as in `NUL`, `CON` or `\\.\pipe\name`.
    Device(PathBuf),
    /// A name that is no link, in a folder that exists. The file need not.
    Entry(PathBuf),
}

impl Place {
    /// Follows links one at a time, since `canonicalize` fails on a dangling link and passes through
    /// a descriptor to the file behind it.
    pub(crate) fn of(path: &Path) -> Result<Self> {
        let mut path = path.to_owned();
        if cfg!(windows) {
            ensure!(!path.as_os_str().as_encoded_bytes().ends_with(b"/."), NAMES_FOLDER);
            // Windows drops closing dots and spaces, and finds its devices in any folder.
            path = std::path::absolute(path)?;
            if is_device(&path) {
                return Ok(Self::Device(path));
            }
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            if let Some(sign) = name.chars().find(|&sign| r#"<>:"|?*"#.contains(sign)) {
                bail!("a file's name cannot hold {sign} on Windows");
            }
        }
        for _ in 0..=MAX_LINKS {
            ensure!(!path.is_dir(), "it is a folder");
            // `file_name` overlooks a closing `/` or `/.`.
            let spelling = path.as_os_str().as_encoded_bytes();
            let name = path.file_name().filter(|name| spelling.ends_with(name.as_encoded_bytes()));
            let name = name.context(NAMES_FOLDER)?;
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

    /// Whether this is the entry at `path`. Windows and macOS usually overlook the case of a name.
    pub(crate) fn is_entry(&self, path: &Path) -> bool {
        let folded = |path: &Path| path.to_string_lossy().to_lowercase();
        let overlooks_case = cfg!(any(windows, target_os = "macos"));
        matches!(self, Self::Entry(own) if own == path || overlooks_case && folded(own) == folded(path))
    }
}

/// `\\.\C:\each.csv` has the same prefix, and is a file.
fn is_device(absolute: &Path) -> bool {
    let Some(Component::Prefix(prefix)) = absolute.components().next() else { return false };
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
}

fn lists_own_descriptors(folder: &Path) -> bool {
    ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"]
        .iter()
        .any(|list| fs::canonicalize(list).is_ok_and(|list| list == folder))
}

pub(crate) fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
