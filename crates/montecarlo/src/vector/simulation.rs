//! Runs paths in batches on all threads, to a number or to a precision.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use cashfloor_model::internal::Total;
use cashfloor_model::{Process, Strategy};
use rayon::prelude::*;

use super::estimate::{Excursion, Value};
use super::payoff::{Measure, Payoff, TOTALS, stranded_below};
use super::stepper::{Origin, Stepper};
use super::tally::Tally;
use crate::random::child;
use crate::sampler::Sampler;
use crate::{Error, Estimate, Options};

/// Paths that one thread runs in one go. Batches are added in order, so threads change no bit.
const BATCH: u64 = 16_384;
/// Batches whose sums are held at one time.
const ROUND: u64 = 512;
/// Plans for this many times the paths that a precision seems to need, to avoid creeping up on it.
const HEADROOM: f64 = 1.1;

/// The totals that a precision is asked of.
const MONEY: [Total; 2] = [Total::Cost, Total::Objective];

/// Each total, from one start.
type Values = [Value; TOTALS];

/// The result of [`simulate`].
#[derive(Debug, Clone, PartialEq)]
pub struct Simulation {
    estimates: Vec<Estimate>,
    paths: u64,
    precise: bool,
}

impl Simulation {
    /// One estimate for each capital asked for, in that order.
    pub fn estimates(&self) -> &[Estimate] {
        &self.estimates
    }

    /// The paths run from the threshold, and from each capital that is not lifted to it.
    pub fn paths(&self) -> u64 {
        self.paths
    }

    /// False if a target precision would need more than [`Options::MAX_PATHS`].
    pub fn precision_reached(&self) -> bool {
        self.precise
    }
}

/// Estimates the cost, the objective and the years poor of `strategy` from each of `capitals`.
pub fn simulate(
    process: &Process,
    strategy: &Strategy,
    capitals: &[f64],
    options: &Options,
) -> Result<Simulation, Error> {
    Simulator::new(process, options)?.simulate(strategy, capitals)
}

/// Simulates any number of strategies on common random numbers.
pub(crate) struct Simulator<'a> {
    process: &'a Process,
    options: &'a Options,
    sampler: Sampler,
    done: AtomicU64,
    planned: AtomicU64,
}

impl<'a> Simulator<'a> {
    pub(crate) fn new(process: &'a Process, options: &'a Options) -> Result<Self, Error> {
        Error::check_length(process.loss_rate() / process.discount_rate())?;
        let (done, planned) = Default::default();
        Ok(Self { process, options, sampler: Sampler::new(process.scenario()), done, planned })
    }

    pub(crate) fn simulate(
        &self,
        strategy: &Strategy,
        capitals: &[f64],
    ) -> Result<Simulation, Error> {
        capitals.iter().try_for_each(|&capital| Error::check_capital(capital))?;
        let strategy = self.process.admit(strategy)?;
        let stepper = Stepper::new(self.process, &self.sampler, &strategy, self.options);
        let floor = self.process.floor();
        let scale_from = self.options.precision.map(|_| floor);
        let starts =
            Starts::new(self.process, &strategy, capitals.iter().copied().chain(scale_from));

        let mut tallies = vec![Vec::new(); starts.0.len()];
        let mut paths = 0..self.options.paths;
        let (values, precise) = loop {
            let payoff = &stepper.payoff;
            if !payoff.is_lasting() && starts.0.iter().all(|&x| self.is_idle(payoff, &strategy, x))
            {
                break (vec![[Value::certain(0.0); TOTALS]; tallies.len()], true);
            }
            self.planned.fetch_add((paths.end - paths.start) * tallies.len() as u64, Relaxed);
            for (total, &start) in tallies.iter_mut().zip(&starts.0) {
                add(total, self.run(&stepper, self.origin(start, &strategy), paths.clone())?);
            }
            let values = self.values(&strategy, payoff, &starts.0, &tallies);
            let Some(precision) = self.options.precision else { break (values, true) };
            let at_floor = starts.find(&strategy, floor).expect("only the poor are stranded");
            let target = precision * self.scale(&strategy, values[at_floor]);
            let money = values.iter().flat_map(|values| MONEY.map(|total| values[total as usize]));
            let worst = money.map(|value| value.variance).fold(0.0, f64::max);
            let needed = HEADROOM * paths.end as f64 * worst / (target * target);
            if worst <= target * target || needed > Options::MAX_PATHS as f64 {
                break (values, worst <= target * target);
            }
            paths = paths.end..needed as u64;
        };

        let stranded = Total::ALL.map(|total| {
            let unit = if total.is_money() { strategy.trigger() } else { 1.0 };
            Value::certain(self.process.rate(total).at(0.0) / unit * stepper.payoff.for_ever)
        });
        let estimate = |&capital: &f64| {
            let values = starts.find(&strategy, capital).map_or(stranded, |start| values[start]);
            self.estimate(&strategy, capital, values)
        };
        Ok(Simulation {
            estimates: capitals.iter().map(estimate).collect(),
            paths: paths.end,
            precise,
        })
    }

