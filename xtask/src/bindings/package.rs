//! `cargo xtask r-package`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use cashfloor_tests::in_workspace;
use clap::Args;

use crate::chores::{copy, run};

/// The crate of R's routines, from the workspace's root.
const ROUTINES: &str = "crates/r/rust";

/// The crates that it uses.
const LIBRARIES: [&str; 9] = [
    "analysis",
    "closedform",
    "core",
    "dispatch",
    "ide-solver",
    "model",
    "montecarlo",
    "numerics",
    "table",
];

/// Build R's source package, with all the Rust sources that it needs
#[derive(Debug, Args)]
pub(crate) struct RPackage {
    /// Where to write it [default: target/r]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
}

impl RPackage {
    pub(crate) fn run(&self) -> Result<()> {
        let out = self.out.clone().unwrap_or_else(|| in_workspace("target/r"));
        let stage = tempfile::tempdir()?;
        let (package, rust) =
            (stage.path().join("cashfloor"), stage.path().join("cashfloor/src/rust"));
        copy(&in_workspace("crates/r"), &package, &["rust", ".lintr"])?;
        for name in LIBRARIES {
            let folder = format!("crates/{name}");
            copy(&in_workspace(&folder), &rust.join(&folder), &["tests"])?;
        }
        copy(&in_workspace(ROUTINES), &rust.join(ROUTINES), &[])?;
        for file in ["Cargo.lock", "LICENSE-APACHE", "LICENSE-MIT"] {
            fs::copy(in_workspace(file), rust.join(file))?;
        }
        fs::write(rust.join("Cargo.toml"), manifest()?)?;
        vendor(&rust)?;

        fs::create_dir_all(&out)?;
        run(Command::new("R").args(["CMD", "build"]).arg(&package).current_dir(out))
    }
}

/// Packs the dependencies of the workspace in `rust`, so that it builds with no network. They go in
/// an archive, since `R CMD build` would drop or rewrite some of their files.
fn vendor(rust: &Path) -> Result<()> {
    const SOURCES: &str = "[source.crates-io]\nreplace-with = \"vendor\"\n\n\
                           [source.vendor]\ndirectory = \"rust/vendor\"\n";
    let arguments = ["vendor", "--quiet", "--respect-source-config"];
    run(Command::new("cargo").args(arguments).current_dir(rust))?;
    run(Command::new("tar").args(["-czf", "vendor.tar.gz", "vendor"]).current_dir(rust))?;
    fs::remove_dir_all(rust.join("vendor"))?;
    // Cargo takes a path in such a file from the folder above the file's own.
    Ok(fs::write(rust.join("vendor.toml"), SOURCES)?)
}

/// The workspace's, for the routines and the crates that they use.
fn manifest() -> Result<String> {
    let mut manifest: toml::Table = fs::read_to_string(in_workspace("Cargo.toml"))?.parse()?;
    let workspace = manifest["workspace"].as_table_mut().context("there is no workspace")?;
    for key in ["members", "default-members"] {
        workspace.insert(key.to_owned(), vec![ROUTINES].into());
    }
    workspace.remove("exclude");
    // Its settings for the tests name crates that are left out.
    manifest["profile"].as_table_mut().context("there are no profiles")?.remove("dev");
    Ok(manifest.to_string())
}
