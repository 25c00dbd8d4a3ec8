//! `solve`, and the result that it shares with `evaluate`.

use std::fmt;

use cashfloor_ide_solver::{Method, Options, Solution, evaluate_floor_rule};
use cashfloor_model::internal::Total;
use cashfloor_model::{Process, Scenario, Strategy};
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::commands::accuracy::{
    Accuracy, Violation, error_sentence, solve_failures, unpaid_premium, what_was_checked,
};
use crate::commands::headline::{AtLine, Model, PovertyLeft};
use crate::error::Error;
use crate::message::Warning;
use crate::options::capitals;
use crate::options::request;
use crate::render::chart::{Chart, cost_chart, rule_charts};
use crate::render::{self, Labels, PovertyUnit};

request! {
    /// What to ask of [`solve`].
    SolveRequest with [at tolerance] {
        /// How the inequality is solved.
        method("NAME"): Option<Method> | "collocation",
        /// Nodes of the finite-difference grid; for collocation, the size at which refinement stops.
        nodes("N"): Option<u64>,
    }
}

/// A strategy and its cost: the result of [`solve`] and of [`evaluate`](crate::evaluate).
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct SolveResult {
    schema: Schema,
    /// What follows from the scenario.
    pub model: Model,
    /// When to transfer, and how much.
    pub strategy: Strategy,
    /// The cost at each capital that was asked about.
    pub points: Vec<SolvePoint>,
    /// The error estimate and the verification.
    pub accuracy: Accuracy,
    #[serde(skip)]
    pub(super) warnings: Vec<Warning>,
    #[serde(skip)]
    process: Process,
    #[serde(skip)]
    options: Options,
    #[serde(skip)]
    solution: Solution,
    /// `None` if the headline does not need it.
    #[serde(skip)]
    floor_rule: Option<Solution>,
    #[serde(skip)]
    poverty_left: Option<PovertyLeft>,
}

/// A strategy at one capital.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SolvePoint {
    /// The household's capital now.
    pub capital: f64,
    /// The expected discounted sum of its transfers with their fixed costs, and any allowances and subsidy.
    pub cost: f64,
    /// What it is paid at once.
    pub transfer: f64,
    /// The cost's slope, which has two digits fewer, and may be −∞ at the floor.
    pub marginal_cost: f64,
    /// What is minimised: the cost, plus the price of poverty, less the worth of consumption.
    pub objective: f64,
    /// The expected discounted years below the floor.
    pub years_poor: f64,
    /// The expected discounted total of the scenario's measure of poverty, after any allowance.
    pub poverty: f64,
    /// The part of `cost` that is allowances.
    pub support: f64,
    /// The part that is premiums.
    pub subsidy: f64,
    /// The allowance that it gets now, as so much a year, after any transfer.
    pub allowance: f64,
}

/// Finds when to transfer, how much, and what it costs.
pub fn solve(scenario: &Scenario, request: &SolveRequest) -> Result<SolveResult, Error> {
    let (process, at) = (scenario.process()?, request.at.levels()?);
    let method = request.method.unwrap_or_default();
    let options = request.solver(&at)?;
    let mut discretisation = options.clone().with_method(method);
    if let Some(nodes) = request.nodes {
        discretisation = discretisation.with_nodes(nodes.try_into().unwrap_or(usize::MAX))?;
    }
    let solution = cashfloor_ide_solver::solve(&process, &discretisation)?;
    let mut result = SolveResult::new(process, options, solution, &at)?;
    result.warnings.extend(solve_failures(&result.accuracy));
    result.warnings.extend(unpaid_premium(&result.process));
    if method == Method::FiniteDifference {
        result.warnings.extend(grid_advice(&result.accuracy));
    }
    Ok(result)
}

