//! The table in the page of options.

use anyhow::{Context, Result};
use cashfloor::program::flags::{help, options, usage};
use cashfloor_dispatch::{COMMANDS, Kind, OptionRecord, UNIVERSAL};

const START: &str =
    "<!-- `cargo xtask bindings` writes this table from the options' records. -->\n";
const END: &str = "<!-- The table ends. -->\n";

/// `page` with a fresh table, which has one row for an option that several commands share.
pub(super) fn page(page: &str) -> Result<String> {
    let (before, rest) = page.split_once(START).context("the table's start is not marked")?;
    let (_, after) = rest.split_once(END).context("the table's end is not marked")?;
    let mut rows: Vec<(&str, [String; 3], Vec<String>)> = Vec::new();
    for command in COMMANDS.iter() {
        let (options, name) = (options(command), format!("`{}`", command.name.replace('_', "-")));
        for option in options.iter().chain(&*UNIVERSAL) {
            let cells = cells(option, &options);
            match rows.iter_mut().find(|row| row.1 == cells) {
                Some(row) => row.2.push(name.clone()),
                None => rows.push((option.name, cells, vec![name.clone()])),
            }
        }
    }
    rows.sort_by_key(|row| row.0);
    let line = |(_, [usage, help, default], commands): &(&str, [String; 3], Vec<String>)| {
        let all = commands.len() == COMMANDS.len();
        let commands = if all { "All".to_owned() } else { commands.join(", ") };
        format!("| `{usage}` | {commands} | {help} | {default} |\n")
    };
    let table: String = rows.iter().map(line).collect();
    let head = "| Option | Commands | Meaning | Default |\n|---|---|---|---|";
    Ok(format!("{before}{START}\n{head}\n{table}\n{END}{after}"))
}

fn cells(option: &OptionRecord, siblings: &[OptionRecord]) -> [String; 3] {
    let mut help = help(option, siblings);
    if let Kind::Choice(words) = &option.kind {
        help += &format!(". One of `{}`", Vec::from_iter(words.iter().map(|it| it.0)).join("`, `"));
    }
    if let Some(other) = option.needs {
        help += &format!(". Only with `--{}`", other.replace('_', "-"));
    }
    let default = if option.required { "none: it must be given" } else { &option.default };
    [usage(option), help, default.to_owned()]
}
