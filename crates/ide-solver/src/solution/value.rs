//! A curve as a function of capital, in the user's units.

use cashfloor_model::Strategy;

use crate::curve::Curve;
use crate::problem::coordinate::log_ratio;

#[derive(Debug, Clone)]
pub(crate) struct Value {
    curve: Curve,
    floor: f64,
    cutoff: f64,
    trigger: f64,
    /// What 1 on the curve stands for.
    unit: f64,
    /// A bound that theory gives. Near it the error may have either sign.
    least: f64,
}

impl Value {
    pub(crate) fn new(
        curve: Curve,
        strategy: &Strategy,
        floor: f64,
        unit: f64,
        least: f64,
    ) -> Self {
        Self { curve, floor, cutoff: strategy.cutoff(), trigger: strategy.trigger(), unit, least }
    }

    pub(crate) fn curve(&self) -> &Curve {
        &self.curve
    }

    #[inline]
    pub(crate) fn at(&self, capital: f64) -> f64 {
        if capital < self.trigger {
            return self.below_trigger(capital);
        }
        self.in_units(self.curve.value(log_ratio(capital, self.floor)))
    }

    /// Each stage is a loop of its own, whose steps the processor can overlap.
    pub(crate) fn at_each(&self, capitals: &[f64]) -> Vec<f64> {
        let (mut above, mut count) = (vec![0; capitals.len()], 0);
        for (i, &capital) in capitals.iter().enumerate() {
            above[count] = i;
            count += usize::from(capital >= self.trigger);
        }
        let places: Vec<f64> =
            above[..count].iter().map(|&i| log_ratio(capitals[i], self.floor)).collect();
        let mut values: Vec<f64> = capitals.iter().map(|&x| self.below_trigger(x)).collect();
        for (&i, value) in above.iter().zip(self.curve.values(&places)) {
            values[i] = self.in_units(value);
        }
        values
    }

    #[inline]
    fn below_trigger(&self, capital: f64) -> f64 {
        let lifted = self.unit * self.curve.lifted + self.curve.price * (self.floor - capital);
        (if capital < self.cutoff { self.unit * self.curve.ruined } else { lifted }).max(self.least)
    }

    #[inline]
    fn in_units(&self, value: f64) -> f64 {
        (self.unit * value).clamp(self.least, f64::MAX)
    }
}
