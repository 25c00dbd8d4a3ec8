//! Files in and out: encodings, pipes, interrupts and failed writes.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::{Folder, assert_mentions};

#[test]
fn a_scenario_survives_how_windows_saves_it() {
    let folder = Folder::new();
    let text = format!("\u{feff}{}", folder.run(0, "init").0.replace('\n', "\r\n"));
    folder
        .write("marked.toml", &text)
        .write("wide.toml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    folder.write(
        "legacy.toml",
        text.chars().skip(1).map(|c| u8::try_from(c).unwrap_or(b'?')).collect::<Vec<_>>(),
    );
    for name in ["marked.toml", "wide.toml", "legacy.toml", "data/scenarios/paper.toml"] {
        assert_eq!(folder.json(&format!("solve {name}")), folder.json("solve"));
    }
}

#[test]
fn no_output_replaces_an_input() {
    let folder = Folder::new();
    let (scenario, table) = (folder.run(0, "init").0, "loss,capital\n0.1,5\n0.3,40\n");
    folder.write("my.toml", &scenario).write("my.csv", table);
    std::fs::hard_link(folder.path("my.csv"), folder.path("link.csv")).unwrap();
    for arguments in [
        "solve my.toml --plot data/../my.toml",
        "simulate my.toml --sample-paths my.toml",
        "design my.toml --plot my.toml",
        "sweep my.toml --vary losses.rate=1,2 --plot my.toml",
        "fit my.csv --scenario my.toml --out my.toml",
        "fit my.csv --out same --plot same",
        "population --households my.csv --out link.csv",
        "report --households my.csv --out my.csv",
    ] {
        assert_mentions(&folder.run(2, arguments).1, &["would replace it"]);
    }
    assert_eq!((folder.read("my.toml"), folder.read("my.csv")), (scenario, table.to_owned()));
}

#[test]
fn a_bad_row_leaves_the_earlier_output_whole() {
    let folder = Folder::new();
    folder
        .write("survey.csv", format!("capital\n{}oops\n", "25\n".repeat(50_000)))
        .write("each.csv", "earlier");
    assert_mentions(
        &folder.run(2, "population --households survey.csv --out each.csv").1,
        &["row 50002"],
    );
    assert_eq!(
        (folder.read("each.csv").as_str(), folder.0.path().read_dir().unwrap().count()),
        ("earlier", 3)
    );
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for arguments in [
        "solve",
        "solve --format csv",
        "init",
        "completions bash",
        "sweep --vary losses.rate=1:2:1e6 --format csv",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = Folder::new().command(arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    }
}

#[test]
fn an_interrupt_leaves_the_earlier_output_whole() {
    let folder = Folder::new();
    folder.write("sweep.svg", "earlier");
    let mut child = folder
        .command("sweep --vary losses.rate=1:2:1e6 --plot sweep.svg")
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!(
        (folder.read("sweep.svg").as_str(), folder.0.path().read_dir().unwrap().count()),
        ("earlier", 2)
    );
}

#[test]
fn a_killed_program_leaves_no_copy_of_a_piped_survey() {
    let (folder, temporary) = (Folder::new(), tempfile::tempdir().unwrap());
    let mut child = folder
        .command("population --households - --out each.xlsx")
        .envs([("TMPDIR", temporary.path()), ("TMP", temporary.path())])
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    // More than a pipe holds, so the program has begun its copy when this returns.
    let survey = format!("capital\n{}", "25\n".repeat(1 << 20));
    child.stdin.as_mut().unwrap().write_all(survey.as_bytes()).unwrap();
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!([&temporary, &folder.0].map(|it| it.path().read_dir().unwrap().count()), [0, 1]);
}

#[test]
fn names_and_arguments_need_not_be_ascii() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("enquête 2026")).unwrap();
    folder.write("enquête 2026/家計.csv", "скот,région\r\n10,Tillabéri\r\n30,ዐፋር\r\n");
    let result = folder.json(
        "population --households 'enquête 2026/家計.csv' --capital-column скот --by région \
         --out 'enquête 2026/🐐.csv'",
    );
    assert_eq!(result["groups"][1]["name"], "ዐፋር");
    assert_mentions(&folder.read("enquête 2026/🐐.csv"), &["скот", "Tillabéri"]);
}
