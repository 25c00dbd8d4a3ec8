//! Python's values as the dispatcher takes them, and its failures as the package's exceptions.

use cashfloor_dispatch::{Failure, Frame, MAX_DEPTH, Map, Value, number};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyInt, PyList, PyString};

pyo3::import_exception!(cashfloor._errors, InputError);
pyo3::import_exception!(cashfloor._errors, SolverError);

pub(crate) fn raise(Failure { is_input, message, key, row }: Failure) -> PyErr {
    if is_input { InputError::new_err((message, key, row)) } else { SolverError::new_err(message) }
}

/// Each entry of a dict.
pub(crate) fn map(entries: &Bound<'_, PyDict>) -> PyResult<Map> {
    let given = entries.iter().filter(|(_, item)| !item.is_none());
    given.map(|(name, item)| entry(&name, &item, 0)).collect()
}

fn entry(
    name: &Bound<'_, PyAny>,
    item: &Bound<'_, PyAny>,
    depth: usize,
) -> PyResult<(String, Value)> {
    let name = name.str()?.to_string();
    value(&name, item, depth).map(|value| (name, value))
}

/// The `item` that is called `name`, within so many lists and mappings.
pub(crate) fn value(name: &str, item: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
    let refuse = |why: &str| Err(raise(Failure::input(format!("`{name}` {why}"))));
    let inner = |item: PyResult<Bound<'_, PyAny>>| value(name, &item?, depth + 1);
    if depth > MAX_DEPTH {
        refuse("is nested too deeply")
    } else if item.is_none() {
        Ok(Value::Null)
    } else if item.is_instance_of::<PyBool>() {
        Ok(item.is_truthy()?.into())
    } else if item.is_instance_of::<PyInt>() {
        let whole = item.extract::<u64>().map(Value::from);
        let whole = whole.or_else(|_| item.extract::<i64>().map(Value::from));
        Ok(whole.unwrap_or_else(|_| number(item.extract().unwrap_or(f64::INFINITY))))
    } else if item.is_instance_of::<PyFloat>() {
        item.extract().map(number)
    } else if let Ok(text) = item.cast::<PyString>() {
        Ok(text.to_string_lossy().into())
    } else if item.is_instance_of::<PyBytes>() {
        refuse("cannot be bytes")
    } else if item.hasattr("tolist")? {
        inner(item.call_method0("tolist"))
    } else if item.hasattr("__fspath__")? {
        inner(item.call_method0("__fspath__"))
    } else if item.hasattr("keys")? {
        let entry = |key: PyResult<Bound<'_, PyAny>>| {
            key.and_then(|key| entry(&key, &item.get_item(&key)?, depth + 1))
        };
        item.call_method0("keys")?.try_iter()?.map(entry).collect()
    } else if item.hasattr("__len__")? {
        item.try_iter()?.map(inner).collect()
    } else {
        refuse(&format!("cannot be of the type {}", item.get_type().name()?))
    }
}

/// The floats in an array's bytes.
pub(crate) fn floats(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|&float| f64::from_ne_bytes(float)).collect()
}

/// Columns that are lists of anything, or floats: their size, their count and blocks of their bytes.
pub(crate) fn frame(columns: Vec<(String, Bound<'_, PyAny>)>) -> PyResult<Frame> {
    let mut frame = Frame::default();
    for (name, column) in columns {
        if let Ok(cells) = column.cast::<PyList>() {
            frame.add_cells(&name, cells.len(), &[], |row, text| {
                cell(&cells.get_item(row)?, text)
            })?;
            continue;
        }
        let (size, count, blocks): (usize, usize, Bound<'_, PyAny>) = column.extract()?;
        if size == size_of::<f32>() {
            frame.add_singles(&name, joined(count, &blocks, f32::from_ne_bytes)?.into_iter());
        } else {
            frame.add_numbers(&name, joined(count, &blocks, f64::from_ne_bytes)?, &[]);
        }
    }
    Ok(frame)
}

fn joined<T, const SIZE: usize>(
    count: usize,
    blocks: &Bound<'_, PyAny>,
    read: impl Fn([u8; SIZE]) -> T,
) -> PyResult<Vec<T>> {
    let mut floats = Vec::with_capacity(count);
    for block in blocks.try_iter()? {
        let block = block?.cast_into::<PyBytes>()?;
        floats.extend(block.as_bytes().as_chunks().0.iter().map(|&float| read(float)));
    }
    Ok(floats)
}

/// The number in `item`, or else its text appended to `text`. A number among texts stays a number,
/// since their decimal mark may not be its own.
fn cell(item: &Bound<'_, PyAny>, text: &mut String) -> PyResult<Option<f64>> {
    /// How Python, NumPy and pandas print what is missing.
    const MISSING: [&str; 4] = ["None", "nan", "<NA>", "NaT"];
    if let Ok(item) = item.cast::<PyString>() {
        text.push_str(&item.to_str().map_or_else(|_| item.to_string_lossy(), Into::into));
        return Ok(None);
    }
    if let Ok(number) = item.cast::<PyFloat>() {
        return Ok(Some(number.value()));
    }
    let printed = item.str()?;
    let printed = printed.to_str()?;
    // A whole number reads the same as text, and may be an identifier of many digits.
    let number = printed.parse().ok().filter(|_| printed.contains('.'));
    if number.is_none() && !MISSING.contains(&printed) {
        text.push_str(printed);
    }
    Ok(number)
}
