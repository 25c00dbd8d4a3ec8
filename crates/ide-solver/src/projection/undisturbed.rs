//! The households that no loss has hit yet, followed exactly.
//!
//! Those with the same capital cross the floor, or reach a band, all at one moment. A grid spreads
//! that moment out, and so cannot tell in which year it falls.

use cashfloor_numerics::root;
use ndarray::{Array3, ArrayViewMut2, Axis};
use rayon::prelude::*;

use super::means::{MEASURES, Measure, Problem};

/// They are followed until e to the minus this of them are left.
pub(super) const FADED: f64 = 14.0;
/// In years.
const MOMENT: f64 = 1e-12;

/// Their weighted sums, by measure, year and group.
pub(super) fn sums(problem: &Problem<'_>) -> Array3<f64> {
    let mut sums = Array3::zeros((MEASURES.len(), problem.years, problem.population.group_count()));
    let groups: Vec<_> = sums.axis_iter_mut(Axis(2)).enumerate().collect();
    groups.into_par_iter().for_each(|(group, mut sums)| {
        for (capital, weight) in problem.population.households(group) {
            follow(problem, problem.rule.target(capital), weight, &mut sums);
        }
    });
    sums
}

/// Adds `weight` households that wait at `capital` to `sums`, which is by measure and year.
fn follow(problem: &Problem<'_>, mut capital: f64, weight: f64, sums: &mut ArrayViewMut2<'_, f64>) {
    let Problem { process, equation, rule, years, .. } = *problem;
    let (growth, floor, hit_rate) = (process.growth_law(), process.floor(), equation.hit_rate());
    let unhit = |time: f64| weight * (-hit_rate * time).exp();
    for year in (0..years).take_while(|&year| hit_rate * (year as f64) < FADED) {
        let mut add = |measure: Measure, amount: f64| sums[(measure as usize, year)] += amount;
        let (mut time, end) = (year as f64, (year + 1) as f64);
        while let Some(foot) = rule.next_transfer(capital) {
            let beyond = |wait| growth.flow(capital, wait).min(2.0 * foot) - foot;
            if beyond(end - time) < 0.0 {
                break;
            }
            time += root(beyond, 0.0, end - time, MOMENT).unwrap_or(end - time);
            capital = rule.target(foot);
            let paid = unhit(time) * (capital - foot + process.scenario().fixed_cost()) / floor;
            add(Measure::Paid, paid);
            add(Measure::PresentValue, paid * (-equation.discount_rate * time).exp());
            add(Measure::Payments, unhit(time));
        }
        capital = growth.flow(capital, end - time);
        if capital < floor {
            add(Measure::Poor, unhit(end));
            add(Measure::Gap, unhit(end) * (1.0 - capital / floor));
        } else if rule.next_transfer(capital).is_none() {
            return;
        }
    }
}
