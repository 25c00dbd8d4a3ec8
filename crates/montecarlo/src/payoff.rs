//! What a path adds to the cost, the objective and the years poor, in units of the trigger.
//!
//! A path ends when a loss takes it between the cutoff and the trigger, from where it is lifted to
//! the threshold, or so low that it stays poor for ever. Until then it runs up transfers from bands,
//! years poor, and the worth of what the household consumes.

use cashfloor_model::{Process, Strategy};

use crate::flow::Flow;
use crate::math::{exp, ln, max};
use crate::random::{LANES, Lanes};
use crate::stretch::EDGE_SLACK;

/// Below this z, (1 − e⁻ᶻ)/z cancels by more than its series 1 − z/2 leaves out.
const SMALL_EXPONENT: f64 = 1e-5;

/// Whether a household at `capital` is poor, does not grow, and has no zone to fall into.
pub(crate) fn is_stranded(process: &Process, strategy: &Strategy, capital: f64) -> bool {
    capital < process.floor().min(lowest_lifted(strategy)) && process.growth(capital) == 0.0
}

/// The least capital that `strategy` lifts; ∞ if there is none.
fn lowest_lifted(strategy: &Strategy) -> f64 {
    strategy.lifts().find(|&(from, until, _)| from < until).map_or(f64::INFINITY, |zone| zone.0)
}

/// How many measures a path has: the cost, the objective and the years poor, in that order.
pub(crate) const MEASURES: usize = 3;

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

#[derive(Debug, Clone, Copy)]
pub(crate) struct Payoff {
    /// The threshold plus the fixed cost: a lift costs this, less the capital that is left.
    pub(crate) lift: f64,
    /// The position of the cutoff; −∞ if everyone is helped.
    pub(crate) cutoff: f64,
    /// The position below which a household stays poor for ever; at most the cutoff's.
    pub(crate) stranded: f64,
    /// 1/δ: the discounted years of a household that stays poor.
    pub(crate) for_ever: f64,
    /// Of a year poor.
    pub(crate) price: f64,
    pub(crate) worth: Option<Worth>,
    /// The largest share of capital that a loss can take.
    pub(crate) largest_loss: f64,
    /// Whether a household above the trigger can ever be poor.
    pub(crate) can_become_poor: bool,
}

impl Payoff {
    pub(crate) fn new(process: &Process, strategy: &Strategy) -> Self {
        let (scenario, jumps, unit) = (process.scenario(), process.jumps(), strategy.trigger());
        let deepest = if jumps.total_loss() > 0.0 { f64::INFINITY } else { jumps.largest() };
        let stranded =
            process.growth_law().start().min(process.floor()).min(lowest_lifted(strategy));
        let [cutoff, stranded] = [strategy.cutoff(), stranded.min(strategy.cutoff())]
            .map(|level| (level / unit).ln() * (1.0 + EDGE_SLACK));
        Self {
            lift: (strategy.threshold() + scenario.fixed_cost()) / unit,
            cutoff,
            stranded,
            for_ever: 1.0 / process.discount_rate(),
            price: scenario.poverty_price().unwrap_or(0.0) / unit,
            worth: Worth::new(process, unit),
            largest_loss: -(-deepest).exp_m1(),
            can_become_poor: deepest > -cutoff || unit < process.floor(),
        }
    }

    /// Whether a path may go on below the cutoff, to grow or to meet a band.
    pub(crate) fn can_recover(&self) -> bool {
        self.stranded < self.cutoff
    }

    /// Whether any path, wherever it starts, can have years poor.
    pub(crate) fn counts_poverty(&self) -> bool {
        self.can_become_poor || self.can_recover()
    }

    /// Whether the cost is all there is to measure: no one is poor, and the objective equals it.
    pub(crate) fn is_cost_alone(&self) -> bool {
        !self.counts_poverty() && self.worth.is_none()
    }

    /// Those of each measure.
    pub(crate) fn stakes(&self) -> [Stakes; MEASURES] {
        let always_lifted = !self.counts_poverty();
        let cost = Stakes {
            shortfall: self.largest_loss,
            fall: self.lift - 1.0,
            always_lifted,
            least: 0.0,
        };
        let years = if self.counts_poverty() { self.for_ever } else { 0.0 };
        let least = if self.worth.is_some() { f64::NEG_INFINITY } else { 0.0 };
        [
            cost,
            Stakes { fall: cost.fall.max(self.price * years), least, ..cost },
            Stakes { shortfall: 0.0, fall: years, always_lifted: false, least: 0.0 },
        ]
    }
}

/// The worth of consumption, w·n·u(C/n) a year, where C/n = 1 + a·g/((1 − a) c n).
#[derive(Debug, Clone, Copy)]
pub(crate) struct Worth {
    /// w·n/(λ + δ): the worth of one unit of utility from one ring of the clock to the next.
    per_ring: f64,
    /// What a unit of growth adds to C/n.
    per_growth: f64,
    /// ε − 1.
    curvature: f64,
}

impl Worth {
    /// `None` if consumption is worth nothing, or never rises above basic needs.
    fn new(process: &Process, unit: f64) -> Option<Self> {
        let (scenario, household) = (process.scenario(), process.scenario().household());
        let (consumption, consumed) = (scenario.consumption()?, household.consumption_rate());
        let needs = household.income_rate() * household.poverty_line() / unit;
        let clock_rate = process.loss_rate() + process.discount_rate();
        (consumption.weight() > 0.0 && consumed > 0.0).then(|| Self {
            per_ring: consumption.weight() * needs / clock_rate,
            per_growth: consumed / ((1.0 - consumed) * household.investment_rate() * needs),
            curvature: consumption.aversion() - 1.0,
        })
    }

    /// Adds the worth since the last ring. The clock's wait is exponential, so the flow at the ring
    /// over the clock's rate has the mean of the discounted integral.
    #[inline(always)]
    pub(crate) fn credit(&self, flow: &Flow, position: &Lanes, weight: &Lanes, worth: &mut Lanes) {
        let growth = flow.growth(position);
        for i in 0..LANES {
            // ln(C/n), with capital itself factored out so that it cannot overflow.
            let inverse = exp(-position[i]);
            let drift = growth[i].rate * max(1.0 - growth[i].zero * inverse, 0.0);
            let ln_ratio = position[i] + ln(inverse + self.per_growth * drift);
            let z = self.curvature * ln_ratio;
            let damping = if z < SMALL_EXPONENT { 1.0 - 0.5 * z } else { (1.0 - exp(-z)) / z };
            worth[i] += weight[i] * self.per_ring * ln_ratio * damping;
        }
    }
}
