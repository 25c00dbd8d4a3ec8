//! A table that is already in memory, column by column.

use crate::record::{Kind, Record, Visit};

/// A data frame.
#[derive(Debug, Default)]
pub struct Frame {
    columns: Vec<(String, Column)>,
}

#[derive(Debug)]
enum Column {
    Numbers(Vec<f64>),
    /// All the cells in one string, and where each starts and ends.
    Texts(String, Vec<usize>),
}

impl Frame {
    /// Adds a column in which NaN is a missing value.
    pub fn add_numbers(&mut self, name: &str, numbers: Vec<f64>) {
        self.columns.push((name.to_owned(), Column::Numbers(numbers)));
    }

    /// Adds a column of `count` cells. `write` appends the text of one, or nothing if it is missing.
    pub fn add_texts<E>(
        &mut self,
        name: &str,
        count: usize,
        mut write: impl FnMut(usize, &mut String) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut text, mut bounds) = (String::new(), Vec::with_capacity(count + 1));
        bounds.push(0);
        for row in 0..count {
            write(row, &mut text)?;
            bounds.push(text.len());
        }
        self.columns.push((name.to_owned(), Column::Texts(text, bounds)));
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
        let mut record = Record::default();
        self.columns.iter().for_each(|(name, _)| record.push(Kind::Text, name));
        for row in 0..self.len() {
            if !visit(&record) {
                return;
            }
            record.start(row as u64 + 1);
            self.columns.iter().for_each(|(_, column)| column.push_to(&mut record, row));
        }
        visit(&record);
    }
}

impl Column {
    fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Texts(_, bounds) => bounds.len() - 1,
        }
    }

    #[inline]
    fn push_to(&self, record: &mut Record, row: usize) {
        match self {
            Self::Numbers(numbers) => record.push_number(numbers[row], None),
            Self::Texts(text, bounds) => match &text.as_bytes()[bounds[row]..bounds[row + 1]] {
                [] => record.push(Kind::Missing, ""),
                cell => record.push(Kind::Text, cell),
            },
        }
    }
}
