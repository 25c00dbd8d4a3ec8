//! The totals of a fixed rule, from many paths at once on vector instructions.

mod estimate;
mod flow;
mod optimize;
mod payoff;
mod simulation;
mod stepper;
mod stretch;
mod tally;
mod variance_reduction;

pub use estimate::Estimate;
pub use optimize::{Optimum, optimize};
pub use simulation::{Simulation, simulate};
