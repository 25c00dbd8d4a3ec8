//! The optimal strategy beside the policies that it would replace.

use cashfloor_ide_solver::{Options, Solution, Trapping, evaluate_floor_rule, solve, trapping};
use cashfloor_model::{Process, Strategy};

use crate::Error;

/// The optimal strategy, topping up to the floor, perpetual support, and no help at all.
#[derive(Debug, Clone)]
pub struct Comparison {
    optimal: Solution,
    floor_rule: Solution,
    perpetual_ratio: Option<f64>,
    trapping: Trapping,
}

/// What each policy costs at one capital.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Costs {
    /// V: the optimal strategy.
    pub optimal: f64,
    /// C: topping up to the floor.
    pub floor_rule: f64,
    /// D: perpetual income support after trapping; `None` with a growth table, if a tier lies
    /// below the floor, or if transfers have a fixed cost.
    pub perpetual: Option<f64>,
    /// The probability of ever falling below the floor with no help.
    pub trapping_probability: f64,
}

impl Comparison {
    /// Solves for all four on the grid.
    pub fn new(process: &Process, options: &Options) -> Result<Self, Error> {
        let optimal = solve(process, options)?;
        let perpetual_ratio = process.perpetual_ratio();
        // C's tolerance is relative to C(floor), and D multiplies its error; both are to be accurate
        // relative to V(floor). The holding cost is C(floor), or a bound on it if capital grows there.
        let magnification = perpetual_ratio.map_or(1.0, |ratio| ratio.max(1.0))
            * (process.holding_cost() / optimal.accuracy().scale()).max(1.0);
        let tighter = (options.tolerance() / magnification.min(1e3)).max(1e-11);
        let is_floor_rule = *optimal.strategy() == Strategy::new(process.floor(), Vec::new())?;
        let floor_rule = if is_floor_rule && optimal.accuracy().error_estimate() <= tighter {
            optimal.clone()
        } else {
            let aim = options.clone().with_tolerance(tighter)?;
            evaluate_floor_rule(
                process,
                &aim.settling_for(options.tolerance(), Options::MAX_NODES),
            )?
        };
        Ok(Self { optimal, floor_rule, perpetual_ratio, trapping: trapping(process, options)? })
    }

    /// The costs at `capital`.
    pub fn at(&self, capital: f64) -> Costs {
        let floor_rule = self.floor_rule.cost(capital);
        Costs {
            optimal: self.optimal.cost(capital),
            floor_rule,
            perpetual: self.perpetual_ratio.map(|ratio| ratio * floor_rule),
            trapping_probability: self.trapping.probability(capital),
        }
    }

    /// Whether b ≥ δ + λ(1 − μ), so that topping up to the floor costs no more than perpetual support.
    pub fn lump_sums_cheaper(&self) -> Option<bool> {
        self.perpetual_ratio.map(|ratio| ratio >= 1.0)
    }

    /// The optimal strategy's solution.
    pub fn optimal(&self) -> &Solution {
        &self.optimal
    }

    /// The floor rule's solution.
    pub fn floor_rule(&self) -> &Solution {
        &self.floor_rule
    }

    /// Whether the floor rule's cost reached the tolerance that was asked for. Its own solution aims
    /// at a tighter one.
    pub fn floor_rule_converged(&self) -> bool {
        self.floor_rule.accuracy().error_estimate() <= self.optimal.accuracy().tolerance()
    }

    /// The trapping probability's solution.
    pub fn trapping(&self) -> &Trapping {
        &self.trapping
    }
}
