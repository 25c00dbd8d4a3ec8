//! The spread of the yearly bill. Given the times of the shared events, a large population's state
//! is certain; so only those times are drawn.

use std::iter::successors;

use cashfloor_model::internal::Stream;
use cashfloor_numerics::exponential;
use ndarray::{Array2, Array3, Axis};
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::forward::{Forward, Sum};
use super::outlook::Reserve;
use super::plan::{Plan, Watch};
use super::population::Population;
use crate::Error;

/// An event falls on one of DIGITS² ticks of its year, so that any wait is two products.
const DIGITS: usize = 16;
const TICKS: usize = DIGITS * DIGITS;
/// Futures between two calls of the watch.
const BATCH: usize = 256;
/// With fewer groups, a matrix product costs more than it saves.
const WIDE: usize = 4;

pub(super) struct Futures<'a> {
    forward: Forward<'a>,
    start: Array2<f64>,
    /// What 1, 2, … ticks do to a state, with households' own losses; and what as many DIGITS do.
    short_waits: Vec<Array2<f64>>,
    long_waits: Vec<Array2<f64>>,
    /// What each event does to a state, with the sum of the rates up to its own.
    events: Vec<(f64, Array2<f64>)>,
}

impl<'a> Futures<'a> {
    pub(super) fn new(
        forward: Forward<'a>,
        population: &Population,
        own: &Stream,
        shared: &[Stream],
    ) -> Self {
        let powers = |first: Array2<f64>| -> Vec<_> {
            successors(Some(first.clone()), |last| Some(last.dot(&first))).take(DIGITS).collect()
        };
        let generator = forward.generator(own.rate, &own.jumps);
        let short_waits =
            powers(exponential(&generator, forward.grid.nodes.len(), 1.0 / TICKS as f64));
        let long_waits = powers(short_waits[DIGITS - 1].clone());
        let events = shared.iter().scan(0.0, |rates, event| {
            *rates += event.rate;
            Some((*rates, forward.losses(&event.jumps) + Array2::<f64>::eye(generator.nrows())))
        });
        Self {
            start: forward.start(population),
            short_waits,
            long_waits,
            events: events.collect(),
            forward,
        }
    }

    /// The bills, in floors, by future, year and group. Each future has its own random stream.
    pub(super) fn bills(&self, plan: &Plan, watch: Watch<'_>) -> Result<Array3<f64>, Error> {
        let base = Xoshiro256PlusPlus::seed_from_u64(plan.seed).next_u64();
        let mut bills = Array3::zeros((plan.futures, plan.years, self.start.ncols()));
        for (batch, mut bills) in bills.axis_chunks_iter_mut(Axis(0), BATCH).enumerate() {
            if !watch((batch * BATCH) as u64, plan.futures as u64) {
                return Err(Error::Interrupted);
            }
            let futures: Vec<_> = bills.outer_iter_mut().zip(batch * BATCH..).collect();
            futures.into_par_iter().for_each(|(mut years, future)| {
                let mut random =
                    Xoshiro256PlusPlus::seed_from_u64(base.wrapping_add(future as u64));
                let mut states = self.start.clone();
                for mut bill in years.outer_iter_mut() {
                    self.pass_year(&mut states, &mut random);
                    bill.assign(&states.row(self.forward.index(Sum::Paid)));
                    self.forward.begin_year(&mut states);
                }
            });
        }
        Ok(bills)
    }

    fn pass_year(&self, states: &mut Array2<f64>, random: &mut Xoshiro256PlusPlus) {
        let rate = self.events[self.events.len() - 1].0;
        let (mut time, mut tick) = (0.0, 0);
        loop {
            time -= (-random.random::<f64>()).ln_1p() / rate;
            let next = (time.min(1.0) * TICKS as f64).round() as usize;
            self.wait(states, next - tick);
            if time >= 1.0 {
                return;
            }
            tick = next;
            let choice = rate * random.random::<f64>();
            let event = self.events.partition_point(|event| event.0 < choice);
            apply(&self.events[event].1, states);
        }
    }

    fn wait(&self, states: &mut Array2<f64>, ticks: usize) {
        for (waits, digit) in
            [(&self.long_waits, ticks / DIGITS), (&self.short_waits, ticks % DIGITS)]
        {
            if digit > 0 {
                apply(&waits[digit - 1], states);
            }
        }
    }
}

fn apply(matrix: &Array2<f64>, states: &mut Array2<f64>) {
    if states.ncols() >= WIDE {
        *states = matrix.dot(states);
        return;
    }
    for mut state in states.columns_mut() {
        let next = matrix.dot(&state.to_owned());
        state.assign(&next);
    }
}

/// The quantile of `bills` for each return period.
pub fn reserves(mut bills: Vec<f64>, return_periods: &[f64]) -> Vec<Reserve> {
    /// The quantile's rank is binomial. Its error is read over this many deviations to each side.
    /// The width cancels where the bills' density is flat; two is the usual 95% interval of ranks.
    const DEVIATIONS: f64 = 2.0;
    bills.sort_by(f64::total_cmp);
    let count = bills.len() as f64;
    let at = |rank: f64| bills[rank.ceil().clamp(1.0, count) as usize - 1].max(0.0);
    let reserve = |&return_period: &f64| {
        let rank = count - count / return_period;
        let spread = DEVIATIONS * (rank / return_period).sqrt();
        let standard_error = (at(rank + spread) - at(rank - spread)) / (2.0 * DEVIATIONS);
        Reserve { return_period, transfers: at(rank), standard_error }
    };
    return_periods.iter().map(reserve).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quantile_of_uniform_bills_has_the_binomial_standard_error() {
        let bills = (1..=10_000).map(|i| f64::from(i) / 1e4).collect();
        let expected = f64::sqrt(0.9 * 0.1 / 1e4);
        let found = reserves(bills, &[10.0])[0].standard_error;
        approx::assert_relative_eq!(found, expected, max_relative = 0.02);
    }
}
