//! Results, warnings and errors. Nothing else prints them.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::Result;
use cashfloor_core::{Answer, Mention, Severity, Warning};

use crate::stdio;

/// How a command ended that produced its result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub(crate) enum Status {
    Passed,
    Failed,
}

/// Prints a result or a part of one, and tells whether anyone is still reading.
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> io::Result<bool> {
    let mut out = stdio::printer();
    out.write_all(bytes.as_ref())?;
    out.flush()?;
    Ok(!out.is_closed())
}

/// Writes to standard error, which may be closed.
pub(crate) fn say(kind: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

/// How the program spells what the library's advice refers to.
pub(crate) fn spell(mention: Mention<'_>) -> String {
    let dashed = |name: &str| name.replace('_', "-");
    match mention {
        Mention::Option { name, value: None } => format!("--{}", dashed(name)),
        Mention::Option { name, value: Some(value) } => format!("--{} {value}", dashed(name)),
        Mention::Command(name) => format!("`cashfloor {}`", dashed(name)),
    }
}

pub(crate) fn warn(warnings: &[Warning]) {
    for warning in warnings {
        let kind = if warning.severity() == Severity::Note { "note" } else { "warning" };
        say(kind, warning.spelled(spell));
    }
}

/// Gives an answer's warnings, and its status.
pub(crate) fn conclude(answer: &impl Answer) -> Status {
    warn(answer.warnings());
    if answer.passed() { Status::Passed } else { Status::Failed }
}

/// Prints an answer and concludes. Any files should be saved first.
pub(crate) fn deliver(answer: &impl Answer, format: cashfloor_core::Format) -> Result<Status> {
    print(answer.render(format))?;
    Ok(conclude(answer))
}
