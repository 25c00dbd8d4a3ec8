//! Where the files of the catalogue are.

use std::path::{Path, PathBuf};

/// The path of a file, given from the root of the workspace.
pub fn in_workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}
