//! The problem, stated once. Collocation, finite differences and verification all read it here.
//!
//! With v(s) = V(x), q = dv/ds and K(t) = P(−ln W > t), a household that waits has
//!
//! ```text
//! γ(s) q(s) − δ v(s) + λ J(s) + f(s) = 0,      J(s) = E V(xW) − V(x) = −∫ K(s − σ) dv(σ)
//! ```
//!
//! over σ ≤ s. Where the strategy transfers, v is the value at the target, plus the fixed
//! cost and the price of the capital; so q = −price·eˢ, and v may step where such a zone ends.
//!
//! A household may wait from the *bottom* up. That is the floor, unless it may be left poor and
//! its lot then depends on its capital. Where γ = 0 the equation has no derivative, and is one of Volterra's second
//! kind; v may step there too.

use cashfloor_model::internal::{Jumps, Rate, Total};
use cashfloor_model::{Process, Strategy};

use super::coordinate::{Axis, lift};
use super::drift::Drift;
use super::running::Running;
use crate::linear::Affine;

/// Errors are relative to the cost at the floor, but to no less than this share of the floor.
const LEAST_COST: f64 = 1e-6;
/// Nor to less than this share of the worth of a rich household's consumption, whose rounding error
/// would otherwise exceed the tolerance.
const LEAST_SHARE_OF_WORTH: f64 = 1e-3;
/// A log capital that no threshold comes near.
pub(crate) const RICH: f64 = 50.0;

/// A domain that reaches towards no capital is cut off where that changes v by e to the minus this: 1e-13.
const CUT_OFF: f64 = 30.0;

/// What holds below the bottom.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Below {
    /// The household must be lifted at once.
    Lifted,
    /// It may be left there for ever, and then has this value.
    Stays(f64),
    /// The bottom is so low that it makes no odds to start the household there, free of charge.
    CutOff,
}

/// What holds far above the floor.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Far {
    /// The floor matters only through total losses, and v is linear if f is.
    Settles,
    /// v tends to this.
    Value(f64),
}

