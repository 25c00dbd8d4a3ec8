//! What a solution says about itself.

use cashfloor_model::internal::Total;
use serde::Serialize;

use super::components::Components;
use crate::Options;
use crate::approximation::Approximation;
use crate::optimality::LogViolation;
use crate::problem::Equation;

/// How far a solution can be trusted.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Accuracy {
    /// See [`Self::error_estimate()`]. A projection gives that of its years.
    pub error_estimate: f64,
    /// See [`Self::optimal()`].
    pub optimal: bool,
    /// The tolerance that was asked for.
    pub tolerance: f64,
    /// See [`Self::converged()`].
    pub converged: bool,
    /// See [`Self::edge_error()`].
    pub edge_error: f64,
    /// Where the inequality fails, rising in capital.
    pub violations: Vec<Violation>,
    #[serde(skip)]
    scale: f64,
    /// The largest error in each total.
    #[serde(skip)]
    errors: [f64; Total::ALL.len()],
    #[serde(skip)]
    valid_up_to: f64,
}

impl Accuracy {
    pub(super) fn new(equation: &Equation<'_>, parts: &Components, options: &Options) -> Self {
        let (unit, found) = (equation.axis.unit, parts.objective());
        let violation = |violation: &LogViolation| Violation {
            from: if equation.is_nothing(violation.lo) {
                0.0
            } else {
                equation.axis.capital(violation.lo)
            },
            to: equation.axis.capital(violation.hi),
            should_transfer: violation.waits,
        };
        let scale =
            parts.apart(Total::Cost).map_or(found.scale, |cost| found.scale.max(cost.scale));
        let error_estimate = found.error * (found.scale / scale);
        // The objective is stationary in the boundaries, but how it divides into parts is not.
        let margin = if equation.jumps.atoms().is_empty() { 1.0 } else { Components::MARGIN };
        let blurred =
            |part: &Approximation| (margin * part.error).max(found.edge_error) * part.scale;
        let error = |total: Total| {
            let own = parts.apart(total).map_or(0.0, blurred);
            if total.is_money() { unit * own.max(error_estimate * scale) } else { own }
        };
        Self {
            error_estimate,
            scale: unit * scale,
            errors: Total::ALL.map(error),
            converged: error_estimate <= options.tolerance() && parts.converged(options),
            optimal: found.violations.is_empty(),
            edge_error: found.edge_error,
            tolerance: options.tolerance(),
            valid_up_to: unit
                * parts
                    .distinct
                    .iter()
                    .map(|(_, part)| part.reach)
                    .fold(found.reach, f64::min)
                    .exp(),
            violations: found.violations.iter().map(violation).collect(),
        }
    }

    /// That of a cost alone, in which no violation has been found.
    #[doc(hidden)]
    pub fn of_cost(error_estimate: f64, scale: f64, edge_error: f64, tolerance: f64) -> Self {
        Self {
            error_estimate,
            optimal: true,
            tolerance,
            converged: error_estimate <= tolerance,
            edge_error,
            violations: Vec::new(),
            scale,
            errors: Total::ALL
                .map(|total| if total.is_money() { error_estimate * scale } else { 0.0 }),
            valid_up_to: f64::INFINITY,
        }
    }

    /// Adds a stretch on which the strategy does the wrong thing.
    #[doc(hidden)]
    pub fn add_violation(&mut self, from: f64, to: f64, should_transfer: bool) {
        self.optimal = false;
        self.violations.push(Violation { from, to, should_transfer });
    }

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
        self.error(Total::Cost)
    }

    /// The same for the objective.
    #[doc(hidden)]
    pub fn objective_error(&self) -> f64 {
        self.error(Total::Objective)
    }

    /// The same for the years poor.
    #[doc(hidden)]
    pub fn years_poor_error(&self) -> f64 {
        self.error(Total::YearsPoor)
    }

    /// The same for any total.
    #[doc(hidden)]
    pub fn error(&self, total: Total) -> f64 {
        self.errors[total as usize]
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
        self.converged
    }

    /// The largest capital that the estimate covers. It is infinite, except with a weight on consumption
    /// and on very rough problems. There it is at least a million times the floor and whatever
    /// [`Options::covering`](crate::Options::covering) asked for.
    pub fn valid_up_to(&self) -> f64 {
        self.valid_up_to
    }

    /// Whether the HJB inequality held, to within the accuracy, wherever it was checked: at points
    /// across every panel and zone, and at the minima between them.
    pub fn optimal(&self) -> bool {
        self.optimal
    }

    /// Where the inequality fails, rising in capital.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }
}

/// A stretch of capital on which a strategy does the wrong thing.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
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
