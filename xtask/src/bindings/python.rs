//! Python's functions.

use anyhow::{Result, bail};

use super::{Argument, Function, filled};

const HEAD: &str = r#""""The commands. `cargo xtask bindings` writes this file from the program's flags."""

from collections.abc import Collection, Mapping
from typing import Any

from ._call import Bands, Path, ScenarioLike, Table, Values, Words, run
from ._results import Fit, Report, Result, Solution
"#;

pub(super) fn module(functions: &[Function]) -> Result<String> {
    functions.iter().try_fold(HEAD.to_owned(), |text, function| Ok(text + &definition(function)?))
}

fn definition(Function { name, about, arguments }: &Function) -> Result<String> {
    let result = match &name[..] {
        "solve" | "evaluate" => "Solution",
        "fit" | "init" => "Fit",
        "report" => "Report",
        _ => "Result",
    };
    let (mut parameters, mut help, mut has_default) = (String::new(), String::new(), false);
    for (i, argument) in arguments.iter().enumerate() {
        if i == arguments.partition_point(|argument| argument.is_positional) {
            parameters += "    *,\n";
        }
        let kind = annotation(name, argument)?;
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
    Ok(format!(
        "\n\ndef {name}(\n{parameters}) -> {result}:\n    \"\"\"{about}\n\n    Args:\n{help}    \"\"\"\n    \
         return {result}(*run({name:?}, locals()))\n"
    ))
}

fn annotation(command: &str, argument: &Argument) -> Result<&'static str> {
    Ok(match (command, &argument.name[..]) {
        _ if argument.is_switch => "bool",
        (_, "scenario") => "ScenarioLike",
        (_, "set") => "Mapping[str, Any]",
        ("fit", "file") | (_, "households") => "Table",
        (_, "file" | "out" | "plot" | "sample_paths") => "Path",
        (_, "at" | "missing") => "Values",
        (_, "band") => "Bands",
        (_, "vary") => "Mapping[str, Values] | Words",
        (_, "scale") => "Mapping[str, float] | Words",
        (_, "cover" | "period_columns") => "Words",
        (_, "return_periods") => "float | Collection[float]",
        (_, "skip_rows" | "keep_rows") => "int | Collection[int]",
        (_, "seed" | "threads" | "nodes" | "resamples" | "sample_count") | ("project", "years") => {
            "int"
        }
        (
            _,
            "tolerance" | "threshold" | "trigger" | "cutoff" | "loading" | "budget" | "precision",
        ) => "float",
        (_, "paths" | "futures" | "years" | "years_per_row" | "shared_above") => "float",
        (_, "method" | "estimator" | "law" | "decimal" | "negative" | "sheet" | "title" | "by") => {
            "str"
        }
        (_, name) if name.ends_with("_column") => "str",
        (_, name) => bail!("the flag {name} of {command} has no Python type"),
    })
}
