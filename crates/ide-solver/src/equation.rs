//! The equation in s = ln(x/floor), with the floor as the unit of money.
//!
//! With v(s) = V(x), q = dv/ds, γ = g(x)/x and K(t) = P(−ln W > t), a waiting household has
//!
//! ```text
//! γ(s) q(s) − δ v(s) + λ J(s) = 0,      J(s) = E V(xW) − V(x) = −∫ q(σ) K(s − σ) dσ
//! ```
//!
//! over σ < s. Where the strategy transfers, q = −eˢ.

use cashfloor_model::Process;
use cashfloor_model::internal::Jumps;

use crate::edges::Edges;

/// A sweep drops smaller dependences before they become subnormal numbers, which are slow.
pub(crate) const FORGOTTEN: f64 = 1e-200;

/// ln(capital/floor), or 0 below the floor. It keeps its digits just above the floor.
#[inline]
pub(crate) fn log_ratio(capital: f64, floor: f64) -> f64 {
    if capital <= floor {
        0.0
    } else if capital < 1.01 * floor {
        ((capital - floor) / floor).ln_1p()
    } else if (capital / floor).is_finite() {
        (capital / floor).ln()
    } else {
        capital.ln() - floor.ln()
    }
}

/// e^hi − e^lo, without cancellation.
pub(crate) fn lift(lo: f64, hi: f64) -> f64 {
    lo.exp() * (hi - lo).exp_m1()
}

/// A stretch on which γ relaxes from `drift` towards `rate`.
#[derive(Debug, Clone, Copy)]
struct Stretch {
    from: f64,
    drift: f64,
    rate: f64,
}

pub(crate) struct Equation<'a> {
    pub(crate) floor: f64,
    pub(crate) loss_rate: f64,
    pub(crate) discount_rate: f64,
    pub(crate) jumps: &'a Jumps,
    /// θ: far out, v approaches its limit like e^(−θs).
    pub(crate) decay: f64,
    /// The relative error with which the coefficients are known.
    pub(crate) noise: f64,
    stretches: Vec<Stretch>,
}

impl<'a> Equation<'a> {
    /// The equation of a discounted cost.
    pub(crate) fn cost(process: &'a Process) -> Self {
        Self::new(process, process.discount_rate())
    }

    /// The equation of the probability of escape: the same operator, undiscounted.
    pub(crate) fn escape(process: &'a Process) -> Self {
        Self::new(process, 0.0)
    }

    fn new(process: &'a Process, discount_rate: f64) -> Self {
        let (floor, loss_rate, jumps) = (process.floor(), process.loss_rate(), process.jumps());
        let regimes = process.regimes();
        let stretches = regimes
            .iter()
            .map(|r| Stretch {
                from: log_ratio(r.from, floor),
                drift: r.growth / r.from,
                rate: r.rate,
            })
            .collect();
        let drift = regimes[regimes.len() - 1].rate / loss_rate;
        let decay = jumps.decay_exponent(discount_rate / loss_rate, drift);
        // A premium close to income magnifies the law's rounding error in the floor.
        let noise = jumps.noise() * floor / process.scenario().household().poverty_line();
        Self { floor, loss_rate, discount_rate, jumps, decay, noise, stretches }
    }

    /// γ(s) = g(x)/x.
    pub(crate) fn drift(&self, s: f64) -> f64 {
        let stretch = self.stretches.iter().rfind(|stretch| stretch.from <= s);
        stretch.map_or(0.0, |stretch| {
            let progress = -(stretch.from - s).exp_m1();
            stretch.drift * (1.0 - progress) + stretch.rate * progress
        })
    }

    /// The limit of γ.
    pub(crate) fn final_rate(&self) -> f64 {
        self.stretches[self.stretches.len() - 1].rate
    }

    /// Where γ has a kink, rising.
    pub(crate) fn tiers(&self) -> impl Iterator<Item = f64> {
        self.stretches[1..].iter().map(|stretch| stretch.from)
    }

    /// (λ + δ)/r: near the floor, v has a term in s to this power. Only real losses count in λ.
    pub(crate) fn floor_exponent(&self) -> f64 {
        (self.exposure() + self.discount_rate) / self.stretches[0].rate
    }

    /// (λ + δ)/δ: the discounted number of times that a mistake can be repeated.
    pub(crate) fn visits(&self) -> f64 {
        1.0 + self.loss_rate / self.discount_rate
    }

    /// A log capital by which v is within `tolerance` of its limit, if no edge lies above `top`.
    pub(crate) fn far_end(&self, top: f64, tolerance: f64) -> f64 {
        self.tiers().fold(top, f64::max) + 1.0 - tolerance.ln() / self.decay
    }

    /// λ·P(T > 0): the rate of losses that take something.
    pub(crate) fn exposure(&self) -> f64 {
        self.loss_rate * self.jumps.tail(0.0)
    }

    /// The mean of the jumps that are neither nil nor total; infinite if there are none.
    pub(crate) fn typical_jump(&self) -> f64 {
        let (mean, probability) =
            (self.jumps.mean(), self.jumps.tail(0.0) - self.jumps.total_loss());
        if mean > 0.0 && probability > 0.0 { mean / probability } else { f64::INFINITY }
    }

    /// The part of J(s) that comes from landing where the strategy transfers.
    pub(crate) fn transfer_jump(&self, s: f64, edges: &Edges) -> f64 {
        if self.is_escape() {
            return 0.0;
        }
        let below = |level: f64| match level {
            f64::NEG_INFINITY => 0.0,
            _ if level >= s => s.exp() * self.jumps.mean_loss(),
            _ => level.exp() * self.jumps.shortfall(s - level),
        };
        edges
            .action_zones()
            .filter(|zone| zone.0 < s)
            .map(|(from, to)| below(to) - below(from))
            .sum()
    }

    /// Whether v is the probability of escape, which is 0 below the floor.
    pub(crate) fn is_escape(&self) -> bool {
        self.discount_rate == 0.0
    }
}
