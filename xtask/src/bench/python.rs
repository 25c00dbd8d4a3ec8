//! The virtual environment, and the scripts that run in it.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use cashfloor_tests::in_workspace;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::chores::output;

pub(super) struct Python {
    interpreter: PathBuf,
}

#[derive(Deserialize)]
pub(super) struct Baseline {
    pub(super) seconds: f64,
    pub(super) value: f64,
    #[serde(default)]
    pub(super) standard_error: f64,
}

impl Python {
    pub(super) fn prepare() -> Result<Self> {
        let folder = in_workspace("target/python");
        let interpreter =
            folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
        if !interpreter.exists() {
            output(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
        }
        let python = Self { interpreter };
        python.install(&["--requirement", "xtask/python/requirements.txt"])?;
        Ok(python)
    }

    fn install(&self, what: &[&str]) -> Result<()> {
        let pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];
        output(Command::new(&self.interpreter).args(pip).args(what).current_dir(in_workspace(".")))
            .map(drop)
    }

    /// Builds the package as users do.
    pub(super) fn install_cashfloor(&self) -> Result<()> {
        self.install(&["--no-deps", "--force-reinstall", "./crates/python"])
    }

    pub(super) fn package_times(&self, job: &str) -> Result<Vec<f64>> {
        self.script("package_times.py", &[job])
    }

    pub(super) fn script<T: DeserializeOwned>(&self, name: &str, arguments: &[&str]) -> Result<T> {
        let mut command = Command::new(&self.interpreter);
        command.arg(in_workspace("xtask/python").join(name)).args(arguments);
        // The baselines get one core, as the product does.
        command.envs(
            ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "NUMBA_NUM_THREADS"]
                .map(|name| (name, "1")),
        );
        Ok(serde_json::from_slice(&output(&mut command)?)?)
    }

    pub(super) fn grid_baseline(&self) -> Result<Baseline> {
        self.script("baseline_grid.py", &[])
    }

    pub(super) fn simulation_baseline(&self) -> Result<Baseline> {
        self.script("baseline_simulation.py", &[])
    }

    /// A whole solve, and a point of a sweep.
    pub(super) fn chebyshev_baseline(&self, law: &str) -> Result<[Baseline; 2]> {
        self.script("baseline_chebyshev.py", &[law])
    }
}
