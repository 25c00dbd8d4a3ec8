//! Runs paths in batches on all threads, to a number or to a precision.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use cashfloor_model::{Process, Strategy};
use rayon::prelude::*;

use crate::estimate::{Excursion, Value};
use crate::random::child;
use crate::sampler::Sampler;
use crate::stepper::{Origin, Stepper};
use crate::tally::Tally;
use crate::{Error, Estimate, Options};

/// Paths that one thread runs in one go. Batches are added in order, so threads change no bit.
const BATCH: u64 = 16_384;
/// Batches whose sums are held at one time.
const ROUND: u64 = 512;
/// Plans for this many times the paths that a precision seems to need, to avoid creeping up on it.
const HEADROOM: f64 = 1.1;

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

    /// The paths run from the threshold, and from each capital above it.
    pub fn paths(&self) -> u64 {
        self.paths
    }

    /// False if a target precision would need more than [`Options::MAX_PATHS`].
    pub fn precision_reached(&self) -> bool {
        self.precise
    }
}

/// Estimates the cost of `strategy` from each of `capitals`.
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
        let threshold = strategy.threshold();
        let stepper = Stepper::new(self.process, &self.sampler, &strategy, self.options);
        // Capitals that the strategy lifts to one level share their paths. The threshold is first.
        let mut starts: Vec<f64> =
            capitals.iter().map(|&x| strategy.target(x)).chain([threshold]).collect();
        starts.sort_by(f64::total_cmp);
        starts.dedup();

        let mut tallies = vec![Tally::default(); starts.len()];
        let mut paths = 0..self.options.paths;
        let (values, precise) = loop {
            self.planned.fetch_add((paths.end - paths.start) * starts.len() as u64, Relaxed);
            for (tally, &start) in tallies.iter_mut().zip(&starts) {
                *tally += self.run(&stepper, self.origin(start, threshold), paths.clone())?;
            }
            let values = self.values(&strategy, &tallies);
            let Some(precision) = self.options.precision else { break (values, true) };
            let target = precision * (values[0].mean + 1.0 - self.process.floor() / threshold);
            let worst = values.iter().map(|value| value.variance).fold(0.0, f64::max);
            let needed = HEADROOM * paths.end as f64 * worst / (target * target);
            if worst <= target * target || needed > Options::MAX_PATHS as f64 {
                break (values, worst <= target * target);
            }
            paths = paths.end..needed as u64;
        };

        let estimate = |&capital: &f64| {
            let value = values[starts.partition_point(|&start| start < strategy.target(capital))];
            let cost = strategy.transfer(capital) + threshold * value.mean;
            Estimate {
                capital,
                cost,
                standard_error: threshold * value.variance.sqrt(),
                reliable: value.reliable,
            }
        };
        Ok(Simulation {
            estimates: capitals.iter().map(estimate).collect(),
            paths: paths.end,
            precise,
        })
    }

    /// The cost at `threshold` of that threshold alone, in its own units.
    pub(crate) fn threshold_cost(&self, threshold: f64, paths: u64) -> Result<Value, Error> {
        let strategy = Strategy::new(threshold, Vec::new())?;
        let stepper = Stepper::new(self.process, &self.sampler, &strategy, self.options);
        self.planned.fetch_add(paths, Relaxed);
        Ok(self
            .values(&strategy, &[self.run(&stepper, self.origin(threshold, threshold), 0..paths)?])
            [0])
    }

    /// A start's random numbers depend on nothing else that was asked for.
    fn origin(&self, start: f64, threshold: f64) -> Origin {
        let label = if start == threshold { 0 } else { start.to_bits() };
        Origin { position: start.ln() - threshold.ln(), family: child(self.options.seed, label) }
    }

    fn values(&self, strategy: &Strategy, tallies: &[Tally]) -> Vec<Value> {
        let process = self.process;
        let jumps = process.jumps();
        let largest_loss =
            if jumps.total_loss() > 0.0 { 1.0 } else { -(-jumps.largest()).exp_m1() };
        let excursion = |tally| Excursion::new(tally, self.options.estimator, largest_loss);
        let least_gap = process.discount_rate() / (process.loss_rate() + process.discount_rate());
        let first =
            excursion(&tallies[0]).at_threshold(strategy.threshold() > process.floor(), least_gap);
        let values = [first]
            .into_iter()
            .chain(tallies[1..].iter().map(|tally| excursion(tally).above_threshold(first)));
        // With no losses and no bands, nothing is ever paid, and that is certain.
        let idle = largest_loss == 0.0 && strategy.bands().is_empty();
        values.map(|value| Value { reliable: value.reliable || idle, ..value }).collect()
    }

    fn run(
        &self,
        stepper: &Stepper<'_>,
        origin: Origin,
        paths: Range<u64>,
    ) -> Result<Tally, Error> {
        let batch = |index: u64| {
            let first = paths.start + index * BATCH;
            let count = BATCH.min(paths.end - first);
            let tally = stepper.run(origin, first..first + count);
            if let Some(report) = &self.options.progress {
                report(self.done.fetch_add(count, Relaxed) + count, self.planned.load(Relaxed));
            }
            tally
        };
        let batches = (paths.end - paths.start).div_ceil(BATCH);
        let mut total = Tally::default();
        for first in (0..batches).step_by(ROUND as usize) {
            if self.options.interrupt.as_ref().is_some_and(|interrupt| interrupt()) {
                return Err(Error::Interrupted);
            }
            let count = ROUND.min(batches - first) as usize;
            let round: Vec<Tally> = (0..count)
                .into_par_iter()
                .with_max_len(1)
                .map(|i| batch(first + i as u64))
                .collect();
            round.into_iter().for_each(|tally| total += tally);
        }
        Ok(total)
    }
}
