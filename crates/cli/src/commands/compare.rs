//! `cashfloor compare`.

use anyhow::Result;
use cashfloor_analysis::Comparison;
use cashfloor_model::Process;
use cashfloor_report::words::{self, short};
use clap::Args;
use serde_json::json;

use crate::Status;
use crate::flags::Query;
use crate::output;

/// Set the optimal strategy beside the floor rule, perpetual support and no help
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  cashfloor compare
  cashfloor compare --at 20,50,200 --format csv")]
pub(crate) struct Compare {
    #[command(flatten)]
    query: Query,
}

impl Compare {
    pub(crate) fn run(&self) -> Result<Status> {
        let (process, options) = self.query.problem()?;
        let comparison = Comparison::new(&process, &options)?;
        let (optimal, trapping) = (comparison.optimal(), comparison.trapping());
        let capitals = self.query.capitals.or_telling(&process, optimal.strategy());
        let point = |&x: &f64| {
            let costs = comparison.at(x);
            json!({
                "capital": x, "cost": costs.optimal, "floor_cost": costs.floor_rule,
                "perpetual_cost": costs.perpetual, "trapping_probability": costs.trapping_probability,
            })
        };
        let result = json!({
            "model": output::model_json(&process),
            "strategy": output::strategy_json(optimal.strategy()),
            "lump_sums_cheaper": comparison.lump_sums_cheaper(),
            "points": capitals.iter().map(point).collect::<Vec<_>>(),
            "accuracy": output::accuracy_json(optimal.accuracy()),
        });
        self.query.output.print(result, "points", || text(&process, &comparison, &capitals))?;
        let trapping = Status::unless(trapping.converged(), || {
            format!(
                "the trapping probability has an estimated error of {:.1e}, above 1e-6",
                trapping.error_estimate()
            )
        });
        let floor_rule = Status::unless(comparison.floor_rule_converged(), || {
            format!(
                "the tolerance was not reached: the floor rule has an estimated relative error of {:.1e}",
                comparison.floor_rule().accuracy().error_estimate()
            )
        });
        Ok(output::solved(optimal.accuracy()).and(floor_rule).and(trapping))
    }
}

fn text(process: &Process, comparison: &Comparison, capitals: &[f64]) -> Vec<String> {
    let accuracy = comparison.optimal().accuracy();
    let amount = |value| short(value, words::digits(accuracy));
    let mut lines = words::rule(process, comparison.optimal().strategy(), amount);
    let row = |&x: &f64| {
        let (costs, cost) = (comparison.at(x), |value| words::cost(value, accuracy));
        let perpetual = costs.perpetual.map_or("undefined".to_owned(), cost);
        [
            amount(x),
            cost(costs.optimal),
            cost(costs.floor_rule),
            perpetual,
            format!("{:.6}", costs.trapping_probability),
        ]
    };
    let header = ["capital", "optimal V", "floor rule C", "perpetual D", "P(trapped, unaided)"];
    lines.extend(output::table(header, capitals.iter().map(row)));
    let income = short(process.scenario().household().income_rate() - process.premium_rate(), 6);
    let (b, hurdle) =
        (if process.premium_rate() > 0.0 { "b − p" } else { "b" }, short(process.hurdle_rate(), 6));
    lines.push(match comparison.lump_sums_cheaper() {
        Some(true) => format!("\n{b} = {income} ≥ δ + λ(1 − μ) = {hurdle}: lump sums cost no more than perpetual support."),
        Some(false) => format!("\n{b} = {income} < δ + λ(1 − μ) = {hurdle}: perpetual support costs less than the floor rule."),
        None => "\nPerpetual support is not defined here, because an income tier lies below the floor.".to_owned(),
    });
    lines
}