    /// Adds what is paid at once to the `values` that follow it.
    fn estimate(&self, strategy: &Strategy, capital: f64, values: Values) -> Estimate {
        let outlay = self.process.outlay(strategy, capital);
        let totals = Total::ALL.map(|total| {
            let (value, unit) =
                (values[total as usize], if total.is_money() { strategy.trigger() } else { 1.0 });
            (
                f64::from(total.counts_transfers()) * outlay + unit * value.mean,
                unit * value.variance.sqrt(),
            )
        });
        Estimate { capital, totals, reliable: values.iter().all(|value| value.reliable) }
    }

    /// The larger of the cost and |objective| at the floor, given those at the floor's target.
    fn scale(&self, strategy: &Strategy, values: Values) -> f64 {
        let (unit, floor) = (strategy.trigger(), self.process.floor());
        let lift = (floor + self.process.outlay(strategy, floor)) / unit;
        let at_floor = |total: Total| (values[total as usize].mean + lift - floor / unit).abs();
        MONEY.map(at_floor).into_iter().fold(0.0, f64::max)
    }

    /// The cost at `threshold` of that threshold alone, in its own units.
    pub(crate) fn threshold_cost(&self, threshold: f64, paths: u64) -> Result<Value, Error> {
        let strategy = Strategy::new(threshold, Vec::new())?;
        let stepper = Stepper::new(self.process, &self.sampler, &strategy, self.options);
        self.planned.fetch_add(paths, Relaxed);
        let tallies = self.run(&stepper, self.origin(threshold, &strategy), 0..paths)?;
        Ok(self.values(&strategy, &stepper.payoff, &[threshold], &[tallies])[0]
            [Total::Cost as usize])
    }

    /// The threshold has random numbers of its own, since every other start's estimate uses its
    /// value. The others share theirs. No stream depends on a capital, whose last bits may be the
    /// solver's, and so the processor's.
    fn origin(&self, start: f64, strategy: &Strategy) -> Origin {
        let label = u64::from(start != strategy.threshold());
        Origin { capital: start, family: child(self.options.seed, label) }
    }

    /// Whether a household at `start` is certain never to be paid or poor, since no loss takes anything.
    fn is_idle(&self, payoff: &Payoff, strategy: &Strategy, start: f64) -> bool {
        payoff.largest_loss == 0.0
            && start >= self.process.floor()
            && strategy.lifts().all(|(from, ..)| from <= start)
    }

