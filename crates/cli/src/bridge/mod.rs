//! The commands by name, for Python and R: arguments from a map, and the program's own files. Not a
//! stable interface.

mod arguments;
mod base;
mod commands;
mod failure;
mod job;
mod reply;

pub use base::Base;
pub use cashfloor_core::internal::Frame;
pub use failure::{Failure, Fault};
pub use job::{Call, Job};
pub use reply::Reply;
pub use serde_json::Value;

/// Named values.
pub type Map = serde_json::Map<String, Value>;

/// No argument or scenario nests nearly this deep, but a list may hold itself.
pub const MAX_DEPTH: usize = 40;

/// A number as an argument. A whole one may be a count, and one that is not finite is left as a word
/// for its reader to refuse.
pub fn number(value: f64) -> Value {
    match value {
        _ if !value.is_finite() => value.to_string().into(),
        _ if value == (value as u64) as f64 && value < u64::MAX as f64 => (value as u64).into(),
        _ => value.into(),
    }
}
