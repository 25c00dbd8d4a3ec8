//! Scales and missing-value codes, in the forms that front ends give them.

use std::collections::BTreeMap;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, de};

use crate::error::Error;

/// A factor for the numbers in one column of a table. It parses from `COLUMN=FACTOR`.
#[derive(Debug, Clone, PartialEq)]
pub struct Scale {
    pub(crate) column: String,
    pub(crate) factor: f64,
}

impl From<(&str, f64)> for Scale {
    fn from((column, factor): (&str, f64)) -> Self {
        Self { column: column.to_owned(), factor }
    }
}

impl FromStr for Scale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        // A column's name may have an equals sign, but a number has none.
        let parts = text.rsplit_once('=').filter(|(column, _)| !column.trim().is_empty());
        parts
            .and_then(|(column, factor)| Some((column.trim(), factor.trim().parse().ok()?).into()))
            .ok_or_else(|| {
                Error::bad_input(format!("{text:?} is not COLUMN=FACTOR, such as share=0.01"))
            })
    }
}

/// Reads a map from columns to factors, or one or more `COLUMN=FACTOR`.
pub(crate) fn scales<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Scale>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "a scale must be a map of columns to factors, or COLUMN=FACTOR")]
    enum Given {
        Map(BTreeMap<String, f64>),
        Text(String),
        List(Vec<String>),
    }
    let scales = match Given::deserialize(deserializer)? {
        Given::Map(map) => {
            Ok(map.into_iter().map(|(column, factor)| Scale { column, factor }).collect())
        }
        Given::Text(text) => text.parse().map(|scale| vec![scale]),
        Given::List(texts) => texts.iter().map(|text| text.parse()).collect(),
    };
    scales.map_err(de::Error::custom)
}

/// Reads a number, a text such as `-99,refused`, or a list of those.
pub(crate) fn codes<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "a missing-value code must be a number, a text or a list")]
    enum Given {
        Number(f64),
        Text(String),
        List(Vec<Given>),
    }
    fn flatten(given: Given) -> Vec<String> {
        match given {
            Given::Number(number) => vec![number.to_string()],
            Given::Text(text) => text.split(',').map(str::to_owned).collect(),
            Given::List(list) => list.into_iter().flat_map(flatten).collect(),
        }
    }
    Given::deserialize(deserializer).map(flatten)
}
