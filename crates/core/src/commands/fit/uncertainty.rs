//! The sampling error of what a fitted scenario leads to.

use std::fmt;
use std::ops::RangeInclusive;

use cashfloor_analysis::internal::{Bootstrap, Implication};
use serde::Serialize;

use crate::commands::accuracy::Interval;
use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::render;

const RESAMPLES: RangeInclusive<u64> = 10..=100_000;
/// With fewer, an end of the interval rests on a handful of resamples.
const ENOUGH_RESAMPLES: u64 = 100;
/// With fewer, the records have probably missed the rare bad period, and no resample can have it.
const ENOUGH_CLUSTERS: u64 = 10;
/// Resamples between two looks at the monitor.
const BATCH: u64 = 64;

/// 90% intervals, from resampling the records. The scenario's other inputs count as exact.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Uncertainty {
    /// For the optimal threshold.
    pub threshold: Interval,
    /// For the cost at the poverty line.
    pub cost: Interval,
    /// The number of resamples.
    pub resamples: u64,
    /// The number of periods, if whole periods were resampled and not rows.
    pub periods: Option<u64>,
}

impl Uncertainty {
    /// Refuses a number of resamples before any work is done.
    pub(super) fn check(resamples: u64) -> Result<(), Error> {
        if RESAMPLES.contains(&resamples) {
            return Ok(());
        }
        let (least, most) = RESAMPLES.into_inner();
        Err(Error::bad_input(format!(
            "{resamples} resamples are not allowed; there must be {least} to {most}"
        ))
        .advise(". {resamples=1000} is enough for most uses"))
    }

    pub(super) fn estimate(
        bootstrap: &Bootstrap<'_>,
        resamples: u64,
        monitor: &Monitor,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let periods = bootstrap.records.shared_periods();
        let (clusters, unit) =
            periods.map_or((bootstrap.records.records(), "row"), |count| (count, "period"));
        if clusters == 1 {
            return Err(Error::bad_input(format!(
                "the records have one {unit}, and resampling needs several"
            )));
        }
        let unsolvable = |error| Error::from(error).within("a resample cannot be solved");
        let mut outcomes = Vec::new();
        monitor.step("resamples", 0, Some(resamples))?;
        for first in (0..resamples).step_by(BATCH as usize) {
            let end = resamples.min(first + BATCH);
            outcomes.extend(bootstrap.outcomes(first..end).map_err(unsolvable)?);
            monitor.step("resamples", end, Some(resamples))?;
        }
        let missed = outcomes.iter().filter(|outcome| !outcome.converged).count();
        let doubts = [
            (clusters < ENOUGH_CLUSTERS).then(|| {
                format!("with only {clusters} {unit}s, the intervals are likely too narrow")
            }),
            (resamples < ENOUGH_RESAMPLES)
                .then(|| format!("with only {resamples} resamples, the intervals are rough")),
            (missed > 0).then(|| format!("{missed} resamples were not solved to three digits")),
        ];
        warnings.extend(doubts.into_iter().flatten().map(Warning::caution));
        let interval = |value: fn(&Implication) -> f64| {
            let (low, high) = bootstrap.interval(outcomes.iter().map(value));
            Interval { low, high }
        };
        Ok(Self {
            threshold: interval(|outcome| outcome.threshold),
            cost: interval(|outcome| outcome.cost),
            resamples,
            periods,
        })
    }
}

impl fmt::Display for Uncertainty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = self.periods.map_or("rows".to_owned(), |count| format!("{count} periods"));
        let span = |Interval { low, high }| {
            format!("{} to {}", render::significant(low, 3), render::significant(high, 3))
        };
        writeln!(f, "90% intervals, from {} resamples of the {units}:", self.resamples)?;
        writeln!(f, "  threshold                 {}", span(self.threshold))?;
        write!(f, "  cost at the poverty line  {}", span(self.cost))
    }
}
