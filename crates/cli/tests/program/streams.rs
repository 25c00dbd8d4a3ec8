//! Every file flag against standard streams, closed pipes and permissions.

use std::fs;

use crate::{Folder, assert_mentions};

/// Every way to ask for a file; its name goes last.
pub(crate) const WRITERS: [&str; 11] = [
    "init",
    "init --out",
    "solve --plot",
    "evaluate --threshold 30 --plot",
    "design --cover proportional --tolerance 1e-3 --plot",
    "sweep --vary losses.rate=1,2 --plot",
    "simulate --paths 2000 --at 20 --sample-paths",
    "fit losses.csv --out",
    "fit losses.csv --plot",
    POPULATION,
    "report --tolerance 1e-3 --out",
];
pub(crate) const POPULATION: &str = "population --households survey.csv --out";
/// First order cannot reach the default tolerance.
const FAILING: &str = "solve --method finite-difference --nodes 100";

pub(crate) fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("survey.csv", "capital\n5\n25\n60\n");
    folder.write("losses.csv", "loss\n0.1\n0.3\n0.25\n0.6\n0.45\n0.05\n");
    folder
}

impl Folder {
    pub(crate) fn write_read_only(&self, name: &str) {
        let mut permissions =
            self.write(name, "earlier").path(name).metadata().unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(self.path(name), permissions).unwrap();
    }

    /// The file that `writer` makes under an ordinary name, and what it prints.
    pub(crate) fn ordinary(&self, writer: &str) -> (String, String) {
        let printed = self.run(0, &format!("{writer} ordinary")).0;
        let file = self.read("ordinary");
        fs::remove_file(self.path("ordinary")).unwrap();
        (file, printed)
    }

    fn status_into_closed_pipe(&self, arguments: &str) -> i32 {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        self.command(arguments).stdout(writer).output().unwrap().status.code().unwrap()
    }
}

#[test]
fn every_file_reaches_standard_output_and_survives_a_closed_pipe() {
    for writer in WRITERS {
        let folder = folder();
        let (file, printed) = folder.ordinary(writer);

        let (stdout, stderr) = folder.run(0, &format!("{writer} -"));
        assert_eq!(stdout, file, "{writer}");
        assert!(stderr.contains(&printed) && !stderr.contains("wrote"), "{writer}: {stderr}");
        assert!(!folder.path("-").exists(), "{writer}");

        assert_eq!(folder.status_into_closed_pipe(&format!("{writer} kept")), 0, "{writer}");
        assert_eq!(folder.read("kept"), file, "{writer}");
    }
}

#[test]
fn a_closed_pipe_keeps_the_status() {
    let folder = folder();
    // Rounding keeps this tolerance out of reach at a discount rate of 1e-9, but not at 0.1.
    let sweep = "sweep --tolerance 1e-11 --set losses.rate=1.5 --vary valuation.discount_rate";
    for (arguments, status) in [
        (format!("{sweep}=0.1,0.2"), 0),
        (format!("{sweep}=0.1,0.2,1e-9"), 1),
        (format!("{sweep}=1e-9:100:1e6"), 1),
        ("sweep --vary losses.rate=1:2:1100 --plot sweep.svg".to_owned(), 0),
        (FAILING.to_owned(), 1),
        (format!("{FAILING} --format json"), 1),
        (format!("{FAILING} --format csv"), 1),
        (format!("{FAILING} --plot -"), 1),
        ("sweep --vary losses.rate=-1,-2".to_owned(), 2),
        ("sweep --vary losses.rate=-1,1".to_owned(), 0),
        ("sweep --vary losses.rate=-1:9:1e6".to_owned(), 0),
        ("fit losses.csv --out - --plot fit.svg".to_owned(), 0),
    ] {
        assert_eq!(folder.status_into_closed_pipe(&arguments), status, "{arguments}");
    }
    for plot in ["fit.svg", "sweep.svg"] {
        assert_mentions(&folder.read(plot), &["</svg>"]);
    }
}

/// Every writer refuses this name before any result.
pub(crate) fn assert_refused(folder: &Folder, name: &str, reason: &str) {
    for writer in WRITERS.into_iter().chain(["init --force"]) {
        let (stdout, stderr) = folder.run(2, &format!("{writer} '{name}'"));
        assert_mentions(&stderr, &[&format!("cannot write {name}"), reason]);
        assert_eq!(stdout, "");
    }
}

#[test]
fn what_must_not_be_replaced_is_refused_before_any_result() {
    let folder = folder();
    folder.write_read_only("locked");
    assert_refused(&folder, "locked", "read-only");
    assert_refused(&folder, "data", "is a folder");
    for name in ["new/", "new/.", "survey.csv/"] {
        assert_refused(&folder, name, "names a folder");
    }
    assert_eq!(folder.read("locked"), "earlier");
    assert!(!folder.path("new").exists());
}
