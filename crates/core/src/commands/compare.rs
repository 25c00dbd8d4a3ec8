//! `compare`.

use std::fmt;

use cashfloor_analysis::Comparison;
use cashfloor_ide_solver::{MeanPoverty, Options};
use cashfloor_model::internal::Total;
use cashfloor_model::{Process, Scenario, Strategy};
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::commands::accuracy::{Accuracy, solve_failures};
use crate::commands::headline::{AtLine, Model, PovertyLeft};
use crate::error::Error;
use crate::message::Warning;
use crate::options::capitals;
use crate::options::request;
use crate::render::{self, Labels, PovertyUnit, short};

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
    #[serde(skip)]
    pub(crate) poverty_left: Option<PovertyLeft>,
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
    /// below the floor, if transfers have a fixed cost, or if the state pays a premium.
    pub perpetual_cost: Option<f64>,
    /// The probability of ever falling below the floor with no help.
    pub trapping_probability: f64,
    /// The optimal strategy's objective.
    pub objective: f64,
    /// Its expected discounted years below the floor.
    pub years_poor: f64,
    /// The floor rule's objective. That rule leaves nobody poor.
    pub floor_objective: f64,
    /// The optimal strategy's expected discounted total of the measure of poverty.
    pub poverty: f64,
    /// Its share poor and gap, on average over time; `None` if nobody may be left poor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_poverty: Option<MeanPoverty>,
    /// The same with no help.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unaided_mean_poverty: Option<MeanPoverty>,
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
        let poverty_left = PovertyLeft::of(&process, solutions.optimal())?;
        let point = |capital| {
            let (costs, means) =
                (solutions.at(capital), poverty_left.as_ref().map(|it| it.at(capital)));
            ComparePoint {
                capital,
                cost: costs.optimal,
                floor_cost: costs.floor_rule,
                perpetual_cost: costs.perpetual,
                trapping_probability: costs.trapping_probability,
                objective: solutions.optimal().objective(capital),
                years_poor: solutions.optimal().years_poor(capital),
                floor_objective: solutions.floor_rule().objective(capital),
                poverty: solutions.optimal().poverty(capital),
                mean_poverty: means.map(|it| it[0]),
                unaided_mean_poverty: means.map(|it| it[1]),
            }
        };
        Ok(Self {
            schema: Schema,
            model: Model::of(&process),
            lump_sums_cheaper: solutions.lump_sums_cheaper(),
            points: capitals::or_default(at, &process, &strategy).into_iter().map(point).collect(),
            warnings: failures(&solutions)
                .chain(solve_failures(&accuracy))
                .chain(poverty_left.iter().filter_map(PovertyLeft::failure))
                .collect(),
            poverty_left,
            strategy,
            accuracy,
            process,
            solutions,
        })
    }

    /// The share poor and the gap at each capital, if anybody may be left poor.
    fn mean_poverty_lines(&self) -> Vec<String> {
        let Some(left) = &self.poverty_left else { return Vec::new() };
        let row = |point: &ComparePoint| {
            let [[poor, gap], [poor_unaided, gap_unaided]] =
                left.at(point.capital).map(render::mean_poverty);
            [
                short(point.capital, render::digits(&self.accuracy)),
                poor,
                gap,
                poor_unaided,
                gap_unaided,
            ]
        };
        let header = ["capital", "mean poor", "mean gap", "poor if unaided", "gap if unaided"];
        let mut lines = render::table(header, self.points.iter().map(row));
        lines.extend(
            [render::MEAN_POVERTY, "\nFor a household at the poverty line:"].map(str::to_owned),
        );
        lines.extend(left.sentences(&AtLine::of(
            &self.process,
            self.solutions.optimal(),
            Some(self.solutions.floor_rule()),
        )));
        lines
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
            None if process.subsidy(process.floor()) > 0.0 => "\nPerpetual support is not given here, because the state pays part of a premium.".to_owned(),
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
                render::years(self.solutions.optimal(), Total::YearsPoor, point.capital),
                render::years(self.solutions.optimal(), Total::Poverty, point.capital),
                render::objective(point.objective, &self.accuracy),
                render::objective(point.floor_objective, floor_rule),
            ]
        };
        // With a growth table, a household that falls below the floor may rise again.
        let is_trap = scenario.household().growth_table().is_none();
        let unit = PovertyUnit::of(scenario);
        let header = [
            ("capital", true),
            (if apart { "optimal cost" } else { "optimal V" }, true),
            ("floor rule C", true),
            ("perpetual D", true),
            (if is_trap { "P(trapped, unaided)" } else { "P(ever poor, unaided)" }, true),
            ("years poor", scenario.allows_poverty()),
            (unit.many, unit.is_apart() && scenario.poverty_price().is_some()),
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
        lines.extend(self.mean_poverty_lines());
        lines.push(self.lump_sums_sentence());
        f.write_str(&lines.join("\n"))
    }
}
