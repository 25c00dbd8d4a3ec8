//! The files that a command reads and writes.

pub(crate) mod destination;
mod draft;
pub(crate) mod input;
mod place;
pub mod stdio;
mod target;
