//! The first mesh: one panel of high degree, in a coordinate that is stretched towards the trigger.
//!
//! Where v is smooth above the trigger, some 30 unknowns do the work of 100 on ordinary panels, and all
//! quadrature weights can be made once. The error estimate and the optimality check are the usual
//! ones. If either is not satisfied, the panel is split into an ordinary mesh, and refinement goes on.

mod layout;
mod refinement;
mod rule;
mod smooth_fit;
mod stretch;
mod system;

pub(super) use smooth_fit::first_guess;
