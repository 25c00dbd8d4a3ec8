//! `compare`.

use std::fmt;

use cashfloor_analysis::Comparison;
use cashfloor_ide_solver::Options;
use cashfloor_model::{Process, Scenario, Strategy};
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::commands::accuracy::{Accuracy, solve_failures};
use crate::commands::headline::Model;
use crate::error::Error;
use crate::message::Warning;
use crate::options::capitals;
use crate::options::request;
use crate::render::{self, Labels, short};

request! {
    /// What to ask of [`compare`].
    CompareRequest with [at tolerance] {}
}

/// The result of [`compare`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct CompareResult {
    schema: Schema,
    /// What follows from the scenario.
    pub model: Model,
    /// The optimal strategy.
    pub strategy: Strategy,
    /// Whether the floor rule costs no more than perpetual support, if that is defined.
    pub lump_sums_cheaper: Option<bool>,
    /// The policies at each capital that was asked about.
    pub points: Vec<ComparePoint>,
    /// That of the optimal strategy's cost.
    pub accuracy: Accuracy,
    #[serde(skip)]
    warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) process: Process,
    #[serde(skip)]
    pub(crate) solutions: Comparison,
}

/// What each policy costs at one capital.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ComparePoint {
    /// The household's capital now.
    pub capital: f64,
    /// V: the optimal strategy.
    pub cost: f64,
    /// C: topping up to the floor.
    pub floor_cost: f64,
    /// D: perpetual income support after trapping; `None` with a growth table, if a tier lies
    /// below the floor, or if transfers have a fixed cost.
    pub perpetual_cost: Option<f64>,
    /// The probability of ever falling below the floor with no help.
    pub trapping_probability: f64,
    /// The optimal strategy's objective.
    pub objective: f64,
    /// Its expected discounted years below the floor.
    pub years_poor: f64,
    /// The floor rule's objective. That rule leaves nobody poor.
    pub floor_objective: f64,
}

/// Sets the optimal strategy beside the floor rule, perpetual support and no help.
pub fn compare(scenario: &Scenario, request: &CompareRequest) -> Result<CompareResult, Error> {
    let (process, at) = (scenario.process()?, request.at.levels()?);
    CompareResult::new(process, &request.solver(&at)?, &at)
}

impl CompareResult {
    pub(super) fn new(process: Process, options: &Options, at: &[f64]) -> Result<Self, Error> {
        let solutions = Comparison::new(&process, options)?;
        let strategy = solutions.optimal().strategy().clone();
        let accuracy = solutions.optimal().accuracy().clone();
        let point = |capital| {
            let costs = solutions.at(capital);
            ComparePoint {
                capital,
                cost: costs.optimal,
                floor_cost: costs.floor_rule,
                perpetual_cost: costs.perpetual,
                trapping_probability: costs.trapping_probability,
                objective: solutions.optimal().objective(capital),
                years_poor: solutions.optimal().years_poor(capital),
                floor_objective: solutions.floor_rule().objective(capital),
            }
        };
        Ok(Self {
            schema: Schema,
            model: Model::of(&process),
            lump_sums_cheaper: solutions.lump_sums_cheaper(),
            points: capitals::or_default(at, &process, &strategy).into_iter().map(point).collect(),
            warnings: failures(&solutions).chain(solve_failures(&accuracy)).collect(),
            strategy,
            accuracy,
            process,
            solutions,
        })
    }

    fn lump_sums_sentence(&self) -> String {
        let process = &self.process;
        if process.scenario().household().growth_table().is_some() {
            return "\nPerpetual support is not defined here, because it replaces income, which [growth] does not state.".to_owned();
        }
        let income = process.scenario().household().income_rate() - process.premium_rate();
        let (income, hurdle) = (short(income, 6), short(process.hurdle_rate(), 6));
        let b = if process.premium_rate() > 0.0 { "b − p" } else { "b" };
        match self.lump_sums_cheaper {
            Some(true) => format!("\n{b} = {income} ≥ δ + λ(1 − μ) = {hurdle}: lump sums cost no more than perpetual support."),
            Some(false) => format!("\n{b} = {income} < δ + λ(1 − μ) = {hurdle}: perpetual support costs less than the floor rule."),
            None if process.scenario().fixed_cost() > 0.0 => "\nPerpetual support is not defined here, because it is a stream and each transfer has a fixed cost.".to_owned(),
            None => "\nPerpetual support is not defined here, because an income tier lies below the floor.".to_owned(),
        }
    }
}

/// Those of the other policies.
fn failures(solutions: &Comparison) -> impl Iterator<Item = Warning> {
    let error = solutions.trapping().error_estimate();
    let trapping = Warning::unless(
        solutions.trapping().converged(),
        format!("the trapping probability has an estimated error of {error:.1e}, above 1e-6"),
    );
    let error = solutions.floor_rule().accuracy().error_estimate();
    let floor_rule = Warning::unless(
        solutions.floor_rule_converged(),
        format!(
            "the tolerance was not reached: the floor rule has an estimated relative error of {error:.1e}"
        ),
    );
    trapping.into_iter().chain(floor_rule)
}

impl Answer for CompareResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        answer::rows(&self.points)
    }
}

impl fmt::Display for CompareResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let amount = |value| short(value, render::digits(&self.accuracy));
        let scenario = self.process.scenario();
        let apart = scenario.objective_key().is_some();
        // The two rules may then be on quite different scales, so each shows its own digits.
        let floor_rule = self.solutions.floor_rule().accuracy().clone();
        let floor_rule = if apart { &floor_rule } else { &self.accuracy };
        let cost = |value| render::cost(value, floor_rule);
        let row = |point: &ComparePoint| {
            [
                amount(point.capital),
                render::cost(point.cost, &self.accuracy),
                cost(point.floor_cost),
                point.perpetual_cost.map_or("undefined".to_owned(), cost),
                format!("{:.6}", point.trapping_probability),
                render::years_poor(self.solutions.optimal(), point.capital),
                render::objective(point.objective, &self.accuracy),
                render::objective(point.floor_objective, floor_rule),
            ]
        };
        // With a growth table, a household that falls below the floor may rise again.
        let is_trap = scenario.household().growth_table().is_none();
        let header = [
            ("capital", true),
            (if apart { "optimal cost" } else { "optimal V" }, true),
            ("floor rule C", true),
            ("perpetual D", true),
            (if is_trap { "P(trapped, unaided)" } else { "P(ever poor, unaided)" }, true),
            ("years poor", scenario.poverty_price().is_some()),
            ("objective", apart),
            ("floor rule's", apart),
        ];
        let mut lines = render::rule(&self.process, &self.strategy, amount);
        lines.extend(render::terms(scenario));
        lines.extend(render::table_of(header, self.points.iter().map(row)));
        lines.extend(scenario.units().note("Capital and costs"));
        if apart {
            lines.push("\nCosts are what the government pays. Judge the rules by their objectives, in the last two columns.".to_owned());
        }
        lines.push(self.lump_sums_sentence());
        f.write_str(&lines.join("\n"))
    }
}
