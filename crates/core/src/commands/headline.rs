//! The figures that head a result: the model's, and the cost at the poverty line.

use cashfloor_ide_solver::Solution;
use cashfloor_model::Process;
use serde::Serialize;

/// What follows from a scenario.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Model {
    /// The poverty line after any premium.
    pub floor: f64,
    /// The yearly growth of capital above the floor.
    pub growth_rate: f64,
    /// The yearly premium for a unit of capital.
    pub premium_rate: f64,
    /// The mean share that a loss leaves, after insurance.
    pub mean_remaining: f64,
}

impl Model {
    pub(crate) fn of(process: &Process) -> Self {
        Self {
            floor: process.floor(),
            growth_rate: process.growth_rate(),
            premium_rate: process.premium_rate(),
            mean_remaining: process.mean_remaining(),
        }
    }
}

/// A strategy beside the floor rule, for a household at the poverty line.
pub(crate) struct AtLine {
    pub(crate) line: f64,
    pub(crate) cost: f64,
    pub(crate) floor_rule: f64,
    /// Negative if the strategy costs more.
    pub(crate) saving: f64,
}

impl AtLine {
    pub(crate) fn of(process: &Process, solution: &Solution) -> Self {
        let line = process.scenario().household().poverty_line();
        // The floor rule needs no solve here: it lifts to the floor, and then holds it.
        let gap = process.floor() - line;
        let first = if gap > 0.0 { gap + process.scenario().fixed_cost() } else { 0.0 };
        let floor_rule = process.holding_cost() + first;
        let cost = solution.cost(line);
        Self { line, cost, floor_rule, saving: floor_rule - cost }
    }
}
