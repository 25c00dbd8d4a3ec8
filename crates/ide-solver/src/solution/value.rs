//! A curve as a function of capital, in the user's units.

use cashfloor_model::Strategy;

use crate::curve::Curve;
use crate::problem::coordinate::Axis;

#[derive(Debug, Clone)]
pub(crate) struct Value {
    curve: Curve,
    axis: Axis,
    /// The capital at the bottom, and at the ends of the first zone, exactly as the strategy has them.
    bottom: f64,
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
        axis: Axis,
        unit: f64,
        least: f64,
    ) -> Self {
        let bottom = axis.capital(curve.bottom);
        let first = strategy.lifts().next().filter(|zone| axis.log(zone.0) <= curve.bottom);
        let unaided = (axis.capital(curve.boundaries.cutoff()), bottom);
        let (cutoff, trigger) = first.map_or(unaided, |(from, until, _)| (from, until));
        Self { curve, axis, bottom, cutoff, trigger, unit, least }
    }

    /// The derivative in capital, where the strategy waits.
    pub(crate) fn slope(&self, capital: f64) -> f64 {
        /// q has an absolute error, which a smaller share of the floor would magnify too much.
        const LEAST_CAPITAL: f64 = 1e-6;
        let capital = capital.max(LEAST_CAPITAL * self.axis.floor);
        if capital < self.bottom {
            0.0
        } else {
            self.curve.slope(self.axis.log(capital)) * self.unit / capital
        }
    }

    #[inline]
    pub(crate) fn at(&self, capital: f64) -> f64 {
        if capital < self.trigger {
            return self.below_trigger(capital);
        }
        self.in_units(self.curve.value(self.axis.log(capital)))
    }

    /// Each stage is a loop of its own, whose steps the processor can overlap.
    pub(crate) fn at_each(&self, capitals: &[f64]) -> Vec<f64> {
        let (mut above, mut count) = (vec![0; capitals.len()], 0);
        for (i, &capital) in capitals.iter().enumerate() {
            above[count] = i;
            count += usize::from(capital >= self.trigger);
        }
        let places: Vec<f64> = above[..count].iter().map(|&i| self.axis.log(capitals[i])).collect();
        let mut values: Vec<f64> = capitals.iter().map(|&x| self.below_trigger(x)).collect();
        for (&i, value) in above.iter().zip(self.curve.values(&places)) {
            values[i] = self.in_units(value);
        }
        values
    }

    #[inline]
    fn below_trigger(&self, capital: f64) -> f64 {
        let lifted = self.unit * self.curve.lifted + self.curve.price * (self.bottom - capital);
        (if capital < self.cutoff { self.unit * self.curve.ruined } else { lifted }).max(self.least)
    }

    #[inline]
    fn in_units(&self, value: f64) -> f64 {
        (self.unit * value).clamp(self.least, f64::MAX)
    }
}
