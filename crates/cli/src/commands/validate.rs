//! `cashfloor validate`.

use anyhow::Result;
use cashfloor_analysis::{Check, validate};
use cashfloor_ide_solver::{evaluate, solve};
use cashfloor_report::words::{self, short, significant};
use clap::Args;
use serde_json::json;

use super::simulate::{UNRELIABLE, caveats, interval_json, rule};
use crate::Status;
use crate::flags::{Query, Simulation};
use crate::output;
use crate::progress::Progress;

/// Set the grid solver, simulation and the closed form side by side
#[derive(Debug, Args)]
#[command(after_help = "\
It exits with status 1 if the methods disagree.

Examples:
  cashfloor validate
  cashfloor validate --threshold 40 --paths 1e5 --format json")]
pub(crate) struct Validate {
    #[command(flatten)]
    query: Query,
    #[command(flatten)]
    simulation: Simulation,
}

impl Validate {
    pub(crate) fn run(&self, seed: u64) -> Result<Status> {
        let (process, grid) = self.query.problem()?;
        let progress = Progress::new("paths");
        let options = self.simulation.options(seed, &progress)?;
        let (strategy, optimum) = self.simulation.chosen(&process, &options)?;
        let solution = match &strategy {
            Some(strategy) => evaluate(&process, strategy, &grid)?,
            None => solve(&process, &grid)?,
        };
        let accuracy = solution.accuracy();
        let validation = validate(
            &process,
            &solution,
            &self.query.capitals.or_telling(&process, solution.strategy()),
            &options,
        )?;
        progress.finish();

        let checks = validation.checks();
        let point = |check: &Check| {
            json!({
                "capital": check.simulated.capital(), "grid": check.grid, "closed_form": check.closed_form,
                "simulated": check.simulated.cost(), "standard_error": check.simulated.standard_error(),
                "z_score": check.z_score, "reliable": check.simulated.reliable(), "agree": check.agree,
            })
        };
        let result = json!({
            "agree": validation.agree(),
            "critical_z": validation.critical_z(),
            "strategy": output::strategy_json(solution.strategy()),
            "threshold_interval": interval_json(optimum.as_ref()),
            "paths": validation.paths(),
            "seed": seed,
            "points": checks.iter().map(point).collect::<Vec<_>>(),
            "accuracy": output::accuracy_json(accuracy),
        });
        self.query.output.print(result, "points", || {
            let mut lines = rule(&process, solution.strategy(), optimum.as_ref());
            let row = |check: &Check| {
                let simulated = check.simulated;
                let remark = if !check.agree {
                    "DISAGREE"
                } else if simulated.reliable() {
                    ""
                } else {
                    UNRELIABLE
                };
                [
                    short(simulated.capital(), 8),
                    words::cost(check.grid, accuracy),
                    check
                        .closed_form
                        .map_or("none".to_owned(), |exact| words::cost(exact, accuracy)),
                    words::simulated(simulated.cost(), simulated.standard_error()),
                    significant(simulated.standard_error(), 2),
                    format!("{:.2}", check.z_score),
                    remark.to_owned(),
                ]
            };
            let header = ["capital", "grid", "closed form", "simulated", "standard error", "z", ""];
            lines.extend(output::table(header, checks.iter().map(row)));
            let verdict = if validation.agree() { "agree" } else { "DISAGREE" };
            lines.push(format!(
                "\nThe methods {verdict}. Over these points, noise explains |z| up to {:.2}.",
                validation.critical_z()
            ));
            lines
        })?;
        let grid_status = if strategy.is_some() {
            output::converged("the cost", accuracy)
        } else {
            output::solved(accuracy)
        };
        Ok(caveats(checks.iter().map(|check| &check.simulated), validation.precision_reached())
            .and(grid_status)
            .and(Status::unless(validation.agree(), || "the methods disagree".to_owned())))
    }
}
