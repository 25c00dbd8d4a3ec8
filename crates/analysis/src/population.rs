//! A population: a weighted list of scenarios, each with the capitals of those who live under it.
//! Equal scenarios make one stratum, and are solved once.

use std::collections::HashMap;

use cashfloor_model::{Draft, Process, Scenario};
use rayon::prelude::*;

use crate::Error;
use crate::variation::Variation;

/// Population that are solved between two deliveries: enough to keep the threads busy, in little memory.
const BATCH: usize = 512;

/// A numeric scenario key, and the survey's column that sets it for each household.
#[derive(Debug, Clone, PartialEq)]
pub struct OwnKey {
    /// Such as `household.poverty_line`.
    pub key: String,
    /// As the user named it.
    pub column: String,
}

/// Households as they are read. They must be numbered from 0 in that order.
pub struct Roll {
    population: Population,
    /// Each distinct list of values, as bits, and its place in `population.scenarios`.
    numbers: HashMap<Box<[u64]>, u32>,
    /// That place for each household.
    places: Vec<u32>,
}

/// Households in strata. Those of one stratum have the same value for every [`OwnKey`]; with no
/// such keys, there is one stratum.
pub struct Population {
    base: Scenario,
    variation: Variation,
    keys: Vec<OwnKey>,
    /// Rising in their values, so that the order of the rows plays no part.
    scenarios: Vec<OwnScenario>,
    /// Stratum by stratum.
    members: Vec<Member>,
}

struct OwnScenario {
    values: Box<[f64]>,
    first_row: u64,
    /// Where its households stand in `Population::members`.
    start: usize,
    count: usize,
}

/// The households that share a scenario.
#[derive(Clone, Copy)]
pub struct Stratum<'a> {
    population: &'a Population,
    own: &'a OwnScenario,
}

/// One of them.
#[derive(Debug, Clone, Copy, Default)]
pub struct Member {
    /// Its place in the order of reading.
    pub number: u32,
    /// 0 if there are no groups.
    pub group: u32,
    /// Finite, and 0 or more.
    pub capital: f64,
    /// Likewise.
    pub weight: f64,
}

impl Member {
    /// So many are best handled together; they stay within the first-level cache.
    pub const BATCH: usize = 256;
}

impl Roll {
    /// Nobody yet. It refuses a key that is repeated, unknown or not numeric.
    pub fn new(base: &Scenario, keys: &[OwnKey]) -> Result<Self, Error> {
        let names = keys.iter().map(|own| own.key.clone()).collect();
        let variation = Variation::new(Draft::from(base), names)?;
        variation.check_keys(&vec![1.0; keys.len()])?;
        let (scenarios, members, numbers, places) = Default::default();
        let (base, keys) = (base.clone(), keys.to_vec());
        Ok(Self {
            population: Population { base, variation, keys, scenarios, members },
            numbers,
            places,
        })
    }

    /// Adds the household of `row`, with one of `values` for each key.
    pub fn push(&mut self, row: u64, values: &[f64], member: Member) -> Result<(), Error> {
        if self.places.len() == u32::MAX as usize {
            return Err(Error::TooMany { what: "households", limit: u32::MAX.into() });
        }
        let number = match self.places.last() {
            Some(&last) if *self.population.scenarios[last as usize].values == *values => last,
            _ => self.number(row, values)?,
        };
        self.places.push(number);
        self.population.scenarios[number as usize].count += 1;
        self.population.members.push(member);
        Ok(())
    }

    /// The place of the scenario with these values, which is checked if it is new.
    fn number(&mut self, row: u64, values: &[f64]) -> Result<u32, Error> {
        // Adding 0 turns −0 into 0.
        let bits = values.iter().map(|value| (value + 0.0).to_bits()).collect();
        let next = self.population.scenarios.len() as u32;
        let number = *self.numbers.entry(bits).or_insert(next);
        if number == next {
            let own = OwnScenario { values: values.into(), first_row: row, start: 0, count: 0 };
            Stratum { population: &self.population, own: &own }.apply(|_, _| Ok(()))?;
            self.population.scenarios.push(own);
        }
        Ok(number)
    }

