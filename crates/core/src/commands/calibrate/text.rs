//! The result of `calibrate`, for a reader. The report's page uses the same sentences.

use std::fmt;

use super::{CalibrateResult, Finding, Gain};
use crate::answer::{self, Answer, Row};
use crate::commands::accuracy::Interval;
use crate::error::Error;
use crate::message::Warning;
use crate::render::chart::{Chart, calibration_charts, panels};
use crate::render::{self, Column, Labels, grouped, percent};

/// More than a panel ever settles.
const DIGITS: usize = 3;
/// A share of the plausible laws above this, or below its complement, picks a side.
const SURE: f64 = 0.9;

fn span(Interval { low, high }: Interval) -> String {
    let [low, high] = [low, high].map(|end| grouped(end, DIGITS));
    if low == high { low } else { format!("{low} to {high}") }
}

impl CalibrateResult {
    /// What was read, and how noisy it is.
    pub(crate) fn sample(&self) -> [String; 2] {
        let [observations, households] =
            [self.observations, self.households].map(|count| grouped(count as f64, 1));
        [
            format!(
                "{observations} readings of {households} households, in {} waves that span {:.1} years.",
                self.waves, self.years
            ),
            format!(
                "The noise in reported capital is {:.2} in logarithms, and {} of readings are outliers.",
                self.noise,
                percent(self.outliers, 1.0)
            ),
        ]
    }

    /// The answers to the questions that decide the policy.
    pub(crate) fn findings(&self) -> [String; 4] {
        let [start, lowest] = [span(self.start), grouped(self.lowest_seen, DIGITS)]
            .map(|figure| self.scenario().units().amount(figure));
        let trap = match self.trap {
            Finding::Yes => format!("There is a level below which capital does not grow: {start}."),
            Finding::No => {
                format!("No level was found below which capital does not grow, down to {lowest}.")
            }
            _ => {
                "The panel cannot tell whether there is a level below which capital does not grow."
                    .to_owned()
            }
        };
        let bends = match self.bends {
            Finding::Yes => "Where capital grows, the gain is not one straight line.",
            Finding::No => "Where capital grows, one straight line describes the gain.",
            _ => "The panel cannot tell whether the gain is one straight line.",
        };
        let law = "paper's law, r × (capital − poverty line) above the line and 0 below,";
        let paper = match self.paper_rejected {
            Finding::Yes => format!("The {law} is rejected."),
            Finding::No => format!("The {law} fits, with r = {}.", grouped(self.paper_rate, 2)),
            _ => format!("The panel cannot tell whether the {law} holds."),
        };
        [trap, bends.to_owned(), paper, self.prevention()]
    }

    fn prevention(&self) -> String {
        let verdict = match self.prevention_pays {
            _ if self.calibration.has_two_readings_only => None,
            share if share >= SURE => Some("very likely pays"),
            share if share <= 1.0 - SURE => Some("is unlikely to pay"),
            _ => None,
        };
        let lead = verdict.map_or(
            "The panel cannot tell whether lifting households above the line pays".to_owned(),
            |verdict| format!("Lifting households above the line {verdict}"),
        );
        let share = 100.0 * self.prevention_pays;
        format!("{lead}: it pays with {share:.0}% of the plausible laws of growth.")
    }

    /// How sure the rule is.
    pub(crate) fn implications(&self) -> String {
        format!(
            "With fitted growth, the threshold is {} and the cost at the line {} (90% intervals).",
            self.scenario().units().amount(span(self.uncertainty.threshold)),
            self.scenario().units().amount(span(self.uncertainty.cost))
        )
    }

    /// What all of it rests on.
    pub(crate) fn provisos(&self) -> impl Iterator<Item = &'static str> {
        let waves = self.waves_differ.then_some(
            "The waves differ by more than chance, as good and bad years do, so the intervals were widened.",
        );
        waves.into_iter().chain([
            "Growth is fitted given the scenario's losses: if those are too large, so is the gain.",
            "A panel in money must be in constant prices.",
        ])
    }

    fn gains(&self) -> [Column; 4] {
        let column = |heading: &str, field: fn(&Gain) -> f64| {
            let values = Vec::from_iter(self.points.iter().map(field));
            (heading.to_owned(), render::column(&values, DIGITS))
        };
        [
            column("capital", |point| point.capital),
            column("gain a year", |point| point.gain),
            column("low", |point| point.low),
            column("high", |point| point.high),
        ]
    }
}

impl fmt::Display for CalibrateResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n{}\n", self.sample().join("\n"), self.per.sentence())?;
        writeln!(f, "{}\n{}\n", self.findings().join("\n"), self.implications())?;
        writeln!(f, "The fitted gain before losses, with 90% intervals:")?;
        let mut gains = render::columns(&self.gains());
        gains.extend(self.scenario().units().note("Capital and gains"));
        writeln!(f, "{}\n", gains.join("\n"))?;
        if !self.backtest.is_empty() {
            writeln!(f, "The backtest predicts households that a law was not fitted to.")?;
            for (heading, table) in self.backtest_tables() {
                writeln!(f, "{heading}:\n{}\n", render::columns(&table).join("\n"))?;
            }
        }
        write!(f, "{}", self.verdict("table", "The fitted model"))?;
        self.provisos().try_for_each(|proviso| write!(f, "\n{proviso}"))
    }
}

impl Answer for CalibrateResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        answer::rows(&self.points)
    }

    fn charts(&self) -> Result<Vec<Chart>, Error> {
        Ok(calibration_charts(self)?.into())
    }

    /// Its three panels stand in one row.
    fn chart(&self) -> Result<Option<String>, Error> {
        let charts = self.charts()?;
        panels(&charts, charts.len()).map(Some)
    }
}
