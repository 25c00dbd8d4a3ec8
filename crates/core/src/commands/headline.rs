//! The figures that head a result: the model's, and the cost at the poverty line.

use cashfloor_ide_solver::internal::PovertyCurve;
use cashfloor_ide_solver::{MeanPoverty, Solution};
use cashfloor_model::Process;
use serde::Serialize;

use crate::error::Error;
use crate::message::Warning;
use crate::render::{self, Policy};

/// What follows from a scenario.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Model {
    /// The poverty line after any premium; with a growth table, the poverty line itself.
    pub floor: f64,
    /// The yearly growth of capital above the floor; with a growth table, its slope just above it.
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
    /// Whether the floor rule's cost takes a solve. If capital does not grow at the floor, that rule
    /// lifts to it and then holds it, at a cost that is known.
    pub(crate) fn needs_floor_rule(process: &Process) -> bool {
        process.growth(process.floor()) > 0.0
    }

    /// `floor_rule` must be given where it is [needed](Self::needs_floor_rule).
    pub(crate) fn of(
        process: &Process,
        solution: &Solution,
        floor_rule: Option<&Solution>,
    ) -> Self {
        let line = process.scenario().household().poverty_line();
        let gap = process.floor() - line;
        let first = if gap > 0.0 { gap + process.scenario().fixed_cost() } else { 0.0 };
        let solved = floor_rule.filter(|_| Self::needs_floor_rule(process));
        let floor_rule = solved.map_or(process.holding_cost() + first, |rule| rule.cost(line));
        let cost = solution.cost(line);
        Self { line, cost, floor_rule, saving: floor_rule - cost }
    }
}

/// How poor a household is over time under a rule, and with no help.
#[derive(Debug, Clone)]
pub(crate) struct PovertyLeft([PovertyCurve; 2]);

impl PovertyLeft {
    /// `None` if nobody may be left poor.
    pub(crate) fn of(process: &Process, solution: &Solution) -> Result<Option<Self>, Error> {
        if !process.scenario().allows_poverty() {
            return Ok(None);
        }
        Ok(Some(Self([
            PovertyCurve::under(process, solution.strategy())?,
            PovertyCurve::unaided(process)?,
        ])))
    }

    /// Under the rule, and then with no help.
    pub(crate) fn at(&self, capital: f64) -> [MeanPoverty; 2] {
        self.0.each_ref().map(|curve| curve.at(capital))
    }

    pub(crate) fn failure(&self) -> Option<Warning> {
        let fact = "the mean share poor and the mean gap may be wrong in their last digit";
        Warning::unless(self.0.iter().all(|curve| curve.converged), fact)
    }

    /// For a household at the poverty line.
    pub(crate) fn sentences(&self, at: &AtLine) -> Vec<String> {
        let [poverty, unaided] = self.at(at.line);
        let rule = Policy { name: "this rule", cost: at.cost, poverty };
        render::beside_the_floor_rule(rule, at.floor_rule, unaided)
    }
}
