//! The appraised programmes of `data/reference/programmes.json` and `depth-programmes.json`, whose README describes the fields.

use std::sync::LazyLock;

use cashfloor_model::Scenario;
use serde::Deserialize;

/// A scenario with one programme, and values from an independent simulation.
#[derive(Debug, Deserialize)]
#[allow(missing_docs)]
pub struct ProgrammeCase {
    pub name: String,
    pub scenario: Scenario,
    /// `None` for the herds.
    capital: Option<f64>,
    pub cost: f64,
    pub cost_error: f64,
    #[serde(alias = "years_poor")]
    pub poverty: f64,
    #[serde(alias = "years_poor_error")]
    pub poverty_error: f64,
    pub exclusion_error: Option<f64>,
    pub inclusion_error: Option<f64>,
}

/// All cases with a programme.
pub fn programme_cases() -> &'static [ProgrammeCase] {
    static CASES: LazyLock<Vec<ProgrammeCase>> = LazyLock::new(|| {
        ["programmes", "depth-programmes"]
            .iter()
            .flat_map(|name| crate::reference::load(&format!("data/reference/{name}.json")))
            .collect()
    });
    &CASES
}

/// The one called `name`.
pub fn programme_case(name: &str) -> &'static ProgrammeCase {
    programme_cases().iter().find(|case| case.name == name).expect("a case of that name exists")
}

impl ProgrammeCase {
    /// The capital of its one household, or a synthetic stand-in for the 916 herds of 2009 in ILRI's IBLI
    /// survey of Marsabit: 66 empty ones, and the others evenly between every twentieth quantile.
    pub fn capitals(&self) -> Vec<f64> {
        const QUANTILES: [f64; 21] = [
            0.0, 0.0, 0.5, 1.23, 2.2, 3.4, 4.45, 5.83, 7.3, 8.48, 10.45, 12.4, 14.9, 17.9, 21.05,
            25.05, 31.0, 41.23, 52.9, 75.28, 170.0,
        ];
        let herd = |number: u32| {
            let place = 20.0 * (f64::from(number) + 0.5) / 916.0;
            let (below, above) = (QUANTILES[place as usize], QUANTILES[place as usize + 1]);
            if number < 66 { 0.0 } else { below + place.fract() * (above - below) }
        };
        self.capital.map_or_else(|| (0..916).map(herd).collect(), |capital| vec![capital])
    }
}
