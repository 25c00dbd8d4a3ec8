//! What the library tells a user, in words that suit any front end.

use std::fmt;

/// Something that advice refers to, and that each front end spells in its own way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mention<'a> {
    /// A field of the request.
    Option {
        /// In snake case, as `weight_column`.
        name: &'a str,
        /// The word to set it to, if the advice has one.
        value: Option<&'a str>,
    },
    /// A function of this library, as `closed_form`.
    Command(&'a str),
}

impl<'a> Mention<'a> {
    fn parse(text: &'a str) -> Self {
        match (text.strip_suffix("()"), text.split_once('=')) {
            (Some(name), _) => Self::Command(name),
            (None, Some((name, value))) => Self::Option { name, value: Some(value) },
            (None, None) => Self::Option { name: text, value: None },
        }
    }
}

/// The neutral spelling, which `Display` uses for errors and warnings.
impl fmt::Display for Mention<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Option { name, value: Some(value) } => write!(f, "`{name} = {value}`"),
            Self::Option { name, value: None } | Self::Command(name) => write!(f, "`{name}`"),
        }
    }
}

/// A fact, and the advice that follows it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Message {
    pub(crate) fact: String,
    /// It mentions `{option}`, `{option=value}` or `{command()}`. It is a literal, so that a brace
    /// in a user's text is never taken for a mention.
    pub(crate) advice: &'static str,
}

impl Message {
    pub(crate) fn new(fact: impl fmt::Display) -> Self {
        Self { fact: fact.to_string(), advice: "" }
    }

    pub(crate) fn spelled(&self, spell: impl Fn(Mention<'_>) -> String) -> String {
        let piece = |piece: &str| match piece.split_once('}') {
            Some((mention, rest)) => spell(Mention::parse(mention)) + rest,
            None => piece.to_owned(),
        };
        self.fact.clone() + &self.advice.split('{').map(piece).collect::<String>()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(|mention| mention.to_string()))
    }
}

/// How much a [`Warning`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// A hint.
    Note,
    /// Something was skipped, assumed or is in doubt.
    Caution,
    /// A check failed or a tolerance was missed, so the result has not passed.
    Failure,
}

/// What a user should know about a result.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    severity: Severity,
    message: Message,
}

impl Warning {
    pub(crate) fn new(severity: Severity, message: Message) -> Self {
        Self { severity, message }
    }

    pub(crate) fn note(fact: impl fmt::Display) -> Self {
        Self::new(Severity::Note, Message::new(fact))
    }

    pub(crate) fn caution(fact: impl fmt::Display) -> Self {
        Self::new(Severity::Caution, Message::new(fact))
    }

    /// A failure, unless the check `passed`.
    pub(crate) fn unless(passed: bool, fact: impl fmt::Display) -> Option<Self> {
        (!passed).then(|| Self::new(Severity::Failure, Message::new(fact)))
    }

    pub(crate) fn advise(mut self, advice: &'static str) -> Self {
        self.message.advice = advice;
        self
    }

    /// Puts where it arose before the message.
    pub(crate) fn within(mut self, place: impl fmt::Display) -> Self {
        self.message.fact = format!("{place}: {}", self.message.fact);
        self
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The message, with options and commands as `spell` writes them.
    pub fn spelled(&self, spell: impl Fn(Mention<'_>) -> String) -> String {
        self.message.spelled(spell)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_advice_is_spelled() {
        let warning = Warning::caution("{cap}").advise("; give {cap} or {law=beta}, or {solve()}.");
        assert_eq!(warning.to_string(), "{cap}; give `cap` or `law = beta`, or `solve`.");
    }
}
