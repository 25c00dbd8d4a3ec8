//! Results, warnings and errors. Nothing else prints them.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Result, ensure};
use cashfloor_core::{FitResult, Format, Severity, SweepPoint, SweepPrinter, Warning};
use cashfloor_dispatch::stdio::print;
use cashfloor_dispatch::{Call, Dialect};

use super::progress::Progress;

/// The most points of a sweep that are solved for the exit status alone, once nobody reads the rows:
/// a matter of seconds.
const MAX_UNREAD_POINTS: u64 = 1000;

/// Ends a sweep that nobody is waiting for.
#[derive(Debug, thiserror::Error)]
#[error("the rows have no reader")]
struct Abandoned;

/// Writes to standard error, which may be closed.
pub(crate) fn say(kind: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

fn spelled(warning: &Warning) -> String {
    warning.spelled(|mention| Dialect::Flags.spell(mention))
}

fn warn(warnings: &[Warning]) {
    for warning in warnings {
        say(
            if warning.severity() == Severity::Note { "note" } else { "warning" },
            spelled(warning),
        );
    }
}

/// Runs a call, saves its files, and then prints its result and its warnings. Tells whether it passed.
pub(crate) fn answer(call: Call, format: Format) -> Result<bool> {
    let (name, named) = (call.command.name, Vec::from_iter(call.paths.iter().map(|it| it.0)));
    let opened = call.open()?;
    let (progress, mut printer, mut passed) = (Progress::new(), SweepPrinter::new(format), true);
    let mut print_row = |point: SweepPoint| {
        passed &= !point.is_inaccurate();
        let is_wanted = progress.around(|| print(printer.row(&point)))? || named.contains(&"plot");
        ensure!(is_wanted || progress.remaining() <= MAX_UNREAD_POINTS, Abandoned);
        Ok(())
    };
    let reply = opened.run(&progress.monitor(), Some(&mut print_row));
    drop(progress);
    // A sweep's rows are ended even if none was valid, since they give the reasons.
    let ended = print(printer.end());
    let mut reply = match reply {
        Err(error) if error.is::<Abandoned>() => return Ok(passed),
        reply => reply?,
    };
    let files = reply.save()?;
    ended?;
    let (fitted, has_out) = (reply.answer::<FitResult>(), named.contains(&"out"));
    fitted.filter(|_| has_out).inspect(|fit| warn(&fit.scenario_warnings()));
    match (name, files.first().map(|path| path.display())) {
        ("report", Some(path)) => say("note", format_args!("wrote {path}")),
        ("init", Some(path)) => {
            say("note", format_args!("wrote {path}; edit it, then run: cashfloor solve {path}"));
        }
        ("report" | "init", None) if !named.is_empty() => {}
        _ => _ = print(reply.render(format))?,
    }
    // The note closes the text. Beside JSON or CSV, only those who take the scenario need it.
    match fitted.and_then(FitResult::sampling_note) {
        Some(note) if format == Format::Text => {
            _ = print(format!("\nNote: {}.\n", spelled(&note)))?
        }
        Some(note) if has_out => warn(&[note]),
        _ => {}
    }
    warn(reply.remarks());
    Ok(reply.remarks().iter().all(|it| it.severity() != Severity::Failure))
}
