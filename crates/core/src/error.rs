//! The library's one error.

use std::fmt;

use cashfloor_analysis::Error as AnalysisError;
use cashfloor_table::Error as TableError;

use crate::message::{Mention, Message};

type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Why a command gave no result.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Message,
    /// The message includes it, so it is no `source`.
    cause: Option<Cause>,
}

/// Whose fault an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The scenario, the request or a table was refused.
    BadInput,
    /// The input is valid, but the equations could not be solved.
    Numerical,
    /// Something could not be read or written.
    Io,
    /// The [`Monitor`](crate::Monitor) cancelled the call.
    Interrupted,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, fact: impl fmt::Display) -> Self {
        Self { kind, message: Message::new(fact), cause: None }
    }

    pub(crate) fn bad_input(fact: impl fmt::Display) -> Self {
        Self::new(ErrorKind::BadInput, fact)
    }

    pub(crate) fn caused_by(self, cause: impl Into<Cause>) -> Self {
        Self { cause: Some(cause.into()), ..self }
    }

    pub(crate) fn advise(mut self, advice: &'static str) -> Self {
        self.message.advice = advice;
        self
    }

    /// Puts a file's name, or what was being done, before the message.
    pub(crate) fn within(mut self, place: impl fmt::Display) -> Self {
        self.message.fact = format!("{place}: {}", self.message.fact);
        self
    }

    pub(crate) fn into_message(self) -> Message {
        self.message
    }

    fn analysis(&self) -> Option<&AnalysisError> {
        self.cause.as_ref()?.downcast_ref()
    }

    pub(crate) fn lacks_column(&self) -> bool {
        use cashfloor_table::Error::MissingColumn;
        matches!(self.analysis(), Some(AnalysisError::Table(MissingColumn { .. })))
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The key at fault, such as `losses.rate`, if one is.
    pub fn key(&self) -> Option<&str> {
        match self.analysis()?.root() {
            AnalysisError::Model(error)
            | AnalysisError::Solver(cashfloor_ide_solver::Error::Strategy(error))
            | AnalysisError::Simulation(cashfloor_montecarlo::Error::Strategy(error)) => {
                Some(error.key()).filter(|key| !key.is_empty())
            }
            AnalysisError::Simulation(cashfloor_montecarlo::Error::Unsearchable(key)) => Some(key),
            _ => None,
        }
    }

    /// The table's row at fault, counted from 1, if one is.
    pub fn row(&self) -> Option<u64> {
        match self.analysis()? {
            AnalysisError::InRow { row, .. } => Some(*row),
            AnalysisError::Table(error) => error.row(),
            _ => None,
        }
    }

    /// The message, with options and commands as `spell` writes them.
    pub fn spelled(&self, spell: impl Fn(Mention<'_>) -> String) -> String {
        self.message.spelled(spell)
    }

    /// The error of the crate below, or else the message.
    #[doc(hidden)]
    pub fn into_cause(self) -> Cause {
        self.cause.unwrap_or_else(|| self.message.to_string().into())
    }
}

impl From<AnalysisError> for Error {
    fn from(error: AnalysisError) -> Self {
        let kind = match error.root() {
            AnalysisError::Solver(cashfloor_ide_solver::Error::Singular { .. }) => {
                ErrorKind::Numerical
            }
            AnalysisError::Simulation(cashfloor_montecarlo::Error::Interrupted)
            | AnalysisError::Solver(cashfloor_ide_solver::Error::Interrupted) => {
                ErrorKind::Interrupted
            }
            AnalysisError::Table(TableError::Io(_)) => ErrorKind::Io,
            _ => ErrorKind::BadInput,
        };
        Self::new(kind, &error).advise(error.advice()).caused_by(error)
    }
}

macro_rules! from_below {
    ($($error:ty),*) => {$(
        impl From<$error> for Error {
            fn from(error: $error) -> Self {
                AnalysisError::from(error).into()
            }
        }
    )*};
}

from_below!(
    cashfloor_model::Error,
    cashfloor_ide_solver::Error,
    cashfloor_montecarlo::Error,
    TableError
);

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, &error).caused_by(error)
    }
}
