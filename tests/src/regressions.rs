//! The scenarios in `tests/regressions`, each of which once exposed a fault.

use cashfloor_model::Scenario;
use serde::Deserialize;

use crate::workspace::in_workspace;

const FOLDER: &str = "tests/regressions";

/// A scenario file that says in a comment what makes it hard, and has one more table, `[expected]`.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct Regression {
    pub name: String,
    pub scenario: Scenario,
    pub expected: Expected,
}

/// The optimal objective at one capital, by a method that shares nothing with the grid solver.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(missing_docs)]
pub struct Expected {
    pub capital: f64,
    pub objective: f64,
    pub standard_error: f64,
    /// How the value was found.
    pub source: String,
}

/// The case in the file `name`.toml.
pub fn regression(name: &str) -> Regression {
    let text = std::fs::read_to_string(in_workspace(&format!("{FOLDER}/{name}.toml")));
    let mut tables: toml::Table = text.expect("the case exists").parse().expect("it is TOML");
    let expected = tables.remove("expected").expect("it has an expected value");
    Regression {
        name: name.to_owned(),
        scenario: Scenario::from_toml(&tables.to_string()).expect("its scenario is valid"),
        expected: expected.try_into().expect("its expected value is complete"),
    }
}

/// The cases whose names start with `prefix`, of which there must be some.
pub fn regressions(prefix: &str) -> Vec<Regression> {
    let files = std::fs::read_dir(in_workspace(FOLDER)).expect("the folder can be read").flatten();
    let names =
        files.filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".toml")?.to_owned()));
    let mut names: Vec<String> = names.filter(|name| name.starts_with(prefix)).collect();
    assert!(!names.is_empty(), "no case's name starts with {prefix:?}");
    names.sort();
    names.iter().map(|name| regression(name)).collect()
}
