//! A population simulated year by year: the witness of a projection.
//!
//! Each future draws the times of the shared events once. Every household meets those events, with its
//! own share lost in each, and its own losses besides.

use cashfloor_model::{Process, Strategy};
use cashfloor_montecarlo::Error;
use cashfloor_montecarlo::internal::{Lives, Rule};
use cashfloor_numerics::mean_and_error;
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use rayon::prelude::*;

/// How much to simulate.
#[derive(Debug, Clone, Copy)]
pub struct Trial {
    /// The length of a future.
    pub years: usize,
    /// Independent futures. Standard errors come from their spread, so they need at least two.
    pub futures: u64,
    /// Households for each row, each with its own luck and an equal part of the row's weight.
    pub copies: usize,
    /// Of the random numbers.
    pub seed: u64,
}

/// One year of one future.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SimulatedYear {
    /// The year's bill, not discounted.
    pub transfers: f64,
    /// The number of transfers.
    pub payments: f64,
    /// The share of households below the floor at the year's end.
    pub share_poor: f64,
    /// The mean of (1 − X/floor)+ then.
    pub poverty_gap: f64,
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
    pub fn outcomes(&self, year: usize) -> impl Iterator<Item = &SimulatedYear> + Clone {
        self.0.iter().map(move |future| &future[year - 1])
    }

    /// The mean of one `field` of the outcomes in `year`.
    pub fn mean(&self, year: usize, field: impl Fn(&SimulatedYear) -> f64) -> Mean {
        let (value, standard_error) = mean_and_error(self.outcomes(year).map(&field));
        Mean { value, standard_error }
    }
}

/// Simulates `rows` of (capital, weight) under `rule`, or unaided if there is none. What the rule pays
/// at time 0 belongs to no year.
pub fn simulate_years(
    process: &Process,
    rule: Option<&Strategy>,
    rows: &[(f64, f64)],
    trial: Trial,
) -> Result<Futures, Error> {
    let lives = Lives::under(process, vec![Rule::new(process, rule)?], trial.years)?;
    let weight: f64 = rows.iter().map(|row| row.1).sum();
    let mut random = SplitMix64::seed_from_u64(trial.seed);
    let seeds = Vec::from_iter((0..trial.futures).map(|_| [random.next_u64(), random.next_u64()]));
    let future = |[events, luck]: [u64; 2]| {
        let copies = |&(x, weight): &(f64, f64)| {
            std::iter::repeat_n((x, weight / trial.copies as f64), trial.copies)
        };
        let account = lives.together(rows.iter().flat_map(copies), events, luck).remove(0);
        let year = |year: usize| SimulatedYear {
            transfers: account.bills[year],
            payments: account.payments[year],
            share_poor: account.year_ends[year - 1][0] / weight,
            poverty_gap: account.year_ends[year - 1][1] / weight,
        };
        (1..=trial.years).map(year).collect()
    };
    Ok(Futures(seeds.into_par_iter().map(future).collect()))
}
