//! The solved scenarios of `data/reference/wider.json`, whose README describes the fields.

use std::sync::LazyLock;

use cashfloor_model::{Band, Process, Scenario, Strategy};
use serde::Deserialize;

/// A scenario beyond the paper's model, with values from an independent solver.
#[derive(Debug, Deserialize)]
#[allow(missing_docs)]
pub struct WiderCase {
    pub name: String,
    /// Read on demand, so that a key which one case needs cannot keep the others from loading.
    scenario: serde_json::Value,
    pub accuracy: f64,
    pub scale: f64,
    pub floor: f64,
    pub cutoff: f64,
    pub trigger: f64,
    pub threshold: f64,
    /// `(from, until, to)`.
    pub bands: Vec<(f64, f64, f64)>,
    pub capital: Vec<f64>,
    pub objective: Vec<f64>,
    pub cost: Option<Vec<f64>>,
    pub years_poor: Option<Vec<f64>>,
}

/// All wider cases.
pub fn wider_cases() -> &'static [WiderCase] {
    static CASES: LazyLock<Vec<WiderCase>> =
        LazyLock::new(|| crate::reference::load("data/reference/wider.json"));
    &CASES
}

/// The wider case called `name`.
pub fn wider_case(name: &str) -> &'static WiderCase {
    wider_cases().iter().find(|case| case.name == name).expect("a case of that name exists")
}

impl WiderCase {
    /// The scenario.
    pub fn scenario(&self) -> Scenario {
        Scenario::deserialize(&self.scenario).expect("reference scenarios are valid")
    }

    /// Its process.
    pub fn process(&self) -> Process {
        self.scenario().process().expect("reference premiums are affordable")
    }

    /// Its optimal strategy.
    pub fn strategy(&self) -> Strategy {
        let bands = self.bands.iter().map(|&(from, until, to)| Band::with_until(from, until, to));
        let bands = bands.collect::<Result<_, _>>().expect("reference bands are valid");
        Strategy::with_trigger(self.cutoff, self.trigger, self.threshold, bands)
            .expect("reference strategies are valid")
    }

    /// The largest difference of `value` from `expected` at this case's capital levels, relative
    /// to its scale.
    pub fn error(&self, expected: &[f64], value: impl Fn(f64) -> f64) -> f64 {
        crate::reference::largest_difference(&self.capital, expected, value) / self.scale
    }
}
