//! What a method delivers, in log capital and with the floor as the unit of money.

use crate::Work;
use crate::curve::Curve;
use crate::verification::Fault;

pub(crate) struct Outcome {
    pub(crate) curve: Curve,
    /// What `error` is relative to.
    pub(crate) scale: f64,
    pub(crate) error: f64,
    pub(crate) edge_error: f64,
    /// The largest log capital that `error` covers.
    pub(crate) reach: f64,
    pub(crate) faults: Vec<Fault>,
    pub(crate) work: Work,
}
