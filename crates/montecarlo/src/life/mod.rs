//! One household's life in calendar time, under any policy.
//!
//! [`step`] has the one event loop. A policy says what is done to the household: a [`Rule`] lifts it at
//! once, a programme pays on fixed dates, and a [`Course`] also insures it by wealth. A recorder keeps what
//! is wanted of the life: an [`Account`] of sums, or the events of a [`SamplePath`].

mod account;
mod course;
mod fortune;
mod lives;
mod path;
mod programme;
mod rule;
mod step;

pub use account::Account;
pub use course::{Course, Replay};
pub use lives::Lives;
pub use path::{Event, EventKind, SamplePath, sample_path};
pub use rule::Rule;
