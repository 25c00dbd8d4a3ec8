//! A population's transfers and poverty year by year, from the forward equation.
//!
//! The time taken does not depend on the number of households.

mod adapt;
mod first_loss;
mod forward;
mod futures;
mod grid;
mod histogram;
mod means;
mod outlook;
mod plan;
mod problem;
mod refine;
mod reserve;
mod rule;
mod spacing;
mod totals;
mod undisturbed;

use cashfloor_model::Process;

pub use histogram::{Histogram, Households};
pub use outlook::{Outlook, Projection, Reserve, Year};
pub use plan::Plan;
use plan::Watch;
pub use reserve::EventStrata;
pub use totals::Totals;

use crate::Error;

/// Projects the `households` under their strategy, under the floor rule, and with no help.
pub fn project(
    process: &Process,
    households: &Histogram,
    plan: &Plan,
    watch: Watch<'_>,
) -> Result<Projection, Error> {
    let groups = households.groups();
    let mut totals = Totals::new(plan, groups.len());
    totals.add(process, &households.strategy, &groups, watch)?;
    Ok(totals.projection())
}
