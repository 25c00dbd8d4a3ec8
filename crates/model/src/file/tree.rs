//! A scenario as a tree that can be edited, and that remembers where each value came from.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::limits::{self, at_most};
use crate::{Error, ErrorKind};

/// Deeper than any key of a scenario within the limits.
pub(super) const MAX_KEY_DEPTH: usize = 64;
/// The keys of `[household]` whose place a growth table takes.
pub(super) const INCOME: [&str; 2] = ["income_rate", "income_tiers"];

#[derive(Debug, Clone)]
pub(super) struct Node {
    pub(super) value: Value,
    pub(super) origin: Origin,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// The text, at this byte.
    Text(usize),
    /// The scenario that the draft began as.
    Scenario,
    /// It was set afterwards.
    Edit,
}

#[derive(Debug, Clone)]
pub(super) enum Value {
    Number(f64),
    Text(String),
    Flag(bool),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
    /// A date or a null, as written; no key takes one.
    Unusable(String),
}

impl Value {
    /// The error for finding this value in place of what was `expected`.
    pub(super) fn is_not(&self, expected: impl Into<String>) -> Error {
        let value = match self {
            Self::Number(number) => format!("{number:?}"),
            Self::Text(text) => format!("the text {:?}", excerpt(text)),
            Self::Flag(flag) => flag.to_string(),
            Self::List(_) => "a list".to_owned(),
            Self::Table(_) => "a table".to_owned(),
            Self::Unusable(text) => text.clone(),
        };
        Error::new("", ErrorKind::WrongType { value, expected: expected.into() })
    }
}

impl Node {
    fn from_toml(value: &Spanned<DeValue<'_>>, in_text: bool) -> Self {
        let number = |parsed: Option<f64>, text: &str| {
            parsed.map_or_else(|| Value::Unusable(text.to_owned()), Value::Number)
        };
        let origin = if in_text { Origin::Text(value.span().start) } else { Origin::Edit };
        let value = match value.get_ref() {
            DeValue::Float(x) => number(x.as_str().parse().ok(), x.as_str()),
            DeValue::Integer(n) => number(
                i128::from_str_radix(n.as_str(), n.radix()).ok().map(|n| n as f64),
                n.as_str(),
            ),
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Boolean(flag) => Value::Flag(*flag),
            DeValue::Datetime(date) => Value::Unusable(date.to_string()),
            DeValue::Array(items) => {
                Value::List(items.iter().map(|item| Self::from_toml(item, in_text)).collect())
            }
            DeValue::Table(table) => table_from_toml(table, in_text),
        };
        Self { value, origin }
    }

    pub(super) fn child(&self, step: &str) -> Option<&Self> {
        match &self.value {
            Value::Table(entries) => {
                entries.iter().find(|(key, _)| key == step).map(|(_, node)| node)
            }
            Value::List(items) => items.get(step.parse::<usize>().ok()?),
            _ => None,
        }
    }

    /// Where the text gives `key`, or else the nearest table that should hold it.
    pub(super) fn offset_of(&self, key: &str) -> Option<usize> {
        let mut node = self;
        for step in steps(key) {
            let Some(child) = node.child(step) else { break };
            node = child;
        }
        match node.origin {
            Origin::Text(offset) => Some(offset),
            Origin::Scenario | Origin::Edit => None,
        }
    }

    pub(super) fn set(&mut self, key: &str, value: Value) -> Result<(), Error> {
        let steps: Vec<&str> = steps(key).collect();
        if steps.is_empty() || steps.len() > MAX_KEY_DEPTH {
            let shown = format!("the key {:?}", excerpt(key));
            return Err(Error::invalid("", shown, "a path such as valuation.discount_rate"));
        }
        if steps[0] == "growth" && self.child("growth").is_none() {
            self.forget_income();
        }
        let mut node = self;
        for (depth, &step) in steps.iter().enumerate() {
            if let ("law", Value::Text(law)) = (step, &value) {
                node.forget_other_law(law);
            }
            node =
                node.child_or_new(step).map_err(|error| error.within(&steps[..depth].join(".")))?;
        }
        *node = Self { value, origin: Origin::Edit };
        Ok(())
    }

    /// A new growth table replaces the income that the scenario began with.
    fn forget_income(&mut self) {
        if let Ok(Self { value: Value::Table(entries), .. }) = self.child_or_new("household") {
            entries.retain(|(key, node)| {
                !INCOME.contains(&key.as_str()) || node.origin == Origin::Edit
            });
        }
    }

    fn forget_other_law(&mut self, law: &str) {
        let same =
            matches!(self.child("law"), Some(Self { value: Value::Text(old), .. }) if old == law);
        if let (false, Value::Table(entries)) = (same, &mut self.value) {
            entries.retain(|(key, node)| key == "weight" || node.origin == Origin::Edit);
        }
    }

    fn child_or_new(&mut self, step: &str) -> Result<&mut Self, Error> {
        match &mut self.value {
            Value::Table(entries) => {
                let index = entries.iter().position(|(key, _)| key == step).unwrap_or_else(|| {
                    let table = Self { value: Value::Table(Vec::new()), origin: Origin::Edit };
                    entries.push((step.to_owned(), table));
                    entries.len() - 1
                });
                Ok(&mut entries[index].1)
            }
            Value::List(items) => {
                let index = position(items, step)?;
                Ok(&mut items[index])
            }
            other => Err(other.is_not(format!("a table, to hold `{step}`"))),
        }
    }
}

