//! Whether a fitted law can stand in for the records.
//!
//! The likelihood is ruled by the many small losses and the cost by the few large ones, so the best
//! fit can have a fraction of the records' cost. A law is therefore judged by costs.

use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Law, Scenario, SharedEvent};
use rayon::prelude::*;

use super::losses::COARSE;
use super::shared::with_all_losses;
use super::{Fit, LossRecords};
use crate::Error;

/// The largest gap of a law that the records could have come from.
const PLAUSIBLE_GAP: f64 = 0.10;
/// The largest gap of a law that they reject. It is a bias, where the other may be their own noise.
const REJECTED_GAP: f64 = 0.05;
/// With fewer effective losses the tests reject too little to excuse a larger gap.
const ENOUGH_LOSSES: f64 = 200.0;
/// √n times the KS distance to a true family's fit passes this about once in a hundred samples.
const KS_LIMIT: f64 = 1.25;
/// The retentions above which the mean loss is tested, and the standard errors that it may be off.
const RETENTIONS: [f64; 4] = [0.0, 0.25, 0.5, 0.75];
const STANDARD_ERRORS: f64 = 3.0;
/// As growth slows, the cost tends to a multiple of the mean loss; as it quickens, only large losses
/// matter. So the mean loss and the cost at this multiple of the growth rate bracket the scenarios
/// that a user may go on to solve.
const FASTER: f64 = 4.0;
/// Of solves whose results are compared with gaps and sampling errors of several percent.
const TOLERANCE: f64 = 1e-3;

/// What a scenario leads to, to about three digits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Implication {
    /// The optimal threshold.
    pub threshold: f64,
    /// The cost at the poverty line.
    pub cost: f64,
    /// Whether the solve reached its tolerance.
    pub converged: bool,
}

impl Implication {
    pub(super) fn of(scenario: &Scenario) -> Result<Self, Error> {
        let solution = solve(&scenario.process()?, &Options::default().with_tolerance(TOLERANCE)?)?;
        Ok(Self {
            threshold: solution.strategy().threshold(),
            cost: solution.cost(scenario.household().poverty_line()),
            converged: solution.accuracy().converged(),
        })
    }
}

/// What a law is judged by. A cost is `None` if its scenario cannot be solved.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Measures {
    /// The mean share that a loss takes.
    pub mean_loss: f64,
    /// The cost at the poverty line.
    pub cost: Option<f64>,
    /// The same without insurance, and with faster growth.
    fast_cost: Option<f64>,
}

impl Measures {
    fn of(law: &Law, mean_loss: f64, base: &Scenario, loss_rate: f64) -> Self {
        let cost =
            |scenario: Result<Scenario, _>| Some(Implication::of(&scenario.ok()?).ok()?.cost);
        Self {
            mean_loss,
            cost: cost(base.clone().with_losses(loss_rate, law.clone())),
            fast_cost: cost(faster(base, loss_rate, law)),
        }
    }

    /// The largest relative difference from `records`, among the measures that they have.
    fn gap(&self, records: &Self) -> Gap {
        let gap = |measure, fitted: Option<f64>, recorded: f64| {
            let fitted = fitted.unwrap_or(f64::INFINITY);
            let size = if fitted == recorded { 0.0 } else { (fitted / recorded - 1.0).abs() };
            Gap { measure, fitted, recorded, size }
        };
        let mean = gap("mean loss", Some(self.mean_loss), records.mean_loss);
        let costs = [
            records.cost.map(|cost| gap("cost at the poverty line", self.cost, cost)),
            records.fast_cost.map(|cost| gap("cost under faster growth", self.fast_cost, cost)),
        ];
        costs.into_iter().flatten().fold(mean, |a, b| if b.size > a.size { b } else { a })
    }
}

/// `base` with these losses, no insurance and faster growth. That is slower losses and discounting,
/// in another unit of time.
fn faster(base: &Scenario, loss_rate: f64, law: &Law) -> Result<Scenario, cashfloor_model::Error> {
    let slower = |event: &SharedEvent| {
        SharedEvent::new(event.name(), event.rate() / FASTER, event.remaining().clone())
    };
    let events = base.shared_events().iter().map(slower).collect::<Result<_, _>>()?;
    let patient =
        Scenario::new(base.household().clone(), 1.0, law.clone(), base.discount_rate() / FASTER)?;
    with_all_losses(&patient, loss_rate / FASTER, law.clone(), events)
}

