//! What a loss leaves, how often it comes, and the law of the fall in log capital that follows.

pub(crate) mod density;
pub(crate) mod jumps;
pub(crate) mod law;
pub(crate) mod severity;
pub(crate) mod shared;
