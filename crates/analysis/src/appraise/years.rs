//! A programme's bill and poverty year by year, with its bad years.

use cashfloor_ide_solver::internal::projection::{Plan, reserves};
use cashfloor_model::Process;
use cashfloor_model::internal::TransferProgramme;
use cashfloor_montecarlo::internal::Lives;
use rand::{Rng, RngExt};
use rayon::prelude::*;

use super::households::Households;
use super::results::ProgrammeYear;
use super::trial::{Batch, Proceed, mean, random};
use crate::Error;

/// In each future, two samples of so many households meet the same shared events.
const LIVES: usize = 64;
/// Futures between two looks at the watch.
const ROUND: usize = 500;

/// For each future, the yearly bills of its two samples.
pub(super) fn futures(
    process: &Process,
    programme: &TransferProgramme,
    households: &Households,
    plan: &Plan,
    proceed: Proceed<'_>,
) -> Result<Vec<[Vec<f64>; 2]>, Error> {
    let count = if process.scenario().shared_events().is_empty() { 0 } else { plan.futures };
    let lives = Lives::new(process, std::slice::from_ref(programme), plan.years)?;
    let future = |number: usize| {
        let mut random = random(!plan.seed, number as u64);
        let future = random.next_u64();
        [(); 2].map(|()| {
            lives
                .together(households.sample(LIVES, random.random()), future, random.next_u64())
                .remove(0)
                .bills
        })
    };
    let mut bills = Vec::new();
    for first in (0..count).step_by(ROUND) {
        proceed()?;
        bills.par_extend((first..count.min(first + ROUND)).into_par_iter().map(future));
    }
    Ok(bills)
}

pub(super) fn years(
    batches: &[Batch],
    futures: &[[Vec<f64>; 2]],
    weight: f64,
    plan: &Plan,
) -> Vec<ProgrammeYear> {
    let year = |year: usize| {
        let accounts = batches.iter().map(|batch| &batch.account);
        let (transfers, transfers_error) = mean(accounts.clone().map(|it| it.bills[year]));
        let [(share_poor, share_poor_error), (poverty_gap, poverty_gap_error)] =
            [0, 1].map(|i| mean(accounts.clone().map(|it| it.poverty[year - 1][i] / weight)));
        let pairs = Vec::from_iter(futures.iter().map(|[a, b]| (a[year], b[year])));
        let mut reserve = reserves(of_a_large_population(&pairs, transfers), &plan.return_periods);
        reserve
            .iter_mut()
            .for_each(|it| it.standard_error = it.standard_error.hypot(transfers_error));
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
fn of_a_large_population(pairs: &[(f64, f64)], known: f64) -> Vec<f64> {
    let bills = pairs.iter().map(|&(a, b)| a.midpoint(b));
    let centre = bills.clone().sum::<f64>() / pairs.len() as f64;
    let spread: f64 = bills.clone().map(|bill| (bill - centre).powi(2)).sum();
    let luck: f64 = pairs.iter().map(|(a, b)| 0.25 * (a - b).powi(2)).sum();
    if spread <= luck {
        return vec![known];
    }
    bills.map(|bill| known + (1.0 - luck / spread).sqrt() * (bill - centre)).collect()
}
