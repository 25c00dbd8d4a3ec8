//! `cargo xtask bindings`: Python's and R's functions and help, and the reference of the options,
//! from the options' records.

mod package;
mod python;
mod r;
mod reference;

use std::fs;

use anyhow::Result;
use cashfloor_dispatch::{COMMANDS, Command, Kind, OptionRecord, UNIVERSAL};
use cashfloor_tests::in_workspace;
use clap::Args;

pub(crate) use package::RPackage;

use crate::write_text;

const R_SOURCE: &str = "crates/r/R/commands.R";
const REFERENCE: &str = "docs/reference/options.md";

/// Write the functions and help of the Python and R packages, and the reference of the options
#[derive(Debug, Args)]
pub(crate) struct Bindings;

/// A command.
struct Function {
    name: &'static str,
    about: String,
    arguments: Vec<Argument>,
}

/// An option.
struct Argument {
    name: &'static str,
    kind: Kind,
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
    let read = |path| fs::read_to_string(in_workspace(path));
    let source = read(R_SOURCE)?;
    let functions = Vec::from_iter(COMMANDS.iter().map(|command| Function::new(command, &source)));
    let mut files = vec![
        ("crates/python/python/cashfloor/_commands.py".to_owned(), python::module(&functions)),
        (R_SOURCE.to_owned(), r::source(&functions)),
        (REFERENCE.to_owned(), reference::page(&read(REFERENCE)?)?),
    ];
    files.extend(
        functions.iter().map(|it| (format!("crates/r/man/cf_{}.Rd", it.name), r::help(it))),
    );
    Ok(files)
}

impl Function {
    /// R takes any argument by position. So those that R's `source` has keep their places, and new
    /// ones come after them.
    fn new(command: &Command, source: &str) -> Self {
        let places = r::places(source, command.name);
        let place = |it: &Argument| places.iter().position(|name| *name == it.name);
        let mut arguments =
            Vec::from_iter(command.options.iter().chain(&*UNIVERSAL).map(Argument::new));
        arguments.sort_by_key(|it| (place(it).unwrap_or(usize::MAX), !it.is_positional));
        Self { name: command.name, about: format!("{}.", command.about), arguments }
    }
}

impl Argument {
    fn new(option: &OptionRecord) -> Self {
        let mut help = option.help();
        help += match option.kind {
            Kind::Scenario => ", its file or its tables",
            Kind::Table => "; or a data frame",
            Kind::Settings => "; a map of keys to values",
            Kind::Codes => "; a map gives each column its own",
            Kind::Conditions => "; a map of columns to values",
            Kind::Bands | Kind::Pairs | Kind::List(_) => "; there may be several",
            _ => "",
        };
        if !option.default.is_empty() {
            help += &format!(" (default: {})", option.default);
        }
        if let Kind::Choice(words) = &option.kind {
            let words = Vec::from_iter(words.iter().map(|(word, _)| format!("{word:?}")));
            help += &format!(". One of {}", words.join(", "));
        }
        Self {
            name: option.name,
            kind: option.kind.clone(),
            help: help + ".",
            is_switch: option.kind == Kind::Switch,
            is_required: option.required,
            is_positional: option.positional || matches!(option.kind, Kind::Scenario | Kind::Table),
        }
    }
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
