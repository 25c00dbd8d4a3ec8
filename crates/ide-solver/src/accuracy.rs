//! What a solution says about itself.

/// How far a solution can be trusted.
#[derive(Debug, Clone, PartialEq)]
pub struct Accuracy {
    pub(crate) error_estimate: f64,
    pub(crate) scale: f64,
    pub(crate) cost_error: f64,
    pub(crate) years_poor_error: f64,
    pub(crate) parts_converged: bool,
    pub(crate) edge_error: f64,
    pub(crate) tolerance: f64,
    pub(crate) valid_up_to: f64,
    pub(crate) violations: Vec<Violation>,
}

impl Accuracy {
    /// The estimated largest error in the objective, relative to [`Self::scale`]. With no price of
    /// poverty and no consumption, the objective is the cost.
    pub fn error_estimate(&self) -> f64 {
        self.error_estimate
    }

    /// The cost at the floor, or the size of the objective there if that is larger.
    ///
    /// It is at least a millionth of the floor, which matters under full cover: capital itself has
    /// only 16 digits. For that reason it is also at least a thousandth of what a very rich
    /// household's consumption is worth.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// The estimated largest error in cost, in money.
    pub fn cost_error(&self) -> f64 {
        self.cost_error
    }

    /// The same for the objective.
    #[doc(hidden)]
    pub fn objective_error(&self) -> f64 {
        self.error_estimate * self.scale
    }

    /// The same for the years poor.
    #[doc(hidden)]
    pub fn years_poor_error(&self) -> f64 {
        self.years_poor_error
    }

    /// The estimated largest relative error in the threshold and the bands' ends; 0 if they were
    /// given, and 1 if the grid does not settle how many bands there are.
    pub fn edge_error(&self) -> f64 {
        self.edge_error
    }

    /// The tolerance that was asked for.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Whether the error estimate is within the tolerance. Where the cost and the years poor are
    /// only parts of the objective, they must be within it too, or within 1e-6.
    pub fn converged(&self) -> bool {
        self.error_estimate <= self.tolerance && self.parts_converged
    }

    /// The largest capital that the estimate covers. It is infinite except on very rough problems,
    /// where it is at least a million times the floor and whatever
    /// [`Options::covering`](crate::Options::covering) asked for.
    pub fn valid_up_to(&self) -> f64 {
        self.valid_up_to
    }

    /// Whether the HJB inequality holds everywhere, to within the accuracy.
    pub fn optimal(&self) -> bool {
        self.violations.is_empty()
    }

    /// Where the inequality fails, rising in capital.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }
}

/// A stretch of capital on which a strategy does the wrong thing.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// Where the stretch starts.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// True if the strategy waits there, or stops short, although a transfer would pay; false if it
    /// transfers there, or beyond, although that does not pay.
    pub should_transfer: bool,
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
