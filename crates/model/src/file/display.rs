//! Scenarios and laws as TOML text.

use std::fmt::{Display, Formatter, Result};

use super::tree::{Node, Value};
use super::write;
use crate::{Law, Scenario};

impl Display for Scenario {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for (i, (name, table)) in entries(&write::scenario(self)).iter().enumerate() {
            if let Value::List(tables) = &table.value {
                repeated(f, name, tables)?;
                continue;
            }
            writeln!(f, "{}[{name}]", if i == 0 { "" } else { "\n" })?;
            assignments(f, table)?;
        }
        Ok(())
    }
}

impl Display for Law {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write::law(self).fmt(f)
    }
}

fn entries(node: &Node) -> &[(String, Node)] {
    if let Value::Table(entries) = &node.value { entries } else { &[] }
}

fn assignments(f: &mut Formatter<'_>, table: &Node) -> Result {
    entries(table).iter().try_for_each(|(key, node)| assignment(f, key, &node.value))
}

fn repeated(f: &mut Formatter<'_>, name: &str, tables: &[Node]) -> Result {
    tables.iter().try_for_each(|table| {
        writeln!(f, "\n[[{name}]]")?;
        assignments(f, table)
    })
}

/// A list has a line for each item. But the two of a growth table stand one above the other, and shared
/// events, which come last in their table, have a table each.
fn assignment(f: &mut Formatter<'_>, key: &str, value: &Value) -> Result {
    let Value::List(items) = value else { return writeln!(f, "{key} = {value}") };
    if key == "shared" {
        return repeated(f, "losses.shared", items);
    }
    if let "capital" | "gain" = key {
        return writeln!(f, "{key} = {value}");
    }
    writeln!(f, "{key} = [")?;
    items.iter().try_for_each(|item| writeln!(f, "  {},", item.value))?;
    writeln!(f, "]")
}

/// Inline TOML.
impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let comma = |i| if i == 0 { "" } else { ", " };
        match self {
            // The shortest digits that read back as the same float.
            Self::Number(number) => write!(f, "{number:?}"),
            Self::Text(text) => write!(f, "{}", toml::Value::from(text.as_str())),
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::Unusable(text) => f.write_str(text),
            Self::List(items) => {
                f.write_str("[")?;
                for (i, item) in items.iter().enumerate() {
                    write!(f, "{}{}", comma(i), item.value)?;
                }
                f.write_str("]")
            }
            Self::Table(entries) => {
                f.write_str("{ ")?;
                for (i, (key, node)) in entries.iter().enumerate() {
                    write!(f, "{}{key} = {}", comma(i), node.value)?;
                }
                f.write_str(" }")
            }
        }
    }
}
