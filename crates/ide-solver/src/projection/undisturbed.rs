//! The households that no loss has hit yet, followed exactly.
//!
//! Those with the same capital cross the floor, or reach a band, all at one moment. A grid spreads
//! that moment out, and so cannot tell in which year it falls.

use cashfloor_model::internal::{Rate, Total};
use cashfloor_numerics::root;
use ndarray::{Array3, ArrayViewMut2, Axis};
use rayon::prelude::*;

use super::first_loss::{FirstLoss, MOMENT};
use super::histogram::FADED;
use super::problem::{MEASURES, Measure, Problem};

/// Their part of the means.
pub(super) struct Undisturbed {
    /// Weighted, by measure, year and group.
    pub(super) sums: Array3<f64>,
    /// Whether those include the transfer for the loss that ends it.
    pub(super) pays_first_loss: bool,
}

impl Undisturbed {
    pub(super) fn new(problem: &Problem<'_>, first_loss: Option<&FirstLoss<'_>>) -> Self {
        let mut sums = Array3::zeros((MEASURES.len(), problem.years, problem.groups.len()));
        let gap = &problem.process.rate(Total::Gap);
        let groups: Vec<_> = sums.axis_iter_mut(Axis(2)).enumerate().collect();
        groups.into_par_iter().for_each(|(group, mut sums)| {
            for &(capital, weight) in &problem.groups[group].points {
                follow(problem, first_loss, gap, (problem.rule.target(capital), weight), &mut sums);
            }
        });
        Self { sums, pays_first_loss: first_loss.is_some() }
    }
}

/// Adds `weight` households that wait at `capital` to `sums`, which is by measure and year.
fn follow(
    problem: &Problem<'_>,
    first_loss: Option<&FirstLoss<'_>>,
    gap_after_support: &Rate,
    (mut capital, weight): (f64, f64),
    sums: &mut ArrayViewMut2<'_, f64>,
) {
    let Problem { process, equation, rule, years, .. } = *problem;
    let (growth, floor, hit_rate) = (process.growth_law(), process.floor(), equation.hit_rate());
    let unhit = |time: f64| weight * (-hit_rate * time).exp();
    for year in (0..years).take_while(|&year| hit_rate * (year as f64) < FADED) {
        let mut add = |measure: Measure, amount: f64| sums[(measure as usize, year)] += amount;
        let (mut time, end) = (year as f64, (year + 1) as f64);
        loop {
            let arrival = rule.next_transfer(capital).and_then(|foot| {
                let beyond = |wait| growth.flow(capital, wait).min(2.0 * foot) - foot;
                let wait = || root(beyond, 0.0, end - time, MOMENT).unwrap_or(end - time);
                (beyond(end - time) >= 0.0).then(|| (foot, time + wait()))
            });
            if let Some(first_loss) = first_loss {
                let amounts = first_loss.between(capital, time, arrival.map_or(end, |it| it.1));
                let measures = [Measure::Paid, Measure::PresentValue, Measure::Payments];
                measures.into_iter().zip(amounts).for_each(|(it, amount)| add(it, weight * amount));
            }
            let Some((foot, moment)) = arrival else { break };
            (capital, time) = (rule.target(foot), moment);
            let paid = unhit(time) * (capital - foot + process.scenario().fixed_cost()) / floor;
            add(Measure::Paid, paid);
            add(Measure::PresentValue, paid * (-equation.discount_rate * time).exp());
            add(Measure::Payments, unhit(time));
        }
        capital = growth.flow(capital, end - time);
        if capital < floor {
            add(Measure::Poor, unhit(end));
            add(Measure::Gap, unhit(end) * (1.0 - capital / floor));
            add(Measure::GapAfterSupport, unhit(end) * gap_after_support.at(capital));
        } else if first_loss.is_none() && rule.next_transfer(capital).is_none() {
            return;
        }
    }
}
