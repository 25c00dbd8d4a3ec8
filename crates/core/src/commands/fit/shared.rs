//! The shared events that `fit` finds, and what becomes of those that the scenario had.

use cashfloor_analysis::LossRecords;
use cashfloor_analysis::internal::BadPeriod;
use cashfloor_model::{Law, Scenario, SharedEvent};
use serde::Serialize;

use crate::error::Error;
use crate::message::Warning;
use crate::render;

/// With fewer rows, a few households' bad luck can lift a period's mean above any limit.
const ENOUGH_ROWS: u64 = 20;

/// A period of the records that became a shared event.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SharedPeriod {
    /// The period's labels, joined by spaces.
    pub name: String,
    /// Its rows, with or without a loss.
    pub records: u64,
    /// Events a year: its rows over all the rows' years.
    pub rate: f64,
    /// The mean share that its rows lost, with those that lost nothing.
    pub mean_loss: f64,
    /// The law of the share that it leaves: its own records.
    pub remaining: Law,
}

impl SharedPeriod {
    pub(super) fn new(period: &BadPeriod) -> Result<Self, Error> {
        Ok(Self {
            name: period.name.clone(),
            records: period.records,
            rate: period.rate,
            mean_loss: period.mean_loss(),
            remaining: period.event()?.remaining().clone(),
        })
    }

    pub(super) fn table(periods: &[Self]) -> Vec<String> {
        let row = |period: &Self| {
            let [rate, mean_loss] = [period.rate, period.mean_loss].map(|x| format!("{x:.4}"));
            [period.name.clone(), period.records.to_string(), rate, mean_loss]
        };
        render::table(["period", "records", "rate a year", "mean loss"], periods.iter().map(row))
    }
}

/// `base`, in which any split of the records sets the shared events and the loss rate.
pub(super) fn with_events(
    base: &Scenario,
    losses: &LossRecords,
    loss_rate: f64,
    event: impl Fn(&BadPeriod) -> Result<SharedEvent, cashfloor_analysis::Error>,
) -> Result<Scenario, Error> {
    let Some(periods) = losses.bad_periods() else { return Ok(base.clone()) };
    let events = periods.iter().map(event).collect::<Result<Vec<_>, _>>()?;
    Ok(base.to_builder().loss_rate(loss_rate).shared_events(events).build()?)
}

pub(super) fn warnings(base: &Scenario, losses: &LossRecords) -> Vec<Warning> {
    let names: Vec<_> = base.shared_events().iter().map(SharedEvent::name).collect();
    let stated =
        (!names.is_empty()).then(|| format!("the scenario's shared events ({})", names.join(", ")));
    let Some(periods) = losses.bad_periods() else {
        return Vec::from_iter(stated.map(|stated| {
            Warning::caution(format!(
                "{stated} are kept on top of the fitted losses, so any that the records hold count twice"
            ))
            .advise("; {shared_above} takes the events from the records instead")
        }));
    };
    let small = periods.iter().filter(|period| period.records < ENOUGH_ROWS).count();
    let doubts = [
        stated.map(|stated| format!("{stated} are replaced by what the records show")),
        periods.is_empty().then(|| "no period is bad enough to be a shared event".to_owned()),
        (small > 0).then(|| {
            format!(
                "shared events with fewer than {ENOUGH_ROWS} rows may be a few households' bad luck; \
                 that is {small} of the {}",
                periods.len()
            )
        }),
    ];
    doubts.into_iter().flatten().map(Warning::caution).collect()
}
