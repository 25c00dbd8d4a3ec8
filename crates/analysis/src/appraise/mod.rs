//! Real programmes beside the best that is possible.
//!
//! A programme is simulated. It is one strategy among all, so the solver's frontier of cost against years
//! poor bounds what it could have cost. Removing its imperfections one by one splits the excess.

mod frontier;
mod households;
mod results;
mod trial;
mod tuning;
mod years;

use cashfloor_ide_solver::internal::projection::Plan;
use cashfloor_ide_solver::{Solution, solve};
use cashfloor_model::Process;
use cashfloor_model::internal::{Amount, TransferProgramme};

pub use results::{
    Appraisals, Burden, Excess, GroupPart, ProgrammeAppraisal, ProgrammeYear, Tuned,
};

use crate::Error;
use frontier::{Frontier, Least};
use households::{Histogram, Households};
use trial::{Batch, Proceed, Trial, mean};

/// Payments a year that stand for no delay at all.
const WEEKLY: f64 = 52.0;

/// What is asked of an appraisal.
#[derive(Debug, Clone)]
pub struct Settings {
    /// The years, the futures and return periods of the reserves, and the seed.
    pub plan: Plan,
    /// The standard error of each cost and of the years poor, as a share of them.
    pub precision: f64,
    /// Whether to search for a better line and amount.
    pub tune: bool,
}

/// Gathers households, and then appraises the scenario's programmes for them.
pub struct Appraiser {
    process: Process,
    optimal: Solution,
    histogram: Histogram,
}

impl Appraiser {
    /// With no households yet. Refuses a scenario without programmes, or with an unknown event in one.
    pub fn new(process: &Process) -> Result<Self, Error> {
        let (scenario, programmes) = (process.scenario(), process.scenario().programmes());
        if programmes.is_empty() {
            let allowed = "given: add a table headed [[programmes]] for each programme to appraise";
            return Err(cashfloor_model::Error::invalid(
                "programmes",
                "a scenario with none",
                allowed,
            )
            .into());
        }
        for (number, programme) in programmes.iter().enumerate() {
            programme.check_events(number, scenario.shared_events())?;
        }
        let optimal = solve(process, &frontier::options()?)?;
        let zones = optimal.strategy().lifts().flat_map(|(from, until, _)| [from, until]);
        let start = process.growth_law().start().next_up();
        let levels =
            programmes.iter().map(TransferProgramme::paid_below).chain(zones).chain([start]);
        Ok(Self {
            histogram: Histogram::new(process.floor(), levels),
            process: process.clone(),
            optimal,
        })
    }

    /// Adds `weight` households with `capital`, both finite and 0 or more.
    #[inline]
    pub fn add(&mut self, group: usize, capital: f64, weight: f64) {
        self.histogram.add(group, capital, weight);
    }

    /// `watch` hears of the programmes done and planned, and returns false to stop.
    pub fn run(
        &self,
        settings: &Settings,
        watch: &dyn Fn(u64, u64) -> bool,
    ) -> Result<Appraisals, Error> {
        if !(1e-4..=0.1).contains(&settings.precision) {
            return Err(Error::invalid("precision", settings.precision, "from 1e-4 to 0.1"));
        }
        let (all, groups) = (self.histogram.all(), self.histogram.groups());
        if all.weight == 0.0 {
            return Err(Error::NoData("household with a capital and a weight above 0"));
        }
        settings.plan.admits(&self.process, 1)?;
        let (given, mut frontier) =
            (self.process.scenario().programmes(), Frontier::new(&self.process, &all)?);
        let mut programmes = Vec::new();
        for (done, programme) in (0..).zip(given) {
            let proceed = || match watch(done, given.len() as u64) {
                true => Ok(()),
                false => Err(cashfloor_ide_solver::Error::Interrupted.into()),
            };
            programmes.push(self.appraise(
                programme,
                (&all, &groups),
                &mut frontier,
                settings,
                &proceed,
            )?);
        }
        let outline = frontier.outline()?;
        let beside = |of: &Households| {
            // No help costs exactly nothing, whatever the solver's rounding makes of it.
            let unaided =
                Burden { cost: 0.0, cost_error: 0.0, ..frontier::burden(&frontier.unaided, of) };
            (of.weight, unaided, frontier::burden(&self.optimal, of))
        };
        let (weight, unaided, optimal) = beside(&all);
        Ok(Appraisals {
            weight,
            unaided,
            optimal,
            programmes,
            groups: groups.iter().map(beside).collect(),
            frontier: outline,
            converged: frontier.converged && self.optimal.accuracy().converged(),
        })
    }

