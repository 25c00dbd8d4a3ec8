//! The command line, built from the options' records and read back into a call.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result};
use cashfloor_core::Format;
use cashfloor_core::internal::{Choice, Field};
use cashfloor_dispatch::{
    Base, COMMANDS, Call, Command, Dialect, Kind, Map, OptionRecord, UNIVERSAL, Value, number,
};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, value_parser};

/// Where `report` writes unless it is told.
const PAGE: &str = "report.html";

const COMPLETIONS_HELP: &str = "\
Example, to be saved where your shell looks for completions:
  cashfloor completions bash";

const ABOUT: &str =
    "When should a government top up a poor household's capital, by how much, and at what cost?";

const AFTER_HELP: &str = "\
Examples:
  cashfloor solve
  cashfloor init my.toml
  cashfloor solve my.toml --at 20,30,100 --format json
  cashfloor report my.toml --out report.html

In place of any file, - is standard input or standard output.

Exit status: 0 success; 1 a check failed or the tolerance was not reached; 2 bad input.";

/// Parses the command line. Only a command that it names is given its flags.
pub fn parse(arguments: Vec<OsString>) -> Result<ArgMatches, clap::Error> {
    let is_named = |name: &str| arguments.iter().any(|argument| argument == name);
    program(is_named).try_get_matches_from(&arguments)
}

/// The commands, with the flags of those that are wanted.
pub fn program(is_wanted: impl Fn(&str) -> bool) -> clap::Command {
    let subcommand = |command: &Command| {
        let name = command.name.replace('_', "-");
        let options = if is_wanted(&name) { options(command) } else { Vec::new() };
        let flags = options.iter().map(|option| match (command.name, option.name) {
            ("init", "out") => flag(option, &options).conflicts_with("file"),
            ("report", "out") => {
                flag(option, &options).default_value(PAGE).hide_default_value(true)
            }
            _ => flag(option, &options),
        });
        clap::Command::new(name).about(command.about).after_help(command.examples).args(flags)
    };
    let shell = Arg::new("shell").value_name("SHELL").help("The shell to complete in");
    let completions = clap::Command::new("completions")
        .about("Print a script that completes commands and flags in a shell")
        .after_help(COMPLETIONS_HELP)
        .arg(shell.required(true).value_parser(value_parser!(clap_complete::Shell)));
    // The help lists these after a command's own.
    let universal =
        (100..).zip(&*UNIVERSAL).map(|(i, it)| flag(it, &[]).global(true).display_order(i));
    clap::Command::new("cashfloor")
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .after_help(AFTER_HELP)
        .max_term_width(100)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args(universal)
        .subcommands(COMMANDS.iter().map(subcommand).chain([completions]))
}

/// The options of `command` in the program, which also chooses how to print the result.
pub fn options(command: &Command) -> Vec<OptionRecord> {
    let format = Field::kind(&None::<Format>);
    let format = OptionRecord::new("format", "FORMAT", format, "JSON and CSV keep every digit");
    let options = command.options.iter().cloned();
    match command.name {
        "init" => options.collect(),
        "report" => {
            options.map(|it| if it.name == "out" { it.default(PAGE) } else { it }).collect()
        }
        _ => options.chain([format.default("text")]).collect(),
    }
}

/// How an option is written, as `--years N`.
pub fn usage(option: &OptionRecord) -> String {
    let flag = if option.positional { String::new() } else { Dialect::Flags.option(option.name) };
    format!("{flag} {}", option.placeholder).trim().to_owned()
}

/// An option's help, in which its `siblings` are flags.
pub fn help(option: &OptionRecord, siblings: &[OptionRecord]) -> String {
    let word = |word: &str| match siblings.iter().find(|it| it.name == word) {
        Some(other) if other.positional => format!("`{}`", other.placeholder),
        Some(other) => format!("`{}`", Dialect::Flags.option(other.name)),
        None => format!("`{word}`"),
    };
    let part = |(i, part): (usize, &str)| if i % 2 == 1 { word(part) } else { part.to_owned() };
    option.help().split('`').enumerate().map(part).collect::<String>()
        + match option.kind {
            Kind::Scenario | Kind::Table => "; - for standard input",
            Kind::Bands | Kind::Codes | Kind::Conditions | Kind::Pairs | Kind::Settings => {
                "; repeatable"
            }
            Kind::List(_) => "; several may be joined by commas",
            _ => "",
        }
}