    /// The values at each of `starts`, from its tallies.
    fn values(
        &self,
        strategy: &Strategy,
        payoff: &Payoff,
        starts: &[f64],
        tallies: &[Vec<Tally>],
    ) -> Vec<Values> {
        let process = self.process;
        let least_gap = process.discount_rate() / (process.loss_rate() + process.discount_rate());
        let can_escape = strategy.threshold() > process.floor()
            || process.growth(strategy.threshold()) > 0.0
            || payoff.can_become_poor;
        let helps = strategy.lifts().any(|(from, until, _)| from < until);
        let mut values: Vec<Values> = Vec::with_capacity(starts.len());
        for (&start, tallies) in starts.iter().zip(tallies) {
            let idle = self.is_idle(payoff, strategy, start);
            let may_be_poor = payoff.can_become_poor || start < strategy.trigger();
            let estimate = |(measure, tally): (&Measure, &Tally)| {
                let counts = helps && measure.total.counts_transfers()
                    || may_be_poor && measure.per_year_poor > 0.0;
                // A sample of zeros proves nothing, so what must be 0 is not estimated.
                if !measure.is_read() && (idle || !counts) {
                    return Value::certain(0.0);
                }
                let excursion =
                    Excursion::new(tally, self.options.estimator, payoff.stakes(measure));
                let value = match values.first() {
                    None => excursion.at_threshold(can_escape, least_gap),
                    Some(at_threshold) => excursion.elsewhere(at_threshold[measure.total as usize]),
                };
                Value { reliable: value.reliable || idle, ..value }
            };
            let distinct = Vec::from_iter(payoff.measures.iter().zip(tallies).map(estimate));
            values.push(
                payoff.places.map(|place| place.map_or(Value::certain(0.0), |it| distinct[it])),
            );
        }
        values
    }

    fn run(
        &self,
        stepper: &Stepper<'_>,
        origin: Origin,
        paths: Range<u64>,
    ) -> Result<Vec<Tally>, Error> {
        let batch = |index: u64| {
            let first = paths.start + index * BATCH;
            let count = BATCH.min(paths.end - first);
            let tallies = stepper.run(origin, first..first + count);
            if let Some(report) = &self.options.progress {
                report(self.done.fetch_add(count, Relaxed) + count, self.planned.load(Relaxed));
            }
            tallies
        };
        let batches = (paths.end - paths.start).div_ceil(BATCH);
        let mut total = Vec::new();
        for first in (0..batches).step_by(ROUND as usize) {
            if self.options.interrupt.as_ref().is_some_and(|interrupt| interrupt()) {
                return Err(Error::Interrupted);
            }
            let count = ROUND.min(batches - first) as usize;
            let round: Vec<_> = (0..count)
                .into_par_iter()
                .with_max_len(1)
                .map(|i| batch(first + i as u64))
                .collect();
            round.into_iter().for_each(|tallies| add(&mut total, tallies));
        }
        Ok(total)
    }
}

/// Adds each measure's tally to its total.
fn add(totals: &mut Vec<Tally>, tallies: Vec<Tally>) {
    totals.resize_with(tallies.len(), Tally::default);
    totals.iter_mut().zip(tallies).for_each(|(total, tally)| *total += tally);
}

/// The levels that paths start from: the threshold, and then the others, rising. Capitals that the
/// strategy lifts to one level share their paths.
struct Starts(Vec<f64>);

impl Starts {
    fn new(process: &Process, strategy: &Strategy, capitals: impl Iterator<Item = f64>) -> Self {
        let mut levels: Vec<f64> = capitals.map(|capital| strategy.target(capital)).collect();
        let stranded = stranded_below(process, strategy);
        levels.retain(|&level| {
            level != strategy.threshold() && (level >= stranded || process.growth(level) != 0.0)
        });
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        levels.insert(0, strategy.threshold());
        Self(levels)
    }

    /// The index of the start for `capital`; `None` if it is stranded, and nothing is left to chance.
    fn find(&self, strategy: &Strategy, capital: f64) -> Option<usize> {
        let level = strategy.target(capital);
        let other = || Some(1 + self.0[1..].binary_search_by(|x| x.total_cmp(&level)).ok()?);
        if level == self.0[0] { Some(0) } else { other() }
    }
}
