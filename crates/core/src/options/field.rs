//! A request's fields, set by name.

use std::any::Any;
use std::collections::BTreeMap;
use std::fmt::Debug;

use cashfloor_model::{Band, Cover};
use serde::{Deserialize, Deserializer, de};
use serde_json::{Value, from_value};

use super::capitals::Capitals;
use super::choice::Choice;
use super::record::{Kind, OptionRecord};
use super::rows::{Columns, Condition};
use super::scale::Scale;
use super::set_from::SetFrom;
use crate::monitor::Monitor;
use crate::survey::input::TableInput;

type Refusal = Box<dyn std::error::Error>;

/// Any command's request. `request!` implements it.
pub trait Request: Any + Debug + Send {
    /// Those of its options, in order.
    fn records(&self) -> Vec<OptionRecord>;

    /// The field of the option called `name`.
    fn field(&mut self, name: &str) -> Option<&mut dyn Field>;

    /// Takes a monitor, if its command is long enough to need one.
    fn watch(&mut self, monitor: &Monitor);

    /// Sets an option, or says why not.
    fn set(&mut self, record: &OptionRecord, value: Value) -> Result<(), Refusal> {
        let field = self.field(record.name).ok_or("it does not go with the other options")?;
        // The caller names the option, as the model's errors also do.
        let unnamed = |why: String| why.trim_start_matches(&format!("{}: ", record.name)).into();
        field.read(record.kind.canonical(value)).map_err(|why| unnamed(why.to_string()))
    }
}

/// A type that an option may have.
pub trait Field: Any + Debug {
    /// What such an option takes, unless its record says otherwise.
    fn kind(&self) -> Kind;

    /// Replaces this by `value`.
    fn read(&mut self, value: Value) -> Result<(), Refusal>;
}

macro_rules! fields {
    ($($($type:ty),+ => $kind:expr, $read:expr;)*) => {$($(
        impl Field for $type {
            fn kind(&self) -> Kind {
                $kind
            }

            fn read(&mut self, value: Value) -> Result<(), Refusal> {
                *self = $read(value)?.into();
                Ok(())
            }
        }
    )+)*};
}

fields! {
    bool => Kind::Switch, from_value::<bool>;
    f64, Option<f64> => Kind::Number, real;
    u64, Option<u64> => Kind::Count, from_value::<u64>;
    String, Option<String> => Kind::Text, from_value::<String>;
    Vec<f64> => Kind::List(&Kind::Number), each(real);
    Vec<u64> => Kind::List(&Kind::Integer), from_value::<Self>;
    Vec<String>, Vec<Cover> => Kind::List(&Kind::Text), from_value::<Self>;
    Vec<Band> => Kind::Bands, from_value::<Self>;
    Vec<Scale> => Kind::Pairs, each(|it| Ok(from_value::<String>(it)?.parse::<Scale>()?));
    Vec<SetFrom> => Kind::Pairs, each(|it| Ok(from_value::<String>(it)?.parse::<SetFrom>()?));
    Vec<Condition> => Kind::Conditions, each(|it| Ok(from_value::<String>(it)?.parse::<Condition>()?));
    Columns => Kind::List(&Kind::Text), |list| from_value(list).map(Columns);
    Capitals => Kind::Capitals, from_value::<Self>;
    Option<TableInput> => Kind::Table, from_value::<Self>;
}

impl<T: Choice + Debug> Field for Option<T> {
    fn kind(&self) -> Kind {
        Kind::Choice(T::choices().into_iter().map(|(_, word, about)| (word, about)).collect())
    }

    fn read(&mut self, value: Value) -> Result<(), Refusal> {
        *self = Some(T::named(&from_value::<String>(value)?)?);
        Ok(())
    }
}

fn each<T>(read: fn(Value) -> Result<T, Refusal>) -> impl Fn(Value) -> Result<Vec<T>, Refusal> {
    move |list| from_value::<Vec<Value>>(list)?.into_iter().map(read).collect()
}

/// A number as an option's value. A whole one may be a count. One that is not finite is a word, which
/// reaches the command, so that the refusal says what is allowed.
pub fn number(value: f64) -> Value {
    match value {
        _ if !value.is_finite() => value.to_string().into(),
        _ if value == (value as u64) as f64 && value < u64::MAX as f64 => (value as u64).into(),
        _ => value.into(),
    }
}

fn real(value: Value) -> Result<f64, Refusal> {
    let word = value.as_str().and_then(|word| word.parse().ok()).filter(|x: &f64| !x.is_finite());
    Ok(word.map_or_else(|| from_value(value), Ok)?)
}

/// A request from a map of its options' names, in which null stands for the default.
pub(crate) fn deserialize<'de, R: Request + Default, D: Deserializer<'de>>(
    map: D,
) -> Result<R, D::Error> {
    // A `Value` would take a number that is not finite for null.
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Given {
        Whole(u64),
        Real(f64),
        Other(Value),
    }
    let mut request = R::default();
    let records = request.records();
    for (name, given) in BTreeMap::<String, Given>::deserialize(map)? {
        let record = records.iter().find(|record| record.name == name).ok_or_else(|| {
            let names = Vec::from_iter(records.iter().map(|it| it.name)).join("`, `");
            de::Error::custom(format!("unknown field `{name}`, expected one of `{names}`"))
        })?;
        let value = match given {
            Given::Whole(whole) => whole.into(),
            Given::Real(real) => number(real),
            Given::Other(Value::Null) => continue,
            Given::Other(value) => value,
        };
        request.set(record, value).map_err(|why| de::Error::custom(format!("`{name}`: {why}")))?;
    }
    Ok(request)
}
