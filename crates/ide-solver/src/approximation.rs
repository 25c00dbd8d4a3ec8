//! What a method delivers, in log capital and with the floor as the unit of money.

use crate::curve::Curve;
use crate::optimality::LogViolation;

pub(crate) struct Approximation {
    pub(crate) curve: Curve,
    /// What `error` is relative to.
    pub(crate) scale: f64,
    pub(crate) error: f64,
    pub(crate) edge_error: f64,
    /// The largest log capital that `error` covers.
    pub(crate) reach: f64,
    pub(crate) violations: Vec<LogViolation>,
    /// Where refinement cut the mesh, if another total of the same strategy should start with those cuts.
    pub(crate) cuts: Vec<f64>,
    pub(crate) work: Work,
}

/// What a solve did. The counts do not depend on a clock, and may change between releases.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Work {
    /// Nodes of the final discretisation.
    pub nodes: usize,
    /// Steps of policy iteration on finite-difference grids.
    pub policy_iterations: usize,
    /// Collocation systems solved.
    pub collocation_solves: usize,
    /// Quadrature rules applied to the jump integral.
    pub quadratures: u64,
    /// Evaluations of the loss law's c.d.f.
    pub cdf_calls: usize,
}
