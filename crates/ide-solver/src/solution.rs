//! A result, in the user's currency.

use cashfloor_model::Strategy;

use crate::coordinate::log_ratio;
use crate::curve::Curve;
use crate::equation::Equation;
use crate::verification::Fault;
use crate::{Accuracy, Options, Violation, Work};

/// What a method delivers, in log capital and with the floor as the unit of money.
pub(crate) struct Outcome {
    pub(crate) curve: Curve,
    /// Relative to [`Curve::scale`].
    pub(crate) error: f64,
    pub(crate) edge_error: f64,
    /// The largest log capital that `error` covers.
    pub(crate) reach: f64,
    pub(crate) faults: Vec<Fault>,
    pub(crate) work: Work,
}

/// A strategy with its cost at every level of capital.
#[derive(Debug, Clone)]
pub struct Solution {
    floor: f64,
    cost_at_floor: f64,
    /// Whether the floor rule's cost falls from the floor with an infinite slope.
    steep_floor: bool,
    strategy: Strategy,
    curve: Curve,
    accuracy: Accuracy,
    work: Work,
}

impl Solution {
    pub(crate) fn new(
        equation: &Equation<'_>,
        strategy: Strategy,
        outcome: Outcome,
        options: &Options,
    ) -> Self {
        let floor = equation.floor;
        let violation = |fault: &Fault| Violation {
            from: floor * fault.lo.exp(),
            to: floor * fault.hi.exp(),
            should_transfer: fault.waits,
        };
        let accuracy = Accuracy {
            error_estimate: outcome.error,
            scale: floor * outcome.curve.scale(equation),
            edge_error: outcome.edge_error,
            tolerance: options.tolerance(),
            valid_up_to: floor * outcome.reach.exp(),
            violations: outcome.faults.iter().map(violation).collect(),
        };
        let work = Work { cdf_calls: equation.jumps.cdf_calls(), ..outcome.work };
        let cost_at_floor = floor * outcome.curve.value(0.0).max(0.0);
        let steep_floor = outcome.curve.edges.threshold() == 0.0
            && equation.floor_exponent() <= 1.0
            && cost_at_floor > 0.0;
        Self { floor, cost_at_floor, steep_floor, strategy, curve: outcome.curve, accuracy, work }
    }

    /// The strategy whose cost this is.
    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }

    /// V(floor): the cost that the tolerance is relative to.
    pub fn cost_at_floor(&self) -> f64 {
        self.cost_at_floor
    }

    /// The floor of the process that was solved.
    pub fn floor(&self) -> f64 {
        self.floor
    }

    /// V(x): the expected discounted sum of transfers to a household that has `capital` now.
    #[inline]
    pub fn cost(&self, capital: f64) -> f64 {
        if capital <= self.strategy.threshold() {
            return self.lifted_cost(capital);
        }
        self.in_money(self.curve.value(log_ratio(capital, self.floor)))
    }

    /// [`Self::cost`] at each of `capitals`, in about half the time: each stage is a loop of its
    /// own, whose steps the processor can overlap.
    #[doc(hidden)]
    pub fn costs(&self, capitals: &[f64]) -> Vec<f64> {
        let (mut above, mut count) = (vec![0; capitals.len()], 0);
        for (i, &capital) in capitals.iter().enumerate() {
            above[count] = i;
            count += usize::from(capital > self.strategy.threshold());
        }
        let places: Vec<f64> =
            above[..count].iter().map(|&i| log_ratio(capitals[i], self.floor)).collect();
        let mut costs: Vec<f64> = capitals.iter().map(|&x| self.lifted_cost(x)).collect();
        for (&i, value) in above.iter().zip(self.curve.values(&places)) {
            costs[i] = self.in_money(value);
        }
        costs
    }

    /// The cost from at or below the threshold.
    fn lifted_cost(&self, capital: f64) -> f64 {
        (self.cost_at_floor + (self.floor - capital)).max(0.0)
    }

    /// Far out the value is zero but for its error, which may have either sign.
    fn in_money(&self, value: f64) -> f64 {
        self.floor * value.clamp(0.0, f64::MAX)
    }

    /// V'(x), from the right. It is −1 wherever the strategy transfers, and may be −∞ at the floor
    /// if that is the threshold. The error estimate does not cover it: expect two digits fewer.
    pub fn marginal_cost(&self, capital: f64) -> f64 {
        if self.strategy.transfer(capital) > 0.0 {
            return -1.0;
        }
        if capital == self.floor && self.steep_floor {
            return f64::NEG_INFINITY;
        }
        self.curve.slope(log_ratio(capital, self.floor)) * self.floor / capital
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
