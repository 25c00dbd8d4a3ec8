//! The problem, stated once. Collocation, finite differences and verification all read it here.
//!
//! With v(s) = V(x), q = dv/ds and K(t) = P(−ln W > t), a household that waits has
//!
//! ```text
//! γ(s) q(s) − δ v(s) + λ J(s) + f(s) = 0,      J(s) = E V(xW) − V(x) = −∫ K(s − σ) dv(σ)
//! ```
//!
//! over σ ≤ s. Where the strategy transfers, q = −price·eˢ.

use cashfloor_model::Process;
use cashfloor_model::internal::Jumps;

use crate::affine::Affine;
use crate::drift::Drift;

/// Errors are relative to the cost at the floor, but to no less than this share of the floor.
const LEAST_COST: f64 = 1e-6;

/// f(s): what a year at s adds to the value.
pub(crate) type Running<'a> = Box<dyn Fn(f64) -> f64 + Sync + 'a>;

/// What holds below the floor.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Below {
    /// The household is lifted at once.
    Lifted,
    /// It stays there, and has this value.
    Stays(f64),
}

/// What holds far above the floor.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Far {
    /// Only a total loss matters there: (δ + λp₀) v = λp₀ V(0) + f.
    Settles,
    /// v tends to this.
    Value(f64),
}

pub(crate) struct Equation<'a> {
    /// The unit of money.
    pub(crate) floor: f64,
    pub(crate) drift: Drift,
    pub(crate) loss_rate: f64,
    pub(crate) jumps: &'a Jumps,
    pub(crate) discount_rate: f64,
    /// `None` stands for f = 0.
    pub(crate) running: Option<Running<'a>>,
    pub(crate) below: Below,
    pub(crate) far: Far,
    /// What a transfer adds to the value, for each unit of capital.
    pub(crate) price: f64,
    /// Errors are relative to the value at the floor, but to no less than this.
    pub(crate) least_scale: f64,
    /// The relative error with which the coefficients are known.
    pub(crate) noise: f64,
    /// θ: far out, v approaches its limit like e^(−θs).
    pub(crate) decay: f64,
}

/// The equation of a waiting household, at one point.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Row {
    drift: f64,
    discount_rate: f64,
    loss_rate: f64,
    running: f64,
}

impl Row {
    /// γq − δv + λJ: the part that is linear in v.
    #[inline]
    pub(crate) fn linear(self, slope: f64, value: f64, jump: f64) -> f64 {
        self.drift * slope - self.discount_rate * value + self.loss_rate * jump
    }

    /// γq − δv + λJ + f.
    #[inline]
    pub(crate) fn residual(self, slope: f64, value: f64, jump: f64) -> f64 {
        self.linear(slope, value, jump) + self.running
    }
}

impl<'a> Equation<'a> {
    /// The expected discounted sum of transfers.
    pub(crate) fn cost(process: &'a Process) -> Self {
        Self::discounted(process, process.discount_rate())
    }

    /// The probability of never falling below the floor.
    pub(crate) fn escape(process: &'a Process) -> Self {
        Self {
            below: Below::Stays(0.0),
            far: Far::Value(1.0),
            price: 0.0,
            least_scale: 1.0,
            ..Self::discounted(process, 0.0)
        }
    }

    fn discounted(process: &'a Process, discount_rate: f64) -> Self {
        let (drift, loss_rate, jumps) = (Drift::new(process), process.loss_rate(), process.jumps());
        Self {
            decay: jumps.decay_exponent(discount_rate / loss_rate, drift.final_rate() / loss_rate),
            floor: process.floor(),
            drift,
            loss_rate,
            jumps,
            discount_rate,
            running: None,
            below: Below::Lifted,
            far: Far::Settles,
            price: 1.0,
            least_scale: LEAST_COST,
            // A premium close to income magnifies the law's rounding error in the floor.
            noise: jumps.noise() * process.floor() / process.scenario().household().poverty_line(),
        }
    }

    #[inline]
    pub(crate) fn row(&self, s: f64) -> Row {
        Row {
            drift: self.drift.at(s),
            discount_rate: self.discount_rate,
            loss_rate: self.loss_rate,
            running: self.running.as_ref().map_or(0.0, |f| f(s)),
        }
    }

    /// The part of J(s) that is the price of lifting to `to` whatever lands between `from` and it.
    pub(crate) fn lift_jump(&self, s: f64, from: f64, to: f64) -> f64 {
        let under = |level: f64| match level {
            f64::NEG_INFINITY => 0.0,
            _ if level >= s => s.exp() * self.jumps.mean_loss(),
            _ => level.exp() * self.jumps.shortfall(s - level),
        };
        let from = from.max(self.lowest_lifted());
        if from < s.min(to) && self.price != 0.0 {
            self.price * (under(to) - under(from))
        } else {
            0.0
        }
    }

    /// The step of v at the floor, in terms of v there. It adds −K(s) times itself to J(s).
    pub(crate) fn floor_step(&self) -> Affine {
        match self.below {
            Below::Lifted => Affine::default(),
            Below::Stays(value) => Affine { fixed: -value, free: 1.0 },
        }
    }

    /// Where lifting starts: −∞, or the floor if nobody below it is lifted.
    fn lowest_lifted(&self) -> f64 {
        match self.below {
            Below::Lifted => f64::NEG_INFINITY,
            Below::Stays(_) => 0.0,
        }
    }

    /// v at the far end `s`, given v at the floor in terms of it.
    pub(crate) fn far_value(&self, s: f64, at_floor: Affine) -> f64 {
        let ruined = match self.below {
            Below::Lifted => Affine { fixed: at_floor.fixed + self.price, ..at_floor },
            Below::Stays(value) => Affine { fixed: value, free: 0.0 },
        };
        match self.far {
            Far::Value(value) => value,
            Far::Settles => {
                let (row, total_loss) = (self.row(s), self.jumps.total_loss());
                -row.residual(0.0, 0.0, total_loss * ruined.fixed)
                    / row.linear(0.0, 1.0, total_loss * (ruined.free - 1.0))
            }
        }
    }

    /// (λ + δ)/r: near the floor, v has a term in s to this power. Only real losses count in λ.
    pub(crate) fn floor_exponent(&self) -> f64 {
        (self.exposure() + self.discount_rate) / self.drift.first_rate()
    }

    /// (λ + δ)/δ: the discounted number of times that a mistake can be repeated.
    pub(crate) fn visits(&self) -> f64 {
        1.0 + self.loss_rate / self.discount_rate
    }

    /// A log capital by which v is within `tolerance` of its limit, if no edge lies above `top`.
    pub(crate) fn far_end(&self, top: f64, tolerance: f64) -> f64 {
        self.drift.tiers().fold(top, f64::max) + 1.0 - tolerance.ln() / self.decay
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
}
