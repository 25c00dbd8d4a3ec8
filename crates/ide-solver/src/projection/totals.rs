//! Sums over populations, each of which may have a scenario and a rule of its own.

use std::ops::Range;

use cashfloor_model::Process;
use ndarray::{Array2, Array3, Axis, s};
use rayon::prelude::*;

use super::means::Measure::{Gap, Paid, Payments, Poor, PresentValue};
use super::means::Refined;
use super::plan::Watch;
use super::{EventStrata, Outlook, Plan, Population, Projection, Reserve, Year, find, futures};
use crate::Error;

/// What is found for one population. Amounts are in floors.
pub(super) struct Findings {
    pub(super) aided: Refined,
    pub(super) floor_rule: Refined,
    pub(super) unaided: Refined,
    /// By future, year and group; `None` if every future is the same.
    pub(super) bills: Option<Array3<f64>>,
}

/// The means that a [`Year`] has.
const MEANS: usize = 8;

/// The years ahead for the populations that have been added. Their shared events must have the same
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

    /// Projects `population`, and adds it.
    pub fn add(
        &mut self,
        process: &Process,
        population: &Population,
        watch: Watch<'_>,
    ) -> Result<(), Error> {
        self.plan.admits(process, self.weights.len())?;
        let (groups, population) = population.without_empty_groups();
        if groups.is_empty() {
            return Ok(());
        }
        let Findings { aided, floor_rule, unaided, bills } =
            find(process, &population, self.plan, watch)?;
        let floor = population.floor;
        let parts = [
            (&aided, Paid, floor),
            (&aided, PresentValue, floor),
            (&aided, Payments, 1.0),
            (&floor_rule, Paid, floor),
            (&aided, Poor, 1.0),
            (&aided, Gap, 1.0),
            (&unaided, Poor, 1.0),
            (&unaided, Gap, 1.0),
        ];
        for (own, &group) in groups.iter().enumerate() {
            self.weights[group] += population.weight(own);
            for (capital, weight) in population.households(own) {
                self.due_today[group] += weight * process.outlay(&population.strategy, capital);
            }
            for (year, sums) in self.means.column_mut(group).into_iter().enumerate() {
                for (sum, (found, measure, unit)) in sums.iter_mut().zip(parts) {
                    // Where next to nothing is paid, the error may have either sign.
                    *sum += unit * found.best.of(measure)[[year, own]].max(0.0);
                }
            }
        }
        if let Some(bills) = bills {
            let shape = (self.plan.futures, self.plan.years, self.weights.len());
            let none_yet = || (Array3::zeros(shape), futures::strata(process, self.plan));
            let (all, _) = self.bills.get_or_insert_with(none_yet);
            for (own, &group) in bills.axis_iter(Axis(2)).zip(&groups) {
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
        let [transfers, present_value, payments, floor_rule_transfers, shares @ ..]: [f64; MEANS] =
            std::array::from_fn(|i| means.fold(0.0, |sum, group| sum + group[i]));
        let [share_poor, poverty_gap, share_poor_unaided, poverty_gap_unaided] =
            shares.map(|sum| if weight > 0.0 { (sum / weight).min(1.0) } else { 0.0 });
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
