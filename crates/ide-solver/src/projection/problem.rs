//! What is projected, and what is measured.

use cashfloor_model::Process;

use super::histogram::Households;
use super::rule::Rule;
use crate::problem::Equation;

/// What is read from a state at the end of a year.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Paid,
    PresentValue,
    Payments,
    Poor,
    /// Σ (1 − capital/floor) over the poor.
    Gap,
    /// The same, less what allowances make up.
    GapAfterSupport,
    Support,
    Subsidy,
}

pub(super) const MEASURES: [Measure; 8] = [
    Measure::Paid,
    Measure::PresentValue,
    Measure::Payments,
    Measure::Poor,
    Measure::Gap,
    Measure::GapAfterSupport,
    Measure::Support,
    Measure::Subsidy,
];

/// Groups of households under one rule, for some years.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) process: &'a Process,
    pub(super) equation: &'a Equation<'a>,
    /// None is empty.
    pub(super) groups: &'a [&'a Households],
    pub(super) rule: &'a Rule,
    pub(super) years: usize,
}