/// The item that `step` stands for: a position, or the `name` of exactly one item.
fn position(items: &[Node], step: &str) -> Result<usize, Error> {
    let names = items.iter().enumerate().filter_map(|(i, item)| match &item.child("name")?.value {
        Value::Text(name) => Some((i, name.as_str())),
        _ => None,
    });
    let wanted = step.trim_matches(['"', '\'']);
    let mut named = names.clone().filter(|(_, name)| *name == wanted);
    match (step.parse::<usize>(), named.next(), named.next()) {
        (Ok(index), ..) if index < items.len() => Ok(index),
        (_, Some((index, _)), None) => Ok(index),
        _ => {
            let or_name = names.clone().next().map_or(String::new(), |(_, name)| {
                format!(", or a name that just one item has, such as {:?}", excerpt(name))
            });
            let allowed = format!("a number below {}, counting from 0{or_name}", items.len());
            Err(Error::invalid("", format!("the position {step}"), allowed))
        }
    }
}

fn table_from_toml(table: &DeTable<'_>, in_text: bool) -> Value {
    let entries = table
        .iter()
        .map(|(key, value)| (key.get_ref().to_string(), Node::from_toml(value, in_text)));
    Value::Table(entries.collect())
}

fn steps(key: &str) -> impl Iterator<Item = &str> {
    key.split(['.', '[', ']']).map(str::trim).filter(|step| !step.is_empty())
}

pub(super) fn parse_document(text: &str) -> Result<Node, Error> {
    check_size(text)?;
    let table = DeTable::parse(text).map_err(|error| {
        let Some(span) = error.span() else { return syntax_error(error.message(), "") };
        let line = line_at(text, span.start);
        syntax_error(error.message(), text.lines().nth(line - 1).unwrap_or_default())
            .on_line(Some(line))
    })?;
    Ok(Node { value: table_from_toml(table.get_ref(), true), origin: Origin::Scenario })
}

pub(super) fn parse_value(text: &str) -> Result<Value, Error> {
    check_size(text)?;
    let text = text.trim();
    let is_word = |c: char| c.is_alphanumeric() || c == '-' || c == '_';
    // A shell strips the quotes from "head of cattle" or "R$".
    let is_phrase = !text.contains(|c: char| c.is_numeric() || "\"'“”‘’[]{}=,#".contains(c));
    match (DeValue::parse(text), text.parse()) {
        (Ok(value), _) => Ok(Node::from_toml(&value, false).value),
        // People write .5, which TOML does not allow.
        (Err(_), Ok(number)) => Ok(Value::Number(number)),
        _ if is_phrase || text.chars().all(is_word) => Ok(Value::Text(text.to_owned())),
        (Err(error), _) => Err(syntax_error(error.message(), text)),
    }
}

/// Refuses an oversized text before the parser spends hundreds of bytes on each of its items.
fn check_size(text: &str) -> Result<(), Error> {
    /// Full lists of values and weights, with room to spare.
    const ITEMS: usize = 2 * limits::ATOMS + 10_000;
    /// Many times what all tiers and components need.
    const KEYS: usize = 50_000;
    at_most("", "bytes in the scenario", text.len(), limits::SCENARIO_BYTES)?;
    let (mut items, mut in_list, mut keys) = (0, 0, 0);
    for (index, line) in text.lines().enumerate() {
        for byte in line.bytes().take_while(|&byte| byte != b'#') {
            match byte {
                b',' => (items, in_list) = (items + 1, in_list + 1),
                b'[' | b'{' | b'=' => (keys, in_list) = (keys + 1, 0),
                b']' => in_list = 0,
                _ => continue,
            }
            at_most("", "values in one list", in_list, limits::ATOMS)
                .and(at_most("", "values", items, ITEMS))
                .and(at_most("", "keys and tables", keys, KEYS))
                .map_err(|error| error.on_line(Some(index + 1)))?;
        }
        at_most("", "lines", index, ITEMS)?;
    }
    Ok(())
}

fn syntax_error(reason: &str, source: &str) -> Error {
    let code = source.split('#').next().unwrap_or_default().trim();
    let decimal_comma = code
        .as_bytes()
        .windows(3)
        .any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit());
    let hint = if decimal_comma {
        ". Numbers take a decimal point, not a decimal comma, and no thousands separator: 0.1, 1500"
    } else if code.contains(['“', '”', '‘', '’']) {
        ". Use straight quotes (\"), not typographic ones"
    } else if code.contains('%') {
        ". Write a percentage as a share: 0.1 for 10%"
    } else if code.contains(|c: char| !c.is_ascii()) {
        ". The line holds a special character, such as a no-break space or a typographic dash"
    } else {
        ""
    };
    let message = format!("`{}` is not valid TOML ({}){hint}", excerpt(code), reason.trim());
    Error::new("", ErrorKind::Syntax { message })
}

pub(super) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// The start of `text`, fit for a terminal.
fn excerpt(text: &str) -> String {
    const LENGTH: usize = 80;
    let shown = text.chars().take(LENGTH).map(|c| if c.is_control() { ' ' } else { c });
    shown.chain(text.chars().nth(LENGTH).map(|_| '…')).collect()
}
