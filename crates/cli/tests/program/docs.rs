//! Every command that the docs and the help show is run, and must print what they say.

use std::fs;

use crate::{Folder, assert_mentions, workspace};

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// The commands of a `console` block, each with the output shown under it.
fn transcripts(block: &str) -> Vec<(String, String)> {
    let mut transcripts: Vec<(String, String)> = Vec::new();
    for line in block.replace("\\\n", "").lines() {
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

fn read(path: &str) -> String {
    fs::read_to_string(workspace().join(path)).unwrap()
}

/// The book's pages, in order, and the README.
fn pages() -> Vec<String> {
    let contents = read("docs/SUMMARY.md");
    let links = contents.split("](").skip(1).map(|link| link.split_once(')').unwrap().0);
    links.map(|link| format!("docs/{link}")).chain(["README.md".to_owned()]).collect()
}

impl Folder {
    /// Does what a page shows.
    fn follow(&self, page: &str) {
        for (language, block) in blocks(&read(page)) {
            match (language, page) {
                ("console", _) => transcripts(block).iter().for_each(|it| self.type_in(it)),
                ("toml", _) => self.edit(block),
                // Each language's own tests run these.
                ("python", "docs/reference/python.md")
                | ("r", "docs/reference/r.md")
                | ("rust", "docs/reference/rust.md") => {}
                _ => panic!("nothing runs the {language:?} block of {page}"),
            }
        }
    }

    fn type_in(&self, (command, shown): &(String, String)) {
        if let Some(arguments) = command.strip_prefix("cashfloor ") {
            let printed = self.run(0, arguments).0;
            assert!(
                shown.is_empty() || without_estimates(shown) == without_estimates(&printed),
                "{command} prints:\n{printed}"
            );
        } else {
            // Commands that build the workspace cannot run within its tests, so CI runs them.
            let scripts = read(".ci/run") + &read("xtask/check-install");
            assert!(scripts.contains(command), "CI does not run `{command}`");
        }
    }

    /// Writes or adds to the scenario that a block names in its first line, which must then be valid.
    fn edit(&self, block: &str) {
        let title = block.lines().next().unwrap().strip_prefix("# ").unwrap();
        let (name, earlier) = match title.strip_prefix("Add to ") {
            Some(name) => (name, self.read(name)),
            None => (title, String::new()),
        };
        self.write(name, earlier + block).run(0, &format!("solve {name} --tolerance 1e-3"));
    }
}

#[test]
fn the_guide_can_be_followed_from_start_to_end() {
    let (folder, mut words) = (Folder::new(), 0);
    for page in pages().iter().filter(|page| page.starts_with("docs/guide/")) {
        folder.follow(page);
        words += read(page).split_whitespace().count();
    }
    let sections = ["Does the model fit these households?", "regular benefit"];
    assert_mentions(&folder.read("report.html"), &sections);
    assert!(words < 4000, "the guide has {words} words");
}

#[test]
fn the_other_pages_show_real_commands_and_real_output() {
    for page in pages().iter().filter(|page| !page.starts_with("docs/guide/")) {
        Folder::new().follow(page);
    }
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
