//! The backtest as a table, and where a law misses in it.

use std::fmt;

use super::{Backtest, CalibrateResult, Move};
use crate::render::{Column, percent, short};

/// A miss is poor if it is over this, and also more than chance would give.
const POOR: f64 = 0.1;
/// Chance explains a miss of up to so many standard errors.
const CHANCE: f64 = 2.0;

/// A predicted share beside the observed one.
pub(crate) struct Miss {
    years: f64,
    /// What the households did.
    event: &'static str,
    observed: f64,
    predicted: f64,
}

impl Miss {
    /// Those of a test that chance does not explain.
    fn beyond_chance(test: &Backtest) -> impl Iterator<Item = Self> {
        let moves = [
            ("of the poor had risen above the line", test.rose),
            ("of those who were not poor had fallen below the line", test.fell),
        ];
        moves.into_iter().filter_map(|(event, shares)| {
            let (observed, predicted) = (shares.observed?, shares.predicted?);
            let miss = Self { years: test.years, event, observed, predicted };
            (miss.size() > CHANCE * shares.standard_error?).then_some(miss)
        })
    }

    fn size(&self) -> f64 {
        (self.predicted - self.observed).abs()
    }
}

impl fmt::Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [observed, predicted] = [self.observed, self.predicted].map(|it| percent(it, 1.0));
        let (years, event) = (short(self.years, 2), self.event);
        let unit = if years == "1" { "year" } else { "years" };
        write!(f, "after {years} {unit}, {observed} {event}, where it predicts {predicted}")
    }
}

impl CalibrateResult {
    pub(crate) fn tests_of(&self, law: &str) -> impl Iterator<Item = &Backtest> {
        self.backtest.iter().filter(move |test| test.law == law)
    }

    /// The largest miss of `law` that chance does not explain.
    fn largest_miss(&self, law: &str) -> Option<Miss> {
        let misses = self.tests_of(law).flat_map(Miss::beyond_chance);
        misses.max_by(|a, b| a.size().total_cmp(&b.size()))
    }

    /// That miss, if it makes the backtest poor.
    pub(crate) fn miss(&self, law: &str) -> Option<Miss> {
        self.largest_miss(law).filter(|miss| miss.size() > POOR)
    }

    /// Where `law` misses, in a sentence that calls it `name`.
    pub(crate) fn verdict(&self, law: &str, name: &str) -> String {
        match self.largest_miss(law) {
            Some(miss) => format!("{name} misses most here: {miss}."),
            None if self.backtest.is_empty() => {
                format!(
                    "{name} is untested, since nobody in the first wave was seen in a later one."
                )
            }
            None => format!("{name} misses nowhere by more than twice the sampling error."),
        }
    }

    /// A table of those who rose and one of those who fell, each with its heading.
    pub(crate) fn backtest_tables(&self) -> [(&'static str, Vec<Column>); 2] {
        let table = |side: fn(&Backtest) -> Move| {
            let column = |heading: &str, law, cell: &dyn Fn(&Backtest) -> String| {
                (heading.to_owned(), self.tests_of(law).map(cell).collect())
            };
            let share = |share: Option<f64>| share.map_or("none".into(), |it| percent(it, 1.0));
            let predicted = |test: &Backtest| share(side(test).predicted);
            vec![
                column("years on", "table", &|test| format!("{:.1}", test.years)),
                column("observed", "table", &|test| share(side(test).observed)),
                column("standard error", "table", &|test| share(side(test).standard_error)),
                column("fitted table", "table", &predicted),
                column("paper's law", "paper", &predicted),
                column("scenario", "scenario", &predicted),
            ]
        };
        [
            (
                "Of those below the line at first, the share at or above it later",
                table(|it| it.rose),
            ),
            (
                "Of those at or above the line at first, the share below it later",
                table(|it| it.fell),
            ),
        ]
    }
}
