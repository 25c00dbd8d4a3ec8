//! A population year by year, one household at a time: the witness of a projection.
//!
//! Each future draws the times of the shared events once. Every household meets those events, with
//! its own share lost in each, and its own losses besides.

use cashfloor_model::{Process, Strategy};
use pulp::Arch;
use rayon::prelude::*;

use crate::Error;
use crate::cohort::{Cohort, SimulatedYear, World};
use crate::random::{LANES, child, uniform};

/// How much to simulate.
#[derive(Debug, Clone, Copy)]
pub struct Trial {
    /// The length of a future.
    pub years: usize,
    /// Independent futures. Standard errors come from their spread, so they need at least two.
    pub futures: u64,
    /// Households for each row, each with its own luck and an equal part of the row's weight.
    pub copies: usize,
    /// The same seed gives the same bits on any number of threads.
    pub seed: u64,
}

/// An average over the futures.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mean {
    /// The average.
    pub value: f64,
    /// Its standard error.
    pub standard_error: f64,
}

/// What happened in each year of each future.
#[derive(Debug, Clone, PartialEq)]
pub struct Futures(Vec<Vec<SimulatedYear>>);

impl Futures {
    /// Each future's outcome in `year`, which counts from 1.
    pub fn outcomes(&self, year: usize) -> impl Iterator<Item = &SimulatedYear> {
        self.0.iter().map(move |future| &future[year - 1])
    }

    /// The mean of one `field` of the outcomes in `year`.
    pub fn mean(&self, year: usize, field: impl Fn(&SimulatedYear) -> f64) -> Mean {
        let count = self.0.len() as f64;
        let value = self.outcomes(year).map(&field).sum::<f64>() / count;
        let squares: f64 = self.outcomes(year).map(|o| (field(o) - value).powi(2)).sum();
        Mean { value, standard_error: (squares / (count * (count - 1.0))).sqrt() }
    }
}

/// Simulates `rows` of (capital, weight) under `rule`, or unaided if there is none.
///
/// What the rule pays at time 0 belongs to no year.
pub fn simulate_years(
    process: &Process,
    rule: Option<&Strategy>,
    rows: &[(f64, f64)],
    trial: Trial,
) -> Result<Futures, Error> {
    rows.iter().try_for_each(|row| Error::check_capital(row.0))?;
    Error::check_length(trial.years as f64 * process.loss_rate())?;
    let world = World::new(process, rule)?;
    let households: Vec<_> = rows
        .iter()
        .flat_map(|&(capital, weight)| {
            std::iter::repeat_n((capital, weight / trial.copies as f64), trial.copies)
        })
        .collect();
    let futures = (0..trial.futures).into_par_iter().map(|index| {
        on_widest_instructions(
            #[inline(always)]
            || future(&world, &households, trial.years, child(trial.seed, index)),
        )
    });
    Ok(Futures(futures.collect()))
}

/// The bound makes `work` a closure that is called once. Any other kind is called through a shim,
/// which is compiled without those instructions.
fn on_widest_instructions<T>(work: impl FnOnce() -> T) -> T {
    Arch::new().dispatch(work)
}

#[inline(always)]
fn future(world: &World, households: &[(f64, f64)], years: usize, seed: u64) -> Vec<SimulatedYear> {
    let mut clock = child(seed, 0);
    let calendar: Vec<_> = (0..years).map(|_| shared_events(world, &mut clock)).collect();
    let weight: f64 = households.iter().map(|household| household.1).sum();
    let mut outcomes = vec![SimulatedYear::default(); years];
    for (index, members) in (1..).zip(households.chunks(LANES)) {
        let mut cohort = Cohort::new(world, members, child(seed, index));
        for (events, outcome) in calendar.iter().zip(&mut outcomes) {
            let mut now = 0.0;
            for &(time, event) in events {
                cohort.live(time - now);
                cohort.strike(&world.shared[event], &[true; LANES]);
                now = time;
            }
            cohort.live(1.0 - now);
            cohort.close_year(weight, outcome);
        }
    }
    outcomes
}

/// One year's shared events in order of time, each as its time in the year and its index.
fn shared_events(world: &World, clock: &mut u64) -> Vec<(f64, usize)> {
    let mut events = Vec::new();
    for (index, source) in world.shared.iter().enumerate() {
        let mut wait = || -uniform(clock).ln() / source.rate;
        let times = std::iter::successors(Some(wait()), |time| Some(time + wait()));
        events.extend(times.take_while(|&time| time < 1.0).map(|time| (time, index)));
    }
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    events
}
