//! A population's transfers and poverty year by year, from the forward equation.
//!
//! The time taken does not depend on the number of households.

mod adapt;
mod first_loss;
mod forward;
mod futures;
mod grid;
mod means;
mod outlook;
mod plan;
mod population;
mod reserve;
mod rule;
mod spacing;
mod totals;
mod undisturbed;

use cashfloor_model::{Process, Strategy};
use ndarray::Array3;

pub use outlook::{Outlook, Projection, Reserve, Year};
pub use plan::Plan;
use plan::Watch;
pub use population::Population;
pub use reserve::EventStrata;
use totals::Findings;
pub use totals::Totals;

use crate::Error;
use crate::problem::Equation;
use futures::Futures;
use means::Measure::{Gap, Paid, Payments, Poor, PresentValue};
use means::{Problem, Refined};
use rule::Rule;

/// Each band takes nodes of its own, and time grows with the cube of their number.
const MAX_BANDS: usize = 16;
/// Futures run on the first grid whose mean bills are this near the finest's, or else on the second.
const GOOD_FOR_FUTURES: f64 = 3e-3;

/// Projects `population` under its strategy, under the floor rule, and with no help.
pub fn project(
    process: &Process,
    population: &Population,
    plan: &Plan,
    watch: Watch<'_>,
) -> Result<Projection, Error> {
    let mut totals = Totals::new(plan, population.group_count());
    totals.add(process, population, watch)?;
    Ok(totals.projection())
}

fn find(
    process: &Process,
    population: &Population,
    plan: &Plan,
    watch: Watch<'_>,
) -> Result<Findings, Error> {
    let reason = format!("too many bands to project; the limit is {MAX_BANDS}");
    plan::require(population.strategy.bands().len() <= MAX_BANDS, "band", reason)?;

    let (equation, floor) = (Equation::cost(process), process.floor());
    let under = |strategy| Rule::new(process, strategy, plan.years as f64);
    let rule = under(Some(process.admit(&population.strategy)?));
    let floor_rule = under(Some(Strategy::new(floor, Vec::new())?));
    let problem =
        Problem { process, equation: &equation, population, rule: &rule, years: plan.years };
    let aided = problem.refine(&[Paid, PresentValue, Payments, Poor, Gap], watch)?;
    Ok(Findings {
        floor_rule: Problem { rule: &floor_rule, ..problem }.refine(&[Paid], watch)?,
        unaided: Problem { rule: &under(None), ..problem }.refine(&[Poor, Gap], watch)?,
        bills: bills(problem, &aided, plan, watch)?,
        aided,
    })
}

/// The bills by future, year and group; `None` if every future is the same.
fn bills(
    problem: Problem<'_>,
    means: &Refined,
    plan: &Plan,
    watch: Watch<'_>,
) -> Result<Option<Array3<f64>>, Error> {
    let process = problem.process;
    if plan.futures == 0 || process.scenario().shared_events().is_empty() {
        return Ok(None);
    }
    let is_good = problem.distance(&means.grids[0], &means.best, &[Paid]) <= GOOD_FOR_FUTURES;
    let coarse = &means.grids[usize::from(!is_good)];
    let futures = Futures::new(problem.forward(coarse.grid.clone()), problem.population, process);
    // The coarse grid's error in the mean is known, and is taken out of every future.
    let mut correction = &means.best.of(Paid) / &coarse.of(Paid);
    correction.mapv_inplace(|ratio| if (0.5..2.0).contains(&ratio) { ratio } else { 1.0 });
    Ok(Some(futures.bills(plan, watch)? * correction))
}
