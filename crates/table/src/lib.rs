//! Reads numeric columns from text tables, workbooks, and Stata and SPSS files, as people really save them.
//!
//! The encoding, line ends, delimiter, header row and decimal mark are found from the file. What
//! cannot be decided is an [`Error`] that names the cause. Rows are streamed, so memory does not grow
//! with a text, Stata or SPSS file.
//!
//! ```
//! use cashfloor_table::{Error, Options, Table};
//!
//! let file = tempfile::NamedTempFile::new()?;
//! std::fs::write(&file, "Survey of 2024\r\nId;Herd size\r\n1;1.200,5\r\n2;NA\r\n")?;
//! let table = Table::open(file.path(), &["herd_size"], &Options::default())?;
//! let mut sizes = Vec::new();
//! let summary = table.read(|row| {
//!     sizes.extend(row.values().map(|values| values[0]));
//!     Ok::<(), Error>(())
//! })?;
//! assert_eq!((sizes, summary.skipped().count()), (vec![1200.5], 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cells;
mod checks;
mod conditions;
mod doubt;
mod error;
mod formats;
mod ids;
mod layout;
mod omissions;
mod options;
mod row;
mod table;

pub use cells::DecimalMark;
pub use doubt::{Doubt, Rows};
pub use error::Error;
#[doc(hidden)]
pub use formats::decode;
pub use options::Options;
pub use row::{Label, Row};
pub use table::{Summary, Table};

/// What cashfloor's other crates need of this one. Not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::cells::{Cell, Notation};
    pub use crate::error::choices;
    pub use crate::formats::Frame;
    pub use crate::formats::panics::caught;
    pub use crate::layout::Source;
    pub use crate::row::Key;
}