fn flag(option: &OptionRecord, siblings: &[OptionRecord]) -> Arg {
    let mut help = help(option, siblings).replace('`', "");
    if !option.default.is_empty() {
        help += &format!(" [default: {}]", option.default);
    }
    let flag = Arg::new(option.name).help(help).required(option.required);
    let flag = if option.positional { flag } else { flag.long(option.name.replace('_', "-")) };
    let flag = option.needs.into_iter().fold(flag, Arg::requires);
    match option.kind {
        Kind::Switch => flag.action(ArgAction::SetTrue),
        _ => taking(flag.value_name(option.placeholder), &option.kind),
    }
}

/// Gives a flag its parser, which makes a path or else a `Value`.
fn taking(flag: Arg, kind: &Kind) -> Arg {
    let text = |flag: Arg| flag.value_parser(|text: &str| Ok::<_, String>(Value::from(text)));
    let signed = |flag: Arg| flag.allow_hyphen_values(true);
    match kind {
        Kind::Scenario | Kind::Table | Kind::Output => flag.value_parser(value_parser!(PathBuf)),
        Kind::Switch | Kind::Text => text(flag),
        Kind::Number => signed(flag).value_parser(|text: &str| text.parse().map(number)),
        Kind::Count => signed(flag).value_parser(count),
        Kind::Integer => flag.value_parser(value_parser!(u64).map(Value::from)),
        Kind::Choice(words) => {
            let words = words.iter().map(|&(word, about)| PossibleValue::new(word).help(about));
            flag.value_parser(PossibleValuesParser::new(words).map(Value::from))
        }
        Kind::List(item) => taking(flag, item).value_delimiter(',').action(ArgAction::Append),
        Kind::Capitals | Kind::Codes => text(signed(flag)).action(ArgAction::Append),
        Kind::Bands | Kind::Conditions | Kind::Pairs | Kind::Settings => {
            text(flag).action(ArgAction::Append)
        }
    }
}

/// A whole number, which may be written as 1e6 or 1_000_000.
fn count(text: &str) -> Result<Value, &'static str> {
    let count = text.trim().replace('_', "").parse().ok();
    let count = count.filter(|x: &f64| *x >= 0.0 && x.fract() == 0.0);
    count.map(|x| (x as u64).into()).ok_or("it must be a whole number, such as 50000 or 1e6")
}

/// What a command line asks for, and how the result is to be printed.
pub fn call(matches: &ArgMatches) -> Result<(Call, Format)> {
    let (name, given) = matches.subcommand().context("no command is given")?;
    let command = Command::named(&name.replace('-', "_"))?;
    let (mut base, mut arguments, mut paths) = (Base::File(None), Map::new(), Vec::new());
    for &OptionRecord { name, ref kind, .. } in command.options.iter().chain(&*UNIVERSAL) {
        let path = || given.get_one::<PathBuf>(name).cloned();
        let mut add = |value: Option<Value>| arguments.extend(value.map(|it| (name.into(), it)));
        match kind {
            Kind::Scenario => base = Base::File(path()),
            Kind::Table | Kind::Output => paths.extend(path().map(|path| (name, path))),
            Kind::Switch => add(given.get_flag(name).then_some(true.into())),
            Kind::Number | Kind::Count | Kind::Integer | Kind::Text | Kind::Choice(_) => {
                add(given.get_one(name).cloned());
            }
            _ => add(given.get_many::<Value>(name).map(|values| values.cloned().collect())),
        }
    }
    let format = given.try_get_one("format").ok().flatten().and_then(Value::as_str);
    let format = format.map_or(Ok(Format::Text), Format::named).map_err(anyhow::Error::msg)?;
    let (dialect, frames) = (Dialect::Flags, Vec::new());
    Ok((Call { command, dialect, base, arguments, paths, frames }, format))
}
