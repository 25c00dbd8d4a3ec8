//! R's functions and their help pages.

use super::{Function, filled};

const ORIGIN: &str = "`cargo xtask bindings` writes this file from the options' records.";

/// The names of a command's arguments, in the order that `source` has them.
pub(super) fn places<'a>(source: &'a str, command: &str) -> Vec<&'a str> {
    let rest = source.split_once(&format!("cf_{command} <- function(")).unwrap_or_default().1;
    let parameters = rest.split_once(')').unwrap_or_default().0;
    parameters.split(',').filter_map(|parameter| parameter.split_whitespace().next()).collect()
}

/// The arguments with their defaults, on indented lines.
fn parameters(function: &Function) -> String {
    let parameters = Vec::from_iter(function.arguments.iter().map(|argument| {
        let default = match (argument.is_switch, argument.is_required) {
            (true, _) => " = FALSE",
            (false, true) => "",
            (false, false) => " = NULL",
        };
        format!("{}{default},", argument.name)
    }));
    filled(parameters.iter().map(String::as_str), ["    "; 2], 80).trim_end_matches(',').to_owned()
}

pub(super) fn source(functions: &[Function]) -> String {
    let definition = |function: &Function| {
        let (name, parameters) = (&function.name, parameters(function));
        let required = function.arguments.iter().filter(|argument| argument.is_required);
        let checks: String =
            required.map(|argument| format!("  force({})\n", argument.name)).collect();
        format!(
            "\ncf_{name} <- function(\n{parameters}) {{\n{checks}  run({name:?}, as.list(environment()))\n}}\n"
        )
    };
    format!("# {ORIGIN}\n{}", functions.iter().map(definition).collect::<String>())
}

pub(super) fn help(function: &Function) -> String {
    let Function { name, about, arguments } = function;
    let item = |name: &str, help: &str| {
        let item = format!("\\item{{{name}}}{{{}}}", marked_up(help));
        filled(item.split(' '), [""; 2], 100) + "\n"
    };
    let items: String =
        arguments.iter().map(|argument| item(argument.name, &argument.help)).collect();
    let (about, parameters) = (marked_up(about), parameters(function));
    format!(
        "% {ORIGIN}\n\\name{{cf_{name}}}\n\\alias{{cf_{name}}}\n\\title{{{}}}\n\\description{{{about}}}\n\
         \\usage{{\ncf_{name}(\n{parameters})\n}}\n\\arguments{{\n{items}}}\n\
         \\value{{A \\link{{cashfloor_result}}.}}\n",
        about.trim_end_matches('.')
    )
}

fn marked_up(text: &str) -> String {
    let part = |(i, part): (usize, &str)| {
        if i % 2 == 1 { format!("\\code{{{part}}}") } else { part.to_owned() }
    };
    text.replace('%', "\\%").split('`').enumerate().map(part).collect()
}
