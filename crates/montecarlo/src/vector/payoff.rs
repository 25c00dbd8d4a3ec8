//! What a path adds to each total, in units of the trigger.
//!
//! A path ends when a loss takes it between the cutoff and the trigger, from where it is lifted to
//! the threshold, or so low that it stays poor for ever. Until then it runs up transfers from bands,
//! and the running cost.

use cashfloor_model::internal::{Rate, RatePiece, Total, Totals, Worth};
use cashfloor_model::{Process, Strategy};

use super::flow::Flow;
use crate::math::{exp, ln, max, min};
use crate::random::{LANES, Lanes};
use crate::sampler::EDGE_SLACK;

/// Below this z, (1 − e⁻ᶻ)/z cancels by more than its series 1 − z/2 leaves out.
const SMALL_EXPONENT: f64 = 1e-5;

/// The most totals that a path has.
pub(crate) const TOTALS: usize = Total::ALL.len();

/// What a fall does to one measure. It bounds the effect of falls that a sample lacks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stakes {
    /// The most that one loss can take a path below the trigger, if that counts.
    pub(crate) shortfall: f64,
    /// The most that a fall adds besides.
    pub(crate) fall: f64,
    /// Whether every fall adds just its shortfall and `fall`, and returns to the threshold.
    pub(crate) always_lifted: bool,
    /// The least that the measure can be.
    pub(crate) least: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Payoff {
    /// The threshold plus the fixed cost: a lift costs this, less the capital that is left.
    pub(crate) lift: f64,
    /// The position of the cutoff; −∞ if everyone is helped.
    pub(crate) cutoff: f64,
    /// The position below which a household stays poor for ever, at rates that no longer change; at
    /// most the cutoff's.
    pub(crate) stranded: f64,
    /// 1/δ: the discounted years of a household that stays poor.
    pub(crate) for_ever: f64,
    /// One for each total that differs from the others, and each total's place among them.
    pub(crate) measures: Vec<Measure>,
    pub(crate) places: [Option<usize>; TOTALS],
    /// The largest share of capital that a loss can take.
    pub(crate) largest_loss: f64,
    /// Whether a household above the trigger can ever be poor.
    pub(crate) can_become_poor: bool,
}

impl Payoff {
    pub(crate) fn new(process: &Process, strategy: &Strategy, flow: &Flow) -> Self {
        let (jumps, floor, unit) = (process.jumps(), process.floor(), strategy.trigger());
        let deepest = if jumps.total_loss() > 0.0 { f64::INFINITY } else { jumps.largest() };
        let stranded = process.growth_law().start().min(stranded_below(process, strategy));
        let [cutoff, stranded] = [strategy.cutoff(), stranded.min(strategy.cutoff())]
            .map(|level| (level / unit).ln() * (1.0 + EDGE_SLACK));
        let can_become_poor = deepest > -cutoff || unit < floor;
        let Totals { distinct, places } = process.totals(can_become_poor || stranded < cutoff);
        Self {
            lift: (strategy.threshold() + process.scenario().fixed_cost()) / unit,
            cutoff,
            stranded,
            for_ever: 1.0 / process.discount_rate(),
            measures: distinct
                .iter()
                .map(|(total, rate)| Measure::new(process, *total, rate, flow, unit))
                .collect(),
            places,
            largest_loss: -(-deepest).exp_m1(),
            can_become_poor,
        }
    }

    /// Whether a path may go on below the cutoff.
    pub(crate) fn can_recover(&self) -> bool {
        self.stranded < self.cutoff
    }

    /// Whether transfers are all there is to measure.
    pub(crate) fn is_cost_alone(&self) -> bool {
        self.measures.len() == 1
            && !self.is_lasting()
            && !self.can_become_poor
            && !self.can_recover()
    }

    /// Whether even the richest run something up.
    pub(crate) fn is_lasting(&self) -> bool {
        self.measures.iter().any(|measure| measure.is_lasting)
    }

    pub(crate) fn stakes(&self, measure: &Measure) -> Stakes {
        let paid = f64::from(measure.total.counts_transfers());
        Stakes {
            shortfall: paid * self.largest_loss,
            fall: (paid * (self.lift - 1.0)).max(measure.largest * self.for_ever),
            always_lifted: paid > 0.0 && !self.can_become_poor && !self.can_recover(),
            least: if measure.credit.is_some() { f64::NEG_INFINITY } else { 0.0 },
        }
    }
}

