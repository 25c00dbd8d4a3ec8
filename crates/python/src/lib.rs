//! `cashfloor._native`: the dispatcher, with the GIL released while it works.

mod values;

use std::ffi::OsString;

use cashfloor_dispatch::{Base, Command, Failure, Job, Kind};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};

use crate::values::raise;

fn base(given: &Bound<'_, PyAny>) -> PyResult<Base> {
    match given.cast::<Scenario>() {
        Ok(scenario) => Ok(Base::Scenario(Box::new(scenario.get().0.clone()))),
        Err(_) => Base::new(values::value("scenario", given, 0)?).map_err(raise),
    }
}

#[pyclass(frozen, module = "cashfloor._native")]
struct Scenario(cashfloor::Scenario);

#[pymethods]
impl Scenario {
    #[new]
    fn new(base: &Bound<'_, PyAny>, settings: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (py, settings) = (base.py(), values::value("settings", settings, 0)?);
        let (base, settings) =
            (self::base(base)?, settings.as_object().cloned().unwrap_or_default());
        py.detach(|| base.with(settings)).map(Self).map_err(raise)
    }

    fn json(&self) -> PyResult<String> {
        serde_json::to_string(&self.0).map_err(|error| raise(Failure::input(error)))
    }

    fn text(&self) -> String {
        self.0.to_string()
    }
}

#[pyclass(frozen, module = "cashfloor._native")]
struct Reply(cashfloor_dispatch::Reply);

#[pymethods]
impl Reply {
    fn json(&self) -> PyResult<String> {
        Ok(self.0.json().map_err(raise)?.to_string())
    }

    fn rows(&self) -> PyResult<String> {
        Ok(self.0.rows().map_err(raise)?.to_string())
    }

    fn text(&self) -> PyResult<String> {
        self.0.text().map_err(raise)
    }

    fn warnings(&self) -> Vec<(String, bool)> {
        self.0.warnings()
    }

    fn svg(&self, py: Python<'_>) -> PyResult<Option<String>> {
        py.detach(|| self.0.svg()).map_err(raise)
    }

    fn html(&self) -> Option<&str> {
        self.0.html()
    }

    fn scenario(&self) -> PyResult<Scenario> {
        self.0.scenario().map(Scenario).map_err(raise)
    }

    fn curve<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        capitals: &[u8],
    ) -> PyResult<Bound<'py, PyByteArray>> {
        let curve = py.detach(|| self.0.curve(name, &values::floats(capitals))).map_err(raise)?;
        Ok(PyByteArray::new(py, &Vec::from_iter(curve.into_iter().flat_map(f64::to_ne_bytes))))
    }
}

type Columns<'py> = Vec<(String, Bound<'py, PyAny>)>;

/// The command's arguments that are tables.
#[pyfunction]
fn tables(command: &str) -> Vec<&'static str> {
    Command::named(command).map_or(Vec::new(), |command| command.names(&Kind::Table))
}

#[pyfunction]
fn call(
    command: String,
    scenario: &Bound<'_, PyAny>,
    arguments: &Bound<'_, PyDict>,
    frames: Vec<(String, Columns<'_>)>,
) -> PyResult<Reply> {
    let frames = frames.into_iter().map(|(name, columns)| Ok((name, values::frame(columns)?)));
    let frames = frames.collect::<PyResult<_>>()?;
    let (py, base, arguments) = (scenario.py(), base(scenario)?, values::map(arguments)?);
    let outcome = py.detach(|| {
        let job = Job::start(("", &command), base, arguments, frames).map_err(raise)?;
        loop {
            match job.wait() {
                Some(outcome) => return outcome.map_err(raise),
                None => Python::attach(|py| py.check_signals())?,
            }
        }
    });
    outcome.map(Reply)
}

#[pyfunction]
fn run_program(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| cashfloor::program::main(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Reply, Scenario, call, run_program, tables};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
