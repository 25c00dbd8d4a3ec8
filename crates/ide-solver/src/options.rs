//! What a caller may ask of a solve.

use crate::error::{Error, NODES};

/// How the inequality is discretised.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// Adaptive piecewise polynomials, started from a coarse finite-difference solution.
    #[default]
    Collocation,
    /// The monotone first-order scheme alone.
    FiniteDifference,
}

/// Settings of a solve. The default is collocation to 1e-8.
#[derive(Debug, Clone, PartialEq)]
pub struct Options {
    method: Method,
    tolerance: f64,
    nodes: Option<usize>,
    largest_capital: f64,
    compromise: Option<Compromise>,
}

/// A looser tolerance that will do once the mesh has so many nodes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Compromise {
    pub(crate) nodes: usize,
    pub(crate) tolerance: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            tolerance: 1e-8,
            nodes: None,
            largest_capital: 0.0,
            compromise: None,
        }
    }
}

impl Options {
    /// The fewest nodes that may be asked for.
    pub const MIN_NODES: usize = *NODES.start();
    /// The most nodes that may be asked for.
    pub const MAX_NODES: usize = *NODES.end();

    /// Uses `method`.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self, Error> {
        if !(1e-11..=1e-2).contains(&tolerance) {
            return Err(Error::Tolerance(tolerance));
        }
        Ok(Self { tolerance, ..self })
    }

    /// Sets the size of the finite-difference grid, or the size at which collocation stops refining.
    ///
    /// Without it, finite differences take as many nodes as the tolerance needs, if that is within
    /// [`Self::MAX_NODES`], and otherwise 2,000.
    pub fn with_nodes(self, nodes: usize) -> Result<Self, Error> {
        if !NODES.contains(&nodes) {
            return Err(Error::Nodes(nodes));
        }
        Ok(Self { nodes: Some(nodes), ..self })
    }

    /// Makes sure that the error estimate covers `capital`; see [`Accuracy::valid_up_to`].
    ///
    /// [`Accuracy::valid_up_to`]: crate::Accuracy::valid_up_to
    #[must_use]
    pub fn covering(self, capital: f64) -> Self {
        Self { largest_capital: self.largest_capital.max(capital), ..self }
    }

    /// Lets collocation settle for `tolerance`, if that is looser, once it has reached `nodes`.
    #[doc(hidden)]
    #[must_use]
    pub fn settling_for(self, tolerance: f64, nodes: usize) -> Self {
        Self { compromise: Some(Compromise { nodes, tolerance }), ..self }
    }

    /// The method.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The tolerance.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    pub(crate) fn nodes(&self) -> Option<usize> {
        self.nodes
    }

    pub(crate) fn compromise(&self) -> Option<Compromise> {
        self.compromise
    }

    pub(crate) fn largest_capital(&self) -> f64 {
        self.largest_capital
    }
}
