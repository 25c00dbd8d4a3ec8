//! What every front end knows of an option.

use serde_json::Value;

/// The record of one option.
#[derive(Debug, Clone)]
pub struct OptionRecord {
    /// In snake case.
    pub name: &'static str,
    /// What it takes.
    pub kind: Kind,
    /// What the help calls its value, as the `N` of `--years N`.
    pub placeholder: &'static str,
    /// What holds if it is not given; empty if that needs no saying.
    pub default: String,
    /// The first paragraph is the help, which has other options between backquotes. Any further
    /// ones are for Rust alone.
    pub doc: &'static str,
    /// Whether it must be given.
    pub required: bool,
    /// Whether the program takes it without a flag.
    pub positional: bool,
    /// The option without which the program refuses this one.
    pub needs: Option<&'static str>,
}

/// What an option takes. On the command line, each kind of list may be repeated.
#[derive(Debug, Clone, PartialEq)]
pub enum Kind {
    /// Nothing: it is on or off.
    Switch,
    /// A real number.
    Number,
    /// A whole number, which may be written as 1e6.
    Count,
    /// A whole number, of which every digit matters.
    Integer,
    /// Any text.
    Text,
    /// One of these words, each with any explanation.
    Choice(Vec<(&'static str, Option<&'static str>)>),
    /// Several of another kind, which the command line separates by commas.
    List(&'static Kind),
    /// Levels of capital, and ranges of them.
    Capitals,
    /// Numbers or words, as a table's cells have them: for every column, or as `COLUMN=CODES` or a
    /// map for some.
    Codes,
    /// A list of `COLUMN=VALUE`, in which a comma is part of the value; or a map to one value or
    /// several.
    Conditions,
    /// A strategy's bands.
    Bands,
    /// A list of `NAME=VALUES`, or a map.
    Pairs,
    /// Scenario keys with their values.
    Settings,
    /// A scenario to read.
    Scenario,
    /// A table to read.
    Table,
    /// A file to write. A request sees only that it was named.
    Output,
}

#[allow(missing_docs)] // Each setter is as its field.
impl OptionRecord {
    pub fn new(
        name: &'static str,
        placeholder: &'static str,
        kind: Kind,
        doc: &'static str,
    ) -> Self {
        let default = String::new();
        Self {
            name: unraw(name),
            kind,
            placeholder,
            default,
            doc,
            required: false,
            positional: false,
            needs: None,
        }
    }

    pub fn kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    pub fn default(self, default: impl Into<Value>) -> Self {
        Self { default: joined(&default.into(), ","), ..self }
    }

    pub fn required(self) -> Self {
        Self { required: true, ..self }
    }

    pub fn positional(self) -> Self {
        Self { positional: true, ..self }
    }

    pub fn needs(self, other: &'static str) -> Self {
        Self { needs: Some(other), ..self }
    }

    /// The help on one line, with no full stop, and what a table may be.
    pub fn help(&self) -> String {
        let first = self.doc.split("\n\n").next().unwrap_or_default();
        let help = Vec::from_iter(first.split_whitespace()).join(" ");
        let formats = ": CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also in gzip or zip";
        help.trim_end_matches('.').to_owned() + if self.kind == Kind::Table { formats } else { "" }
    }
}

impl Kind {
    /// `value` in the one form that is read. A single item may stand for a list, a band may be its
    /// numbers, and pairs may be a map.
    pub(super) fn canonical(&self, value: Value) -> Value {
        let band = |band: Value| if band.is_array() { joined(&band, ":").into() } else { band };
        let is_code = |it: &Value| it.is_number() || it.is_string() || it.is_array();
        match (self, value) {
            (Self::Bands, Value::Array(ends)) if ends.first().is_some_and(Value::is_number) => {
                vec![band(ends.into())].into()
            }
            (Self::Bands, Value::Array(bands)) => bands.into_iter().map(band).collect(),
            (Self::Pairs | Self::Codes, Value::Object(pairs)) => {
                pairs.iter().map(|(name, it)| format!("{name}={}", joined(it, ","))).collect()
            }
            (Self::Codes, Value::Array(codes))
                if codes.is_empty() || !codes.iter().all(is_code) =>
            {
                codes.into()
            }
            (Self::Codes, codes) if is_code(&codes) => {
                let texts = Vec::from_iter(items(&codes).iter().map(|it| joined(it, ",")));
                // A column's codes stay together.
                let parts = |text: &String| if text.contains('=') { 1 } else { usize::MAX };
                texts.iter().flat_map(|text| text.splitn(parts(text), ',')).collect()
            }
            // An empty list is left to be refused, since it would pass for no condition at all.
            (Self::Conditions, Value::Object(columns))
                if columns.values().all(|it| !items(it).is_empty()) =>
            {
                let each = |(name, values)| {
                    items(values).iter().map(move |it| format!("{name}={}", joined(it, ",")))
                };
                columns.iter().flat_map(each).collect()
            }
            (Self::List(_) | Self::Bands | Self::Pairs | Self::Conditions, one)
                if !one.is_array() =>
            {
                vec![one].into()
            }
            (_, value) => value,
        }
    }
}

/// An option's name, from that of its field: `where` is a keyword, so its field is `r#where`.
pub(crate) fn unraw(field: &str) -> &str {
    field.trim_start_matches("r#")
}

/// A list's items, or a value as the only one.
fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn joined(value: &Value, separator: &str) -> String {
    match value {
        Value::Array(items) => {
            Vec::from_iter(items.iter().map(|it| joined(it, separator))).join(separator)
        }
        Value::String(text) => text.clone(),
        other => {
            let text = other.to_string();
            text.strip_suffix(".0").unwrap_or(&text).to_owned()
        }
    }
}
