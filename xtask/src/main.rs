//! `cargo xtask`: the studies behind the figures in the docs.

mod bench;
mod convergence;
mod figures;
mod stress;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;

/// Studies of cashfloor. Each exits with status 1 if its result falls short.
#[derive(Debug, Parser)]
#[command(name = "cargo xtask")]
enum Task {
    Convergence(convergence::Convergence),
    Figures(figures::Figures),
    Bench(bench::Bench),
    Stress(stress::Stress),
}

fn main() -> ExitCode {
    let passed = match Task::parse() {
        Task::Convergence(task) => task.run(),
        Task::Figures(task) => task.run().map(|()| true),
        Task::Bench(task) => task.run(),
        Task::Stress(task) => task.run(),
    };
    match passed {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

/// Prints a line. A closed pipe does not stop a study from writing its files.
fn say(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
}

/// Has `write` make a file under another name, and gives it the name `path` only once it is whole.
fn write_whole(path: &Path, write: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let attempt = || -> Result<()> {
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        let draft =
            tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
        write(draft.path())?;
        draft.as_file().sync_all()?;
        Ok(draft.persist(path).map(drop)?)
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}

fn write_text(path: &Path, text: impl AsRef<[u8]>) -> Result<()> {
    write_whole(path, |draft| Ok(std::fs::write(draft, text)?))
}
