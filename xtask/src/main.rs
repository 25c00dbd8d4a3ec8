//! `cargo xtask`: the studies behind the figures in the docs, and the making of the bindings,
//! the book and the program for Windows.

mod bad_years;
mod bench;
mod bindings;
mod book;
mod chores;
mod convergence;
mod coverage;
mod figures;
mod full_size;
mod projections;
mod stress;
mod windows;

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use clap::Parser;

/// Studies and chores of cashfloor. A study exits with status 1 if its result falls short.
#[derive(Debug, Parser)]
#[command(name = "cargo xtask")]
enum Task {
    Convergence(convergence::Convergence),
    Figures(figures::Figures),
    Bench(bench::Bench),
    Stress(stress::Stress),
    Coverage(coverage::Coverage),
    BadYears(bad_years::BadYears),
    FullSize(full_size::FullSize),
    Bindings(bindings::Bindings),
    RPackage(bindings::RPackage),
    Book(book::Book),
    Windows(windows::Windows),
}

fn main() -> ExitCode {
    let passed = match Task::parse() {
        Task::Convergence(task) => task.run(),
        Task::Figures(task) => task.run().map(|()| true),
        Task::Bench(task) => task.run(),
        Task::Stress(task) => task.run(),
        Task::Coverage(task) => task.run(),
        Task::BadYears(task) => task.run(),
        Task::FullSize(task) => task.run(),
        Task::Bindings(task) => task.run().map(|()| true),
        Task::RPackage(task) => task.run().map(|()| true),
        Task::Book(task) => task.run().map(|()| true),
        Task::Windows(task) => task.run(),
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

/// `job(0)` to `job(count − 1)` on all cores. Each has one thread to itself, even if it uses rayon,
/// so that its times are its own.
fn one_thread_each<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync) -> Result<Vec<T>> {
    let (next, results) = (AtomicUsize::new(0), Mutex::new(BTreeMap::new()));
    let work = || {
        for index in
            std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&index| index < count)
        {
            let result = job(index);
            results.lock().unwrap_or_else(PoisonError::into_inner).insert(index, result);
        }
    };
    let pools = (0..rayon::current_num_threads())
        .map(|_| rayon::ThreadPoolBuilder::new().num_threads(1).build());
    let pools = pools.collect::<Result<Vec<_>, _>>()?;
    std::thread::scope(|scope| {
        for pool in &pools {
            scope.spawn(|| pool.install(work));
        }
    });
    Ok(results.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect())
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
