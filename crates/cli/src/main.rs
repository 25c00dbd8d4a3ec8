//! The `cashfloor` program: arguments and files in, text out.

mod commands;
mod flags;
mod input;
mod output;
mod progress;
mod save;
mod sheet;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;

use commands::Command;

/// When should a government top up a poor household's capital, by how much, and at what cost?
#[derive(Debug, Parser)]
#[command(name = "cashfloor", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use; results never depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Seed of any random numbers
    #[arg(long, global = true, value_name = "N", default_value_t = 1)]
    seed: u64,
}

const AFTER_HELP: &str = "\
Examples:
  cashfloor solve
  cashfloor init my.toml
  cashfloor solve my.toml --at 20,30,100 --format json
  cashfloor report my.toml --out report.html

Exit status: 0 success; 1 a check failed or the tolerance was not reached; 2 bad input.";

/// How a command ended that produced its result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
enum Status {
    Passed,
    Failed,
}

impl Status {
    /// Passed if `passed`; otherwise says why not.
    fn unless(passed: bool, reason: impl FnOnce() -> String) -> Self {
        if passed {
            return Self::Passed;
        }
        warn(reason());
        Self::Failed
    }

    fn and(self, other: Self) -> Self {
        if self == Self::Passed { other } else { self }
    }
}

/// Writes to standard error, which may be closed.
fn say(kind: &str, message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

fn warn(message: impl std::fmt::Display) {
    say("warning", message);
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    match start_threads(&cli).and_then(|()| cli.command.run(cli.seed)) {
        Ok(Status::Passed) => ExitCode::SUCCESS,
        Ok(Status::Failed) => ExitCode::from(1),
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            say("error", format_args!("{error:#}"));
            let numerical =
                matches!(error.downcast_ref(), Some(cashfloor_ide_solver::Error::Singular { .. }));
            ExitCode::from(if numerical { 1 } else { 2 })
        }
    }
}

/// Left to itself, rayon would panic if it could not start its threads.
fn start_threads(cli: &Cli) -> anyhow::Result<()> {
    if cli.command.is_parallel() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from));
        pool.build_global().map_err(|error| {
            anyhow::anyhow!("cannot start the threads; try fewer with --threads: {error}")
        })?;
    }
    Ok(())
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let kind = match cause.downcast_ref::<csv::Error>().map(csv::Error::kind) {
            Some(csv::ErrorKind::Io(error)) => Some(error.kind()),
            _ => cause.downcast_ref::<std::io::Error>().map(std::io::Error::kind),
        };
        kind == Some(ErrorKind::BrokenPipe)
    })
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;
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
