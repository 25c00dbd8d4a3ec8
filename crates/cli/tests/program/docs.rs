//! Every command that the docs and the help show is run, and must print what they say.

use std::fs;

use crate::{Folder, workspace};

/// The commands of a page's `console` blocks, each with the output shown under it.
fn transcripts(page: &str) -> Vec<(String, String)> {
    let blocks = page
        .split("```console\n")
        .skip(1)
        .map(|block| block.split("```").next().unwrap().replace("\\\n", ""));
    let mut transcripts: Vec<(String, String)> = Vec::new();
    for line in blocks.collect::<String>().lines() {
        match line.strip_prefix("$ ") {
            Some(command) => transcripts.push((command.to_owned(), String::new())),
            None => transcripts.last_mut().unwrap().1 += &format!("{line}\n"),
        }
    }
    transcripts
}

/// An error estimate's last digit may differ between processors.
fn without_estimates(text: &str) -> Vec<&str> {
    text.lines()
        .map(|line| {
            if line.starts_with("Estimated relative error") {
                line.split(',').nth(1).unwrap()
            } else {
                line
            }
        })
        .collect()
}

#[test]
fn the_docs_show_real_commands_and_real_output() {
    let pages = fs::read_dir(workspace().join("docs")).unwrap().flatten().map(|entry| entry.path());
    let scripts = [".ci/run", "xtask/check-install"]
        .map(|script| fs::read_to_string(workspace().join(script)).unwrap())
        .concat();
    let mut count = 0;
    for path in pages.filter(|path| path.is_file()).chain([workspace().join("README.md")]) {
        let (folder, page) = (Folder::new(), fs::read_to_string(&path).unwrap());
        assert!(
            !page.contains("```sh") && !page.contains("```bash"),
            "{path:?} has commands outside a console block"
        );
        for (command, shown) in transcripts(&page) {
            count += 1;
            if let Some(arguments) = command.strip_prefix("cashfloor ") {
                let printed = folder.run(0, arguments).0;
                assert!(
                    shown.is_empty() || without_estimates(&shown) == without_estimates(&printed),
                    "{command} prints:\n{printed}"
                );
            } else {
                // Commands that build the workspace cannot run within its tests, so CI runs them.
                assert!(
                    scripts.contains(&command) || command == ".ci/run",
                    "CI does not run `{command}`"
                );
            }
        }
    }
    assert!(count > 20);
}

#[test]
fn every_example_in_the_help_runs() {
    let overview = Folder::new().run(0, "--help").0;
    let listed =
        overview.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    for command in commands.filter(|&command| command != "help").chain([""]) {
        let folder = Folder::new();
        let help = folder.run(0, &format!("{command} --help")).0.replace("\\\n", "");
        let examples: Vec<&str> =
            help.lines().filter_map(|line| line.strip_prefix("  cashfloor ")).collect();
        assert!(!examples.is_empty(), "{command} has no example");
        for example in examples {
            folder.run(0, example);
        }
    }
}
