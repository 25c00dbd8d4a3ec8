//! The event loop of a life: act, grow until something happens, and meet it.

use super::fortune::Loss;
use crate::math::min;

/// Capital is held to this, to stay finite. No run of losses brings it back from there in time to count.
pub(super) const RICHEST: f64 = 1e250;

/// Where a household is.
#[derive(Debug, Clone, Copy)]
pub struct Moment {
    pub(super) time: f64,
    pub(super) capital: f64,
}

/// What a policy does at one moment.
#[derive(Debug, Clone, Copy)]
pub struct Payment {
    /// The household's capital afterwards.
    pub(super) capital: f64,
    /// All that the government pays.
    pub(super) bill: f64,
    /// What the household consumes of that, as so much a year until some time.
    pub(super) allowance: Allowance,
}

impl Payment {
    /// One that is all capital.
    pub(super) fn lift(capital: f64, bill: f64) -> Self {
        Self { capital, bill, allowance: Allowance::default() }
    }
}

/// Money that has been paid already, and is consumed evenly.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Allowance {
    pub(super) yearly: f64,
    pub(super) until: f64,
}

/// What is done to a household.
pub trait Policy: Clone {
    /// Starts a new life, whose own luck is drawn from `stream`.
    fn begin(&mut self, _stream: u64) {}

    /// What is due `now`, if anything is.
    fn act(&mut self, now: Moment) -> Option<Payment>;

    /// Where the household is at the time `until`, or sooner if the policy may have to act before that.
    fn grow(&self, now: Moment, until: f64) -> Moment;

    /// The capital that `loss` leaves.
    fn suffer(&mut self, capital: f64, loss: Loss) -> f64;

    /// Whether it also pays the scenario's income support.
    fn pays_support(&self) -> bool {
        false
    }

    /// How many times a year it acts whatever happens.
    fn dates_per_year(&self) -> f64 {
        0.0
    }
}

/// What is kept of a life.
pub(super) trait Recorder {
    /// When it next wants the household to stop, so as to see it.
    fn next_look(&self) -> f64;
    fn paid(&mut self, before: Moment, payment: Payment);
    fn grew(&mut self, from: Moment, to: Moment);
    fn lost(&mut self, before: Moment, left: f64);
}

/// A household on its way.
pub(super) struct Life<L> {
    pub(super) now: Moment,
    end: f64,
    next_loss: Loss,
    later_losses: L,
}

impl<L: Iterator<Item = Loss>> Life<L> {
    /// From `capital` until the time `end`, with these `losses` in order.
    #[inline]
    pub(super) fn new(capital: f64, end: f64, mut losses: L) -> Self {
        let next_loss = losses.next().unwrap_or(Loss::NEVER);
        Self { now: Moment { time: 0.0, capital }, end, next_loss, later_losses: losses }
    }

    /// Pays what is due, and moves on to the next event. False once the life is over.
    #[inline(always)]
    pub(super) fn step(&mut self, policy: &mut impl Policy, recorder: &mut impl Recorder) -> bool {
        if let Some(payment) = policy.act(self.now) {
            recorder.paid(self.now, payment);
            self.now.capital = payment.capital;
        }
        if self.now.time >= self.end {
            return false;
        }
        let until = min(min(self.next_loss.time, self.end), recorder.next_look());
        let from = self.now;
        self.now = policy.grow(from, until);
        self.now.capital = min(self.now.capital, RICHEST);
        recorder.grew(from, self.now);
        if self.now.time >= self.next_loss.time {
            let left = policy.suffer(self.now.capital, self.next_loss);
            recorder.lost(self.now, left);
            self.now.capital = left;
            self.next_loss = self.later_losses.next().unwrap_or(Loss::NEVER);
        }
        true
    }
}
