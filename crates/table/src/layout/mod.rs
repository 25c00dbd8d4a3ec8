//! Where the table stands in a file: its sheet or delimiter, its header and its columns.

mod header;
pub(crate) mod names;
mod sample;
pub(crate) mod search;
mod source;
mod stacked;

pub(crate) use self::header::Header;
pub(crate) use self::sample::{Content, Profile};
pub(crate) use self::source::Layout;
pub use self::source::Source;
