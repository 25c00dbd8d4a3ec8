//! Every file flag against what only Unix has: descriptors, devices, links and resource limits.

use std::os::unix::fs::symlink;
use std::process::{Command, Output};

use crate::streams::{POPULATION, WRITERS, assert_refused, folder};
use crate::{Folder, assert_mentions};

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
}

#[test]
fn every_file_is_added_to_a_log() {
    for writer in WRITERS {
        let folder = folder();
        let (file, printed) = folder.ordinary(writer);
        folder.write("log", "earlier\n");
        folder.shell(0, &format!("cashfloor {writer} /dev/stdout >> log"));
        assert_eq!(folder.read("log").replacen(&file, "", 1), format!("earlier\n{printed}"));
        assert!(folder.read("log").contains(&file), "{writer}");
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
fn a_link_to_what_must_not_be_replaced_is_refused() {
    let folder = folder();
    folder.write_read_only("locked");
    let links = [("to-locked", "locked"), ("astray", "new/file"), ("loop", "loop"), ("to", "new/")];
    for (link, target) in links {
        symlink(target, folder.path(link)).unwrap();
    }
    assert_refused(&folder, "to-locked", "read-only");
    assert_refused(&folder, "astray", "the folder");
    assert_refused(&folder, "loop", "form a loop");
    assert_refused(&folder, "to", "names a folder");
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

/// Runs under a shell's resource limit, and returns the message of a refusal.
fn refusal_under(folder: &Folder, limit: &str, arguments: &str) -> String {
    let script = format!("trap '' XFSZ; ulimit {limit}; exec \"$0\" {arguments}");
    let output = Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_cashfloor")])
        .current_dir(&folder.0)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_failed_write_leaves_the_earlier_output_whole() {
    let folder = Folder::new();
    folder.write("cost.svg", "earlier");
    assert_mentions(
        &refusal_under(&folder, "-f 1", "solve --plot cost.svg"),
        &["cannot write cost.svg"],
    );
    assert_eq!(
        (folder.read("cost.svg").as_str(), folder.0.path().read_dir().unwrap().count()),
        ("earlier", 2)
    );
}

#[cfg(target_os = "linux")]
#[test]
fn limits_are_refused_under_a_memory_cap() {
    let folder = Folder::new();
    folder.write("atoms.toml", format!("values = [{}]", "0.5,".repeat(5_000_000)));
    assert_mentions(
        &refusal_under(&folder, "-v 200000", "solve atoms.toml"),
        &["limit is 1000000"],
    );
    assert_mentions(&refusal_under(&folder, "-v 200000", "solve /dev/zero"), &["64 MB"]);
}

#[test]
fn a_workbook_that_runs_out_of_room_is_an_error() {
    let folder = Folder::new();
    folder.write("in.csv", format!("capital\n{}", "5\n".repeat(10_000)));
    let message = refusal_under(&folder, "-f 100", "population --households in.csv --out a.xlsx");
    assert!(message.starts_with("error: ") && message.contains("no room"), "{message}");
    assert!(!folder.path("a.xlsx").exists());
}
