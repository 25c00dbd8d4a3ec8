//! The program: arguments in, text out. Not a stable interface.

pub mod flags;
mod output;
mod progress;

use std::ffi::OsString;

use anyhow::Result;
use cashfloor_dispatch::{Dialect, Failure, stdio};
use clap::ArgMatches;
use clap_complete::Shell;

/// Runs the program, and returns its exit status. The first argument is the program's name.
pub fn main(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let matches = match flags::parse(arguments.into_iter().map(Into::into).collect()) {
        Ok(matches) => matches,
        Err(usage) => {
            // Help goes to a terminal or a pager, which may have been closed.
            let _ = usage.print();
            return if usage.use_stderr() { 2 } else { 0 };
        }
    };
    match run(&matches) {
        Ok(passed) => u8::from(!passed),
        Err(error) => {
            let Failure { is_input, message, .. } = Failure::new(&error, Dialect::Flags);
            output::say("error", message);
            if is_input { 2 } else { 1 }
        }
    }
}

/// Tells whether the result passed its checks.
fn run(matches: &ArgMatches) -> Result<bool> {
    stdio::release_output();
    if let Some(shell) =
        matches.subcommand_matches("completions").and_then(|it| it.get_one::<Shell>("shell"))
    {
        // The generator panics if a write fails, so it gets a buffer.
        let mut script = Vec::new();
        clap_complete::generate(*shell, &mut flags::program(|_| true), "cashfloor", &mut script);
        stdio::print(script)?;
        return Ok(true);
    }
    let (mut call, format) = flags::call(matches)?;
    if call.command.is_serial {
        return output::answer(call, format);
    }
    // Ctrl-C ends the whole program.
    call.pool(|| false)?.install(|| output::answer(call, format))
}
