//! The solved scenarios of `data/reference/growth.json` and `depth.json`, whose README describes the fields.

use std::sync::LazyLock;

use cashfloor_model::{Process, Scenario};
use serde::Deserialize;

/// A scenario whose zones may lie anywhere, with values from an independent solver.
#[derive(Debug, Deserialize)]
#[allow(missing_docs)]
pub struct GrowthCase {
    pub name: String,
    pub scenario: Scenario,
    pub accuracy: f64,
    pub scale: f64,
    /// `(from, until, to)`.
    pub zones: Vec<(f64, f64, f64)>,
    pub capital: Vec<f64>,
    pub objective: Vec<f64>,
    pub cost: Option<Vec<f64>>,
}

/// All cases with a growth table.
pub fn growth_cases() -> &'static [GrowthCase] {
    static CASES: LazyLock<Vec<GrowthCase>> =
        LazyLock::new(|| crate::reference::load("data/reference/growth.json"));
    &CASES
}

/// All cases with a measure of depth, income support or a subsidy.
pub fn depth_cases() -> &'static [GrowthCase] {
    static CASES: LazyLock<Vec<GrowthCase>> =
        LazyLock::new(|| crate::reference::load("data/reference/depth.json"));
    &CASES
}

/// The one of either kind called `name`.
pub fn growth_case(name: &str) -> &'static GrowthCase {
    growth_cases()
        .iter()
        .chain(depth_cases())
        .find(|case| case.name == name)
        .expect("a case of that name exists")
}

impl GrowthCase {
    /// Its process.
    pub fn process(&self) -> Process {
        self.scenario.process().expect("reference premiums are affordable")
    }

    /// The largest difference of `objective` from this case's, relative to its scale.
    pub fn error(&self, objective: impl Fn(f64) -> f64) -> f64 {
        crate::reference::largest_difference(&self.capital, &self.objective, objective) / self.scale
    }
}
