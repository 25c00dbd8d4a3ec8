//! `cashfloor closed-form`.

use anyhow::{Result, anyhow};
use cashfloor_closedform::Source;
use cashfloor_model::Strategy;
use cashfloor_report::words;
use clap::Args;
use serde_json::json;

use crate::Status;
use crate::flags::Query;
use crate::output;

const DIGITS: usize = 10;

/// Use the exact solution: Beta(alpha, 1) losses, no insurance, no tiers
#[derive(Debug, Args)]
#[command(mut_arg("tolerance", |arg| arg.hide(true)), after_help = "\
Examples:
  cashfloor closed-form
  cashfloor closed-form --threshold 40 --at 20,50 --format csv")]
pub(crate) struct ClosedForm {
    #[command(flatten)]
    query: Query,
    /// Lift all capital below Y to Y [default: the optimal threshold]
    #[arg(long, value_name = "Y", allow_hyphen_values = true)]
    threshold: Option<f64>,
}

impl ClosedForm {
    pub(crate) fn run(&self) -> Result<Status> {
        // The tolerance is accepted so that scripts can pass the same flags to every method.
        let (process, _) = self.query.problem()?;
        let exact = cashfloor_closedform::ClosedForm::new(&process)
            .map_err(|error| anyhow!("{error}; use `cashfloor solve` for this scenario, and `cashfloor simulate` to check it"))?;
        let threshold = self.threshold.unwrap_or_else(|| exact.optimal_threshold());
        let strategy = process.admit(&Strategy::new(threshold, Vec::new())?)?;

        let mut rows = Vec::new();
        for x in self.query.capitals.or_telling(&process, &strategy) {
            let values = [
                exact.cost(threshold, x)?,
                exact.floor_cost(x),
                exact.perpetual_cost(x),
                exact.trapping_transform(x),
                exact.trapping_probability(x),
            ];
            let source = values.iter().filter_map(|value| value.source()).reduce(Source::and);
            rows.push((
                x,
                values.map(|value| value.value()),
                source.map_or("none".to_owned(), |source| source.to_string()),
            ));
        }
        let points = rows.iter().map(|(x, [cost, floor, perpetual, transform, probability], source)| {
            json!({
                "capital": x, "cost": cost, "transfer": strategy.transfer(*x), "floor_cost": floor, "perpetual_cost": perpetual,
                "trapping_transform": transform, "trapping_probability": probability, "hypergeometric_source": source,
            })
        });
        let result = json!({
            "model": output::model_json(&process),
            "strategy": output::strategy_json(&strategy),
            "points": points.collect::<Vec<_>>(),
        });
        self.query.output.print(result, "points", || {
            let mut lines = words::rule(&process, &strategy, |value| words::short(value, DIGITS));
            let cells = rows.iter().map(|(x, values, source)| {
                let [cost, floor, perpetual, transform, probability] = values.map(|value| words::significant(value, DIGITS));
                [words::short(*x, DIGITS), cost, floor, perpetual, transform, probability, source.clone()]
            });
            let header = ["capital", "cost V", "floor rule C", "perpetual D", "E exp(-δτ)", "P(trapped)", "2F1 from"];
            lines.extend(output::table(header, cells));
            lines.push("\nτ is the trapping time with no help. GSL serves only where Euler's integral confirms it.".to_owned());
            lines
        })?;
        Ok(Status::Passed)
    }
}
