//! The catalogue of test problems: solved reference cases, regression cases, and seeded random scenarios.
//!
//! The tests and the `xtask` studies both draw on it, so each scenario is defined once.

mod audit;
pub mod calendar;
mod growth;
mod panels;
mod programmes;
mod random;
mod reference;
mod regressions;
mod size;
mod wider;
mod workspace;
mod years;

pub use audit::{Audit, Depth, audit};
pub use growth::{GrowthCase, depth_cases, growth_case, growth_cases};
pub use panels::{panel_scenarios, synthetic_panel};
pub use programmes::{ProgrammeCase, programme_case, programme_cases};
pub use random::{
    random_atoms, random_depth_scenario, random_empirical_scenario, random_scenario,
    random_table_scenario, random_wider_scenario,
};
pub use reference::{Case, case, cases};
pub use regressions::{Expected, Regression, regression, regressions};
pub use size::{FULL_SIZE, size, thinned};
pub use wider::{WiderCase, wider_case, wider_cases};
pub use workspace::in_workspace;
pub use years::{FixedLosses, YearsAudit, project_rows};

use cashfloor_model::{Draft, Process, Scenario};

/// The process of the default scenario with some keys set.
pub fn default_with(settings: &[(&str, &str)]) -> Process {
    let mut draft = Draft::parse(Scenario::TEMPLATE).expect("the template parses");
    for (key, value) in settings {
        draft.set(key, value).expect("the key can be set");
    }
    draft.process().expect("the settings are valid")
}
