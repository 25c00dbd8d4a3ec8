//! Every file flag against standard streams, descriptors, closed pipes, links and permissions.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Output};

use crate::{Folder, assert_mentions};

/// Every way to ask for a file; its name goes last.
const WRITERS: [&str; 11] = [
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
const POPULATION: &str = "population --households survey.csv --out";
/// First order cannot reach the default tolerance.
const FAILING: &str = "solve --method finite-difference --nodes 100";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("survey.csv", "capital\n5\n25\n60\n");
    folder.write("losses.csv", "loss\n0.1\n0.3\n0.25\n0.6\n0.45\n0.05\n");
    folder
}

impl Folder {
    /// Runs a shell script, in which `cashfloor` is the program, and returns its two outputs.
    fn shell(&self, status: i32, script: &str) -> (String, String) {
        let script = format!("cashfloor() {{ \"$PROGRAM\" \"$@\"; }}; {script}");
        let Output { status: found, stdout, stderr } = Command::new("sh")
            .args(["-c", &script])
            .env("PROGRAM", env!("CARGO_BIN_EXE_cashfloor"))
            .current_dir(&self.0)
            .output()
            .unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(found.code(), Some(status), "{script}\n{stdout}{stderr}");
        (stdout, stderr)
    }

    /// The file that `writer` makes under an ordinary name, and what it prints.
    fn ordinary(&self, writer: &str) -> (String, String) {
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
fn every_file_reaches_standard_output_or_a_log_and_survives_a_closed_pipe() {
    for writer in WRITERS {
        let folder = folder();
        let (file, printed) = folder.ordinary(writer);

        let (stdout, stderr) = folder.run(0, &format!("{writer} -"));
        assert_eq!(stdout, file, "{writer}");
        assert!(stderr.contains(&printed) && !stderr.contains("wrote"), "{writer}: {stderr}");
        assert!(!folder.path("-").exists(), "{writer}");

        folder.write("log", "earlier\n");
        folder.shell(0, &format!("cashfloor {writer} /dev/stdout >> log"));
        assert_eq!(folder.read("log").replacen(&file, "", 1), format!("earlier\n{printed}"));
        assert!(folder.read("log").contains(&file), "{writer}");

        assert_eq!(folder.status_into_closed_pipe(&format!("{writer} kept")), 0, "{writer}");
        assert_eq!(folder.read("kept"), file, "{writer}");
    }
}

#[test]
fn an_open_file_is_written_where_its_descriptor_stands() {
    let folder = folder();
    let (file, printed) = folder.ordinary(POPULATION);
    symlink("/dev/stdout", folder.path("link")).unwrap();
    let mut cases = vec![
        ("/dev/stdout", 1),
        ("/dev/fd/1", 1),
        ("link", 1),
        ("log", 1),
        ("/dev/stderr", 2),
        ("log", 2),
        ("/dev/fd/7", 7),
    ];
    if cfg!(target_os = "linux") {
        cases.extend([("/proc/self/fd/1", 1), ("/proc/self/fd/7", 7)]);
    }
    for (name, n) in cases {
        let script = format!("echo before >&{n}; cashfloor {POPULATION} {name}; echo after >&{n}");
        folder.shell(0, &format!("{{ {script}; }} {n}> log"));
        let summary = if n == 1 { &printed[..] } else { "" };
        assert_eq!(folder.read("log"), format!("before\n{file}{summary}after\n"), "{name}");
    }
}

#[test]
fn fifos_and_devices_are_written_to() {
    let folder = folder();
    let script = format!("mkfifo fifo; cat fifo > copy & cashfloor {POPULATION} fifo; wait");
    let printed = folder.shell(0, &format!("{script}; test -p fifo")).0;
    assert_eq!((folder.read("copy"), printed), folder.ordinary(POPULATION));
    folder.run(0, "fit losses.csv --out /dev/null --plot /dev/null");
}

#[test]
fn streams_that_cannot_serve_are_refused() {
    let folder = folder();
    let survey = folder.read("survey.csv");
    for (arguments, reason) in [
        ("fit losses.csv --out - --plot -", "another of this command's files"),
        ("fit losses.csv --out /dev/stdout --plot -", "another of this command's files"),
        ("fit losses.csv --out - --plot /dev/stdout", "another of this command's files"),
        ("solve --plot /dev/fd/9 9>&-", "not open"),
        ("fit losses.csv --out my.toml --plot /dev/fd/3 3>&-", "not open"),
        ("solve --plot /dev/fd/7 7< survey.csv", "reading only"),
        ("population --households survey.csv --out - >> survey.csv", "also uses that file"),
        ("population --households - --out survey.csv < survey.csv", "also uses that file"),
        ("population - --households - < survey.csv", "only one"),
        ("report /dev/stdin --households - < survey.csv", "only one"),
        ("fit - --scenario - < losses.csv", "only one"),
        ("fit - < /dev/null", "standard input"),
    ] {
        assert_mentions(&folder.shell(2, &format!("cashfloor {arguments}")).1, &[reason]);
    }
    assert_eq!(folder.read("survey.csv"), survey);
}

#[test]
fn every_table_can_come_from_standard_input() {
    let folder = folder();
    // A lone column under another name is found at a second look, which a pipe must survive.
    folder.write("lone.csv", "share\n0.1\n0.3\n0.7\n");
    for (command, table) in [
        ("fit", "losses.csv"),
        ("fit", "lone.csv"),
        ("population --households", "lone.csv"),
        ("population --out - --households", "survey.csv"),
    ] {
        let expected = folder.run(0, &format!("{command} {table}"));
        for script in [
            format!("cat {table} | cashfloor {command} -"),
            format!("cat {table} | cashfloor {command} /dev/stdin"),
            format!("cashfloor {command} - < {table}"),
        ] {
            assert_eq!(folder.shell(0, &script), expected, "{script}");
        }
    }
    let page = folder.shell(0, "cat survey.csv | cashfloor report --households - --out -").0;
    assert_mentions(&page, &["standard input"]);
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

#[test]
fn what_must_not_be_replaced_is_refused_before_any_result() {
    let folder = folder();
    folder.write("locked", "earlier");
    fs::set_permissions(folder.path("locked"), Permissions::from_mode(0o444)).unwrap();
    let links = [("to-locked", "locked"), ("astray", "new/file"), ("loop", "loop"), ("to", "new/")];
    for (link, target) in links {
        symlink(target, folder.path(link)).unwrap();
    }
    for writer in WRITERS.into_iter().chain(["init --force"]) {
        for (name, reason) in [
            ("locked", "read-only"),
            ("to-locked", "read-only"),
            ("astray", "the folder"),
            ("loop", "form a loop"),
            ("data", "is a folder"),
            ("new/", "names a folder"),
            ("new/.", "names a folder"),
            ("to", "names a folder"),
            ("survey.csv/", "names a folder"),
        ] {
            let (stdout, stderr) = folder.run(2, &format!("{writer} {name}"));
            assert_mentions(&stderr, &[&format!("cannot write {name}"), reason]);
            assert_eq!(stdout, "");
        }
    }
    assert_eq!(folder.read("locked"), "earlier");
    assert!(links.iter().all(|(link, _)| folder.path(link).is_symlink()));
    assert!(!folder.path("new").exists());
}

#[test]
fn a_dangling_link_is_written_through() {
    let folder = folder();
    // Each link is relative to its own folder.
    symlink("data/second", folder.path("first")).unwrap();
    symlink("scenarios/each.csv", folder.path("data/second")).unwrap();
    let both = "fit losses.csv --out first --plot data/scenarios/each.csv";
    assert_mentions(&folder.run(2, both).1, &["also uses that file"]);
    folder.run(0, &format!("{POPULATION} first"));
    assert_eq!(folder.read("data/scenarios/each.csv"), folder.ordinary(POPULATION).0);
    assert!(folder.path("first").is_symlink() && folder.path("data/second").is_symlink());
}
