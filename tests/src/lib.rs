//! The catalogue of test problems: solved reference cases, and seeded random scenarios.
//!
//! The tests and the `xtask` studies both draw on it, so each scenario is defined once.

mod random;
mod reference;

pub use random::random_scenario;
pub use reference::{Case, case, cases};

use cashfloor_model::{Draft, Process, Scenario};

/// The process of the default scenario with some keys set.
pub fn default_with(settings: &[(&str, &str)]) -> Process {
    let mut draft = Draft::parse(Scenario::TEMPLATE).expect("the template parses");
    for (key, value) in settings {
        draft.set(key, value).expect("the key can be set");
    }
    draft.process().expect("the settings are valid")
}
