//! What one collocation solve is given.

use crate::problem::{Boundaries, Equation};
use crate::quadrature::Kernel;

#[derive(Clone, Copy)]
pub(crate) struct Discretisation<'a> {
    pub(crate) equation: &'a Equation<'a>,
    pub(crate) kernel: &'a Kernel<'a>,
    pub(crate) boundaries: &'a Boundaries,
    pub(crate) degree: usize,
    pub(crate) far_field: FarFieldTolerance,
}

/// How much the atoms' part of J may be smoothed.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct FarFieldTolerance {
    /// About how large v is.
    pub(crate) scale: f64,
    /// The error allowed, relative to that.
    pub(crate) error: f64,
}