pub(crate) struct Equation<'a> {
    pub(crate) axis: Axis,
    /// The lowest s at which a household may wait.
    pub(crate) bottom: f64,
    pub(crate) drift: Drift,
    pub(crate) loss_rate: f64,
    pub(crate) jumps: &'a Jumps,
    pub(crate) discount_rate: f64,
    pub(crate) running: Running,
    pub(crate) below: Below,
    pub(crate) far: Far,
    /// What a transfer adds to the value, for each unit of capital.
    pub(crate) price: f64,
    /// And what it adds whatever its size.
    pub(crate) fixed_cost: f64,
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
    /// What is minimised.
    pub(crate) fn objective(process: &'a Process) -> Self {
        Self::of(process, Total::Objective)
    }

    /// That of one of the model's totals.
    pub(crate) fn of(process: &'a Process, total: Total) -> Self {
        let (free, rate) =
            (Self::discounted(process, process.discount_rate()), process.rate(total));
        let (unit, price) = (
            if total.is_money() { free.axis.unit } else { 1.0 },
            f64::from(total.counts_transfers()),
        );
        let running = Running::new(&rate, unit, free.axis, &free.drift);
        let least_scale = match total.is_money() {
            true => free
                .least_scale
                .max(-LEAST_SHARE_OF_WORTH * running.trend_at(RICH) / free.discount_rate),
            false => 1.0 / free.discount_rate,
        };
        let fixed_cost = price * process.scenario().fixed_cost() / unit;
        let equation = Self { running, price, fixed_cost, least_scale, ..free };
        match process.scenario().allows_poverty() {
            true => equation.with_the_poor(&rate, unit),
            false => equation,
        }
    }

    /// What the government pays, discounted.
    pub(crate) fn cost(process: &'a Process) -> Self {
        Self::of(process, Total::Cost)
    }

    /// The probability of never falling below the floor.
    pub(crate) fn escape(process: &'a Process) -> Self {
        let free = Self::discounted(process, 0.0);
        Self { below: Below::Stays(0.0), far: Far::Value(1.0), least_scale: 1.0, ..free }
    }

    /// The process, with nothing yet that counts.
    fn discounted(process: &'a Process, discount_rate: f64) -> Self {
        let (drift, loss_rate, jumps) = (Drift::new(process), process.loss_rate(), process.jumps());
        let axis = Axis::new(process);
        Self {
            decay: jumps.decay_exponent(discount_rate / loss_rate, drift.final_rate() / loss_rate),
            axis,
            bottom: axis.line,
            drift,
            loss_rate,
            jumps,
            discount_rate,
            running: Running::default(),
            below: Below::Lifted,
            far: Far::Settles,
            price: 0.0,
            fixed_cost: 0.0,
            least_scale: LEAST_COST * axis.floor_in_units(),
            // A premium close to income magnifies the law's rounding error in the floor.
            noise: jumps.noise() * process.floor() / process.scenario().household().poverty_line(),
        }
    }

    /// The same equation, down to where nothing grows and the `rate`, in this `unit`, no longer changes.
    fn with_the_poor(self, rate: &Rate, unit: f64) -> Self {
        let bottom = self.bottom.min(0.0);
        match rate.constant_below(self.axis.capital(bottom)).filter(|_| self.drift.has_trap()) {
            Some(yearly) => {
                Self { bottom, below: Below::Stays(yearly / unit / self.discount_rate), ..self }
            }
            None => self.cut_off_below(bottom),
        }
    }

    /// The same equation, with a bottom that lets `strategy` wait wherever it does.
    pub(crate) fn spanning(self, strategy: &Strategy) -> Self {
        let lowest = strategy.lifts().next().expect("a strategy has a zone");
        let [from, until] = [lowest.0, lowest.1].map(|capital| self.axis.log(capital));
        match self.below {
            Below::CutOff => self.cut_off_below(if from.is_finite() { from } else { until }),
            Below::Lifted | Below::Stays(_) => Self { bottom: self.bottom.min(until), ..self },
        }
    }

    /// Ends the domain so far below `level`, the floor and every kink that v cannot tell. Either nothing
    /// grows there and f has all but reached its limit, or growth from nothing reaches the bottom at
    /// once, or growth from the bottom takes for ever.
    fn cut_off_below(self, level: f64) -> Self {
        let drift = &self.drift;
        let level = drift.kinks().chain(self.running.breaks()).fold(level.min(0.0), f64::min);
        let bottom = match drift.gain_from_nothing() {
            _ if drift.has_trap() => level - CUT_OFF,
            0.0 => level - CUT_OFF * (1.0 + drift.first_rate() / self.discount_rate),
            gain => {
                let fastest = self.loss_rate + self.discount_rate + drift.first_rate().abs();
                level.min((gain / fastest).ln()) - CUT_OFF
            }
        };
        Self { bottom, below: Below::CutOff, ..self }
    }

    /// Whether `s` is the bottom of a domain that was cut off, and so stands for no capital at all.
    pub(crate) fn is_nothing(&self, s: f64) -> bool {
        matches!(self.below, Below::CutOff) && s <= self.bottom
    }

    /// Where q may jump, above the bottom: at the start of growth, at the floor, and where f breaks.
    pub(crate) fn jump_points(&self) -> impl Iterator<Item = f64> {
        let start = (self.drift.has_trap() && self.axis.line != 0.0).then_some(0.0);
        let breaks =
            self.running.breaks().filter(move |&s| s != self.axis.line && Some(s) != start);
        start.into_iter().chain([self.axis.line]).chain(breaks).filter(|&s| s > self.bottom)
    }

    /// Those, and where γ has a kink, in no order.
    pub(crate) fn kinks(&self) -> impl Iterator<Item = f64> {
        self.drift.kinks().filter(|&s| s > self.bottom).chain(self.jump_points())
    }

    /// What a lift from `s` to `to` adds to the value.
    pub(crate) fn outlay(&self, s: f64, to: f64) -> f64 {
        (if self.is_nothing(to) { 0.0 } else { self.fixed_cost }) + self.price * lift(s, to)
    }

    #[inline]
    pub(crate) fn row(&self, s: f64) -> Row {
        self.row_beside(s, s)
    }

    /// The row at `s`, as its limit from the side of any break of f that `inside` is on.
    #[inline]
    pub(crate) fn row_beside(&self, s: f64, inside: f64) -> Row {
        Row {
            drift: self.drift.at(s),
            discount_rate: self.discount_rate,
            loss_rate: self.loss_rate,
            running: self.running.beside(s, inside),
        }
    }

    /// The part of J(s) that is the price of lifting to `to` whatever lands between `from` and it.
    pub(crate) fn lift_jump(&self, s: f64, from: f64, to: f64) -> f64 {
        let under = |level: f64| match level {
            f64::NEG_INFINITY => 0.0,
            _ if level >= s => s.exp() * self.jumps.mean_loss(),
            _ => level.exp() * self.jumps.shortfall(s - level),
        };
        if from < s.min(to) && self.price != 0.0 {
            self.price * (under(to) - under(from))
        } else {
            0.0
        }
    }

    /// K(s − at): what a unit step of v at `at` takes from J(s).
    ///
    /// A panel starts where an atom of the law lands on the step, and must see it from above.
    pub(crate) fn step_weight(&self, s: f64, at: f64) -> f64 {
        match s - at {
            f64::INFINITY => 0.0,
            0.0 => self.jumps.tail(0.0),
            distance => self.jumps.tail(distance + blur(s, at)),
        }
    }

    /// The same for a panel that ends at `s`, and must see it from below.
    pub(crate) fn step_weight_below(&self, s: f64, at: f64) -> f64 {
        self.jumps.tail((s - at - blur(s, at)).clamp(0.0, f64::MAX))
    }

    /// The probability of the atoms that take `s` exactly to `at`.
    pub(crate) fn landing_on(&self, s: f64, at: f64) -> f64 {
        let tail = |t| self.jumps.discrete_tail(self.jumps.atoms_up_to(t));
        tail(s - at - blur(s, at)) - tail(s - at + blur(s, at))
    }

    /// V(0), given the value of a lift from just below the bottom.
    pub(crate) fn ruined(&self, cutoff: f64, lifted: Affine) -> Affine {
        match self.below {
            Below::Stays(value) if cutoff > f64::NEG_INFINITY => Affine::constant(value),
            Below::Stays(_) | Below::Lifted | Below::CutOff => {
                lifted.plus(self.price * self.bottom.exp())
            }
        }
    }

    /// The step of v at the cutoff, given the same.
    pub(crate) fn cutoff_step(&self, cutoff: f64, lifted: Affine) -> Affine {
        let (above, below) =
            (lifted.plus(-self.price * lift(self.bottom, cutoff)), self.ruined(cutoff, lifted));
        Affine {
            particular: above.particular - below.particular,
            homogeneous: above.homogeneous - below.homogeneous,
        }
    }

    /// The capital, as a share of that at the bottom, at which to stay poor is worth just as much as a
    /// lift whose value from the bottom is `lifted`.
    pub(crate) fn indifferent_share(&self, lifted: f64) -> f64 {
        match self.below {
            Below::Lifted | Below::CutOff => 0.0,
            Below::Stays(value) => 1.0 + (lifted - value) / (self.price * self.bottom.exp()),
        }
    }

    /// The best cutoff for that lift.
    pub(crate) fn best_cutoff(&self, lifted: f64) -> f64 {
        self.bottom + self.indifferent_share(lifted).clamp(0.0, 1.0).ln()
    }

    /// What the trend of f adds to v far out: f/(δ + λp₀).
    pub(crate) fn far_trend(&self, s: f64) -> f64 {
        let fading = self.discount_rate + self.loss_rate * self.jumps.total_loss();
        self.running.trend.as_ref().map_or(0.0, |trend| trend(s) / fading)
    }

    /// q far out, where f is all but linear.
    pub(crate) fn far_slope(&self, s: f64) -> f64 {
        self.far_trend(s + 0.5) - self.far_trend(s - 0.5)
    }

    /// v at the far end `s`, given V(0) in terms of it.
    pub(crate) fn far_value(&self, s: f64, ruined: Affine) -> f64 {
        match self.far {
            Far::Value(value) => value,
            Far::Settles => {
                let (row, slope, total_loss) =
                    (self.row(s), self.far_slope(s), self.jumps.total_loss());
                let known = total_loss * ruined.particular - slope * self.jumps.mean();
                -row.residual(slope, 0.0, known)
                    / row.linear(0.0, 1.0, total_loss * (ruined.homogeneous - 1.0))
            }
        }
    }

    /// (λ + δ)/r: where growth starts, v has a term in s to this power. Only real losses count in λ.
    pub(crate) fn singular_exponent(&self) -> f64 {
        (self.hit_rate() + self.discount_rate) / self.drift.first_rate()
    }

    /// (λ + δ)/δ: the discounted number of times that a mistake can be repeated.
    pub(crate) fn visits(&self) -> f64 {
        1.0 + self.loss_rate / self.discount_rate
    }

    /// A log capital by which v is within `tolerance` of its limit, if no boundary lies above `top`.
    pub(crate) fn far_end(&self, top: f64, tolerance: f64) -> f64 {
        self.kinks().fold(top.max(self.axis.line), f64::max) + 1.0 - tolerance.ln() / self.decay
    }

    /// λ·P(T > 0): the rate of hits, which are the losses that take something.
    pub(crate) fn hit_rate(&self) -> f64 {
        self.loss_rate * self.jumps.tail(0.0)
    }

    /// The mean of the jumps that are neither nil nor total; infinite if there are none.
    pub(crate) fn typical_jump(&self) -> f64 {
        let (mean, probability) =
            (self.jumps.mean(), self.jumps.tail(0.0) - self.jumps.total_loss());
        if mean > 0.0 && probability > 0.0 { mean / probability } else { f64::INFINITY }
    }
}

/// How far rounding can have moved the distance between two log capitals.
fn blur(s: f64, at: f64) -> f64 {
    8.0 * f64::EPSILON * s.abs().max(at.abs())
}