/// The capital below which a household that does not grow has nothing left to chance: it is poor, has no
/// zone to fall into, and its running cost no longer depends on how poor it is.
pub(crate) fn stranded_below(process: &Process, strategy: &Strategy) -> f64 {
    /// Below this share of the floor, or of a break in a rate, the rate is that of no capital to 12 digits.
    const NEGLIGIBLE: f64 = 1e-12;
    let (floor, rates) = (process.floor(), Total::ALL.map(|total| process.rate(total)));
    let level = match rates.iter().all(|rate| rate.per_year_poor(floor).is_some()) {
        true => floor,
        false => {
            let breaks = rates.iter().flat_map(Rate::pieces).map(|piece| piece.from);
            NEGLIGIBLE * breaks.filter(|&from| from > 0.0).fold(floor, f64::min)
        }
    };
    let lowest = strategy.lifts().find(|&(from, until, _)| from < until);
    lowest.map_or(level, |zone| zone.0.min(level))
}

/// The running cost of one total. The years poor are timed exactly, and any other rate is read when the
/// clock rings. Its wait is exponential, so that reading over λ + δ has the mean of the discounted integral.
#[derive(Debug, Clone)]
pub(crate) struct Measure {
    pub(crate) total: Total,
    /// What each year poor adds.
    pub(crate) per_year_poor: f64,
    /// What else a year adds, once a household is stranded.
    pub(crate) when_stranded: f64,
    /// What each ring adds. The pieces start at positions, and take capital in units of the trigger.
    pieces: Vec<RatePiece>,
    credit: Option<Worth>,
    /// The rate where it is highest.
    largest: f64,
    is_lasting: bool,
}

impl Measure {
    fn new(process: &Process, total: Total, rate: &Rate, flow: &Flow, trigger: f64) -> Self {
        let unit = if total.is_money() { trigger } else { 1.0 };
        let per_ring = 1.0 / (unit * (process.loss_rate() + process.discount_rate()));
        let piece = |&RatePiece { from, terms: [a, b, c] }: &RatePiece| RatePiece {
            from: flow.position(from),
            terms: [a, b * trigger, c * trigger * trigger].map(|term| per_ring * term),
        };
        let credit = |it: Worth| Worth {
            weight: per_ring * it.weight,
            per_growth: it.per_growth * trigger,
            ..it
        };
        let timed = rate.per_year_poor(process.floor());
        Self {
            total,
            per_year_poor: timed.unwrap_or(0.0) / unit,
            when_stranded: if timed.is_none() { rate.at(0.0) / unit } else { 0.0 },
            pieces: rate.pieces().iter().filter(|_| timed.is_none()).map(piece).collect(),
            credit: rate.credit().map(credit),
            largest: rate
                .pieces()
                .iter()
                .map(|piece| piece.at(piece.from) / unit)
                .fold(0.0, f64::max),
            is_lasting: rate.credit().is_some() || rate.at(f64::MAX) != 0.0,
        }
    }

    /// Whether any of it is read at the rings.
    pub(crate) fn is_read(&self) -> bool {
        !self.pieces.is_empty() || self.credit.is_some()
    }

    /// Adds a ring's reading to `sums`.
    #[inline(always)]
    pub(crate) fn read(&self, flow: &Flow, position: &Lanes, weight: &Lanes, sums: &mut Lanes) {
        if let Some(last) = self.pieces.last() {
            let (mut capital, mut rate) = ([0.0; LANES], [0.0; LANES]);
            for i in 0..LANES {
                capital[i] = exp(min(position[i], last.from));
            }
            for piece in &self.pieces {
                for i in 0..LANES {
                    rate[i] =
                        if position[i] >= piece.from { piece.at(capital[i]) } else { rate[i] };
                }
            }
            for i in 0..LANES {
                sums[i] += weight[i] * rate[i];
            }
        }
        let Some(worth) = self.credit else { return };
        let growth = flow.growth(position);
        for i in 0..LANES {
            // ln(C/n), with capital itself factored out so that it cannot overflow.
            let inverse = exp(-position[i]);
            let drift = growth[i].rate * max(1.0 - growth[i].zero * inverse, 0.0);
            let ln_ratio = position[i] + ln(inverse + worth.per_growth * drift);
            let ln_ratio = if drift > 0.0 { ln_ratio } else { 0.0 };
            let z = worth.curvature * ln_ratio;
            let damping = if z < SMALL_EXPONENT { 1.0 - 0.5 * z } else { (1.0 - exp(-z)) / z };
            sums[i] -= weight[i] * worth.weight * ln_ratio * damping;
        }
    }
}