    /// The one stratum that there is without keys, for households that are streamed and not held.
    pub fn without_members(mut self) -> Population {
        let own = OwnScenario { values: [].into(), first_row: 0, start: 0, count: 0 };
        self.population.scenarios.push(own);
        self.population
    }

    /// The distinct scenarios so far.
    pub fn scenarios(&self) -> usize {
        self.population.scenarios.len()
    }

    /// Sorts the households into their strata. Within each they keep their order.
    pub fn finish(self) -> Population {
        let Self { mut population, places, .. } = self;
        population.members.sort_unstable_by_key(|it| (places[it.number as usize], it.number));
        let mut filled = 0;
        for own in &mut population.scenarios {
            (own.start, filled) = (filled, filled + own.count);
        }
        population
            .scenarios
            .sort_by(|a, b| a.values.partial_cmp(&b.values).expect("a valid scenario has no NaN"));
        population
    }
}

impl Population {
    /// In the order of their values.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Stratum<'_>> {
        self.scenarios.iter().map(|own| Stratum { population: self, own })
    }

    /// Those that the households set for themselves.
    pub fn keys(&self) -> &[OwnKey] {
        &self.keys
    }

    /// Does the `work` for each stratum in parallel, and delivers the results in order. `watch` hears
    /// how many are done, on the calling thread.
    pub fn solve<T: Send, E: From<Error>>(
        &self,
        work: impl Fn(Stratum<'_>, Scenario) -> Result<T, Error> + Sync,
        mut deliver: impl FnMut(Stratum<'_>, T),
        watch: impl Fn(usize) -> Result<(), E>,
    ) -> Result<(), E> {
        for (batch, scenarios) in self.scenarios.chunks(BATCH).enumerate() {
            watch(batch * BATCH)?;
            let stratum = |own| Stratum { population: self, own };
            let results: Vec<_> =
                scenarios.par_iter().map(|own| stratum(own).apply(&work)).collect();
            for (own, result) in scenarios.iter().zip(results) {
                deliver(stratum(own), result?);
            }
        }
        Ok(())
    }

    /// As [`Self::solve`], unwatched, with the results folded into `total`.
    pub(crate) fn fold<T: Send, S>(
        &self,
        mut total: S,
        work: impl Fn(Stratum<'_>, Scenario) -> Result<T, Error> + Sync,
        add: impl Fn(&mut S, T),
    ) -> Result<S, Error> {
        self.solve(work, |_, part| add(&mut total, part), |_| Ok::<(), Error>(()))?;
        Ok(total)
    }
}

impl<'a> Stratum<'a> {
    /// The value of each key.
    pub fn values(self) -> &'a [f64] {
        &self.own.values
    }

    /// The first row that has these values.
    pub fn first_row(self) -> u64 {
        self.own.first_row
    }

    /// In the order of reading.
    pub fn members(self) -> &'a [Member] {
        &self.population.members[self.own.start..][..self.own.count]
    }

    /// The process of its `scenario`, or of one like it.
    pub fn process(self, scenario: &Scenario) -> Result<Process, Error> {
        Ok(self.population.variation.family.process(scenario)?)
    }

    /// Gives its scenario to `work`. Any error names the row, the column and the key behind it.
    pub fn apply<T>(
        self,
        work: impl FnOnce(Self, Scenario) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Population { base, variation, keys, .. } = self.population;
        if keys.is_empty() {
            return work(self, base.clone());
        }
        let attempt = || work(self, variation.draft(self.values())?.scenario()?);
        attempt().map_err(|cause| {
            let mut suspects = Vec::from_iter(keys.iter().zip(self.values()));
            if let Error::Model(error) = &cause
                && keys.iter().any(|own| own.key == error.key())
            {
                suspects.retain(|(own, _)| own.key == error.key());
            }
            let settings = suspects.into_iter().map(|(OwnKey { key, column }, value)| {
                format!("column {column:?} sets {key} to {value:?}")
            });
            let settings = Vec::from_iter(settings).join(", and ");
            Error::OwnScenario { settings, cause: Box::new(cause) }.in_row(self.own.first_row)
        })
    }
}
