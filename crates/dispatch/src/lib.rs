//! Runs a command by name, for the program, Python and R. Not a stable interface.
//!
//! A [`Call`] is [opened](Call::open), which reads its inputs and checks its outputs. It is then
//! [run](Opened::run), and last its files are [saved](Reply::save).

mod call;
mod command;
mod commands;
mod failure;
mod files;
mod inputs;
mod job;
mod reply;
mod scenario;

pub use call::{Call, Opened};
pub use cashfloor_core::Scenario;
pub use cashfloor_core::internal::{Frame, Kind, OptionRecord, number};
pub use command::{Command, UNIVERSAL};
pub use commands::COMMANDS;
pub use failure::{Dialect, Failure};
pub use files::stdio;
pub use job::Job;
pub use reply::Reply;
pub use scenario::Base;
pub use serde_json::Value;

/// Named values.
pub type Map = serde_json::Map<String, Value>;

/// No argument or scenario nests nearly this deep, but a list may hold itself.
pub const MAX_DEPTH: usize = 40;
