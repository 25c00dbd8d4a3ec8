//! The catalogue of test problems: solved reference cases, and seeded random scenarios.
//!
//! The tests and the `xtask` studies both draw on it, so each scenario is defined once.

mod audit;
mod growth;
mod panels;
mod programmes;
mod random;
mod reference;
mod wider;
mod years;

pub use audit::{Audit, Depth, audit};
pub use growth::{GrowthCase, growth_case, growth_cases};
pub use panels::{panel_scenarios, synthetic_panel};
pub use programmes::{ProgrammeCase, programme_case, programme_cases};
pub use random::{
    random_atoms, random_empirical_scenario, random_scenario, random_table_scenario,
    random_wider_scenario,
};
pub use reference::{Case, case, cases};
pub use wider::{WiderCase, wider_case, wider_cases};
pub use years::{FixedLosses, YearsAudit, project_rows};

use std::path::{Path, PathBuf};

use cashfloor_model::{Draft, Process, Scenario};

/// The path of a file, given from the root of the workspace.
pub fn in_workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

/// The process of the default scenario with some keys set.
pub fn default_with(settings: &[(&str, &str)]) -> Process {
    let mut draft = Draft::parse(Scenario::TEMPLATE).expect("the template parses");
    for (key, value) in settings {
        draft.set(key, value).expect("the key can be set");
    }
    draft.process().expect("the settings are valid")
}