    fn appraise(
        &self,
        programme: &TransferProgramme,
        (all, groups): (&Households, &[Households]),
        frontier: &mut Frontier<'_>,
        Settings { plan, precision, tune }: &Settings,
        proceed: Proceed<'_>,
    ) -> Result<ProgrammeAppraisal, Error> {
        let (process, floor) = (&self.process, self.process.floor());
        let stages = ever_more_perfect(programme, process.scenario().fixed_cost());
        let mut distinct = stages.to_vec();
        distinct.dedup();
        let trial = Trial { process, groups, years: plan.years, seed: plan.seed };
        let (batches, precise) = trial.to_precision(&distinct, *precision, proceed)?;
        let index = |stage| distinct.iter().position(|it| it == stage).unwrap_or(0);
        // Equal years poor must meet the same frontier, so it is first sharpened for them all.
        for index in 0..distinct.len() {
            Beyond::new(&batches, index, frontier)?;
        }
        let mut excesses = Vec::new();
        for index in stages.iter().map(index) {
            excesses.push(Beyond::new(&batches, index, frontier)?);
        }
        let own = trial::burden(batches.iter().map(|batch| batch.totals[0]));
        let (immediate_transfers, immediate_transfers_error) =
            mean(batches.iter().map(|it| it.account.bills[0]));
        let part = |(group, households): (usize, &Households)| {
            let Burden { cost, cost_error, years_poor, years_poor_error } =
                trial::burden(batches.iter().map(|it| it.groups[group]));
            let [exclusion_error, inclusion_error] = households.targeting(programme, floor);
            GroupPart {
                cost,
                cost_error,
                years_poor,
                years_poor_error,
                exclusion_error,
                inclusion_error,
            }
        };
        let [exclusion_error, inclusion_error] = all.targeting(programme, floor);
        let search = Trial {
            groups: std::slice::from_ref(all),
            years: 0,
            seed: plan.seed.wrapping_add(1),
            process,
        };
        let tuned = tune.then(|| {
            tuning::tune(programme, (own, batches.len() as u64), &search, &trial, proceed)
        });
        let least = excesses[0].least;
        Ok(ProgrammeAppraisal {
            name: programme.name.clone(),
            cost: own.cost,
            cost_error: own.cost_error,
            years_poor: own.years_poor,
            years_poor_error: own.years_poor_error,
            immediate_transfers,
            immediate_transfers_error,
            exclusion_error,
            inclusion_error,
            least_cost: least.cost,
            least_cost_error: least.error + least.price * own.years_poor_error,
            excess: split(&excesses),
            years: years::years(
                process,
                &batches,
                &years::futures(process, programme, all, plan, proceed)?,
                all.weight,
                plan,
            ),
            tuned: tuned.transpose()?,
            lives: (batches.len() * trial.lives_in_a_batch()) as u64,
            precise,
            groups: groups.iter().enumerate().map(part).collect(),
        })
    }
}

/// The programme; and then with nothing consumed, no cost of assessing, no errors, and no delay as well.
fn ever_more_perfect(given: &TransferProgramme, fixed_cost: f64) -> [TransferProgramme; 5] {
    let invested = TransferProgramme { invested: 1.0, ..given.clone() };
    let free = TransferProgramme { assessment_cost: 0.0, ..invested.clone() };
    let exact = TransferProgramme { error: 0.0, lasting_error: 0.0, ..free.clone() };
    // To pay more often would multiply a fixed cost, which is no fault of delay.
    let payments_per_year =
        given.payments_per_year.max(if fixed_cost > 0.0 { 0.0 } else { WEEKLY });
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
        let usual = trial::burden(totals.clone()).years_poor;
        let least = frontier.least(usual)?;
        let excess =
            |[cost, years_poor]: [f64; 2]| cost - least.cost + least.price * (years_poor - usual);
        Ok(Self { least, excesses: totals.map(excess).collect() })
    }
}

fn split(stages: &[Beyond]) -> Excess {
    let whole = |stage: &Beyond| {
        let (excess, error) = mean(stage.excesses.iter().copied());
        (excess, error + stage.least.error)
    };
    let [
        (consumed, consumed_error),
        (assessments, assessments_error),
        (targeting, targeting_error),
        (delay, delay_error),
    ] = std::array::from_fn(|i| {
        let (before, after) = (&stages[i], &stages[i + 1]);
        let (part, error) = mean(before.excesses.iter().zip(&after.excesses).map(|(a, b)| a - b));
        let is_same_point = before.least.cost == after.least.cost;
        (part, error + if is_same_point { 0.0 } else { before.least.error + after.least.error })
    });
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
