//! A programme's bill and poverty year by year, with its bad years.

use cashfloor_ide_solver::internal::projection::{EventStrata, Plan, Reserve};
use cashfloor_model::internal::TransferProgramme;
use cashfloor_montecarlo::internal::Account;
use cashfloor_numerics::mean_and_error;
use rand::{Rng, RngExt};
use rayon::prelude::*;

use super::cohort::{Cohort, weight};
use super::results::ProgrammeYear;
use super::trial::{Batch, Proceed, lives, random};
use crate::Error;

/// In each future, two samples of so many households meet the same shared events.
const LIVES: f64 = 64.0;
/// Futures between two looks at the watch.
const ROUND: usize = 500;

/// One history of the shared events.
pub(super) struct Future {
    /// For each year from the first, the number of each kind.
    events: Vec<Vec<u32>>,
    /// The yearly bills of its two samples, from today's.
    bills: [Vec<f64>; 2],
}

pub(super) fn futures(
    cohorts: &[Cohort],
    programme: &TransferProgramme,
    plan: &Plan,
    proceed: Proceed<'_>,
) -> Result<Vec<Future>, Error> {
    let count =
        if cohorts[0].process.scenario().shared_events().is_empty() { 0 } else { plan.futures };
    let lives = lives(cohorts, std::slice::from_ref(programme), plan.years)?;
    let whole = weight(cohorts, None);
    let future = |number: usize| {
        let mut random = random(!plan.seed, number as u64);
        let future = random.next_u64();
        let bills = [(); 2].map(|()| {
            let mut account = Account::new(plan.years);
            for (households, lives) in cohorts.iter().map(|it| it.households(None)).zip(&lives) {
                let count = (LIVES * households.weight / whole).ceil() as usize;
                let sample = households.sample(count, random.random());
                account.add(&lives.together(sample, future, random.next_u64())[0]);
            }
            account.bills
        });
        Future { events: lives[0].event_counts(future), bills }
    };
    let mut bills = Vec::new();
    for first in (0..count).step_by(ROUND) {
        proceed()?;
        bills.par_extend((first..count.min(first + ROUND)).into_par_iter().map(future));
    }
    Ok(bills)
}

pub(super) fn years(
    cohorts: &[Cohort],
    batches: &[Batch],
    futures: &[Future],
    plan: &Plan,
) -> Vec<ProgrammeYear> {
    let (weight, events) = (weight(cohorts, None), cohorts[0].process.scenario().shared_events());
    let rates = Vec::from_iter(events.iter().map(|it| it.rate()));
    let year = |year: usize| {
        let accounts = batches.iter().map(|batch| &batch.account);
        let (transfers, transfers_error) =
            mean_and_error(accounts.clone().map(|it| it.bills[year]));
        let [(share_poor, share_poor_error), (poverty_gap, poverty_gap_error)] = [0, 1]
            .map(|i| mean_and_error(accounts.clone().map(|it| it.year_ends[year - 1][i] / weight)));
        let strata = EventStrata::new(&rates, futures.iter().map(|it| &it.events[year - 1][..]));
        let pairs = Vec::from_iter(futures.iter().map(|it| (it.bills[0][year], it.bills[1][year])));
        let periods = &plan.return_periods;
        let mut reserve = match of_a_large_population(&pairs, &strata, transfers) {
            Some(bills) => strata.reserves(&bills, periods),
            None => periods.iter().map(|&period| Reserve::certain(period, transfers)).collect(),
        };
        for it in &mut reserve {
            it.standard_error = it.standard_error.hypot(transfers_error);
            it.mean_beyond_standard_error = it.mean_beyond_standard_error.hypot(transfers_error);
        }
        let (year, share_poor) = (year as u64, share_poor.min(1.0));
        ProgrammeYear {
            year,
            transfers,
            transfers_error,
            share_poor,
            share_poor_error,
            poverty_gap,
            poverty_gap_error,
            reserve,
        }
    };
    (1..=plan.years).map(year).collect()
}

/// Each future's bill, about the `known` mean. A large population averages its own luck out, and a sample
/// does not. The gap within each of the `pairs` measures that luck, and the spread is shrunk by it.
/// `None` if luck is all the spread there is.
fn of_a_large_population(
    pairs: &[(f64, f64)],
    strata: &EventStrata,
    known: f64,
) -> Option<Vec<f64>> {
    let mean = |of: &dyn Fn(f64, f64) -> f64| -> f64 {
        pairs.iter().zip(strata.weights()).map(|(&(a, b), weight)| weight * of(a, b)).sum()
    };
    let centre = mean(&f64::midpoint);
    let spread = mean(&|a, b| (a.midpoint(b) - centre).powi(2));
    let luck = mean(&|a, b| 0.25 * (a - b).powi(2));
    let shrunk =
        |&(a, b): &(f64, f64)| known + (1.0 - luck / spread).sqrt() * (a.midpoint(b) - centre);
    (spread > luck).then(|| pairs.iter().map(shrunk).collect())
}
