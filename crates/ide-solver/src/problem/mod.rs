//! What is to be solved, in log capital: the equation, its drift, and a strategy's free boundaries.

mod boundaries;

pub(crate) mod coordinate;
mod drift;
mod equation;
mod running;

pub(crate) use boundaries::{Boundaries, Zone};
pub(crate) use drift::Drift;
pub(crate) use equation::{Below, Equation, Far, RICH, Row};
