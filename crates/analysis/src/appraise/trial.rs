//! Programmes tried on batches of lives. Each batch is a whole sample of the households, so the spread
//! between batches gives the error of any sum, and of any difference between programmes.

use std::ops::Range;

use cashfloor_ide_solver::MeanPoverty;
use cashfloor_ide_solver::internal::projection::Households;
use cashfloor_model::internal::TransferProgramme;
use cashfloor_montecarlo::internal::{Account, Lives};
use cashfloor_numerics::mean_and_error;
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::cohort::{Cohort, Part, weight};
use super::results::Burden;
use crate::Error;

/// Lives in a batch. However small a group is, it gets a few.
const LIVES: f64 = 512.0;
const FEWEST_LIVES: f64 = 2.0;
/// Batches before a standard error is trusted, and between two looks at the watch.
const ROUND: u64 = 32;
/// Losses and payments simulated for one programme: about a minute's work.
const MOST_STEPS: f64 = 6e9;
/// The error of poverty is relative to no less than this share of all the years lived.
const FEW_YEARS: f64 = 0.01;

/// Says whether to go on.
pub(super) type Proceed<'a> = &'a dyn Fn() -> Result<(), Error>;

/// The discounted sums over some lives.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub(super) cost: f64,
    pub(super) poverty: f64,
    years_poor: f64,
    /// Times the lives' weight.
    mean_poverty: MeanPoverty,
}

impl Sums {
    fn add(&mut self, account: &Account, discount_rate: f64) {
        self.cost += account.cost;
        self.poverty += account.poverty;
        self.years_poor += account.years_poor;
        self.mean_poverty = self.mean_poverty
            + MeanPoverty::of_totals([account.years_poor, account.gap], discount_rate);
    }
}

/// From the `sums` of each batch, for households of this `weight`.
pub(super) fn burden(sums: impl Iterator<Item = Sums> + Clone, weight: f64) -> Burden {
    let mean = |field: fn(Sums) -> f64| mean_and_error(sums.clone().map(field));
    let ((cost, cost_error), (poverty, poverty_error)) =
        (mean(|it| it.cost), mean(|it| it.poverty));
    let (years_poor, years_poor_error) = mean(|it| it.years_poor);
    let each = (weight.max(f64::MIN_POSITIVE) * sums.clone().count() as f64).recip();
    let mean_poverty = sums.fold(MeanPoverty::default(), |all, it| all + it.mean_poverty * each);
    Burden { cost, cost_error, years_poor, years_poor_error, poverty, poverty_error, mean_poverty }
}

/// The random numbers of one batch, or one future, among those of a `seed`.
pub(super) fn random(seed: u64, number: u64) -> Xoshiro256PlusPlus {
    let base = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
    Xoshiro256PlusPlus::seed_from_u64(base.wrapping_add(number))
}

pub(super) struct Batch {
    /// Under each programme.
    pub(super) totals: Vec<Sums>,
    /// Under the first: those of each of the trial's parts, and the account of all.
    pub(super) parts: Vec<Sums>,
    pub(super) account: Account,
}

/// For each of the `cohorts`, its lives under the `programmes`.
pub(super) fn lives<'a>(
    cohorts: &'a [Cohort],
    programmes: &'a [TransferProgramme],
    years: usize,
) -> Result<Vec<Lives<'a>>, Error> {
    cohorts.iter().map(|cohort| Ok(Lives::new(&cohort.process, programmes, years)?)).collect()
}

pub(super) struct Trial<'a> {
    pub(super) cohorts: &'a [Cohort],
    /// Each is sampled by itself, in each cohort.
    pub(super) parts: &'a [Part],
    pub(super) years: usize,
    pub(super) seed: u64,
}

impl Trial<'_> {
    /// The households of each part of a `cohort`, and their lives in a batch.
    fn samples<'a>(&'a self, cohort: &'a Cohort) -> impl Iterator<Item = (&'a Households, usize)> {
        let whole = weight(self.cohorts, None);
        self.parts.iter().map(move |&part| {
            let households = cohort.households(part);
            let count = (LIVES * households.weight / whole).round().max(FEWEST_LIVES) as usize;
            (households, if households.weight > 0.0 { count } else { 0 })
        })
    }

    fn lives_of(&self, cohort: &Cohort) -> usize {
        self.samples(cohort).map(|sample| sample.1).sum()
    }

    pub(super) fn lives_in_a_batch(&self) -> usize {
        self.cohorts.iter().map(|cohort| self.lives_of(cohort)).sum()
    }

    pub(super) fn run(
        &self,
        programmes: &[TransferProgramme],
        numbers: Range<u64>,
    ) -> Result<Vec<Batch>, Error> {
        let lives = lives(self.cohorts, programmes, self.years)?;
        let batch = |number| {
            let mut random = random(self.seed, number);
            let [mut totals, mut parts] =
                [programmes.len(), self.parts.len()].map(|n| vec![Sums::default(); n]);
            let mut account = Account::new(self.years);
            for (cohort, lives) in self.cohorts.iter().zip(&lives) {
                let discount_rate = cohort.process.discount_rate();
                for (part, (households, count)) in parts.iter_mut().zip(self.samples(cohort)) {
                    let accounts =
                        lives.whole(households.sample(count, random.random()), random.next_u64());
                    totals
                        .iter_mut()
                        .zip(&accounts)
                        .for_each(|(total, own)| total.add(own, discount_rate));
                    part.add(&accounts[0], discount_rate);
                    account.add(&accounts[0]);
                }
            }
            Batch { totals, parts, account }
        };
        Ok(numbers.into_par_iter().map(batch).collect())
    }

    /// What the first programme comes to in these `batches`.
    pub(super) fn own_burden(&self, batches: &[Batch]) -> Burden {
        burden(batches.iter().map(|batch| batch.totals[0]), weight(self.cohorts, None))
    }

    /// What a `programme` comes to in the first so many `batches`.
    pub(super) fn burden(
        &self,
        programme: &TransferProgramme,
        batches: u64,
    ) -> Result<Burden, Error> {
        let batches = self.run(std::slice::from_ref(programme), 0..batches)?;
        Ok(self.own_burden(&batches))
    }

    /// Batches until the first programme's errors are within `precision`; and whether they are.
    pub(super) fn to_precision(
        &self,
        programmes: &[TransferProgramme],
        precision: f64,
        proceed: Proceed<'_>,
    ) -> Result<(Vec<Batch>, bool), Error> {
        let (mut steps, mut few_years) = (0.0, 0.0);
        for (cohort, lives) in self.cohorts.iter().zip(lives(self.cohorts, programmes, self.years)?)
        {
            steps += lives.steps() * self.lives_of(cohort) as f64;
            few_years +=
                FEW_YEARS * cohort.households(None).weight / cohort.process.discount_rate();
        }
        if steps * ROUND as f64 > MOST_STEPS {
            let allowed =
                "smaller: ask for fewer years or groups, pay less often, or discount more";
            return Err(Error::invalid(
                "the number of losses and payments to simulate,",
                steps * ROUND as f64,
                allowed,
            ));
        }
        let mut batches = Vec::new();
        loop {
            proceed()?;
            let done = batches.len() as u64;
            batches.extend(self.run(programmes, done..done + ROUND)?);
            let found = self.own_burden(&batches);
            let precise = found.cost_error <= precision * found.cost
                && found.poverty_error <= precision * found.poverty.max(few_years);
            if precise || steps * (done + 2 * ROUND) as f64 > MOST_STEPS {
                return Ok((batches, precise));
            }
        }
    }
}
