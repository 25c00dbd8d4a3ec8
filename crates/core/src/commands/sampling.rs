//! What `simulate` and `validate` share.

use cashfloor_model::{Process, Strategy};
use cashfloor_montecarlo::{Estimate, Options, optimize};

use crate::commands::accuracy::Interval;
use crate::error::Error;
use crate::message::Warning;
use crate::render::{self, Labels, short};

pub(crate) const UNRELIABLE: &str = "too few paths paid";

/// How to simulate, and under which strategy.
pub(crate) struct Sampling {
    pub(crate) options: Options,
    /// `None` stands for the grid solver's optimum.
    pub(crate) strategy: Option<Strategy>,
    /// How well a search has placed the threshold, if there was one.
    pub(crate) threshold_interval: Option<Interval>,
}

impl Sampling {
    pub(crate) fn new(
        process: &Process,
        options: Options,
        given: Option<Strategy>,
        search: bool,
    ) -> Result<Self, Error> {
        if !search {
            return Ok(Self { options, strategy: given, threshold_interval: None });
        }
        if given.is_some() {
            return Err(Error::bad_input("a strategy cannot be both given and searched for")
                .advise("; {optimize} cannot be used with {threshold} or {band}"));
        }
        let optimum = optimize(process, &options)?;
        let (low, high) = optimum.interval();
        let threshold_interval = Some(Interval { low, high });
        Ok(Self { options, strategy: Some(optimum.strategy().clone()), threshold_interval })
    }
}

/// The strategy in words, and how well a search has placed it.
pub(crate) fn rule(process: &Process, strategy: &Strategy, found: Option<Interval>) -> Vec<String> {
    let amount = |value| short(value, if found.is_some() { 6 } else { 8 });
    let mut lines = render::rule(process, strategy, amount);
    if let Some(Interval { low, high }) = found {
        let units = process.scenario().units();
        lines.push(format!(
            "By simulation alone, the best threshold is between {} and {} (99%).",
            units.amount(amount(low)),
            units.amount(amount(high))
        ));
        let household = process.scenario().household();
        let tiers = (!household.tiers().is_empty()).then_some("income tiers");
        lines.extend(tiers.or(household.growth_table().map(|_| "a growth table")).map(|cause| {
            format!(
                "With {cause}, a strategy with bands may cost less; `cashfloor solve` finds those."
            )
        }));
    }
    lines
}

/// Warns of intervals that cannot be trusted, and fails if a target precision was missed.
pub(crate) fn caveats<'a>(
    estimates: impl Iterator<Item = &'a Estimate>,
    precision_reached: bool,
) -> Vec<Warning> {
    let doubtful: Vec<String> =
        estimates.filter(|e| !e.reliable()).map(|e| short(e.capital(), 8)).collect();
    let doubt = (!doubtful.is_empty()).then(|| {
        Warning::caution(format!(
            "at capital {}, too few paths paid anything, or met a rare event, for the interval to be trusted",
            doubtful.join(", ")
        ))
        .advise("; give more {paths}")
    });
    let missed = Warning::unless(
        precision_reached,
        format!("the precision was not reached: it would take over {:e} paths", Options::MAX_PATHS),
    );
    doubt.into_iter().chain(missed).collect()
}
