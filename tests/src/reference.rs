//! The solved scenarios of `data/reference/cases.json`, whose README describes the fields.

use std::sync::LazyLock;

use cashfloor_model::{Band, Process, Scenario, Strategy};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::workspace::in_workspace;

/// A scenario with values from an independent solver.
#[derive(Debug, Deserialize)]
#[allow(missing_docs)]
pub struct Case {
    pub name: String,
    scenario: Scenario,
    pub paper_threshold: Option<f64>,
    pub accuracy: f64,
    pub floor: f64,
    pub premium_rate: f64,
    pub threshold: f64,
    pub bands: Vec<(f64, f64)>,
    pub cost_at_floor: f64,
    pub capital: Vec<f64>,
    pub cost: Vec<f64>,
    pub floor_cost: Option<Vec<f64>>,
    pub perpetual_cost: Option<Vec<f64>>,
}

/// All reference cases.
pub fn cases() -> &'static [Case] {
    static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| load("data/reference/cases.json"));
    &CASES
}

/// The reference case called `name`.
pub fn case(name: &str) -> &'static Case {
    cases().iter().find(|case| case.name == name).expect("a case of that name exists")
}

impl Case {
    /// The scenario.
    pub fn scenario(&self) -> Scenario {
        self.scenario.clone()
    }

    /// Its process.
    pub fn process(&self) -> Process {
        self.scenario().process().expect("reference premiums are affordable")
    }

    /// The optimal strategy.
    pub fn strategy(&self) -> Strategy {
        let bands = self
            .bands
            .iter()
            .map(|&(from, to)| Band::new(from, to).expect("reference bands are valid"));
        Strategy::new(self.threshold, bands.collect()).expect("reference strategies are valid")
    }

    /// The largest difference of `cost` from `expected` at this case's capital levels, relative to
    /// the cost at the floor.
    pub fn error(&self, expected: &[f64], cost: impl Fn(f64) -> f64) -> f64 {
        largest_difference(&self.capital, expected, cost) / self.cost_at_floor
    }
}

pub(crate) fn load<T: DeserializeOwned>(path: &str) -> Vec<T> {
    let text = std::fs::read_to_string(in_workspace(path)).expect("the cases can be read");
    serde_json::from_str(&text).expect("the cases are valid JSON")
}

pub(crate) fn largest_difference(
    capitals: &[f64],
    expected: &[f64],
    value: impl Fn(f64) -> f64,
) -> f64 {
    let errors = capitals.iter().zip(expected).map(|(&x, expected)| (value(x) - expected).abs());
    errors.max_by(f64::total_cmp).expect("a case has capital levels")
}
