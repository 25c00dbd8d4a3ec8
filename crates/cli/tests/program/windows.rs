//! What only Windows has: drives, its devices and names, and files that another program holds open.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::os::windows::fs::OpenOptionsExt;
use std::process::Stdio;

use crate::streams::{POPULATION, WRITERS, assert_refused, folder};
use crate::{Folder, assert_mentions};

impl Folder {
    /// Opens a file as Excel does: others may read it, and nothing more.
    fn open_in_excel(&self, name: &str) -> File {
        const FILE_SHARE_READ: u32 = 1;
        let mut options = File::options();
        options.read(true).write(true).share_mode(FILE_SHARE_READ).open(self.path(name)).unwrap()
    }

    fn entries(&self) -> usize {
        self.0.path().read_dir().unwrap().count()
    }
}

#[test]
fn nul_takes_any_file_and_keeps_none() {
    let folder = folder();
    let before = folder.entries();
    for writer in WRITERS {
        folder.run(0, &format!("{writer} NUL"));
    }
    folder.run(0, r"fit losses.csv --out nul --plot '\\.\NUL'");
    assert_eq!(folder.entries(), before);
}

#[test]
fn every_spelling_of_a_path_reaches_the_same_file() {
    let folder = folder();
    let (file, whole) = (folder.ordinary(POPULATION).0, folder.path("each.csv"));
    let whole = whole.to_str().unwrap();
    let (drive, rooted) = whole.split_at(2);
    for name in [
        whole,
        rooted,
        &whole.replace('\\', "/"),
        &format!("{drive}each.csv"),
        &format!(r"\\?\{whole}"),
        r"data\..\each.csv",
        "each.csv.",
    ] {
        folder.write("each.csv", "earlier").run(0, &format!("{POPULATION} '{name}'"));
        assert_eq!(folder.read("each.csv"), file, "{name}");
        let both = format!("population --households '{name}' --out EACH.CSV");
        assert_mentions(&folder.run(2, &both).1, &["also uses that file"]);
    }
    assert_mentions(&folder.run(2, "fit losses.csv --out new --plot NEW").1, &["also uses"]);
    assert_refused(&folder, "budget 12:30.csv", "cannot hold :");
    assert_refused(&folder, "why?.csv", "cannot hold ?");
}

#[test]
fn a_file_that_excel_holds_is_read_but_not_replaced() {
    let folder = folder();
    folder.write("each.csv", "earlier");
    let (before, _held) =
        (folder.entries(), ["survey.csv", "each.csv"].map(|name| folder.open_in_excel(name)));
    assert_eq!(folder.json("population --households survey.csv")["households"], 3);
    assert_refused(&folder, "each.csv", "such as Excel, has it open");
    assert_eq!((folder.read("each.csv").as_str(), folder.entries()), ("earlier", before));
}

#[test]
fn a_result_is_kept_if_excel_opens_its_file_during_the_work() {
    let folder = folder();
    folder.write("sweep.svg", "earlier");
    // The rows are more than a pipe holds, so the program cannot end until they are read.
    let mut sweep =
        folder.command("sweep --vary losses.rate=1:2:3000 --format csv --plot sweep.svg");
    let mut child = sweep.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    let _held = folder.open_in_excel("sweep.svg");
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_mentions(&String::from_utf8(output.stderr).unwrap(), &["Excel", "as sweep (2).svg"]);
    assert_eq!(folder.read("sweep.svg"), "earlier");
    assert_mentions(&folder.read("sweep (2).svg"), &["</svg>"]);
}
