//! R's values as the dispatcher takes them, and back.

use cashfloor_dispatch::{Failure, Frame, MAX_DEPTH, Map, Value, number};
use extendr_api::prelude::*;

/// Each entry of a named list.
pub(crate) fn map(name: &str, list: &Robj) -> std::result::Result<Map, Failure> {
    match value(name, list, 0)? {
        Value::Object(map) => Ok(map),
        _ if list.len() == 0 => Ok(Map::new()),
        _ => Err(Failure::input(format!("`{name}` must be a named list"))),
    }
}

/// The `item` that is called `name`, within so many lists. R has no scalars, so a vector of one
/// stands for one unless it is marked with `I()`.
pub(crate) fn value(name: &str, item: &Robj, depth: usize) -> std::result::Result<Value, Failure> {
    let names: Option<Vec<&str>> = item.names().map(Iterator::collect);
    let or_na = |is_na: bool, value: Value| if is_na { "NA".into() } else { value };
    let mut items: Vec<Value> = if depth > MAX_DEPTH {
        return Err(Failure::input(format!("`{name}` is nested too deeply")));
    } else if item.is_null() {
        return Ok(Value::Null);
    } else if let Some(numbers) = item.as_real_slice() {
        numbers.iter().map(|&x| or_na(x.is_na(), number(x))).collect()
    } else if let Some(numbers) = item.as_integer_slice() {
        numbers.iter().map(|&n| or_na(n.is_na(), n.into())).collect()
    } else if let Some(flags) = item.as_logical_slice() {
        flags.iter().map(|flag| or_na(flag.is_na(), flag.is_true().into())).collect()
    } else if let Some(texts) = item.as_str_iter() {
        texts.map(Value::from).collect()
    } else if let Some(list) = item.as_list() {
        let own_name = |i: usize| names.as_ref().map_or(name, |names| names[i]);
        let items = list.values().enumerate().map(|(i, item)| value(own_name(i), &item, depth + 1));
        items.collect::<std::result::Result<_, _>>()?
    } else {
        return Err(Failure::input(format!("`{name}` must be a vector or a list")));
    };
    Ok(match names {
        Some(names) => Value::Object(names.into_iter().map(String::from).zip(items).collect()),
        None if items.len() == 1 && !item.is_list() && !item.inherits("AsIs") => items.remove(0),
        None => items.into(),
    })
}

/// Lists, and vectors of numbers.
pub(crate) fn to_r(value: &Value) -> Robj {
    match value {
        Value::Null => ().into(),
        Value::Bool(flag) => (*flag).into(),
        Value::Number(number) => number.as_f64().into(),
        Value::String(text) => text.as_str().into(),
        Value::Array(items) if !items.is_empty() && items.iter().all(Value::is_number) => {
            let mut numbers = Robj::from(Vec::from_iter(items.iter().filter_map(Value::as_f64)));
            if items.len() == 1 {
                numbers.set_class(["AsIs"]).expect("a vector takes a class");
            }
            numbers
        }
        Value::Array(items) => List::from_values(items.iter().map(to_r)).into(),
        Value::Object(fields) => {
            let values = Vec::from_iter(fields.values().map(to_r));
            let names = Vec::from_iter(fields.keys().map(String::as_str));
            List::from_names_and_values(names, values).expect("each value has a name").into()
        }
    }
}

/// Columns that are strings or doubles, whose attribute `labels` may name some of their values.
pub(crate) fn frame(columns: &List) -> std::result::Result<Frame, Failure> {
    let mut frame = Frame::default();
    for (name, column) in columns.iter() {
        let codes = column.get_attrib("labels").unwrap_or_default();
        let names = codes.names().into_iter().flatten();
        if let Some(numbers) = column.as_real_slice() {
            let labels = codes.as_real_slice().unwrap_or_default().iter().copied();
            frame.add_numbers(name, numbers.to_vec(), &Vec::from_iter(labels.zip(names)));
            continue;
        }
        let labels = Vec::from_iter(codes.as_str_iter().into_iter().flatten().zip(names));
        let mut cells = column.as_str_iter().into_iter().flatten();
        frame.add_cells(name, column.len(), &labels, |_, text| {
            let cell = cells
                .next()
                .ok_or_else(|| Failure::input(format!("the column {name:?} cannot be read")))?;
            text.push_str(if cell.is_na() { "" } else { cell });
            Ok::<_, Failure>(None)
        })?;
    }
    Ok(frame)
}
