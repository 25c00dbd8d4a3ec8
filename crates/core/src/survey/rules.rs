//! The rule that a survey's households live under, or the range of their rules if each has its own.

use cashfloor_analysis::internal::{Population, Stratum};
use cashfloor_ide_solver::{Accuracy, Solution};
use cashfloor_model::{Process, Strategy};
use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use crate::commands::accuracy::{Interval, solve_failures};
use crate::error::Error;
use crate::message::Warning;
use crate::render::{self, Labels, grouped, short};

/// How far the rules differ when households set scenario keys for themselves. Each range is from
/// the least value to the greatest.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RuleRange {
    /// The distinct scenarios, each of which was solved once.
    pub scenarios: u64,
    /// The keys that were set from columns.
    pub set_from: Vec<KeyRange>,
    /// The capital below which a household is poor.
    pub floor: Interval,
    /// The strategies' cutoffs.
    pub cutoff: Interval,
    /// Their triggers.
    pub trigger: Interval,
    /// Their thresholds.
    pub threshold: Interval,
    /// The scenarios whose strategy has a band.
    pub with_bands: u64,
}

/// The values that a key takes in a survey.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct KeyRange {
    /// The scenario key.
    pub key: String,
    /// The column that sets it.
    pub column: String,
    /// The least value.
    pub low: f64,
    /// The greatest.
    pub high: f64,
}

/// What is kept of one scenario's solution.
#[derive(Debug, Clone)]
pub(crate) struct Rule {
    floor: f64,
    is_apart: bool,
    pub(crate) strategy: Strategy,
    pub(crate) accuracy: Accuracy,
}

impl Rule {
    pub(crate) fn of(process: &Process, solution: &Solution) -> Self {
        Self {
            floor: process.floor(),
            is_apart: process.scenario().objective_key().is_some(),
            strategy: solution.strategy().clone(),
            accuracy: solution.accuracy().clone(),
        }
    }

    /// Its strategy's cutoff, trigger and threshold.
    pub(crate) fn edges(&self) -> [f64; 3] {
        [self.strategy.cutoff(), self.strategy.trigger(), self.strategy.threshold()]
    }

    /// Orders rules from the most trustworthy to the least.
    fn doubt(&self) -> (bool, bool, f64) {
        (!self.accuracy.optimal, !self.accuracy.converged, self.accuracy.error_estimate)
    }
}

/// The rules of all households.
#[derive(Debug, Clone)]
pub(crate) struct Rules {
    /// The only one; or else one that stands for the others in what they have in common. If any
    /// has an objective other than the cost, this one has.
    pub(crate) process: Process,
    pub(crate) strategy: Strategy,
    /// The worst.
    pub(crate) accuracy: Accuracy,
    /// A row that has it, if the rules differ.
    worst_row: Option<u64>,
    /// `None` unless keys are set from columns.
    pub(crate) range: Option<RuleRange>,
}

/// In JSON: the `strategy`, which is null if households' rules differ, and their range as `rules`.
impl Serialize for Rules {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Rules", 2)?;
        fields.serialize_field("strategy", &self.common(&self.strategy))?;
        fields.serialize_field("rules", &self.range)?;
        fields.end()
    }
}

impl Rules {
    pub(crate) fn differ(&self) -> bool {
        self.range.as_ref().is_some_and(|range| range.scenarios > 1)
    }

    /// `value`, unless it would be true of only some households.
    pub(crate) fn common<T>(&self, value: T) -> Option<T> {
        (!self.differ()).then_some(value)
    }

    /// Whether some key in one of these tables of the scenario differs between households.
    pub(crate) fn differ_in(&self, tables: &[&str]) -> bool {
        let keys = self.range.iter().flat_map(|range| &range.set_from);
        keys.filter(|it| it.low < it.high)
            .any(|it| tables.iter().any(|&table| it.key.starts_with(table)))
    }

    /// Those of rules that are meant to be optimal.
    pub(crate) fn failures(&self) -> Vec<Warning> {
        let place = |failure: Warning| match self.worst_row {
            Some(row) => failure.within(format!("in the scenario of row {row}")),
            None => failure,
        };
        solve_failures(&self.accuracy).into_iter().map(place).collect()
    }

    /// The rule in sentences, or the range of the rules, with numbers written by `figure`.
    pub(crate) fn sentences(&self, figure: impl Fn(f64) -> String) -> Vec<String> {
        match &self.range {
            Some(range) if self.differ() => range.sentences(&self.process, figure),
            _ => render::rule(&self.process, &self.strategy, figure),
        }
    }

