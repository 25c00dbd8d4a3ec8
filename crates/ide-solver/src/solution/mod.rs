//! A result, in the user's currency.

mod accuracy;
mod components;
mod mean_poverty;
mod trapping;
mod value;

use cashfloor_model::internal::Total;
use cashfloor_model::{Process, Strategy};

pub use accuracy::{Accuracy, Violation};
pub use mean_poverty::{MeanPoverty, PovertyCurve};
pub use trapping::{Trapping, trapping};

use crate::approximation::Approximation;

use crate::problem::Equation;
use crate::problem::coordinate::Axis;
use crate::{Error, Options, Work};
use components::Components;
use value::Value;

/// A strategy with its cost at every level of capital.
#[derive(Debug, Clone)]
pub struct Solution {
    floor: f64,
    /// Whether the floor rule's cost falls from the floor with an infinite slope.
    steep_floor: bool,
    strategy: Strategy,
    /// As in [`Components`].
    values: Vec<Value>,
    places: [Option<usize>; Total::ALL.len()],
    accuracy: Accuracy,
    work: Work,
}

impl Solution {
    /// Completes what was `found` of the objective with its components.
    pub(crate) fn new(
        process: &Process,
        equation: &Equation<'_>,
        strategy: Strategy,
        found: Approximation,
        options: &Options,
    ) -> Result<Self, Error> {
        let Axis { floor, unit, line } = equation.axis;
        let starts_at_floor = equation.drift.has_trap() && line == 0.0;
        let steep_floor = starts_at_floor
            && found.curve.boundaries.trigger() == 0.0
            && equation.singular_exponent() <= 1.0;
        let work = Work { cdf_calls: equation.jumps.cdf_calls(), ..found.work };
        let parts = Components::new(process, &strategy, found, options)?;
        let accuracy = Accuracy::new(equation, &parts, options);
        let value = |(total, part): (Total, Approximation)| {
            // Only consumption can make a total negative.
            let is_credited = total == Total::Objective && equation.running.trend.is_some();
            let (unit, least) = (
                if total.is_money() { unit } else { 1.0 },
                if is_credited { f64::MIN } else { 0.0 },
            );
            Value::new(part.curve, &strategy, equation.axis, unit, least)
        };
        let values = parts.distinct.into_iter().map(value).collect();
        Ok(Self { floor, steep_floor, work, values, places: parts.places, strategy, accuracy })
    }

    /// Any of the model's totals, for a household that has `capital` now.
    #[doc(hidden)]
    #[inline]
    pub fn total(&self, total: Total, capital: f64) -> f64 {
        self.places[total as usize].map_or(0.0, |place| self.values[place].at(capital))
    }

    #[inline]
    fn paid(&self) -> &Value {
        &self.values[self.places[Total::Cost as usize].unwrap_or(0)]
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
    /// discounted transfers with their fixed costs, and any allowances and subsidy.
    #[inline]
    pub fn cost(&self, capital: f64) -> f64 {
        self.paid().at(capital)
    }

    /// [`Self::cost`] at each of `capitals`, in about half the time.
    #[doc(hidden)]
    pub fn costs(&self, capitals: &[f64]) -> Vec<f64> {
        self.paid().at_each(capitals)
    }

    /// V(x), which the optimal strategy minimises: the cost, plus the price of poverty, less
    /// the worth of consumption.
    pub fn objective(&self, capital: f64) -> f64 {
        self.total(Total::Objective, capital)
    }

    /// The expected discounted years that the household spends below the floor.
    #[inline]
    pub fn years_poor(&self, capital: f64) -> f64 {
        self.total(Total::YearsPoor, capital)
    }

    /// The expected discounted total of the scenario's measure of poverty, after any allowance.
    #[inline]
    pub fn poverty(&self, capital: f64) -> f64 {
        self.total(Total::Poverty, capital)
    }

    /// The slope of the cost, from the right. It is −1 wherever the strategy transfers, and may be −∞
    /// at the floor if that is the trigger. The error estimate does not cover it: expect two digits
    /// fewer. Below a millionth of the floor, it is taken there.
    pub fn marginal_cost(&self, capital: f64) -> f64 {
        if self.strategy.transfer(capital) > 0.0 {
            -1.0
        } else if capital == self.floor && self.steep_floor && self.cost_at_floor() > 0.0 {
            f64::NEG_INFINITY
        } else {
            self.paid().slope(capital)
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
