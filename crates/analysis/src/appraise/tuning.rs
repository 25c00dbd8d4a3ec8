//! The line and the amount that leave the least poverty, for no more than a programme costs.
//!
//! For each line, the amount that spends the budget is found on common random numbers. Poverty
//! has several dips in the line, so all lines are scanned before the best is sharpened.

use cashfloor_model::internal::{Amount, TransferProgramme};
use cashfloor_numerics::{mean_and_error, root};
use rayon::prelude::*;

use super::cohort::{Cohort, weight};
use super::results::{Burden, Tuned};
use super::trial::{Proceed, Trial};
use crate::Error;

/// The scan tries these powers of √2 times the mean floor, and then ever finer steps around the best.
const SCAN: [i32; 17] = [-14, -12, -10, -8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 8];
const SHARPENINGS: i32 = 3;
/// Batches for the scan, for the sharpening, and for the last setting of the amount.
const BATCHES: [u64; 3] = [4, 16, 96];
/// The amount is found to this share of itself.
const AMOUNT_ERROR: f64 = 1e-3;
/// The budget is underspent by this many standard errors, so that fresh lives too find it kept.
const CAUTION: f64 = 3.0;
/// If they do not, the amount is cut, this often at most.
const RETRIES: usize = 4;

fn amount(programme: &TransferProgramme) -> f64 {
    let (Amount::Benefit(amount) | Amount::TopUpTo(amount)) = programme.amount;
    amount
}

fn with_amount(programme: &TransferProgramme, amount: f64) -> TransferProgramme {
    let amount = match programme.amount {
        Amount::Benefit(_) => Amount::Benefit(amount),
        Amount::TopUpTo(_) => Amount::TopUpTo(amount),
    };
    TransferProgramme { amount, ..programme.clone() }
}

/// `programme` with the amount that costs `budget`, and its poverty; `None` if no amount does.
fn spending(
    trial: &Trial<'_>,
    programme: &TransferProgramme,
    budget: f64,
    batches: u64,
) -> Option<(TransferProgramme, f64)> {
    /// The search for a bracket takes steps that double from the first of these up to the second.
    const STEPS: [f64; 2] = [0.1, 8.0];
    let found =
        |ln_amount: f64| trial.burden(&with_amount(programme, ln_amount.exp()), batches).ok();
    let excess =
        |ln_amount| found(ln_amount).map_or(f64::NAN, |it| (it.cost / budget).max(1e-9).ln());
    let (mut from, mut step) = (amount(programme).ln(), STEPS[0]);
    let is_dear = excess(from) > 0.0;
    let to = loop {
        let to = if is_dear { from - step } else { from + step };
        if (excess(to) > 0.0) != is_dear {
            break to;
        }
        (from, step) = (to, Some(2.0 * step).filter(|&step| step <= STEPS[1])?);
    };
    let ln_amount = root(excess, from.min(to), from.max(to), AMOUNT_ERROR)?;
    Some((with_amount(programme, ln_amount.exp()), found(ln_amount)?.poverty))
}

/// `own` is what `check` found of the `given` programme, in so many `batches`. The search has other
/// random numbers.
pub(super) fn tune(
    given: &TransferProgramme,
    (own, batches): (Burden, u64),
    check: &Trial<'_>,
    proceed: Proceed<'_>,
) -> Result<Tuned, Error> {
    let search = &Trial { parts: &[None], years: 0, seed: check.seed.wrapping_add(1), ..*check };
    let mut tuned = (given.clone(), own);
    let mut candidate = if amount(given) > 0.0 { best(given, search, proceed)? } else { None };
    for _ in 0..RETRIES {
        let Some(programme) = candidate.take() else { break };
        proceed()?;
        let found = check.burden(&programme, batches)?;
        if found.cost > own.cost {
            let cut = (own.cost / found.cost).powi(2) * (1.0 - AMOUNT_ERROR);
            candidate = Some(with_amount(&programme, cut * amount(&programme)));
        } else if found.poverty < own.poverty {
            tuned = (programme, found);
        }
    }
    let (
        programme,
        Burden {
            cost,
            cost_error,
            years_poor,
            years_poor_error,
            poverty,
            poverty_error,
            mean_poverty,
        },
    ) = tuned;
    let (benefit, top_up_to) = match programme.amount {
        Amount::Benefit(benefit) => (Some(benefit), None),
        Amount::TopUpTo(level) => (None, Some(level)),
    };
    Ok(Tuned {
        eligible_below: programme.eligible_below,
        benefit,
        top_up_to,
        cost,
        cost_error,
        years_poor,
        years_poor_error,
        poverty,
        poverty_error,
        mean_poverty,
    })
}

fn best(
    given: &TransferProgramme,
    trial: &Trial<'_>,
    proceed: Proceed<'_>,
) -> Result<Option<TransferProgramme>, Error> {
    let best_of = |start: &TransferProgramme, lines: Vec<Option<f64>>, batches| {
        proceed()?;
        let budget = trial.burden(given, batches)?.cost;
        let tried = lines.into_par_iter().filter_map(|eligible_below| {
            spending(trial, &TransferProgramme { eligible_below, ..start.clone() }, budget, batches)
        });
        let tried: Vec<_> = tried.collect();
        Ok::<_, Error>(tried.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0))
    };
    let share = |it: &Cohort| it.households(None).weight / weight(trial.cohorts, None);
    let floor: f64 = trial.cohorts.iter().map(|it| share(it) * it.process.floor()).sum();
    let scan = SCAN.map(|power| Some(floor * (0.5 * f64::from(power)).exp2()));
    // The first of equals wins, and no line is the simplest.
    let lines = [None, given.eligible_below].into_iter().chain(scan).collect();
    let Some(mut best) = best_of(given, lines, BATCHES[0])? else { return Ok(None) };
    for round in 0..SHARPENINGS {
        let Some(line) = best.eligible_below else { break };
        let ratio = 0.5_f64.powi(round + 2).exp2();
        best =
            best_of(&best, vec![Some(line), Some(line / ratio), Some(line * ratio)], BATCHES[1])?
                .unwrap_or(best);
    }
    proceed()?;
    let both = trial.run(&[given.clone(), best.clone()], 0..BATCHES[2])?;
    let (budget, _) = mean_and_error(both.iter().map(|it| it.totals[0].cost));
    let (_, error) = mean_and_error(both.iter().map(|it| it.totals[1].cost - it.totals[0].cost));
    Ok(spending(trial, &best, budget - CAUTION * error, BATCHES[2]).map(|found| found.0))
}
