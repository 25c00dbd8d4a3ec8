//! The schedule in words.

use std::fmt;

use cashfloor_model::{Cover, Units};

use super::{ByWealthPoint, ByWealthResult};
use crate::commands::accuracy::error_sentence;
use crate::render::{self, Labels, percent, short, significant};

/// The grid places edges and protected levels to a few parts in a thousand.
const LEVEL_DIGITS: usize = 3;

impl ByWealthResult {
    fn units(&self) -> &Units {
        self.schedule.process().scenario().units()
    }

    fn cover_in_words(&self) -> Vec<String> {
        let level = |value| self.units().amount(short(value, LEVEL_DIGITS));
        let start = match self.cover_from {
            None => Some("No household that might need a transfer buys cover.".to_owned()),
            Some(_) if self.cover_from == self.safe_from => None,
            Some(from) => Some(format!(
                "Cover starts at capital {}: no loss takes a household below its protected level.",
                level(from)
            )),
        };
        let safe = self.safe_from.map(|from| {
            format!("From {} a household can afford full cover, and costs nothing.", level(from))
        });
        start.into_iter().chain(safe).collect()
    }

    fn comparison(&self) -> [String; 2] {
        let amount = |value| self.units().amount(render::cost(value, &self.accuracy));
        let best = self.best_constant;
        let contract = match best.retention {
            0.0 if best.cover != Cover::Index => "full cover".to_owned(),
            1.0 => "no cover".to_owned(),
            retention => format!("{}, retention {retention:.4}", best.cover),
        };
        [
            format!(
                "At capital {} and loading {}, cover by wealth costs the government {}.",
                self.units().amount_of(self.capital, |capital| short(capital, 15)),
                self.loading,
                amount(self.cost)
            ),
            format!(
                "The best constant contract ({contract}) costs {}, so this saves {}.\n",
                amount(best.cost),
                percent(best.cost - self.cost, best.cost)
            ),
        ]
    }

    fn table(&self) -> Vec<String> {
        let row = |point: &ByWealthPoint| {
            let contract = |text: String| if point.transfer > 0.0 { "-".to_owned() } else { text };
            [
                short(point.capital, 6),
                short(point.transfer, LEVEL_DIGITS),
                contract(significant(point.protected, LEVEL_DIGITS)),
                contract(format!("{:.3}", point.retention)),
                contract(significant(point.premium_rate, LEVEL_DIGITS)),
                render::cost(point.cost, &self.accuracy),
            ]
        };
        let header = ["capital", "transfer", "protected", "retention", "premium rate", "cost"];
        render::table(header, self.points.iter().map(row))
    }
}

impl fmt::Display for ByWealthResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Vec::from(self.comparison());
        let digits = ((1.0 - self.accuracy.edge_error.log10()) as usize).clamp(LEVEL_DIGITS, 6);
        let edge = |value| short(value, digits);
        lines.extend(render::rule(self.schedule.process(), &self.strategy, edge));
        lines.extend(self.cover_in_words());
        lines.extend(self.table());
        lines.extend(self.units().note("Capital, transfers and costs"));
        lines.push(error_sentence(&self.accuracy));
        lines.extend(self.simulation.map(|run| {
            format!(
                "Simulating this schedule gives {} with standard error {}, which {}.",
                self.units().amount(render::simulated(run.cost, run.standard_error)),
                self.units().brief(significant(run.standard_error, 2)),
                if run.agrees { "agrees" } else { "does NOT agree" }
            )
        }));
        f.write_str(&lines.join("\n"))
    }
}
