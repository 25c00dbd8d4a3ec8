//! Errors and warnings in the words of each front end.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use cashfloor_core::{Error, ErrorKind, Mention};

/// How a front end writes options and commands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// As the program does.
    Flags,
    /// As named arguments, of functions whose names have this prefix.
    Arguments(&'static str),
}

impl Dialect {
    /// What the library's advice refers to.
    pub fn spell(self, mention: Mention<'_>) -> String {
        let dashed = |name: &str| name.replace('_', "-");
        match (self, mention) {
            (Self::Flags, Mention::Option { name, value }) => {
                format!("--{}{}", dashed(name), value.map_or(String::new(), |it| format!(" {it}")))
            }
            (Self::Flags, Mention::Command(name)) => format!("`cashfloor {}`", dashed(name)),
            (_, Mention::Option { name, value: Some(word) }) if word.parse::<f64>().is_err() => {
                format!("`{name} = {word:?}`")
            }
            (_, Mention::Option { .. }) => mention.to_string(),
            (Self::Arguments(prefix), Mention::Command(name)) => format!("`{prefix}{name}()`"),
        }
    }

    /// The option called `name`.
    pub fn option(self, name: &str) -> String {
        self.spell(Mention::Option { name, value: None })
    }
}

/// Why a call gave no result.
#[derive(Debug)]
pub struct Failure {
    /// Whether the input is at fault, and not the solver.
    pub is_input: bool,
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
        Self { is_input: true, message: message.to_string(), key: None, row: None }
    }

    /// An error with its causes.
    pub fn new(error: &anyhow::Error, dialect: Dialect) -> Self {
        let links = error.chain().map(|link| match link.downcast_ref::<Error>() {
            Some(error) => error.spelled(|mention| dialect.spell(mention)),
            None => link.to_string(),
        });
        let of_library = error.downcast_ref::<Error>();
        let of_model = error.downcast_ref().map(cashfloor_model::Error::key);
        let key = of_library.and_then(Error::key).or(of_model).filter(|key| !key.is_empty());
        Self {
            is_input: of_library.is_none_or(|error| error.kind() != ErrorKind::Numerical),
            message: links.collect::<Vec<_>>().join(": "),
            key: key.map(Into::into),
            row: of_library.and_then(Error::row),
        }
    }
}

/// Runs `work`, whose errors and panics become failures.
pub(crate) fn guarded<T>(
    dialect: Dialect,
    work: impl FnOnce() -> anyhow::Result<T>,
) -> Result<T, Failure> {
    const DEFECT: &str = "cashfloor met a defect of its own; please report it with this input";
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(outcome) => outcome.map_err(|error| Failure::new(&error, dialect)),
        Err(_) => Err(Failure { is_input: false, ..Failure::input(DEFECT) }),
    }
}