fn grid_advice(accuracy: &Accuracy) -> impl Iterator<Item = Warning> {
    let unsettled = (accuracy.edge_error >= 1.0).then(|| {
        Warning::caution("this grid does not settle how many bands there are")
            .advise("; give more {nodes}")
    });
    let coarse = (!accuracy.converged).then(|| {
        Warning::note("finite differences are first order")
            .advise("; give more {nodes} and a looser {tolerance}, such as 1e-2")
    });
    unsettled.into_iter().chain(coarse)
}

impl SolveResult {
    pub(super) fn new(
        process: Process,
        options: Options,
        solution: Solution,
        at: &[f64],
    ) -> Result<Self, Error> {
        let floor_rule =
            AtLine::needs_floor_rule(&process).then(|| evaluate_floor_rule(&process, &options));
        let (strategy, poverty_left) =
            (solution.strategy().clone(), PovertyLeft::of(&process, &solution)?);
        let allowance = process.rate(Total::Support);
        let point = |capital| SolvePoint {
            capital,
            cost: solution.cost(capital),
            transfer: strategy.transfer(capital),
            marginal_cost: solution.marginal_cost(capital),
            objective: solution.objective(capital),
            years_poor: solution.years_poor(capital),
            poverty: solution.poverty(capital),
            support: solution.total(Total::Support, capital),
            subsidy: solution.total(Total::Subsidy, capital),
            allowance: allowance.at(strategy.target(capital)),
        };
        Ok(Self {
            schema: Schema,
            model: Model::of(&process),
            points: capitals::or_default(at, &process, &strategy).into_iter().map(point).collect(),
            strategy,
            accuracy: solution.accuracy().clone(),
            warnings: poverty_left.iter().filter_map(PovertyLeft::failure).collect(),
            poverty_left,
            process,
            options,
            solution,
            floor_rule: floor_rule.transpose()?,
        })
    }

    /// The scenario that was solved.
    #[doc(hidden)]
    pub fn scenario(&self) -> &Scenario {
        self.process.scenario()
    }

    /// What the government expects to pay, discounted, for a household that has `capital` now.
    pub fn cost(&self, capital: f64) -> f64 {
        self.solution.cost(capital)
    }

    /// The cost, plus the price of poverty, less the worth of consumption.
    pub fn objective(&self, capital: f64) -> f64 {
        self.solution.objective(capital)
    }

    /// The expected discounted years below the floor.
    pub fn years_poor(&self, capital: f64) -> f64 {
        self.solution.years_poor(capital)
    }

    /// The expected discounted total of the scenario's measure of poverty, after any allowance.
    pub fn poverty(&self, capital: f64) -> f64 {
        self.solution.poverty(capital)
    }

    /// What a household with `capital` is paid at once.
    pub fn transfer(&self, capital: f64) -> f64 {
        self.solution.strategy().transfer(capital)
    }

    /// The cost at the poverty line, beside that of the floor rule.
    fn headline(&self) -> Vec<String> {
        let units = self.scenario().units();
        let cost = |value| units.amount(render::cost(value, &self.accuracy));
        // The comparison is no surer than the rougher of the two costs.
        let rougher = self.floor_rule.as_ref().map(Solution::accuracy);
        let rougher = rougher.filter(|it| it.cost_error() > self.accuracy.cost_error());
        let rougher = rougher.unwrap_or(&self.accuracy);
        let compared = |value| units.amount(render::cost(value, rougher));
        let costs = AtLine::of(&self.process, &self.solution, self.floor_rule.as_ref());
        let AtLine { line, cost: at_line, floor_rule, saving } = costs;
        let gap = saving.abs();
        let share = render::percent(gap, floor_rule);
        let beside = if self.process.scenario().objective_key().is_some() {
            // A difference in cost is then no saving. A household held at the floor is never poor
            // and consumes nothing extra, so the floor rule's objective is its cost.
            let priced = self.process.scenario().poverty_price().is_some();
            let all = if priced { " and leaves nobody poor" } else { "" };
            let objective = render::objective(self.solution.objective(line), &self.accuracy);
            let objective = units.amount(objective);
            format!(
                "{0}{all}.\nThe objective there is {objective}, against {0} for that rule",
                units.amount(render::significant(floor_rule, render::digits(rougher)))
            )
        } else if gap <= rougher.cost_error() {
            "the same there".to_owned()
        } else if saving > 0.0 {
            let saved = units.amount_and_share(render::cost(gap, rougher), &share);
            format!("{}, so this saves {saved}", compared(floor_rule))
        } else {
            format!("{}; this costs {share} more", compared(floor_rule))
        };
        let line = units.brief(render::short(line, 15));
        let mut lines = vec![
            format!("\nExpected discounted cost at the poverty line ({line}): {}", cost(at_line)),
            format!("Topping up only to the floor costs {beside}."),
        ];
        lines.extend(self.poverty_left.iter().flat_map(|left| left.sentences(&costs)));
        lines
    }
}

