//! `closed_form`.

use std::fmt;

use cashfloor_closedform::{ClosedForm, Source};
use cashfloor_model::{Process, Scenario, Strategy};
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::commands::headline::Model;
use crate::error::Error;
use crate::message::Warning;
use crate::options::capitals;
use crate::options::request;
use crate::render::{self, Labels};

/// The formulas are accurate to 1e-10.
const DIGITS: usize = 10;

request! {
    /// What to ask of [`closed_form`].
    ClosedFormRequest with [at solver] {
        /// Lift capital below the trigger to this level.
        threshold("Y"): Option<f64> | "the trigger, or else the optimal strategy",
        /// Wait until capital is below this level.
        trigger("X"): Option<f64> | "the threshold",
        /// Checked but not needed, so that a script can ask the same of every method.
        tolerance("SHARE"): f64 = 1e-8,
    }
}

/// The result of [`closed_form`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ClosedFormResult {
    schema: Schema,
    /// What follows from the scenario.
    pub model: Model,
    /// The given strategy, or the optimal one.
    pub strategy: Strategy,
    /// The formulas at each capital that was asked about.
    pub points: Vec<ClosedFormPoint>,
    #[serde(skip)]
    process: Process,
}

/// The exact values at one capital.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClosedFormPoint {
    /// The household's capital now.
    pub capital: f64,
    /// V: the strategy's cost.
    pub cost: f64,
    /// What the household is paid at once.
    pub transfer: f64,
    /// C: the cost of topping up to the floor.
    pub floor_cost: f64,
    /// D: the cost of perpetual support after trapping, which bears no fixed cost.
    pub perpetual_cost: f64,
    /// E exp(−δτ), where τ is the trapping time with no help.
    pub trapping_transform: f64,
    /// P(τ < ∞).
    pub trapping_probability: f64,
    /// What computed ₂F₁.
    pub hypergeometric_source: String,
}

/// Uses the exact solution, which needs Beta(α, 1) losses, no insurance and no tiers.
pub fn closed_form(
    scenario: &Scenario,
    request: &ClosedFormRequest,
) -> Result<ClosedFormResult, Error> {
    let (process, at) = (scenario.process()?, request.at.levels()?);
    request.solver(&at)?;
    let exact = ClosedForm::new(&process).map_err(|error| {
        Error::bad_input(error)
            .advise("; use {solve()} for this scenario, and {simulate()} to check it")
    })?;
    let strategy = match request.threshold.or(request.trigger) {
        Some(threshold) => {
            let trigger = request.trigger.unwrap_or(threshold);
            process.admit(&Strategy::with_trigger(0.0, trigger, threshold, Vec::new())?)?
        }
        None => exact.optimal_strategy().map_err(Error::bad_input)?,
    };
    let points = capitals::or_default(&at, &process, &strategy)
        .into_iter()
        .map(|capital| point(&exact, &strategy, capital))
        .collect::<Result<_, _>>()?;
    Ok(ClosedFormResult { schema: Schema, model: Model::of(&process), strategy, points, process })
}

fn point(exact: &ClosedForm, strategy: &Strategy, capital: f64) -> Result<ClosedFormPoint, Error> {
    let values = [
        exact.strategy_cost(strategy, capital).map_err(Error::bad_input)?,
        exact.floor_cost(capital),
        exact.perpetual_cost(capital),
        exact.trapping_transform(capital),
        exact.trapping_probability(capital),
    ];
    let source = values.iter().filter_map(|value| value.source()).reduce(Source::and);
    let [cost, floor_cost, perpetual_cost, trapping_transform, trapping_probability] =
        values.map(|value| value.value());
    Ok(ClosedFormPoint {
        capital,
        cost,
        transfer: strategy.transfer(capital),
        floor_cost,
        perpetual_cost,
        trapping_transform,
        trapping_probability,
        hypergeometric_source: source.map_or("none".to_owned(), |source| source.to_string()),
    })
}

impl Answer for ClosedFormResult {
    fn warnings(&self) -> &[Warning] {
        &[]
    }

    fn rows(&self) -> Vec<Row> {
        answer::rows(&self.points)
    }
}

impl fmt::Display for ClosedFormResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let amount = |value| render::short(value, DIGITS);
        let exact = |value| render::significant(value, DIGITS);
        let row = |point: &ClosedFormPoint| {
            [
                amount(point.capital),
                exact(point.cost),
                exact(point.floor_cost),
                exact(point.perpetual_cost),
                exact(point.trapping_transform),
                exact(point.trapping_probability),
                point.hypergeometric_source.clone(),
            ]
        };
        let header = [
            "capital",
            "cost V",
            "floor rule C",
            "perpetual D",
            "E exp(-δτ)",
            "P(trapped)",
            "2F1 from",
        ];
        let mut lines = render::rule(&self.process, &self.strategy, amount);
        lines.extend(render::table(header, self.points.iter().map(row)));
        lines.extend(self.process.scenario().units().note("Capital and costs"));
        lines.push("\nτ is the trapping time with no help. GSL serves only where Euler's integral confirms it.".to_owned());
        if self.process.scenario().fixed_cost() > 0.0 {
            lines.push("V and C include the fixed cost of each transfer; D has none.".to_owned());
        }
        f.write_str(&lines.join("\n"))
    }
}
