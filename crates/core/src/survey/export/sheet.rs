//! What every format of an export can do.

use cashfloor_table::internal::Cell;

use crate::error::Error;

/// Where rows go, cell by cell.
pub(crate) trait Sheet {
    /// Refuses a table that will not fit. The header is among its `rows`.
    fn check_room(&self, _rows: u64, _columns: usize) -> Result<(), Error> {
        Ok(())
    }

    fn text(&mut self, text: &str) -> Result<(), Error>;

    fn number(&mut self, number: f64) -> Result<(), Error>;

    /// One of the survey's own.
    fn cell(&mut self, cell: &Cell<'_>) -> Result<(), Error> {
        self.text(&cell.text)
    }

    fn end_row(&mut self) -> Result<(), Error>;
}
