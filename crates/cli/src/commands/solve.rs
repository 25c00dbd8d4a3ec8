//! `cashfloor solve`, and the answer that it shares with `evaluate`.

use std::path::PathBuf;

use anyhow::Result;
use cashfloor_ide_solver::{Method, Options, Solution, Violation, evaluate_floor_rule, solve};
use cashfloor_model::Process;
use cashfloor_report::{cost_chart, words};
use clap::{Args, ValueEnum};
use serde_json::json;

use crate::flags::{self, Query};
use crate::output;
use crate::save::Destination;
use crate::{Status, say};

/// Find when to transfer, how much, and what it costs
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  cashfloor solve
  cashfloor solve --set valuation.discount_rate=0.2 --at 20,30,100 --format json
  cashfloor solve --plot cost.svg
  cashfloor solve --method finite-difference --nodes 2000 --tolerance 1e-2")]
pub(crate) struct Solve {
    #[command(flatten)]
    answer: Answer,
    /// How the inequality is solved
    #[arg(long, value_enum, default_value = "collocation")]
    method: MethodName,
    /// Nodes of the finite-difference grid; for collocation, the size at which refinement stops
    #[arg(long, value_name = "N", value_parser = flags::count, allow_hyphen_values = true)]
    nodes: Option<u64>,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum MethodName {
    /// Adaptive piecewise polynomials
    Collocation,
    /// The monotone first-order scheme alone; it gives two or three digits
    FiniteDifference,
}

impl Solve {
    pub(crate) fn run(&self) -> Result<Status> {
        let solution = self.answer.give(|process, mut options| {
            if self.method == MethodName::FiniteDifference {
                options = options.with_method(Method::FiniteDifference);
            }
            if let Some(nodes) = self.nodes {
                options = options.with_nodes(nodes.try_into().unwrap_or(usize::MAX))?;
            }
            Ok(solve(process, &options)?)
        })?;
        let status = output::solved(solution.accuracy());
        if solution.accuracy().edge_error() >= 1.0 && self.method == MethodName::FiniteDifference {
            say("warning", "this grid does not settle how many bands there are; give more --nodes");
        }
        if !solution.accuracy().converged() && self.method == MethodName::FiniteDifference {
            say(
                "note",
                "finite differences are first order; give more --nodes and a looser --tolerance, such as 1e-2",
            );
        }
        Ok(status)
    }
}

/// The flags and the output of a command that gives one solution.
#[derive(Debug, Args)]
pub(super) struct Answer {
    #[command(flatten)]
    query: Query,
    /// Draw the cost and that of the floor rule, with the action zones shaded
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Answer {
    pub(super) fn give(
        &self,
        find: impl FnOnce(&Process, Options) -> Result<Solution>,
    ) -> Result<Solution> {
        let (process, options) = self.query.problem()?;
        let plot = Destination::optional(
            self.plot.as_deref(),
            &[self.query.scenario.scenario.as_deref()],
        )?;
        let solution = find(&process, options.clone())?;
        if let Some(plot) = plot {
            plot.save(
                &cost_chart(&process, &solution, &evaluate_floor_rule(&process, &options)?)
                    .to_svg()?,
            )?;
        }
        let strategy = solution.strategy();
        let capitals = self.query.capitals.or_telling(&process, strategy);
        let point = |&x: &f64| json!({ "capital": x, "cost": solution.cost(x), "transfer": strategy.transfer(x), "marginal_cost": solution.marginal_cost(x) });
        let result = json!({
            "model": output::model_json(&process),
            "strategy": output::strategy_json(strategy),
            "points": capitals.iter().map(point).collect::<Vec<_>>(),
            "accuracy": output::accuracy_json(solution.accuracy()),
        });
        self.query.output.print(result, "points", || text(&process, &solution, &capitals))?;
        Ok(solution)
    }
}

fn text(process: &Process, solution: &Solution, capitals: &[f64]) -> Vec<String> {
    let (strategy, accuracy) = (solution.strategy(), solution.accuracy());
    let amount = |value| words::short(value, words::digits(accuracy));
    let cost = |value| words::cost(value, accuracy);
    let line = process.scenario().household().poverty_line();
    let (at_line, floor_rule) = (solution.cost(line), words::floor_rule_cost(process));

    let mut lines = words::rule(process, strategy, amount);
    lines.extend(words::insurance(process, amount));
    lines.push(String::new());
    lines.push(format!(
        "Expected discounted cost at the poverty line ({}): {}",
        words::short(line, 15),
        cost(at_line)
    ));
    let (saving, share) =
        ((floor_rule - at_line).abs(), words::percent((floor_rule - at_line).abs(), floor_rule));
    lines.push(match at_line < floor_rule {
        _ if saving <= accuracy.cost_error() => {
            "Topping up only to the floor costs the same there.".to_owned()
        }
        true => format!(
            "Topping up only to the floor costs {}, so this saves {} ({share}).",
            cost(floor_rule),
            cost(saving)
        ),
        false => format!(
            "Topping up only to the floor costs {}; this costs {share} more.",
            cost(floor_rule)
        ),
    });
    let row = |&x: &f64| [amount(x), amount(strategy.transfer(x)), cost(solution.cost(x))];
    lines.extend(output::table(
        ["capital", "transfer now", "expected cost"],
        capitals.iter().map(row),
    ));

    lines.push(String::new());
    let reached = if accuracy.converged() { "within" } else { "NOT within" };
    lines.push(format!(
        "Estimated relative error {:.1e}, {reached} the tolerance {:e}.",
        accuracy.error_estimate(),
        accuracy.tolerance()
    ));
    lines.push(match accuracy.optimal() {
        true => "Verified optimal: the HJB inequality holds at every capital.".to_owned(),
        false => "This strategy is not optimal. The HJB inequality fails:".to_owned(),
    });
    lines.extend(accuracy.violations().iter().map(
        |&Violation { from, to, should_transfer, .. }| {
            let fault = if should_transfer {
                "it waits, but a transfer would cost less"
            } else {
                "it transfers, but waiting would cost less"
            };
            format!("  from {} to {}, where {fault}", words::short(from, 7), words::short(to, 7))
        },
    ));
    lines
}
