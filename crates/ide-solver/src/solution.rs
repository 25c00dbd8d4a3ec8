//! A result, in the user's currency.

use cashfloor_model::Strategy;

use crate::coordinate::log_ratio;
use crate::curve::Curve;
use crate::equation::Equation;
use crate::outcome::Outcome;
use crate::parts::Parts;
use crate::value::Value;
use crate::verification::Fault;
use crate::{Accuracy, Options, Violation, Work};

/// A strategy with its cost at every level of capital.
#[derive(Debug, Clone)]
pub struct Solution {
    floor: f64,
    /// Whether the floor rule's cost falls from the floor with an infinite slope.
    steep_floor: bool,
    strategy: Strategy,
    objective: Value,
    /// `None` if it is the objective.
    cost: Option<Value>,
    /// `None` if nobody is left poor.
    years_poor: Option<Value>,
    accuracy: Accuracy,
    work: Work,
}

impl Solution {
    pub(crate) fn new(
        equation: &Equation<'_>,
        strategy: Strategy,
        outcome: Outcome,
        parts: Parts,
        options: &Options,
    ) -> Self {
        let floor = equation.floor;
        let accuracy = accuracy(equation, &outcome, &parts, options);
        let steep_floor = outcome.curve.edges.trigger() == 0.0 && equation.floor_exponent() <= 1.0;
        let value = |curve: Curve, unit, least| Value::new(curve, &strategy, floor, unit, least);
        // Only consumption can make a value negative.
        let least = if equation.running.is_some() { f64::MIN } else { 0.0 };
        Self {
            floor,
            steep_floor,
            work: Work { cdf_calls: equation.jumps.cdf_calls(), ..outcome.work },
            objective: value(outcome.curve, floor, least),
            cost: parts.cost.map(|part| value(part.curve, floor, 0.0)),
            years_poor: parts.years_poor.map(|part| value(part.curve, 1.0, 0.0)),
            strategy,
            accuracy,
        }
    }

    #[inline]
    fn paid(&self) -> &Value {
        self.cost.as_ref().unwrap_or(&self.objective)
    }

    /// The strategy whose cost this is.
    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }

    /// The cost at the floor.
    pub fn cost_at_floor(&self) -> f64 {
        self.cost(self.floor)
    }

    /// The floor of the process that was solved.
    pub fn floor(&self) -> f64 {
        self.floor
    }

    /// What the government is expected to pay for a household that has `capital` now: its
    /// discounted transfers, and their fixed costs.
    #[inline]
    pub fn cost(&self, capital: f64) -> f64 {
        self.paid().at(capital)
    }

    /// [`Self::cost`] at each of `capitals`, in about half the time.
    #[doc(hidden)]
    pub fn costs(&self, capitals: &[f64]) -> Vec<f64> {
        self.paid().at_each(capitals)
    }

    /// V(x), which the optimal strategy minimises: the cost, plus the price of the years poor, less
    /// the worth of consumption.
    pub fn objective(&self, capital: f64) -> f64 {
        self.objective.at(capital)
    }

    /// The expected discounted years that the household spends below the floor.
    #[inline]
    pub fn years_poor(&self, capital: f64) -> f64 {
        self.years_poor.as_ref().map_or(0.0, |years| years.at(capital))
    }

    /// The slope of the cost, from the right. It is −1 wherever the strategy transfers, and may be −∞
    /// at the floor if that is the trigger. The error estimate does not cover it: expect two digits
    /// fewer.
    pub fn marginal_cost(&self, capital: f64) -> f64 {
        if self.strategy.transfer(capital) > 0.0 {
            -1.0
        } else if capital < self.floor {
            0.0
        } else if capital == self.floor && self.steep_floor && self.cost_at_floor() > 0.0 {
            f64::NEG_INFINITY
        } else {
            self.paid().curve().slope(log_ratio(capital, self.floor)) * self.floor / capital
        }
    }

    /// The error estimate and the verification.
    pub fn accuracy(&self) -> &Accuracy {
        &self.accuracy
    }

    /// What the solve did.
    pub fn work(&self) -> Work {
        self.work
    }
}

fn accuracy(
    equation: &Equation<'_>,
    outcome: &Outcome,
    parts: &Parts,
    options: &Options,
) -> Accuracy {
    let floor = equation.floor;
    let violation = |fault: &Fault| Violation {
        from: floor * fault.lo.exp(),
        to: floor * fault.hi.exp(),
        should_transfer: fault.waits,
    };
    let scale = parts.cost.iter().fold(outcome.scale, |scale, cost| scale.max(cost.scale));
    let error_estimate = outcome.error * (outcome.scale / scale);
    // The objective is stationary in the edges, but how it divides into parts is not.
    let margin = if equation.jumps.atoms().is_empty() { 1.0 } else { Parts::MARGIN };
    let blurred = |part: &Outcome| (margin * part.error).max(outcome.edge_error) * part.scale;
    Accuracy {
        error_estimate,
        scale: floor * scale,
        cost_error: floor * parts.cost.iter().map(blurred).fold(error_estimate * scale, f64::max),
        years_poor_error: parts.years_poor.as_ref().map_or(0.0, blurred),
        parts_converged: parts.converged(options),
        edge_error: outcome.edge_error,
        tolerance: options.tolerance(),
        valid_up_to: floor
            * parts.iter().map(|part| part.reach).fold(outcome.reach, f64::min).exp(),
        violations: outcome.faults.iter().map(violation).collect(),
    }
}
