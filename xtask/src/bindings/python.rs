//! Python's functions.

use cashfloor_dispatch::Kind;

use super::{Function, filled};

const HEAD: &str = r#""""The commands. `cargo xtask bindings` writes this file from the options' records."""

from collections.abc import Collection, Mapping
from typing import Any

from ._call import Bands, Path, ScenarioLike, Table, Values, Words, run
from ._results import Fit, Report, Result, Solution
"#;

pub(super) fn module(functions: &[Function]) -> String {
    functions.iter().fold(HEAD.to_owned(), |text, function| text + &definition(function))
}

fn definition(Function { name, about, arguments }: &Function) -> String {
    let result = match *name {
        "solve" | "evaluate" => "Solution",
        "fit" | "calibrate" | "init" => "Fit",
        "report" => "Report",
        _ => "Result",
    };
    let (mut parameters, mut help, mut has_default) = (String::new(), String::new(), false);
    let mut arguments = Vec::from_iter(arguments);
    arguments.sort_by_key(|argument| !argument.is_positional);
    for (i, argument) in arguments.iter().enumerate() {
        if i == arguments.partition_point(|argument| argument.is_positional) {
            parameters += "    *,\n";
        }
        let kind = annotation(&argument.kind);
        // What may be given by position needs a default if one before it has one.
        let is_required = argument.is_required && !(argument.is_positional && has_default);
        has_default |= !is_required;
        let rest = match (argument.is_switch, is_required) {
            (true, _) => " = False",
            (false, true) => "",
            (false, false) => " | None = None",
        };
        parameters += &format!("    {}: {kind}{rest},\n", argument.name);
        let first = format!("        {}: ", argument.name);
        help += &(filled(argument.help.split(' '), [&first, "            "], 100) + "\n");
    }
    format!(
        "\n\ndef {name}(\n{parameters}) -> {result}:\n    \"\"\"{about}\n\n    Args:\n{help}    \"\"\"\n    \
         return {result}(*run({name:?}, locals()))\n"
    )
}

fn annotation(kind: &Kind) -> &'static str {
    match kind {
        Kind::Switch => "bool",
        // A count may be written as 1e6.
        Kind::Number | Kind::Count => "float",
        Kind::Integer => "int",
        Kind::Text | Kind::Choice(_) => "str",
        Kind::List(Kind::Number | Kind::Count) => "float | Collection[float]",
        Kind::List(Kind::Integer) => "int | Collection[int]",
        Kind::List(_) => "Words",
        Kind::Capitals => "Values",
        Kind::Codes => "Mapping[str, Values] | Values",
        Kind::Bands => "Bands",
        Kind::Conditions | Kind::Pairs => "Mapping[str, Values] | Words",
        Kind::Settings => "Mapping[str, Any]",
        Kind::Scenario => "ScenarioLike",
        Kind::Table => "Table",
        Kind::Output => "Path",
    }
}
