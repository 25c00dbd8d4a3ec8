//! Real programmes beside the best that is possible.
//!
//! A programme is simulated. It is one strategy among all, so the solver's frontier of cost against
//! poverty bounds what it could have cost. Removing its imperfections one by one splits the excess.

mod cohort;
mod frontier;
mod results;
mod trial;
mod tuning;
mod years;

use cashfloor_ide_solver::internal::projection::Plan;
use cashfloor_model::internal::{Amount, TransferProgramme};
use cashfloor_numerics::mean_and_error;

pub use cohort::{Cohort, Enrolment};
pub use results::{
    Appraisals, Burden, Excess, GroupPart, LeastCost, ProgrammeAppraisal, ProgrammeYear, Tuned,
};

use crate::Error;
use cohort::{Part, targeting, weight};
use frontier::{Frontier, Least, Outcome, burden};
use trial::{Batch, Proceed, Sums, Trial};

/// Payments a year that stand for no delay at all.
const WEEKLY: f64 = 52.0;

/// What is asked of an appraisal.
#[derive(Debug, Clone)]
pub struct Settings {
    /// The years, the futures and return periods of the reserves, and the seed.
    pub plan: Plan,
    /// The standard error of each cost and of poverty, as a share of them.
    pub precision: f64,
    /// Whether to search for a better line and amount.
    pub tune: bool,
}

/// Appraises the programmes of the `cohorts`, in all and for so many `groups`. The cohorts must have the
/// same programmes, and the same rates of shared events. `watch` hears of the programmes done and
/// planned, and returns false to stop.
pub fn appraise(
    cohorts: &[Cohort],
    groups: usize,
    settings: &Settings,
    watch: &dyn Fn(u64, u64) -> bool,
) -> Result<Appraisals, Error> {
    if !(1e-4..=0.1).contains(&settings.precision) {
        return Err(Error::invalid("precision", settings.precision, "from 1e-4 to 0.1"));
    }
    if weight(cohorts, None) == 0.0 {
        return Err(Error::NoData("household with a capital and a weight above 0"));
    }
    cohorts.iter().try_for_each(|cohort| settings.plan.admits(&cohort.process, 1))?;
    let (given, mut frontier) =
        (cohorts[0].process.scenario().programmes(), Frontier::new(cohorts)?);
    let (parts, plan) = (&Vec::from_iter((0..groups).map(Some)), &settings.plan);
    let trial = Trial { cohorts, parts, years: plan.years, seed: plan.seed };
    let mut programmes = Vec::new();
    for (done, programme) in (0..).zip(given) {
        let proceed = || match watch(done, given.len() as u64) {
            true => Ok(()),
            false => Err(cashfloor_ide_solver::Error::Interrupted.into()),
        };
        programmes.push(appraise_one(programme, &trial, &mut frontier, settings, &proceed)?);
    }
    let outline = frontier.outline()?;
    let optimal = cohorts.iter().map(|it| Outcome::new(&it.process, it.optimal.clone()));
    let optimal = optimal.collect::<Result<Vec<_>, _>>()?;
    let beside = |&part: &Part| {
        let mut unaided = burden(cohorts, part, &frontier.unaided);
        // Without a subsidy, no help costs exactly nothing, whatever the solver's rounding makes of it.
        if cohorts.iter().all(|it| it.process.subsidy(it.process.floor()) == 0.0) {
            (unaided.cost, unaided.cost_error) = (0.0, 0.0);
        }
        (weight(cohorts, part), unaided, burden(cohorts, part, &optimal))
    };
    let converged = frontier.converged && optimal.iter().all(Outcome::converged);
    let ((weight, unaided, optimal), groups) = (beside(&None), parts.iter().map(beside).collect());
    Ok(Appraisals { weight, unaided, optimal, programmes, groups, frontier: outline, converged })
}