/// The measure on which a law is furthest from the records.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gap {
    /// Its name.
    pub measure: &'static str,
    /// Its value under the law; infinite if the scenario cannot then be solved.
    pub fitted: f64,
    /// Its value under the records.
    pub recorded: f64,
    /// The relative difference.
    pub size: f64,
}

/// How one law compares with the records.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Verdict {
    /// The law's measures.
    pub measures: Measures,
    /// Where they differ most.
    pub gap: Gap,
    /// Whether the records could have been drawn from the law.
    plausible: bool,
}

impl Verdict {
    /// Whether the law reproduces what drives the cost.
    pub fn close(&self) -> bool {
        self.gap.size <= if self.plausible { PLAUSIBLE_GAP } else { REJECTED_GAP }
    }
}

/// Fitted laws beside the records.
#[derive(Debug, Clone, PartialEq)]
pub struct Appraisal {
    /// The records' own measures.
    pub records: Measures,
    /// One for each fit.
    pub verdicts: Vec<Verdict>,
    /// The place of the fit that can stand in for the records, if one can.
    pub choice: Option<usize>,
}

impl Appraisal {
    /// Judges `fits`, which come best first, in `base` with `loss_rate`.
    pub fn new(
        records: &LossRecords,
        fits: &[Fit],
        base: &Scenario,
        loss_rate: f64,
    ) -> Result<Self, Error> {
        let pooled = records.losses.pooled(COARSE).law()?;
        let recorded = Measures::of(&pooled, records.mean_loss(), base, loss_rate);
        let judge = |fit: &Fit| {
            let (measures, plausible) = if fit.aic.is_none() {
                (recorded, true)
            } else {
                let mean_loss = mean_loss(&fit.remaining, base)?;
                (Measures::of(&fit.remaining, mean_loss, base, loss_rate), plausible(records, fit))
            };
            Ok(Verdict { measures, gap: measures.gap(&recorded), plausible })
        };
        let verdicts: Vec<_> = fits.par_iter().map(judge).collect::<Result<_, Error>>()?;
        let choice = choose(&verdicts, records.effective_events());
        Ok(Self { records: recorded, verdicts, choice })
    }
}

/// The first law that is close. Where a few large losses rule the cost, the records' own cost is
/// noisy and even the true law is far from it; then the nearest law that they do not reject.
fn choose(verdicts: &[Verdict], effective_events: f64) -> Option<usize> {
    verdicts.iter().position(Verdict::close).or_else(|| {
        let gap = |i: usize| verdicts[i].gap.size;
        (0..verdicts.len())
            .filter(|&i| verdicts[i].plausible && gap(i).is_finite())
            .min_by(|&a, &b| gap(a).total_cmp(&gap(b)))
            .filter(|_| effective_events >= ENOUGH_LOSSES)
    })
}

fn mean_loss(law: &Law, base: &Scenario) -> Result<f64, Error> {
    let alone = Scenario::new(base.household().clone(), 1.0, law.clone(), base.discount_rate())?;
    Ok(1.0 - alone.process()?.mean_remaining())
}

/// The KS distance tests the body of the law, and the mean excesses test its tail. Their standard
/// errors are the law's own, so that large losses which it rules out cannot excuse themselves.
fn plausible(records: &LossRecords, fit: &Fit) -> bool {
    let root = records.effective_events().sqrt();
    let negligible = REJECTED_GAP * records.mean_loss();
    let agrees = |&retention: &f64| {
        let (mean, deviation) = excess_moments(&fit.remaining, retention);
        let difference = (records.losses.mean_excess(retention) - mean).abs();
        difference <= negligible.max(STANDARD_ERRORS * deviation / root)
    };
    fit.ks * root <= KS_LIMIT && RETENTIONS.iter().all(agrees)
}

/// The mean and standard deviation of Y = (U − `retention`)⁺, from E Yᵏ = ∫ k yᵏ⁻¹ P(Y > y) dy. The
/// cells shrink towards 0, where small losses crowd.
fn excess_moments(law: &Law, retention: f64) -> (f64, f64) {
    const CELLS: u32 = 400;
    let edge = |i: u32| (1.0 - retention) * (f64::from(i) / f64::from(CELLS)).powi(3);
    let (mut mean, mut square) = (0.0, 0.0);
    for (lo, hi) in (0..CELLS).map(|i| (edge(i), edge(i + 1))) {
        let area = (hi - lo) * law.cdf(1.0 - retention - 0.5 * (lo + hi));
        (mean, square) = (mean + area, square + (lo + hi) * area);
    }
    (mean, (square - mean * mean).max(0.0).sqrt())
}
