//! The spread of the yearly bill. Given the times of the shared events, a large population's state
//! is certain; so only those times are drawn.

use std::iter::{from_fn, successors};

use cashfloor_model::Process;
use cashfloor_numerics::exponential;
use ndarray::{Array2, Array3, Axis};
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::forward::{Forward, Sum};
use super::plan::{Plan, Watch};
use super::reserve::EventStrata;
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
    /// What each event does to a state.
    events: Vec<Array2<f64>>,
    /// As in [`Calendar`].
    rates: Vec<f64>,
}

impl<'a> Futures<'a> {
    pub(super) fn new(forward: Forward<'a>, process: &Process) -> Self {
        let streams = process.streams();
        let (own, shared) = (&streams[0], &streams[1..]);
        let powers = |first: Array2<f64>| -> Vec<_> {
            successors(Some(first.clone()), |last| Some(last.dot(&first))).take(DIGITS).collect()
        };
        let generator = forward.generator(own.rate, &own.jumps);
        let short_waits =
            powers(exponential(&generator, forward.grid.nodes.len(), 1.0 / TICKS as f64));
        let long_waits = powers(short_waits[DIGITS - 1].clone());
        let stay = Array2::<f64>::eye(generator.nrows());
        let events = shared.iter().map(|event| forward.losses(&event.jumps) + &stay);
        Self {
            start: forward.start(),
            short_waits,
            long_waits,
            events: events.collect(),
            rates: running_sums(&rates(process)),
            forward,
        }
    }

    /// The bills, in floors, by future, year and group.
    pub(super) fn bills(&self, plan: &Plan, watch: Watch<'_>) -> Result<Array3<f64>, Error> {
        let mut bills = Array3::zeros((plan.futures, plan.years, self.start.ncols()));
        for (batch, mut bills) in bills.axis_chunks_iter_mut(Axis(0), BATCH).enumerate() {
            if !watch((batch * BATCH) as u64, plan.futures as u64) {
                return Err(Error::Interrupted);
            }
            let futures: Vec<_> = bills.outer_iter_mut().zip(batch * BATCH..).collect();
            futures.into_par_iter().for_each(|(mut years, future)| {
                let mut calendar = Calendar::new(&self.rates, plan, future);
                let mut states = self.start.clone();
                for mut bill in years.outer_iter_mut() {
                    self.pass_year(&mut states, &mut calendar);
                    bill.assign(&states.row(self.forward.index(Sum::Paid)));
                    self.forward.begin_year(&mut states);
                }
            });
        }
        Ok(bills)
    }

    fn pass_year(&self, states: &mut Array2<f64>, calendar: &mut Calendar<'_>) {
        let mut tick = 0;
        for (time, kind) in calendar.year() {
            let next = (time * TICKS as f64).round() as usize;
            self.wait(states, next - tick);
            apply(&self.events[kind], states);
            tick = next;
        }
        self.wait(states, TICKS - tick);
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

/// The shared events of one future, which depend only on their rates and the seed.
struct Calendar<'a> {
    /// For each kind of event, the sum of the rates up to its own.
    rates: &'a [f64],
    random: Xoshiro256PlusPlus,
}

impl<'a> Calendar<'a> {
    /// Each future has its own random stream.
    fn new(rates: &'a [f64], plan: &Plan, future: usize) -> Self {
        let base = Xoshiro256PlusPlus::seed_from_u64(plan.seed).next_u64();
        Self { rates, random: Xoshiro256PlusPlus::seed_from_u64(base.wrapping_add(future as u64)) }
    }

    /// The next year's events in turn: each one's time within the year, and its kind.
    fn year(&mut self) -> impl Iterator<Item = (f64, usize)> {
        let (rate, mut time) = (self.rates[self.rates.len() - 1], 0.0);
        from_fn(move || {
            time -= (-self.random.random::<f64>()).ln_1p() / rate;
            (time < 1.0).then(|| {
                let choice = rate * self.random.random::<f64>();
                (time, self.rates.partition_point(|&sum| sum < choice))
            })
        })
    }
}

fn rates(process: &Process) -> Vec<f64> {
    process.scenario().shared_events().iter().map(|event| event.rate()).collect()
}

fn running_sums(rates: &[f64]) -> Vec<f64> {
    (1..=rates.len()).map(|count| rates[..count].iter().sum()).collect()
}

/// For each year, the strata of the futures that [`Futures::bills`] draws.
pub(super) fn strata(process: &Process, plan: &Plan) -> Vec<EventStrata> {
    let rates = rates(process);
    let sums = running_sums(&rates);
    let mut calendars = Vec::from_iter((0..plan.futures).map(|it| Calendar::new(&sums, plan, it)));
    let year = |_| {
        let mut counts = vec![0; plan.futures * rates.len()];
        for (calendar, counts) in calendars.iter_mut().zip(counts.chunks_mut(rates.len())) {
            calendar.year().for_each(|(_, kind)| counts[kind] += 1);
        }
        EventStrata::new(&rates, counts.chunks(rates.len()))
    };
    (0..plan.years).map(year).collect()
}
