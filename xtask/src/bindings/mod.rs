//! `cargo xtask bindings`: Python's and R's functions and help, from the program's own flags.

mod package;
mod python;
mod r;

use anyhow::{Context, Result};
use cashfloor_tests::in_workspace;
use clap::Args;

pub(crate) use package::RPackage;

use crate::write_text;

/// Write the functions and help of the Python and R packages, from the program's flags
#[derive(Debug, Args)]
pub(crate) struct Bindings;

/// A command.
struct Function {
    name: String,
    about: String,
    arguments: Vec<Argument>,
}

/// A flag.
struct Argument {
    name: String,
    /// With names of arguments between backquotes.
    help: String,
    is_switch: bool,
    is_required: bool,
    is_positional: bool,
}

impl Bindings {
    pub(crate) fn run(&self) -> Result<()> {
        files()?.iter().try_for_each(|(path, text)| write_text(&in_workspace(path), text))
    }
}

/// Each generated file's path and text.
fn files() -> Result<Vec<(String, String)>> {
    let mut program = cashfloor::cli::command();
    program.build();
    let commands =
        program.get_subcommands().filter(|it| !["help", "completions"].contains(&it.get_name()));
    let functions = commands.map(Function::new).collect::<Result<Vec<_>>>()?;
    let mut files = vec![
        ("crates/python/python/cashfloor/_commands.py".to_owned(), python::module(&functions)?),
        ("crates/r/R/commands.R".to_owned(), r::source(&functions)),
    ];
    files.extend(
        functions.iter().map(|it| (format!("crates/r/man/cf_{}.Rd", it.name), r::help(it))),
    );
    Ok(files)
}

impl Function {
    fn new(command: &clap::Command) -> Result<Self> {
        // A result has every format.
        let flags = command
            .get_arguments()
            .filter(|flag| !["help", "format"].contains(&flag.get_id().as_str()));
        let mut arguments = flags.map(Argument::new).collect::<Result<Vec<_>>>()?;
        arguments.sort_by_key(|argument| !argument.is_positional);
        let about = command.get_about().context("a command has no help")?;
        Ok(Self {
            name: command.get_name().replace('-', "_"),
            about: sentence(&about.to_string()),
            arguments,
        })
    }
}

impl Argument {
    fn new(flag: &clap::Arg) -> Result<Self> {
        let name = flag.get_id().to_string();
        let mut help = flag.get_help().with_context(|| format!("{name} has no help"))?.to_string();
        for (of_the_shell, here) in [
            ("; - for standard input", "; or a data frame"),
            ("Scenario file, or - for standard input", "A scenario, its file or its tables"),
            ("; see `cashfloor init`", ""),
            (" [default: standard output]", ""),
            (
                "Set a scenario key, as in valuation.discount_rate=0.2; repeatable",
                "Scenario keys with values to set",
            ),
            ("; repeatable", "; there may be several"),
            ("FILE", "`file`"),
        ] {
            help = help.replace(of_the_shell, here);
        }
        // The help calls the value by a letter, as in "Lift capital to Y".
        if let Some([letter]) = flag.get_value_names().filter(|names| names[0].len() == 1) {
            let word = |word: &str| match word.strip_prefix(letter.as_str()) {
                Some(rest) if !rest.contains(char::is_alphanumeric) => format!("`{name}`{rest}"),
                _ => word.to_owned(),
            };
            help = Vec::from_iter(help.split(' ').map(word)).join(" ");
        }
        let is_switch = !flag.get_action().takes_values();
        let choices = Vec::from_iter(
            flag.get_possible_values().iter().map(|it| format!("{:?}", it.get_name())),
        );
        if !is_switch && !choices.is_empty() {
            help += &format!(". One of {}", choices.join(", "));
        }
        Ok(Self {
            help: sentence(&help),
            is_switch,
            is_required: flag.is_required_set(),
            is_positional: flag.is_positional() || ["scenario", "households"].contains(&&name[..]),
            name,
        })
    }
}

/// `help` with a full stop, and with each flag as the name of its argument.
fn sentence(help: &str) -> String {
    let word = |word: &str| match word.strip_prefix("--") {
        Some(flag) => {
            let end =
                flag.find(|c: char| !c.is_ascii_lowercase() && c != '-').unwrap_or(flag.len());
            format!("`{}`{}", flag[..end].replace('-', "_"), &flag[end..])
        }
        None => word.to_owned(),
    };
    Vec::from_iter(help.split_whitespace().map(word)).join(" ").replace('[', "(").replace(']', ")")
        + "."
}

/// Lines of at most `width` characters from `items`. The first and the later ones have these starts.
fn filled<'a>(
    items: impl IntoIterator<Item = &'a str>,
    [first, later]: [&str; 2],
    width: usize,
) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + item.len() < width => *line += &format!(" {item}"),
            Some(_) => lines.push(format!("{later}{item}")),
            None => lines.push(format!("{first}{item}")),
        }
    }
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_generated_files_are_current() {
        for (path, text) in files().unwrap() {
            let found = std::fs::read_to_string(in_workspace(&path)).unwrap_or_default();
            assert!(found == text, "{path} is stale; run `cargo xtask bindings`");
        }
    }
}
