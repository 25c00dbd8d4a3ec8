//! What a path adds to the cost, the objective and the years poor, in units of the trigger.
//!
//! A path ends when it falls below the trigger. It is then lifted to the threshold, or, below the
//! cutoff, left poor for ever. Until then it earns the worth of what the household consumes.

use cashfloor_model::{Process, Strategy};

use crate::flow::Flow;
use crate::math::{exp, ln, max};
use crate::random::{LANES, Lanes};

/// Below this z, (1 − e⁻ᶻ)/z cancels by more than its series 1 − z/2 leaves out.
const SMALL_EXPONENT: f64 = 1e-5;

/// A loss of fixed size can take a household from the floor exactly to the cutoff, where it is still
/// helped. Rounding must not decide otherwise, so the cutoff's depth is widened by this share.
const CUTOFF_SLACK: f64 = 1e-12;

/// The position of the cutoff; −∞ if everyone is helped.
pub(crate) fn cutoff_position(strategy: &Strategy) -> f64 {
    (strategy.cutoff() / strategy.trigger()).ln() * (1.0 + CUTOFF_SLACK)
}

/// `capital` after a loss, moved onto the cutoff if only rounding has taken it below.
pub(crate) fn landing(strategy: &Strategy, capital: f64) -> f64 {
    let cutoff = strategy.cutoff();
    let hair_below =
        capital < cutoff && (capital / strategy.trigger()).ln() > cutoff_position(strategy);
    if hair_below { cutoff } else { capital }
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
    /// The position of the cutoff.
    pub(crate) cutoff: f64,
    /// 1/δ: the discounted years of a household that stays poor.
    pub(crate) for_ever: f64,
    /// Of a year poor.
    pub(crate) price: f64,
    pub(crate) worth: Option<Worth>,
    /// The largest share of capital that a loss can take.
    pub(crate) largest_loss: f64,
    /// Whether a loss can take a household from the trigger to below the cutoff.
    pub(crate) can_abandon: bool,
}

impl Payoff {
    pub(crate) fn new(process: &Process, strategy: &Strategy) -> Self {
        let (scenario, jumps, unit) = (process.scenario(), process.jumps(), strategy.trigger());
        let deepest = if jumps.total_loss() > 0.0 { f64::INFINITY } else { jumps.largest() };
        let cutoff = cutoff_position(strategy);
        Self {
            lift: (strategy.threshold() + scenario.fixed_cost()) / unit,
            cutoff,
            for_ever: 1.0 / process.discount_rate(),
            price: scenario.poverty_price().unwrap_or(0.0) / unit,
            worth: Worth::new(process, unit),
            largest_loss: -(-deepest).exp_m1(),
            can_abandon: deepest > -cutoff,
        }
    }

    /// Whether the cost is all there is to measure: no one is poor, and the objective equals it.
    pub(crate) fn is_cost_alone(&self) -> bool {
        !self.can_abandon && self.worth.is_none()
    }

    /// Those of each measure.
    pub(crate) fn stakes(&self) -> [Stakes; MEASURES] {
        let always_lifted = !self.can_abandon;
        let cost = Stakes {
            shortfall: self.largest_loss,
            fall: self.lift - 1.0,
            always_lifted,
            least: 0.0,
        };
        let years = if self.can_abandon { self.for_ever } else { 0.0 };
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