impl Answer for SolveResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        answer::rows(&self.points)
    }

    fn charts(&self) -> Result<Vec<Chart>, Error> {
        let floor_rule = evaluate_floor_rule(&self.process, &self.options)?;
        let cost = cost_chart(&self.process, &self.solution, &floor_rule);
        Ok(rule_charts(&self.process, &self.strategy).chain([cost]).collect())
    }
}

impl fmt::Display for SolveResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let amount = |value| render::short(value, render::digits(&self.accuracy));
        let row = |point: &SolvePoint| {
            [
                amount(point.capital),
                amount(point.transfer),
                render::cost(point.cost, &self.accuracy),
                render::cost(point.support, &self.accuracy),
                render::cost(point.subsidy, &self.accuracy),
                render::years(&self.solution, Total::YearsPoor, point.capital),
                render::years(&self.solution, Total::Poverty, point.capital),
                render::objective(point.objective, &self.accuracy),
            ]
        };
        let mut lines = render::rule(&self.process, &self.strategy, amount);
        lines.extend(render::insurance(&self.process, amount));
        let scenario = self.process.scenario();
        lines.extend(render::terms(scenario));
        lines.extend(self.headline());
        let unit = PovertyUnit::of(scenario);
        let header = [
            ("capital", true),
            ("transfer now", true),
            ("expected cost", true),
            ("of it allowances", scenario.income_support()),
            ("of it premiums", scenario.insurance().subsidy() > 0.0),
            ("years poor", scenario.allows_poverty()),
            (unit.many, unit.is_apart() && scenario.poverty_price().is_some()),
            ("objective", scenario.objective_key().is_some()),
        ];
        lines.extend(render::table_of(header, self.points.iter().map(row)));
        lines.extend(scenario.units().note("Capital, transfers and costs"));
        lines.extend(verdict(&self.accuracy, scenario));
        f.write_str(&lines.join("\n"))
    }
}

fn verdict(accuracy: &Accuracy, scenario: &Scenario) -> impl Iterator<Item = String> {
    let verification = if accuracy.optimal {
        format!("Verified optimal: {}.", what_was_checked(accuracy))
    } else {
        "This strategy is not optimal. The HJB inequality fails:".to_owned()
    };
    // Under these terms a lift may also end at the wrong level, and more than cost is at stake.
    let wider = scenario.fixed_cost() > 0.0 || scenario.objective_key().is_some();
    let units = scenario.units();
    let violations =
        accuracy.violations.iter().map(move |&Violation { from, to, should_transfer, .. }| {
            let fault = match (should_transfer, wider) {
                (true, false) => "it waits, but a transfer would cost less",
                (false, false) => "it transfers, but waiting would cost less",
                (true, true) => "it waits or stops short, but lifting further would be better",
                (false, true) => "it transfers or lifts too far, but paying less would be better",
            };
            format!(
                "  from {} to {}, where {fault}",
                render::short(from, 7),
                units.brief(render::short(to, 7))
            )
        });
    [error_sentence(accuracy), verification].into_iter().chain(violations)
}