    /// What the cost includes, and what the objective adds to it.
    pub(crate) fn terms(&self) -> Vec<String> {
        if !self.differ_in(&["transfers", "poverty", "consumption"]) {
            return render::terms(self.process.scenario()).collect();
        }
        vec!["Costs include any fixed cost of a transfer, allowance and subsidy, and each household's rule has the least objective on its own terms.".to_owned()]
    }
}

/// "1 to 2", or one figure if both ends give the same.
fn span(Interval { low, high }: Interval, figure: impl Fn(f64) -> String) -> String {
    match [low, high].map(figure) {
        [low, high] if low == high => low,
        [low, high] => format!("{low} to {high}"),
    }
}

impl RuleRange {
    /// How many scenarios there are, and what sets them apart.
    pub(crate) fn keys(&self) -> impl Iterator<Item = String> {
        let count = grouped(self.scenarios as f64, 15);
        let keys = self.set_from.iter().map(|&KeyRange { ref key, ref column, low, high }| {
            let values = span(Interval { low, high }, |value| short(value, 6));
            format!("Its {key} is {values}, from the column {column:?}.")
        });
        [format!("Each household has its own rule, under one of {count} distinct scenarios.")]
            .into_iter()
            .chain(keys)
    }

    fn sentences(&self, process: &Process, figure: impl Fn(f64) -> String) -> Vec<String> {
        let amounts = |range| process.scenario().units().amount(span(range, &figure));
        let mut lines = Vec::from_iter(self.keys());
        lines.push(format!(
            "The floor, below which a household is poor, is {}.",
            amounts(self.floor)
        ));
        lines.push(format!(
            "The threshold, to which capital is topped up, is {}.",
            amounts(self.threshold)
        ));
        if self.trigger != self.threshold {
            lines.push(format!(
                "The trigger, below which it is topped up, is {}.",
                amounts(self.trigger)
            ));
        }
        if self.cutoff.high > 0.0 {
            lines.push(format!("The cutoff, below which it is not, is {}.", amounts(self.cutoff)));
        }
        if self.with_bands > 0 {
            lines.push(format!(
                "In {} of the scenarios, capital is also topped up in other bands.",
                self.with_bands
            ));
        }
        lines
    }
}

/// Rules as they are found, stratum by stratum.
#[derive(Default)]
pub(crate) struct Gathering {
    /// The rule that stands for the others, with its stratum's place.
    typical: Option<(usize, Rule)>,
    /// The least trustworthy, with its row.
    worst: Option<(u64, Rule)>,
    count: usize,
    with_bands: u64,
    /// The floor, the three edges, and each key.
    ranges: Vec<Interval>,
}

impl Gathering {
    pub(crate) fn add(&mut self, stratum: Stratum<'_>, rule: &Rule) {
        let values = [&[rule.floor], &rule.edges()[..], stratum.values()].concat();
        self.ranges.resize(values.len(), Interval { low: f64::INFINITY, high: f64::NEG_INFINITY });
        for (range, value) in self.ranges.iter_mut().zip(values) {
            *range = Interval { low: range.low.min(value), high: range.high.max(value) };
        }
        if self.typical.as_ref().is_none_or(|(_, typical)| rule.is_apart && !typical.is_apart) {
            self.typical = Some((self.count, rule.clone()));
        }
        if self.worst.as_ref().is_none_or(|(_, worst)| rule.doubt() > worst.doubt()) {
            self.worst = Some((stratum.first_row(), rule.clone()));
        }
        self.with_bands += u64::from(!rule.strategy.bands().is_empty());
        self.count += 1;
    }

    /// Every stratum of the `population`, which has at least one, must have been added.
    pub(crate) fn finish(self, population: &Population) -> Result<Rules, Error> {
        let ((place, typical), (row, worst)) = self.typical.zip(self.worst).expect("a stratum");
        let stratum = population.iter().nth(place).expect("one of these strata");
        let keys = population.keys().iter().zip(&self.ranges[4..]).map(
            |(own, &Interval { low, high })| KeyRange {
                key: own.key.clone(),
                column: own.column.clone(),
                low,
                high,
            },
        );
        let range = RuleRange {
            scenarios: self.count as u64,
            set_from: keys.collect(),
            floor: self.ranges[0],
            cutoff: self.ranges[1],
            trigger: self.ranges[2],
            threshold: self.ranges[3],
            with_bands: self.with_bands,
        };
        Ok(Rules {
            process: stratum.apply(|_, scenario| Ok(scenario.process()?))?,
            strategy: typical.strategy,
            accuracy: worst.accuracy,
            worst_row: (self.count > 1).then_some(row),
            range: Some(range).filter(|range| !range.set_from.is_empty()),
        })
    }
}
