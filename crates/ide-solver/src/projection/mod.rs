//! A population's transfers and poverty year by year, from the forward equation.
//!
//! The time taken does not depend on the number of households.

mod forward;
mod futures;
mod grid;
mod means;
mod outlook;
mod plan;
mod population;
mod rule;
mod spacing;
mod undisturbed;

use std::ops::Range;

use cashfloor_model::{Process, Strategy};
use ndarray::{Array3, Axis, s};
use rayon::prelude::*;

pub use outlook::{Outlook, Projection, Reserve, Year};
pub use plan::Plan;
use plan::Watch;
pub use population::Population;

use crate::Error;
use crate::problem::Equation;
use futures::Futures;
pub use futures::reserves;
use means::Measure::{self, Gap, Paid, Payments, Poor, PresentValue};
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
    plan.admits(process, population.group_count())?;
    let reason = format!("too many bands to project; the limit is {MAX_BANDS}");
    plan::require(population.strategy.bands().len() <= MAX_BANDS, "band", reason)?;

    let (equation, floor) = (Equation::cost(process), process.floor());
    let under = |strategy| Rule::new(process, strategy, plan.years as f64);
    let rule = under(Some(process.admit(&population.strategy)?));
    let floor_rule = under(Some(Strategy::new(floor, Vec::new())?));
    let problem =
        Problem { process, equation: &equation, population, rule: &rule, years: plan.years };
    let aided = problem.refine(&[Paid, PresentValue, Payments, Poor, Gap], watch)?;
    let findings = Findings {
        process,
        population,
        plan,
        floor_rule: Problem { rule: &floor_rule, ..problem }.refine(&[Paid], watch)?,
        unaided: Problem { rule: &under(None), ..problem }.refine(&[Poor, Gap], watch)?,
        bills: bills(problem, &aided, plan, watch)?,
        aided,
    };
    let groups = 0..population.group_count();
    Ok(Projection {
        total: findings.outlook(groups.clone()),
        groups: groups.into_par_iter().map(|group| findings.outlook(group..group + 1)).collect(),
        error_estimate: findings
            .aided
            .error
            .max(findings.floor_rule.error)
            .max(findings.unaided.error),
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
    let (coarse, streams) = (&means.grids[usize::from(!is_good)], process.streams());
    let forward = problem.forward(coarse.nodes);
    let futures = Futures::new(forward, problem.population, &streams[0], &streams[1..]);
    // The coarse grid's error in the mean is known, and is taken out of every future.
    let mut correction = &means.best.of(Paid) / &coarse.of(Paid);
    correction.mapv_inplace(|ratio| if (0.5..2.0).contains(&ratio) { ratio } else { 1.0 });
    Ok(Some(futures.bills(plan, watch)? * correction))
}

struct Findings<'a> {
    process: &'a Process,
    population: &'a Population,
    plan: &'a Plan,
    aided: Refined,
    floor_rule: Refined,
    unaided: Refined,
    bills: Option<Array3<f64>>,
}

impl Findings<'_> {
    /// For `groups` together.
    fn outlook(&self, groups: Range<usize>) -> Outlook {
        let population = self.population;
        let weight: f64 = groups.clone().map(|group| population.weight(group)).sum();
        let households = groups.clone().flat_map(|group| population.households(group));
        let due = |sum, (capital, weight)| {
            sum + weight * self.process.outlay(&population.strategy, capital)
        };
        Outlook {
            weight,
            immediate_transfers: households.fold(0.0, due),
            years: (0..self.plan.years)
                .map(|year| self.year(year, groups.clone(), weight))
                .collect(),
        }
    }

    fn year(&self, year: usize, groups: Range<usize>, weight: f64) -> Year {
        let floor = self.population.floor;
        // Where next to nothing is paid, the error may have either sign.
        let sum = |means: &Refined, measure: Measure| {
            let sums = means.best.of(measure);
            sums.slice(s![year, groups.clone()]).fold(0.0, |total, sum| total + sum.max(0.0))
        };
        let share = |sum: f64| if weight > 0.0 { (sum / weight).min(1.0) } else { 0.0 };
        let transfers = floor * sum(&self.aided, Paid);
        let periods = &self.plan.return_periods;
        let certain =
            |&return_period: &f64| Reserve { return_period, transfers, standard_error: 0.0 };
        Year {
            year: year as u64 + 1,
            transfers,
            present_value: floor * sum(&self.aided, PresentValue),
            payments: sum(&self.aided, Payments),
            floor_rule_transfers: floor * sum(&self.floor_rule, Paid),
            share_poor: share(sum(&self.aided, Poor)),
            poverty_gap: share(sum(&self.aided, Gap)),
            share_poor_unaided: share(sum(&self.unaided, Poor)),
            poverty_gap_unaided: share(sum(&self.unaided, Gap)),
            reserve: match &self.bills {
                Some(bills) => {
                    let bills = floor * bills.slice(s![.., year, groups.clone()]).sum_axis(Axis(1));
                    reserves(bills.to_vec(), periods)
                }
                None => periods.iter().map(certain).collect(),
            },
        }
    }
}
