//! The scenario of a call.

use std::path::{Path, PathBuf};

use anyhow::Result;
use cashfloor_core::{Draft, Scenario};

use super::failure::guarded;
use super::{Failure, Map, Value};
use crate::input;

/// What a call's scenario is before its settings.
pub enum Base {
    /// One that is valid already.
    Scenario(Box<Scenario>),
    /// A scenario file.
    File(PathBuf),
    /// The tables of such a file.
    Tables(Map),
}

impl Base {
    /// From null for the built-in scenario, a path, or tables.
    pub fn new(value: Value) -> Result<Self, Failure> {
        match value {
            Value::Null => Ok(Self::Scenario(Box::default())),
            Value::String(path) => Ok(Self::File(path.into())),
            Value::Object(tables) => Ok(Self::Tables(tables)),
            _ => Err(Failure::input("`scenario` must be a scenario, a path, or named tables")),
        }
    }

    /// The valid scenario that this is with some keys set.
    pub fn with(&self, settings: &Map) -> Result<Scenario, Failure> {
        guarded("", || self.scenario(settings))
    }

    pub(super) fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    pub(super) fn draft(&self, settings: &Map) -> Result<Draft> {
        let (mut draft, tables) = match self {
            Self::Scenario(scenario) => (Draft::from(&**scenario), None),
            Self::File(path) => (input::draft(Some(path))?, None),
            Self::Tables(tables) => (Draft::parse("")?, Some(tables)),
        };
        for (key, value) in tables.into_iter().flatten().chain(settings) {
            draft.set_value(key, value)?;
        }
        Ok(draft)
    }

    pub(super) fn scenario(&self, settings: &Map) -> Result<Scenario> {
        match self {
            Self::Scenario(scenario) if settings.is_empty() => Ok(Scenario::clone(scenario)),
            Self::File(path) => self
                .draft(settings)?
                .scenario()
                .map_err(|error| input::in_scenario(Some(path), error)),
            Self::Scenario(_) | Self::Tables(_) => Ok(self.draft(settings)?.scenario()?),
        }
    }
}
