//! `cargo xtask windows`: the program built for Windows on Linux, and its tests run under Wine.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cashfloor_tests::in_workspace;
use clap::Args;

use crate::chores::{output, run};
use crate::say;

const TARGET: &str = "x86_64-pc-windows-gnu";

/// Rust's standard library draws its random numbers from a system library that Wine 8 lacks.
const PROCESS_PRNG: &str = "\
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE to, SIZE_T n) { return RtlGenRandom(to, n); }
";

/// Build the program for Windows without GSL, and run its tests under Wine
#[derive(Debug, Args)]
pub(crate) struct Windows {
    /// Run only the tests whose names contain one of these
    filters: Vec<String>,
}

impl Windows {
    pub(crate) fn run(&self) -> Result<bool> {
        run(Command::new(in_workspace("xtask/bootstrap")).arg("--with-wine"))?;
        let folder = in_workspace("target/windows");
        fs::create_dir_all(&folder)?;
        let folder = folder.canonicalize()?;
        let wine = prepare_wine(&folder)?;

        let mut cargo = Command::new("cargo");
        cargo.args(["test", "--package", "cashfloor", "--no-default-features", "--tests"]);
        cargo.args(["--no-fail-fast", "--target", TARGET, "--target-dir"]).arg(&folder);
        cargo.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine").envs(wine);
        if !rustc_path(&["--print", "target-libdir", "--target", TARGET])?.is_dir() {
            build_standard_library(&mut cargo, &folder)?;
        }
        let status = cargo.arg("--").args(&self.filters).current_dir(in_workspace(".")).status()?;
        if status.success() {
            say(format_args!("The program is {}/{TARGET}/debug/cashfloor.exe", folder.display()));
        }
        Ok(status.success())
    }
}

/// Makes a Windows of its own in `folder`, and gives the environment that selects it.
fn prepare_wine(folder: &Path) -> Result<[(&'static str, PathBuf); 3]> {
    let prefix = folder.join("wine");
    let library = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
    // Wine takes the encoding of file names from the locale.
    let environment =
        [("WINEPREFIX", prefix), ("WINEDEBUG", "-all".into()), ("LC_ALL", "C.UTF-8".into())];
    if !library.exists() {
        run(Command::new("wineboot").arg("--init").envs(environment.clone()))?;
    }
    if !library.exists() {
        let source = folder.join("bcryptprimitives.c");
        fs::write(&source, PROCESS_PRNG)?;
        let mut compiler = Command::new("x86_64-w64-mingw32-gcc");
        run(compiler.arg("-shared").arg(source).arg("-o").arg(library))?;
    }
    Ok(environment)
}

/// For a toolchain that lacks the target, has `cargo` build the standard library from its source.
fn build_standard_library(cargo: &mut Command, folder: &Path) -> Result<()> {
    let library = standard_source(folder)?;
    // Every program is linked with two start-up objects, which cargo does not build.
    for name in ["rsbegin", "rsend"] {
        let mut rustc = Command::new("rustc");
        rustc.env("RUSTC_BOOTSTRAP", "1").args(["--emit=obj", "--target", TARGET, "-o"]);
        run(rustc
            .arg(folder.join(format!("{name}.o")))
            .arg(library.join(format!("rtstartup/{name}.rs"))))?;
    }
    cargo
        .arg("-Zbuild-std")
        .env("RUSTC_BOOTSTRAP", "1")
        .env("__CARGO_TESTS_ONLY_SRC_ROOT", library);
    cargo.env("CARGO_ENCODED_RUSTFLAGS", format!("-L{}", folder.display()));
    Ok(())
}

/// The standard library's source: the toolchain's own, or else conda-forge's of the same version.
fn standard_source(folder: &Path) -> Result<PathBuf> {
    const LIBRARY: &str = "lib/rustlib/src/rust/library";
    let own = rustc_path(&["--print", "sysroot"])?.join(LIBRARY);
    if own.is_dir() {
        return Ok(own);
    }
    let fetched = folder.join("rust-src");
    if !fetched.join(LIBRARY).is_dir() {
        let version = String::from_utf8(output(Command::new("rustc").arg("--version"))?)?;
        let package = format!("rust-src={}", version.split(' ').nth(1).unwrap_or_default());
        let mut micromamba = Command::new("micromamba");
        micromamba.args(["create", "--yes", "--quiet", "--channel", "conda-forge", &package]);
        run(micromamba.arg("--prefix").arg(&fetched))
            .with_context(|| format!("Rust lacks Windows; run `rustup target add {TARGET}`"))?;
    }
    ensure!(fetched.join(LIBRARY).is_dir(), "{} has no {LIBRARY}", fetched.display());
    Ok(fetched.join(LIBRARY))
}

fn rustc_path(arguments: &[&str]) -> Result<PathBuf> {
    Ok(String::from_utf8(output(Command::new("rustc").args(arguments))?)?.trim().into())
}
