//! The program: arguments and files in, text out. Not a stable interface.

use std::ffi::OsString;

use anyhow::{Context, Result};
use cashfloor_core::ErrorKind;
use clap::{CommandFactory, Parser};

use crate::commands::Command;
use crate::output::{Status, say, spell};
use crate::stdio;

/// When should a government top up a poor household's capital, by how much, and at what cost?
#[derive(Debug, Parser)]
#[command(name = "cashfloor", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use; results never depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=i64::from(MAX_THREADS)))]
    threads: Option<u16>,
    /// Seed of any random numbers [default: 1]
    #[arg(long, global = true, value_name = "N")]
    seed: Option<u64>,
}

pub(crate) const MAX_THREADS: u16 = 1024;

const AFTER_HELP: &str = "\
Examples:
  cashfloor solve
  cashfloor init my.toml
  cashfloor solve my.toml --at 20,30,100 --format json
  cashfloor report my.toml --out report.html

In place of any file, - is standard input or standard output.

Exit status: 0 success; 1 a check failed or the tolerance was not reached; 2 bad input.";

/// The program's commands and flags.
pub fn command() -> clap::Command {
    Cli::command()
}

/// Runs the program, and returns its exit status. The first argument is the program's name.
pub fn main(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(usage) => {
            // Help goes to a terminal or a pager, which may have been closed.
            let _ = usage.print();
            return if usage.use_stderr() { 2 } else { 0 };
        }
    };
    match run(&cli) {
        Ok(Status::Passed) => 0,
        Ok(Status::Failed) => 1,
        Err(error) => {
            say("error", message(&error));
            let kind = error.downcast_ref().map(cashfloor_core::Error::kind);
            if kind == Some(ErrorKind::Numerical) { 1 } else { 2 }
        }
    }
}

fn run(cli: &Cli) -> Result<Status> {
    stdio::release_output();
    let run = || cli.command.run(cli.seed, command);
    if !cli.command.is_parallel() {
        return run();
    }
    // A pool of its own, since the global one can be built only once in a process.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from));
    pool.build().context("cannot start the threads; try fewer with --threads")?.install(run)
}

/// The error and its causes, with the library's advice in terms of flags.
fn message(error: &anyhow::Error) -> String {
    let links = error.chain().map(|link| match link.downcast_ref::<cashfloor_core::Error>() {
        Some(error) => error.spelled(spell),
        None => link.to_string(),
    });
    links.collect::<Vec<_>>().join(": ")
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Every command with every one of its flags.
    fn flags() -> Vec<[String; 2]> {
        let cli = Cli::command();
        let of = |command: &clap::Command| -> Vec<_> {
            let names = command.get_arguments().filter_map(clap::Arg::get_long);
            names.map(|name| [command.get_name().to_owned(), format!("--{name}")]).collect()
        };
        cli.get_subcommands().flat_map(of).collect()
    }

    #[test]
    fn the_arguments_are_consistent() {
        Cli::command().debug_assert();
    }

    #[test]
    fn flags_and_request_fields_have_the_same_names() {
        use cashfloor_core::*;
        // `by_wealth` chooses between two functions.
        const PROGRAM_ONLY: [&str; 6] = ["scenario", "set", "format", "plot", "out", "by_wealth"];
        // The seed is a global flag, and the monitor is the progress bar.
        const LIBRARY_ONLY: [&str; 2] = ["seed", "monitor"];
        for (name, fields) in [
            ("solve", SolveRequest::FIELDS),
            ("evaluate", EvaluateRequest::FIELDS),
            ("compare", CompareRequest::FIELDS),
            ("design", DesignRequest::FIELDS),
            ("design", ByWealthRequest::FIELDS),
            ("sweep", SweepRequest::FIELDS),
            ("fit", FitRequest::FIELDS),
            ("population", PopulationRequest::FIELDS),
            ("project", ProjectRequest::FIELDS),
            ("report", ReportRequest::FIELDS),
            ("closed-form", ClosedFormRequest::FIELDS),
            ("simulate", SimulateRequest::FIELDS),
            ("validate", ValidateRequest::FIELDS),
        ] {
            let program = command();
            let flags = program.find_subcommand(name).unwrap().get_arguments();
            let flags = flags.map(|flag| flag.get_id().as_str());
            let flags: BTreeSet<_> = flags.filter(|flag| !PROGRAM_ONLY.contains(flag)).collect();
            let fields = fields.iter().copied().filter(|field| !LIBRARY_ONLY.contains(field));
            assert_eq!(flags, fields.collect(), "{name}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[cfg(unix)]
        #[test]
        fn any_bytes_in_a_flag_parse_or_are_refused_with_status_2(
            flag in prop::sample::select(flags()),
            value in prop_oneof![any::<Vec<u8>>(), "[-0-9a-z.,:=e]{0,16}".prop_map(String::into_bytes)],
        ) {
            use std::os::unix::ffi::OsStringExt;
            let value = std::ffi::OsString::from_vec([flag[1].as_bytes(), b"=", &value].concat());
            if let Err(error) = Cli::try_parse_from(["cashfloor".into(), flag[0].clone().into(), value]) {
                prop_assert_eq!(error.exit_code(), 2);
                prop_assert!(error.to_string().starts_with("error: "));
            }
        }
    }
}
