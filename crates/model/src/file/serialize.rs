//! Serde for scenarios and laws. It passes through the tree, so it has the file's keys and checks.

use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::tree::{MAX_KEY_DEPTH, Node, Origin, Value};
use super::{read, write};
use crate::limits::{self, at_most};
use crate::{Law, Scenario};

/// Many times what any table has; it bounds the search for a repeated key.
const MAX_KEYS: usize = 256;

impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        write::scenario(self).value.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Scenario {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read::scenario(&node(Value::deserialize(deserializer)?)).map_err(de::Error::custom)
    }
}

impl Serialize for Law {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        write::law(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Law {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read::law(&node(Value::deserialize(deserializer)?), &[]).map_err(de::Error::custom)
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) => serializer.serialize_f64(*number),
            Self::Text(text) | Self::Unusable(text) => serializer.serialize_str(text),
            Self::Flag(flag) => serializer.serialize_bool(*flag),
            Self::List(items) => serializer.collect_seq(items.iter().map(|item| &item.value)),
            Self::Table(entries) => {
                serializer.collect_map(entries.iter().map(|(key, node)| (key, &node.value)))
            }
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Nested { depth: 0 }.deserialize(deserializer)
    }
}

fn node(value: Value) -> Node {
    Node { value, origin: Origin::Edit }
}

fn within_limit<E: de::Error>(what: &'static str, count: usize, limit: usize) -> Result<(), E> {
    at_most("", what, count, limit).map_err(E::custom)
}

/// Reads a value inside `depth` lists and tables. Not every format bounds its own nesting.
#[derive(Clone, Copy)]
struct Nested {
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for Nested {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        within_limit("levels of nesting", self.depth, MAX_KEY_DEPTH)?;
        deserializer.deserialize_any(Self { depth: self.depth + 1 })
    }
}

impl<'de> Visitor<'de> for Nested {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, a name, a list or a table")
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(Value::Number(number))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(Value::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(Value::Number(number as f64))
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(write::text(text))
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(Value::Flag(flag))
    }

    // No key takes a null, but the reader refuses it better: it can name the key.
    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Unusable("null".to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(self)? {
            items.push(node(item));
            within_limit("values in one list", items.len(), limits::ATOMS)?;
        }
        Ok(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut table: A) -> Result<Value, A::Error> {
        let mut entries: Vec<(String, Node)> = Vec::new();
        while let Some(key) = table.next_key::<String>()? {
            if entries.iter().any(|(earlier, _)| *earlier == key) {
                return Err(de::Error::custom(format_args!("the key {key:?} is given twice")));
            }
            entries.push((key, node(table.next_value_seed(self)?)));
            within_limit("keys in one table", entries.len(), MAX_KEYS)?;
        }
        Ok(Value::Table(entries))
    }
}
