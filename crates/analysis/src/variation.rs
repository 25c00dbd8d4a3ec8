//! A scenario with some numeric keys left open, as a sweep or a survey fills them.

use cashfloor_model::internal::Family;
use cashfloor_model::{Draft, ErrorKind};

use crate::Error;

#[derive(Debug, Clone)]
pub(crate) struct Variation {
    base: Draft,
    keys: Vec<String>,
    pub(crate) family: Family,
}

impl Variation {
    pub(crate) fn new(base: Draft, keys: Vec<String>) -> Result<Self, Error> {
        match (0..keys.len()).find(|&i| keys[..i].contains(&keys[i])) {
            Some(i) => Err(Error::RepeatedAxis(keys[i].clone())),
            None => Ok(Self { base, keys, family: Family::default() }),
        }
    }

    /// Refuses what would fail with any `values`: a key that is unknown, missing or not numeric.
    pub(crate) fn check_keys(&self, values: &[f64]) -> Result<(), Error> {
        match self.draft(values)?.scenario() {
            Err(error) if !matches!(error.kind(), ErrorKind::Invalid { .. }) => Err(error.into()),
            _ => Ok(()),
        }
    }

    /// The scenario with one of `values` for each key.
    pub(crate) fn draft(&self, values: &[f64]) -> Result<Draft, Error> {
        let mut draft = self.base.clone();
        for (key, &value) in self.keys.iter().zip(values) {
            draft.set_number(key, value)?;
        }
        Ok(draft)
    }
}
