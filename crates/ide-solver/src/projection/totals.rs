//! Sums over a population's scenarios, each of which has a rule of its own.

use std::ops::Range;

use cashfloor_model::{Process, Strategy};
use ndarray::{Array2, Array3, Axis, s};
use rayon::prelude::*;

use super::forward::Forward;
use super::futures::{self, Futures};
use super::histogram::Households;
use super::outlook::{Outlook, Projection, Reserve, Year};
use super::plan::{Plan, Watch, require};
use super::problem::Measure::{
    Gap, GapAfterSupport, Paid, Payments, Poor, PresentValue, Subsidy, Support,
};
use super::problem::{MEASURES, Problem};
use super::refine::Refined;
use super::reserve::EventStrata;
use super::rule::Rule;
use crate::Error;
use crate::problem::Equation;

/// Each band takes nodes of its own, and time grows with the cube of their number.
const MAX_BANDS: usize = 16;
/// Futures run on the first grid whose mean bills are this near the finest's, or else on the second.
const GOOD_FOR_FUTURES: f64 = 3e-3;
/// The means that a [`Year`] has.
const MEANS: usize = 11;

/// The years ahead for the scenarios that have been added. Their shared events must have the same
/// rates: each future is then one history of events, which strikes them all.
pub struct Totals<'a> {
    plan: &'a Plan,
    /// By group.
    weights: Vec<f64>,
    due_today: Vec<f64>,
    /// Weighted sums, by year and group.
    means: Array2<[f64; MEANS]>,
    /// By future, year and group; with each year's strata.
    bills: Option<(Array3<f64>, Vec<EventStrata>)>,
    error_estimate: f64,
}

impl<'a> Totals<'a> {
    /// Nobody yet, in so many `groups`.
    pub fn new(plan: &'a Plan, groups: usize) -> Self {
        Self {
            plan,
            weights: vec![0.0; groups],
            due_today: vec![0.0; groups],
            means: Array2::default((plan.years, groups)),
            bills: None,
            error_estimate: 0.0,
        }
    }

    /// Projects one scenario's `households`, by group, and adds them.
    pub fn add(
        &mut self,
        process: &Process,
        strategy: &Strategy,
        households: &[Households],
        watch: Watch<'_>,
    ) -> Result<(), Error> {
        self.plan.admits(process, self.weights.len())?;
        let (numbers, groups): (Vec<usize>, Vec<_>) =
            households.iter().enumerate().filter(|it| it.1.weight > 0.0).unzip();
        if groups.is_empty() {
            return Ok(());
        }
        let reason = format!("too many bands to project; the limit is {MAX_BANDS}");
        require(strategy.bands().len() <= MAX_BANDS, "band", reason)?;

        let (equation, floor, years) = (&Equation::cost(process), process.floor(), self.plan.years);
        let under = |strategy| Rule::new(process, strategy, years as f64);
        let rule = &under(Some(process.admit(strategy)?));
        let to_floor = &under(Some(Strategy::new(floor, Vec::new())?));
        let problem = Problem { process, equation, groups: &groups, rule, years };
        let aided = problem.refine(&MEASURES, watch)?;
        let floor_rule = Problem { rule: to_floor, ..problem }.refine(&[Paid], watch)?;
        let unaided = Problem { rule: &under(None), ..problem }.refine(&[Poor, Gap], watch)?;
        let parts = [
            (&aided, Paid, floor),
            (&aided, PresentValue, floor),
            (&aided, Payments, 1.0),
            (&floor_rule, Paid, floor),
            (&aided, Support, floor),
            (&aided, Subsidy, floor),
            (&aided, Poor, 1.0),
            (&aided, Gap, 1.0),
            (&aided, GapAfterSupport, 1.0),
            (&unaided, Poor, 1.0),
            (&unaided, Gap, 1.0),
        ];
        for (own, &group) in numbers.iter().enumerate() {
            self.weights[group] += groups[own].weight;
            self.due_today[group] += groups[own].sum(|capital| process.outlay(strategy, capital));
            for (year, sums) in self.means.column_mut(group).into_iter().enumerate() {
                for (sum, (found, measure, unit)) in sums.iter_mut().zip(parts) {
                    // Where next to nothing is paid, the error may have either sign.
                    *sum += unit * found.best.of(measure)[[year, own]].max(0.0);
                }
            }
        }
        if let Some(bills) = bills(problem, &aided, self.plan, watch)? {
            let shape = (self.plan.futures, self.plan.years, self.weights.len());
            let none_yet = || (Array3::zeros(shape), futures::strata(process, self.plan));
            let (all, _) = self.bills.get_or_insert_with(none_yet);
            for (own, &group) in bills.axis_iter(Axis(2)).zip(&numbers) {
                all.index_axis_mut(Axis(2), group).scaled_add(floor, &own);
            }
        }
        let errors = [aided.error, floor_rule.error, unaided.error];
        self.error_estimate = errors.into_iter().fold(self.error_estimate, f64::max);
        Ok(())
    }

    /// For everyone, and for each group.
    pub fn projection(&self) -> Projection {
        let groups = 0..self.weights.len();
        Projection {
            total: self.outlook(groups.clone()),
            groups: groups.into_par_iter().map(|group| self.outlook(group..group + 1)).collect(),
            error_estimate: self.error_estimate,
        }
    }

    /// For `groups` together.
    fn outlook(&self, groups: Range<usize>) -> Outlook {
        let sum = |by_group: &[f64]| by_group[groups.clone()].iter().fold(0.0, |sum, it| sum + it);
        let weight = sum(&self.weights);
        let years = (0..self.plan.years).map(|year| self.year(year, groups.clone(), weight));
        Outlook { weight, immediate_transfers: sum(&self.due_today), years: years.collect() }
    }

    fn year(&self, year: usize, groups: Range<usize>, weight: f64) -> Year {
        let means = self.means.slice(s![year, groups.clone()]);
        let [
            transfers,
            present_value,
            payments,
            floor_rule_transfers,
            support,
            subsidy,
            shares @ ..,
        ]: [f64; MEANS] = std::array::from_fn(|i| means.fold(0.0, |sum, group| sum + group[i]));
        let [
            share_poor,
            poverty_gap,
            poverty_gap_after_support,
            share_poor_unaided,
            poverty_gap_unaided,
        ] = shares.map(|sum| if weight > 0.0 { (sum / weight).min(1.0) } else { 0.0 });
        let periods = &self.plan.return_periods;
        Year {
            year: year as u64 + 1,
            transfers,
            present_value,
            payments,
            floor_rule_transfers,
            share_poor,
            poverty_gap,
            share_poor_unaided,
            poverty_gap_unaided,
            support,
            subsidy,
            poverty_gap_after_support,
            reserve: match &self.bills {
                Some((bills, strata)) => {
                    let bills = bills.slice(s![.., year, groups]).sum_axis(Axis(1));
                    strata[year].reserves(&bills.to_vec(), periods)
                }
                None => periods.iter().map(|&period| Reserve::certain(period, transfers)).collect(),
            },
        }
    }
}

/// The bills, in floors, by future, year and group; `None` if every future is the same.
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
    let futures = Futures::new(Forward::new(&problem, coarse.grid.clone()), process);
    // The coarse grid's error in the mean is known, and is taken out of every future.
    let mut correction = &means.best.of(Paid) / &coarse.of(Paid);
    correction.mapv_inplace(|ratio| if (0.5..2.0).contains(&ratio) { ratio } else { 1.0 });
    Ok(Some(futures.bills(plan, watch)? * correction))
}
