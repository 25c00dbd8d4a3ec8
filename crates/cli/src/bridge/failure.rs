//! Errors and warnings in the words of a language with named arguments.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use cashfloor_core::{Error, ErrorKind, Mention};

/// Whose fault a [`Failure`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// The user's: the program would exit with status 2.
    Input,
    /// The solver's, or a defect.
    Solver,
}

/// Why a call gave no result.
#[derive(Debug)]
pub struct Failure {
    /// Whose fault it is.
    pub fault: Fault,
    /// What to tell the user.
    pub message: String,
    /// The scenario's key at fault, if one is.
    pub key: Option<String>,
    /// The table's row at fault, if one is.
    pub row: Option<u64>,
}

impl Failure {
    /// Bad input.
    pub fn input(message: impl fmt::Display) -> Self {
        Self { fault: Fault::Input, message: message.to_string(), key: None, row: None }
    }

    fn new(error: &anyhow::Error, prefix: &str) -> Self {
        let links = error.chain().map(|link| match link.downcast_ref::<Error>() {
            Some(error) => error.spelled(|mention| spell(mention, prefix)),
            None => link.to_string(),
        });
        let of_library = error.downcast_ref::<Error>();
        let of_model = error.downcast_ref().map(cashfloor_model::Error::key);
        let is_numerical = of_library.is_some_and(|error| error.kind() == ErrorKind::Numerical);
        Self {
            fault: if is_numerical { Fault::Solver } else { Fault::Input },
            message: links.collect::<Vec<_>>().join(": "),
            key: of_library
                .and_then(Error::key)
                .or(of_model)
                .filter(|key| !key.is_empty())
                .map(Into::into),
            row: of_library.and_then(Error::row),
        }
    }
}

/// Runs `work`, whose errors and panics become failures. Functions have names that start with `prefix`.
pub(super) fn guarded<T>(
    prefix: &str,
    work: impl FnOnce() -> anyhow::Result<T>,
) -> Result<T, Failure> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(outcome) => outcome.map_err(|error| Failure::new(&error, prefix)),
        Err(_) => Err(Failure {
            fault: Fault::Solver,
            ..Failure::input("cashfloor met a defect of its own; please report it with this input")
        }),
    }
}

pub(super) fn spell(mention: Mention<'_>, prefix: &str) -> String {
    match mention {
        Mention::Option { name, value: Some(word) } if word.parse::<f64>().is_err() => {
            format!("`{name} = {word:?}`")
        }
        Mention::Option { .. } => mention.to_string(),
        Mention::Command(name) => format!("`{prefix}{name}()`"),
    }
}
