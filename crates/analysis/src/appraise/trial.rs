//! Programmes tried on batches of lives. Each batch is a whole sample of the households, so the spread
//! between batches gives the error of any sum, and of any difference between programmes.

use std::ops::Range;

use cashfloor_model::Process;
use cashfloor_model::internal::TransferProgramme;
use cashfloor_montecarlo::internal::{Account, Lives};
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::households::Households;
use super::results::Burden;
use crate::Error;

/// Lives in a batch. However small a group is, it gets a few.
const LIVES: f64 = 512.0;
const FEWEST_LIVES: f64 = 2.0;
/// Batches before a standard error is trusted, and between two looks at the watch.
const ROUND: u64 = 32;
/// Losses and payments simulated for one programme: about a minute's work.
const MOST_STEPS: f64 = 6e9;
/// The error of years poor is relative to no less than this share of all the years lived.
const FEW_YEARS: f64 = 0.01;

/// Says whether to go on.
pub(super) type Proceed<'a> = &'a dyn Fn() -> Result<(), Error>;

/// The mean of independent `values`, and its standard error.
pub(super) fn mean(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let count = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / count;
    (
        mean,
        (values.map(|value| (value - mean).powi(2)).sum::<f64>() / (count * (count - 1.0))).sqrt(),
    )
}

pub(super) fn burden(sums: impl Iterator<Item = [f64; 2]> + Clone) -> Burden {
    let [(cost, cost_error), (years_poor, years_poor_error)] =
        [0, 1].map(|i| mean(sums.clone().map(|it| it[i])));
    Burden { cost, cost_error, years_poor, years_poor_error }
}

/// The random numbers of one batch, or one future, among those of a `seed`.
pub(super) fn random(seed: u64, number: u64) -> Xoshiro256PlusPlus {
    let base = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
    Xoshiro256PlusPlus::seed_from_u64(base.wrapping_add(number))
}

pub(super) struct Batch {
    /// The cost and the years poor under each programme.
    pub(super) totals: Vec<[f64; 2]>,
    /// Under the first: those of each group, and the account of all.
    pub(super) groups: Vec<[f64; 2]>,
    pub(super) account: Account,
}

pub(super) struct Trial<'a> {
    pub(super) process: &'a Process,
    pub(super) groups: &'a [Households],
    pub(super) years: usize,
    pub(super) seed: u64,
}

impl Trial<'_> {
    fn weight(&self) -> f64 {
        self.groups.iter().map(|group| group.weight).sum()
    }

    fn counts(&self) -> impl Iterator<Item = usize> {
        let weight = self.weight();
        self.groups
            .iter()
            .map(move |group| (LIVES * group.weight / weight).round().max(FEWEST_LIVES) as usize)
    }

    pub(super) fn lives_in_a_batch(&self) -> usize {
        self.counts().sum()
    }

    pub(super) fn run(
        &self,
        programmes: &[TransferProgramme],
        numbers: Range<u64>,
    ) -> Result<Vec<Batch>, Error> {
        let lives = Lives::new(self.process, programmes, self.years)?;
        let batch = |number| {
            let mut random = random(self.seed, number);
            let (mut totals, mut groups) = (vec![[0.0; 2]; programmes.len()], Vec::new());
            let mut account = Account::new(self.years);
            for (households, count) in self.groups.iter().zip(self.counts()) {
                let accounts =
                    lives.whole(households.sample(count, random.random()), random.next_u64());
                for ([cost, years], own) in totals.iter_mut().zip(&accounts) {
                    (*cost, *years) = (*cost + own.cost, *years + own.years_poor);
                }
                groups.push([accounts[0].cost, accounts[0].years_poor]);
                account.add(&accounts[0]);
            }
            Batch { totals, groups, account }
        };
        Ok(numbers.into_par_iter().map(batch).collect())
    }

    /// Batches until the first programme's errors are within `precision`; and whether they are.
    pub(super) fn to_precision(
        &self,
        programmes: &[TransferProgramme],
        precision: f64,
        proceed: Proceed<'_>,
    ) -> Result<(Vec<Batch>, bool), Error> {
        let steps = Lives::new(self.process, programmes, self.years)?.steps()
            * self.lives_in_a_batch() as f64;
        if steps * ROUND as f64 > MOST_STEPS {
            let allowed =
                "smaller: ask for fewer years or groups, pay less often, or discount more";
            return Err(Error::invalid(
                "the number of losses and payments to simulate,",
                steps * ROUND as f64,
                allowed,
            ));
        }
        let (few_years, mut batches) =
            (FEW_YEARS * self.weight() / self.process.discount_rate(), Vec::new());
        loop {
            proceed()?;
            let done = batches.len() as u64;
            batches.extend(self.run(programmes, done..done + ROUND)?);
            let found = burden(batches.iter().map(|batch| batch.totals[0]));
            let precise = found.cost_error <= precision * found.cost
                && found.years_poor_error <= precision * found.years_poor.max(few_years);
            if precise || steps * (done + 2 * ROUND) as f64 > MOST_STEPS {
                return Ok((batches, precise));
            }
        }
    }
}
