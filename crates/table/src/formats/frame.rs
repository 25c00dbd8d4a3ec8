//! A table that is already in memory, column by column.

use std::collections::HashMap;

use crate::formats::{Kind, RawRow, Visit, widened};

/// A data frame.
#[derive(Debug, Default)]
pub struct Frame {
    columns: Vec<(String, Column)>,
}

#[derive(Debug)]
enum Column {
    /// And their value labels, by the bits of the number.
    Numbers(Vec<f64>, HashMap<u64, String>),
    Cells {
        /// All the texts in one string.
        text: String,
        /// Where each cell starts and ends.
        bounds: Vec<usize>,
        /// Each cell's number, or else NaN.
        numbers: Vec<f64>,
        /// The value labels of the texts.
        labels: HashMap<String, String>,
    },
}

impl Frame {
    /// Adds a column in which NaN is a missing value, with any value `labels` of its numbers.
    pub fn add_numbers(&mut self, name: &str, numbers: Vec<f64>, labels: &[(f64, &str)]) {
        let labels = labels.iter().map(|&(code, label)| (code.to_bits(), label.to_owned()));
        self.columns.push((name.to_owned(), Column::Numbers(numbers, labels.collect())));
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
        let labels = labels.map(|&(code, label)| (code.to_owned(), label.to_owned())).collect();
        self.columns.push((name.to_owned(), Column::Cells { text, bounds, numbers, labels }));
        Ok(())
    }

    /// The name of a column that has another length than the first, if one has.
    pub fn ragged_column(&self) -> Option<&str> {
        self.columns
            .iter()
            .find(|(_, column)| column.len() != self.len())
            .map(|(name, _)| &name[..])
    }

    fn len(&self) -> usize {
        self.columns.first().map_or(0, |(_, column)| column.len())
    }

    /// The names as row 0, and then the rows. No column may be [ragged](Self::ragged_column).
    pub(crate) fn scan(&self, visit: Visit<'_>) {
        let mut raw = RawRow::default();
        self.columns.iter().for_each(|(name, _)| raw.push(Kind::Text, name));
        for row in 0..self.len() {
            if !visit(&raw) {
                return;
            }
            raw.start(row as u64 + 1);
            self.columns.iter().for_each(|(_, column)| column.push_to(&mut raw, row));
        }
        visit(&raw);
    }
}

impl Column {
    fn len(&self) -> usize {
        let (Self::Numbers(numbers, _) | Self::Cells { numbers, .. }) = self;
        numbers.len()
    }

    #[inline]
    fn push_to(&self, raw: &mut RawRow, row: usize) {
        match self {
            Self::Numbers(numbers, labels) => {
                let label = labels.get(&numbers[row].to_bits());
                raw.push_number(numbers[row], label.map(String::as_bytes));
            }
            Self::Cells { text, bounds, numbers, labels } => {
                let cell = &text[bounds[row]..bounds[row + 1]];
                match labels.get(cell) {
                    _ if cell.is_empty() => raw.push_number(numbers[row], None),
                    Some(label) => raw.push_coded(Kind::Text, label.as_bytes(), cell),
                    None => raw.push(Kind::Text, cell),
                }
            }
        }
    }
}
