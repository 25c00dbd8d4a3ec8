//! Why a scenario or a strategy was refused.

use std::fmt;

/// A refusal, with the key and the line that it concerns.
#[derive(Debug, Clone, PartialEq)]
pub struct Error {
    key: String,
    line: Option<usize>,
    /// The name of the programme that the key is in.
    programme: Option<Box<str>>,
    kind: Box<ErrorKind>,
}

/// The cause of an [`Error`].
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A value is out of range.
    #[error("{value} is not allowed; it must be {allowed}")]
    #[non_exhaustive]
    Invalid {
        /// The value as given.
        value: String,
        /// What would do.
        allowed: String,
    },
    /// A value is of the wrong type.
    #[error("{value} is not allowed; it must be {expected}")]
    #[non_exhaustive]
    WrongType {
        /// The value as given.
        value: String,
        /// The type that would do.
        expected: String,
    },
    /// A key that must be given is not.
    #[error("this key is missing")]
    Missing,
    /// A key means nothing in its place.
    #[error("unknown key; {advice}")]
    #[non_exhaustive]
    UnknownKey {
        /// The nearest key, and those allowed there.
        advice: String,
    },
    /// The text is not TOML, or a value could not be deserialised.
    #[error("{message}")]
    #[non_exhaustive]
    Syntax {
        /// What is wrong, with the text at fault.
        message: String,
    },
    /// One of the [`limits`](crate::limits) is exceeded.
    #[error("too many {what}; the limit is {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// The most that is allowed.
        limit: usize,
    },
    /// The premium would take all the income of some unit of capital.
    #[error(
        "at loading {loading} and retention {retention} the premium rate is {premium_rate:.6}, \
         which exceeds income: it must stay below the lowest income_rate, {income_rate}. \
         Lower the loading or raise the retention"
    )]
    #[non_exhaustive]
    Unaffordable {
        /// The premium a year for a unit of capital.
        premium_rate: f64,
        /// The lowest income rate of any tier.
        income_rate: f64,
        /// The insurer's loading.
        loading: f64,
        /// The household's retention.
        retention: f64,
    },
    /// The premium would leave a growth table with no growth, or in a pattern that is refused.
    #[error(
        "at loading {loading} and retention {retention} the premium rate is {premium_rate:.6}, \
         which {effect}. Lower the loading or raise the retention"
    )]
    #[non_exhaustive]
    Stunted {
        /// The premium a year for a unit of capital.
        premium_rate: f64,
        /// The insurer's loading.
        loading: f64,
        /// The household's retention.
        retention: f64,
        /// What it does to growth.
        effect: String,
    },
}

impl Error {
    pub(crate) fn new(key: &str, kind: ErrorKind) -> Self {
        Self { key: key.to_owned(), line: None, programme: None, kind: Box::new(kind) }
    }

    #[doc(hidden)]
    pub fn invalid(key: &str, value: impl ToString, allowed: impl Into<String>) -> Self {
        Self::new(key, ErrorKind::Invalid { value: value.to_string(), allowed: allowed.into() })
    }

    /// For a key that only the paper's law of income gives a meaning.
    pub(crate) fn beside_growth(key: &str) -> Self {
        let allowed = "left out, since the table takes the place of the household's income";
        Self::invalid(key, "this key, together with [growth],", allowed)
    }

    /// Whether the household cannot bear the premium, so that less cover might do.
    #[doc(hidden)]
    pub fn is_unaffordable(&self) -> bool {
        matches!(*self.kind, ErrorKind::Unaffordable { .. } | ErrorKind::Stunted { .. })
    }

    /// The same error, seen from the table or list that holds `parent`.
    pub(crate) fn within(mut self, parent: &str) -> Self {
        let dot = if self.key.is_empty() || self.key.starts_with('[') { "" } else { "." };
        self.key = format!("{parent}{dot}{}", self.key);
        self
    }

    pub(crate) fn in_programme(self, name: &str) -> Self {
        Self { programme: Some(name.into()), ..self }
    }

    pub(crate) fn on_line(self, line: Option<usize>) -> Self {
        Self { line, ..self }
    }

    /// The key at fault, such as `household.income_tiers[0].above`; empty if there is none.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The line at fault, counted from 1, if the value came from a scenario's text.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        if let Some(name) = &self.programme {
            write!(f, "in the programme {name:?}, ")?;
        }
        if !self.key.is_empty() {
            write!(f, "{}: ", self.key)?;
        }
        self.kind.fmt(f)
    }
}

impl std::error::Error for Error {}

/// The option that `word` most resembles.
pub(crate) fn nearest<'a>(word: &str, options: &[&'a str]) -> &'a str {
    let word: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let likeness = |option: &str| strsim::jaro_winkler(&word, option);
    options.iter().copied().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default()
}

/// The error for a word that is none of `options`.
pub(crate) fn not_one_of(key: &str, word: &str, options: &[&str]) -> Error {
    let allowed =
        format!("one of {} (did you mean \"{}\"?)", options.join(", "), nearest(word, options));
    Error::invalid(key, format!("{word:?}"), allowed)
}
