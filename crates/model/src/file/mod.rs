//! The scenario file.
//!
//! TOML, serde and the builder all meet in one [`tree`]. So a new key takes one line in [`read`],
//! which validates it, and one in [`write`](mod@write).

mod builder;
mod display;
mod read;
mod serialize;
mod tree;
mod write;

use std::sync::Arc;

use serde::{Deserialize, Deserializer};

use crate::{Error, ErrorKind, Process, Scenario, Units};
pub use builder::ScenarioBuilder;
use tree::{Node, Value};

/// A scenario file that has been parsed but not yet validated, so that keys can still be set.
///
/// ```
/// use cashfloor_model::{Draft, Scenario};
///
/// let mut draft = Draft::parse(Scenario::TEMPLATE)?;
/// draft.set("losses.remaining.alpha", "2.5")?;
/// assert!((draft.process()?.mean_remaining() - 2.5 / 3.5).abs() < 1e-14);
/// # Ok::<(), cashfloor_model::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Draft {
    text: Arc<str>,
    root: Node,
}

impl Draft {
    /// Parses TOML.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let text = text.trim_start_matches('\u{feff}');
        Ok(Self { root: tree::parse_document(text)?, text: text.into() })
    }

    /// Sets a key such as `valuation.discount_rate` or `household.income_tiers[0].above`, creating
    /// its table if need be. `value` is TOML; bare words are a string. A shared event goes by its
    /// position or its name: `losses.shared[0].rate` or `losses.shared[drought].rate`.
    ///
    /// Naming another `law` drops the parameters that the draft began with for the old one.
    /// Likewise a new `growth` table drops its income rate and tiers.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let value = tree::parse_value(value).map_err(|error| error.within(key))?;
        self.root.set(key, value)
    }

    /// Sets a key to a number.
    pub fn set_number(&mut self, key: &str, value: f64) -> Result<(), Error> {
        self.root.set(key, Value::Number(value))
    }

    /// Sets a key to a number, a name, a list or a table from any self-describing format, such as
    /// a `serde_json::Value`. A table replaces the old one whole.
    pub fn set_value<'de>(
        &mut self,
        key: &str,
        value: impl Deserializer<'de>,
    ) -> Result<(), Error> {
        let value = Value::deserialize(value)
            .map_err(|error| Error::new(key, ErrorKind::Syntax { message: error.to_string() }))?;
        self.root.set(key, value)
    }

    /// Whether the draft has this table or key, valid or not.
    #[doc(hidden)]
    pub fn has_key(&self, name: &str) -> bool {
        name.split('.').try_fold(&self.root, Node::child).is_some()
    }

    /// Its units, whatever the other tables hold.
    #[doc(hidden)]
    pub fn units(&self) -> Result<Units, Error> {
        read::units(&self.root).map_err(|error| self.locate(error))
    }

    /// Validates every key and value.
    pub fn scenario(&self) -> Result<Scenario, Error> {
        read::scenario(&self.root).map_err(|error| self.locate(error))
    }

    /// As [`Scenario::process`], with the line at fault in any error.
    pub fn process(&self) -> Result<Process, Error> {
        self.scenario()?.process().map_err(|error| self.locate(error))
    }

    fn locate(&self, error: Error) -> Error {
        let line = self.root.offset_of(error.key()).map(|offset| tree::line_at(&self.text, offset));
        error.on_line(line)
    }
}

impl From<&Scenario> for Draft {
    /// As if the scenario's file had been parsed, except that errors name no line.
    fn from(scenario: &Scenario) -> Self {
        Self { text: "".into(), root: write::scenario(scenario) }
    }
}

impl Scenario {
    /// Reads the text of a scenario file. [`Draft`] lets keys be changed first.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Draft::parse(text)?.scenario()
    }
}

impl Default for Scenario {
    /// The base case of the paper, [`Self::TEMPLATE`].
    fn default() -> Self {
        Self::from_toml(Self::TEMPLATE).expect("the template is a valid scenario")
    }
}
