//! The program, run as a user runs it.

mod appraise;
mod bad_input;
mod budget;
mod by_wealth;
mod calibrate;
mod depth;
#[cfg(unix)]
mod devices;
mod docs;
mod faults;
mod files;
mod fit;
mod growth;
mod options;
mod own_scenarios;
mod project;
mod released;
mod report;
mod results;
mod rows;
mod simulate;
mod streams;
mod surveys;
mod terms;
mod units;
#[cfg(windows)]
mod windows;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// An empty folder to run in, with a copy of the project's sample data.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for part in ["data", "data/scenarios"] {
            fs::create_dir(folder.path(part)).unwrap();
            for entry in fs::read_dir(workspace().join(part))
                .unwrap()
                .flatten()
                .filter(|entry| entry.path().is_file())
            {
                fs::copy(entry.path(), folder.path(part).join(entry.file_name())).unwrap();
            }
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cashfloor"));
        command.current_dir(&self.0).args(shlex::split(arguments).unwrap());
        command
    }

    /// Runs, expects `status`, and returns standard output and standard error.
    fn run(&self, status: i32, arguments: &str) -> (String, String) {
        let Output { status: found, stdout, stderr } = self.command(arguments).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(found.code(), Some(status), "{arguments}\n{stdout}{stderr}");
        (stdout, stderr)
    }

    fn json(&self, arguments: &str) -> Value {
        let result: Value =
            serde_json::from_str(&self.run(0, &format!("{arguments} --format json")).0).unwrap();
        assert_eq!(result["schema"], 1);
        result
    }
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, room: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= room, "{value} is not {expected}");
}

#[track_caller]
fn assert_mentions(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?} in:\n{text}");
}
