//! Requests from named arguments.

use anyhow::{Result, anyhow};
use serde::de::DeserializeOwned;
use serde_json::from_value;

use super::{Map, Value};

/// The arguments that have been given and not yet taken.
pub(super) struct Arguments(Map);

impl Arguments {
    /// Null stands for the default. Bands and varied keys may be lists, in place of the flags' text.
    pub(super) fn new(mut map: Map) -> Self {
        map.retain(|_, value| !matches!(value, Value::Null | Value::Bool(false)));
        if let Some(Value::Array(bands)) = map.get_mut("band") {
            if !bands.is_empty() && bands.iter().all(Value::is_number) {
                *bands = vec![std::mem::take(bands).into()];
            }
            bands
                .iter_mut()
                .filter(|band| band.is_array())
                .for_each(|band| *band = joined(band, ":").into());
        }
        if let Some(vary) = map.get_mut("vary")
            && let Value::Object(axes) = &*vary
        {
            *vary =
                axes.iter().map(|(key, values)| format!("{key}={}", joined(values, ","))).collect();
        }
        Self(map)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Removes an argument that is no field of the request.
    pub(super) fn take<T: DeserializeOwned>(&mut self, name: &str) -> Result<Option<T>> {
        self.0
            .remove(name)
            .map(from_value)
            .transpose()
            .map_err(|error| anyhow!("`{name}`: {error}"))
    }

    /// The rest, as a request with these `fields`. Any command takes a seed, as in the program.
    pub(super) fn request<R: DeserializeOwned>(&mut self, fields: &[&str]) -> Result<R> {
        if !fields.contains(&"seed") {
            self.take::<u64>("seed")?;
        }
        // One by one, so that an error has its argument's name, and one value may stand for a list.
        for (name, value) in &mut self.0 {
            let read =
                |value: &Value| R::deserialize(Map::from_iter([(name.clone(), value.clone())]));
            if let Err(error) = read(value) {
                *value = Value::Array(vec![value.take()]);
                read(value).map_err(|in_list| {
                    let wants_list = error.to_string().ends_with("expected a sequence");
                    anyhow!("`{name}`: {}", if wants_list { in_list } else { error })
                })?;
            }
        }
        Ok(R::deserialize(std::mem::take(&mut self.0))?)
    }
}

fn joined(value: &Value, separator: &str) -> String {
    match value {
        Value::Array(items) => {
            Vec::from_iter(items.iter().map(|it| joined(it, separator))).join(separator)
        }
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
