//! A table that is already in memory, column by column.

use std::collections::HashMap;

use crate::formats::{Kind, RawRow, Visit, widened};

/// A data frame.
#[derive(Debug, Default)]
pub struct Frame {
    columns: Vec<Column>,
}

#[derive(Debug, Default)]
struct Column {
    name: String,
    /// Each cell's number, or else NaN.
    numbers: Vec<f64>,
    /// The value labels of the numbers, by their bits.
    number_labels: HashMap<u64, String>,
    /// All the texts in one string.
    text: String,
    /// Where each cell's text starts and ends. A column of numbers alone has none.
    bounds: Vec<usize>,
    text_labels: HashMap<String, String>,
}

impl Frame {
    /// Adds a column in which NaN is a missing value, with any value `labels` of its numbers.
    pub fn add_numbers(&mut self, name: &str, numbers: Vec<f64>, labels: &[(f64, &str)]) {
        let labels = labels.iter().map(|&(code, label)| (code.to_bits(), label.to_owned()));
        let (name, number_labels) = (name.to_owned(), labels.collect());
        self.columns.push(Column { name, numbers, number_labels, ..Column::default() });
    }

    /// The same in single precision, where each number stands for its shortest decimal.
    pub fn add_singles(&mut self, name: &str, numbers: impl Iterator<Item = f32>) {
        self.add_numbers(name, numbers.map(widened).collect(), &[]);
    }

    /// Adds a column of `count` cells, with any value `labels` of its texts. `write` returns the
    /// number of a cell, or appends its text, or does neither if it is missing.
    pub fn add_cells<E>(
        &mut self,
        name: &str,
        count: usize,
        labels: &[(&str, &str)],
        mut write: impl FnMut(usize, &mut String) -> Result<Option<f64>, E>,
    ) -> Result<(), E> {
        let (mut text, mut bounds) = (String::new(), Vec::with_capacity(count + 1));
        let mut numbers = Vec::with_capacity(count);
        bounds.push(0);
        for row in 0..count {
            numbers.push(write(row, &mut text)?.unwrap_or(f64::NAN));
            bounds.push(text.len());
        }
        let labels = labels.iter().filter(|(_, label)| !label.is_empty());
        let labels = labels.map(|&(code, label)| (code.to_owned(), label.to_owned()));
        let (name, text_labels) = (name.to_owned(), labels.collect());
        self.columns.push(Column { name, numbers, text, bounds, text_labels, ..Column::default() });
        Ok(())
    }

    /// The name of a column that has another length than the first, if one has.
    pub fn ragged_column(&self) -> Option<&str> {
        let ragged = self.columns.iter().find(|column| column.numbers.len() != self.len())?;
        Some(&ragged.name)
    }

    fn len(&self) -> usize {
        self.columns.first().map_or(0, |column| column.numbers.len())
    }

    /// The names as row 0, and then the rows. No column may be [ragged](Self::ragged_column).
    pub(crate) fn scan(&self, visit: Visit<'_>) {
        let mut raw = RawRow::default();
        self.columns.iter().for_each(|column| raw.push(Kind::Text, &column.name));
        for row in 0..self.len() {
            if !visit(&raw) {
                return;
            }
            raw.start(row as u64 + 1);
            self.columns.iter().for_each(|column| column.push_to(&mut raw, row));
        }
        visit(&raw);
    }
}

impl Column {
    #[inline]
    fn push_to(&self, raw: &mut RawRow, row: usize) {
        let cell = self.bounds.get(row..row + 2).map_or("", |ends| &self.text[ends[0]..ends[1]]);
        if cell.is_empty() {
            let label = self.number_labels.get(&self.numbers[row].to_bits());
            raw.push_number(self.numbers[row], label.map(String::as_bytes));
        } else if let Some(label) = self.text_labels.get(cell) {
            raw.push_coded(Kind::Text, label.as_bytes(), cell);
        } else {
            raw.push(Kind::Text, cell);
        }
    }
}
