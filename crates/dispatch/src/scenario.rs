//! The scenario of a call.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail};
use cashfloor_core::{Draft, Scenario};

use crate::failure::guarded;
use crate::files::input;
use crate::{Dialect, Failure, Map, Value};

/// What a call's scenario is before its settings.
pub enum Base {
    /// One that is valid already.
    Scenario(Box<Scenario>),
    /// A scenario file, or else the text that `init` writes.
    File(Option<PathBuf>),
    /// The tables of such a file.
    Tables(Map),
}

impl Base {
    /// From null for the built-in scenario, a path, or tables.
    pub fn new(value: Value) -> Result<Self, Failure> {
        match value {
            Value::Null => Ok(Self::Scenario(Box::default())),
            Value::String(path) => Ok(Self::File(Some(path.into()))),
            Value::Object(tables) => Ok(Self::Tables(tables)),
            _ => Err(Failure::input("`scenario` must be a scenario, a path, or named tables")),
        }
    }

    /// The valid scenario that this is with some keys set.
    pub fn with(self, settings: Map) -> Result<Scenario, Failure> {
        let dialect = Dialect::Arguments("");
        guarded(dialect, || Source::new(self, &settings.into(), dialect)?.scenario(false))
    }

    /// Names the file, if the fault is in it.
    fn locate(&self, error: cashfloor_model::Error) -> anyhow::Error {
        match self {
            Self::File(Some(path)) => anyhow!(error).context(input::name(path)),
            // Lines of the built-in text would mean nothing to the user.
            Self::File(None) => anyhow!("{}: {}", error.key(), error.kind()),
            Self::Scenario(_) | Self::Tables(_) => error.into(),
        }
    }
}

/// A scenario that has been read and given its settings.
pub(crate) enum Source {
    Valid(Box<Scenario>),
    Unchecked(Draft, Base),
}

impl Source {
    /// The `settings` are a map, a list of `KEY=VALUE`, or null.
    pub(crate) fn new(base: Base, settings: &Value, dialect: Dialect) -> Result<Self> {
        let parse = |text: &str| Draft::parse(text).map_err(|error| base.locate(error));
        let mut draft = match &base {
            Base::Scenario(it)
                if settings.is_null() || settings.as_object().is_some_and(Map::is_empty) =>
            {
                return Ok(Self::Valid(it.clone()));
            }
            Base::Scenario(scenario) => Draft::from(&**scenario),
            Base::File(None) => parse(Scenario::TEMPLATE)?,
            Base::File(Some(path)) => {
                let unread = || format!("cannot read {}", input::name(path));
                parse(&input::read_text(path).with_context(unread)?)?
            }
            Base::Tables(_) => parse("")?,
        };
        let tables = if let Base::Tables(tables) = &base { Some(tables) } else { None };
        for (key, value) in tables.into_iter().chain(settings.as_object()).flatten() {
            draft.set_value(key, value)?;
        }
        match settings {
            Value::Null | Value::Object(_) => {}
            Value::Array(texts) if dialect == Dialect::Flags => {
                for text in texts.iter().filter_map(Value::as_str) {
                    let unsplit = || format!("--set {text:?} is not KEY=VALUE");
                    let (key, value) = text.split_once('=').with_context(unsplit)?;
                    draft.set(key.trim(), value).context("--set")?;
                }
            }
            _ => bail!("`set` must be a map of keys to values"),
        }
        Ok(Self::Unchecked(draft, base))
    }

    pub(crate) fn draft(&self) -> Draft {
        match self {
            Self::Valid(scenario) => Draft::from(&**scenario),
            Self::Unchecked(draft, _) => draft.clone(),
        }
    }

    /// The library would refuse a premium that is not `affordable` too, but could not name its line.
    pub(crate) fn scenario(&self, affordable: bool) -> Result<Scenario> {
        match self {
            Self::Valid(scenario) => Ok(Scenario::clone(scenario)),
            Self::Unchecked(draft, base @ Base::File(_)) if affordable => {
                Ok(draft.process().map_err(|error| base.locate(error))?.scenario().clone())
            }
            Self::Unchecked(draft, base) => draft.scenario().map_err(|error| base.locate(error)),
        }
    }
}
