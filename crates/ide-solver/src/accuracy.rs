//! What a solution says about itself.

/// How far a solution can be trusted.
#[derive(Debug, Clone, PartialEq)]
pub struct Accuracy {
    pub(crate) error_estimate: f64,
    pub(crate) scale: f64,
    pub(crate) edge_error: f64,
    pub(crate) tolerance: f64,
    pub(crate) valid_up_to: f64,
    pub(crate) violations: Vec<Violation>,
}

impl Accuracy {
    /// The estimated largest error in cost, relative to the cost at the floor.
    ///
    /// If that cost is below a millionth of the floor, as under full cover, the error is relative
    /// to a millionth of the floor: capital itself has only 16 digits.
    pub fn error_estimate(&self) -> f64 {
        self.error_estimate
    }

    /// The same estimate, in money.
    pub fn cost_error(&self) -> f64 {
        self.error_estimate * self.scale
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

    /// Whether the error estimate is within the tolerance.
    pub fn converged(&self) -> bool {
        self.error_estimate <= self.tolerance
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
    /// True if the strategy waits although V' < −1; false if it transfers although H < 0.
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
