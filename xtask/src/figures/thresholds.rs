//! The thresholds that the paper prints, against the computed ones.

use anyhow::Result;
use cashfloor_ide_solver::{Options, evaluate, solve};
use cashfloor_model::Strategy;
use cashfloor_tests::cases;
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Row {
    case: &'static str,
    printed: f64,
    computed: f64,
    /// At the poverty line, under the computed threshold.
    cost: f64,
    /// What the printed threshold adds to that.
    extra_cost: f64,
}

pub(super) fn rows() -> Result<Vec<Row>> {
    let printed = cases().iter().filter_map(|case| Some((case, case.paper_threshold?)));
    let rows = printed.map(|(case, printed)| {
        let (process, options) = (case.process(), Options::default().with_tolerance(1e-10)?);
        let line = process.scenario().household().poverty_line();
        let best = solve(&process, &options)?;
        let theirs = evaluate(&process, &Strategy::new(printed, Vec::new())?, &options)?;
        let (computed, cost) = (best.strategy().threshold(), best.cost(line));
        Ok(Row {
            case: &case.name,
            printed,
            computed,
            cost,
            extra_cost: (theirs.cost(line) - cost).max(0.0),
        })
    });
    rows.collect()
}

pub(super) fn markdown(rows: &[Row]) -> String {
    let line = |&Row { case, printed, computed, cost, extra_cost }: &Row| {
        format!(
            "| `{case}` | {printed:.2} | {computed:.6} | {cost:.6} | {:.4}% |\n",
            100.0 * extra_cost / cost
        )
    };
    let header = "| Case | Printed | Computed | Cost at 20 | Extra cost of the printed |\n|---|--:|--:|--:|--:|\n";
    rows.iter().map(line).fold(header.to_owned(), |table, line| table + &line)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_docs_hold_the_current_table() -> Result<()> {
        let rows = rows()?;
        assert_eq!(rows.len(), 50);
        assert!(
            std::fs::read_to_string(cashfloor_tests::in_workspace("docs/theory/paper.md"))?
                .contains(&markdown(&rows))
        );
        Ok(())
    }
}
