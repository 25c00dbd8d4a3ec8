//! The share poor and the gap, on average over time. They let two policies be compared whatever
//! measure either was chosen by.

use std::ops::{Add, Mul};

use cashfloor_model::internal::Total;
use cashfloor_model::{Process, Strategy};
use serde::Serialize;

use super::components::part;
use super::value::Value;
use crate::problem::Equation;
use crate::{Error, Options};

/// They are shown to a tenth of a percentage point.
const TOLERANCE: f64 = 1e-4;
const ENOUGH: f64 = 1e-3;

/// Poverty on average over all the years to come, each with its discounted weight.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct MeanPoverty {
    /// The share whose capital is below the floor.
    pub share_poor: f64,
    /// The mean shortfall after any allowance, as a share of the floor, counting 0 for those above it.
    pub poverty_gap: f64,
}

impl MeanPoverty {
    /// From the discounted totals of the two.
    #[doc(hidden)]
    pub fn of_totals([years_poor, gap]: [f64; 2], discount_rate: f64) -> Self {
        Self { share_poor: years_poor, poverty_gap: gap } * discount_rate
    }
}

impl Add for MeanPoverty {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            share_poor: self.share_poor + other.share_poor,
            poverty_gap: self.poverty_gap + other.poverty_gap,
        }
    }
}

impl Mul<f64> for MeanPoverty {
    type Output = Self;

    #[inline]
    fn mul(self, weight: f64) -> Self {
        Self { share_poor: weight * self.share_poor, poverty_gap: weight * self.poverty_gap }
    }
}

/// The [`MeanPoverty`] of one household, at every level of capital.
#[derive(Debug, Clone)]
pub struct PovertyCurve {
    /// The years poor and the gap; `None` if nobody is ever poor.
    totals: Option<[Value; 2]>,
    discount_rate: f64,
    /// Whether both are good to the digits that are shown.
    pub converged: bool,
}

impl PovertyCurve {
    /// Under a `strategy` that `process` has admitted.
    pub fn under(process: &Process, strategy: &Strategy) -> Result<Self, Error> {
        let mut curve =
            Self { totals: None, discount_rate: process.discount_rate(), converged: true };
        if strategy.leaves_some_below(process.floor()) {
            let options = Options::default().with_tolerance(TOLERANCE)?;
            let [years_poor, gap] = [Total::YearsPoor, Total::Gap].map(|total| {
                let equation = Equation::of(process, total);
                let (axis, found) = (equation.axis, part(equation, strategy, &[], &options)?);
                curve.converged &= found.error <= ENOUGH;
                Ok::<_, Error>(Value::new(found.curve, strategy, axis, 1.0, 0.0))
            });
            curve.totals = Some([years_poor?, gap?]);
        }
        Ok(curve)
    }

    /// With no transfers and no allowance.
    pub fn unaided(process: &Process) -> Result<Self, Error> {
        Self::under(&process.unaided(), &Strategy::from_zones([], process.floor())?)
    }

    /// For a household that has `capital` now.
    #[inline]
    pub fn at(&self, capital: f64) -> MeanPoverty {
        self.totals.as_ref().map_or_else(MeanPoverty::default, |totals| {
            MeanPoverty::of_totals(totals.each_ref().map(|it| it.at(capital)), self.discount_rate)
        })
    }
}