fn appraise_one(
    programme: &TransferProgramme,
    trial: &Trial<'_>,
    frontier: &mut Frontier<'_>,
    Settings { plan, precision, tune }: &Settings,
    proceed: Proceed<'_>,
) -> Result<ProgrammeAppraisal, Error> {
    let cohorts = trial.cohorts;
    let has_fixed_cost = cohorts.iter().any(|it| it.process.scenario().fixed_cost() > 0.0);
    let stages = ever_more_perfect(programme, has_fixed_cost);
    let mut distinct = stages.to_vec();
    distinct.dedup();
    let (batches, precise) = trial.to_precision(&distinct, *precision, proceed)?;
    let index = |stage| distinct.iter().position(|it| it == stage).unwrap_or(0);
    // Equal poverty must meet the same frontier, so it is first sharpened for them all.
    for index in 0..distinct.len() {
        Beyond::new(&batches, index, frontier)?;
    }
    let excesses = stages.iter().map(|stage| Beyond::new(&batches, index(stage), frontier));
    let excesses = excesses.collect::<Result<Vec<_>, _>>()?;
    let own = trial.own_burden(&batches);
    let Burden {
        cost,
        cost_error,
        years_poor,
        years_poor_error,
        poverty,
        poverty_error,
        mean_poverty,
    } = own;
    let (immediate_transfers, immediate_transfers_error) =
        mean_and_error(batches.iter().map(|it| it.account.bills[0]));
    let part = |group: usize| {
        let Burden {
            cost,
            cost_error,
            years_poor,
            years_poor_error,
            poverty,
            poverty_error,
            mean_poverty,
        } = trial::burden(batches.iter().map(|it| it.parts[group]), weight(cohorts, Some(group)));
        let [exclusion_error, inclusion_error] = targeting(cohorts, Some(group), programme);
        GroupPart {
            cost,
            cost_error,
            years_poor,
            years_poor_error,
            exclusion_error,
            inclusion_error,
            poverty,
            poverty_error,
            mean_poverty,
        }
    };
    let [exclusion_error, inclusion_error] = targeting(cohorts, None, programme);
    let tuned = tune.then(|| tuning::tune(programme, (own, batches.len() as u64), trial, proceed));
    let (least, futures) = (excesses[0].least, years::futures(cohorts, programme, plan, proceed)?);
    Ok(ProgrammeAppraisal {
        name: programme.name.clone(),
        cost,
        cost_error,
        years_poor,
        years_poor_error,
        immediate_transfers,
        immediate_transfers_error,
        exclusion_error,
        inclusion_error,
        least_cost: least.cost,
        least_cost_error: least.error + least.price * poverty_error,
        excess: split(&excesses),
        years: years::years(cohorts, &batches, &futures, plan),
        tuned: tuned.transpose()?,
        lives: (batches.len() * trial.lives_in_a_batch()) as u64,
        precise,
        poverty,
        poverty_error,
        mean_poverty,
        least_cost_mean_poverty: frontier.mean_poverty(poverty)?,
        groups: (0..trial.parts.len()).map(part).collect(),
    })
}

/// The programme; and then with nothing consumed, no cost of assessing, no errors, and no delay as well.
fn ever_more_perfect(given: &TransferProgramme, has_fixed_cost: bool) -> [TransferProgramme; 5] {
    let invested = TransferProgramme { invested: 1.0, ..given.clone() };
    let free = TransferProgramme { assessment_cost: 0.0, ..invested.clone() };
    let exact = TransferProgramme { error: 0.0, lasting_error: 0.0, ..free.clone() };
    // To pay more often would multiply a fixed cost, which is no fault of delay.
    let payments_per_year = given.payments_per_year.max(if has_fixed_cost { 0.0 } else { WEEKLY });
    let amount = match given.amount {
        Amount::Benefit(benefit) => {
            Amount::Benefit(benefit * given.payments_per_year / payments_per_year)
        }
        top_up @ Amount::TopUpTo(_) => top_up,
    };
    let prompt =
        TransferProgramme { payments_per_year, assess_every: None, amount, ..exact.clone() };
    [given.clone(), invested, free, exact, prompt]
}

/// How far one of a trial's programmes lies above the frontier.
struct Beyond {
    least: Least,
    /// In each batch, with the frontier taken as straight there.
    excesses: Vec<f64>,
}

impl Beyond {
    fn new(batches: &[Batch], index: usize, frontier: &mut Frontier<'_>) -> Result<Self, Error> {
        let totals = batches.iter().map(|batch| batch.totals[index]);
        let usual = mean_and_error(totals.clone().map(|it| it.poverty)).0;
        let least = frontier.least(usual)?;
        let excess = |it: Sums| it.cost - least.cost + least.price * (it.poverty - usual);
        Ok(Self { least, excesses: totals.map(excess).collect() })
    }
}

fn split(stages: &[Beyond]) -> Excess {
    let whole = |stage: &Beyond| {
        let (excess, error) = mean_and_error(stage.excesses.iter().copied());
        (excess, error + stage.least.error)
    };
    let part = |i: usize| {
        let (before, after) = (&stages[i], &stages[i + 1]);
        let (part, error) =
            mean_and_error(before.excesses.iter().zip(&after.excesses).map(|(a, b)| a - b));
        let is_same_point = before.least.cost == after.least.cost;
        (part, error + if is_same_point { 0.0 } else { before.least.error + after.least.error })
    };
    let ((consumed, consumed_error), (assessments, assessments_error)) = (part(0), part(1));
    let ((targeting, targeting_error), (delay, delay_error)) = (part(2), part(3));
    let ((total, total_error), (shape, shape_error)) = (whole(&stages[0]), whole(&stages[4]));
    Excess {
        total,
        total_error,
        consumed,
        consumed_error,
        assessments,
        assessments_error,
        targeting,
        targeting_error,
        delay,
        delay_error,
        shape,
        shape_error,
    }
}
