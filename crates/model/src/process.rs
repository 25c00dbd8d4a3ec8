//! The capital process that a scenario defines.

use crate::growth::Growth;
use crate::losses::jumps::Jumps;
use crate::losses::severity::{Severity, Source};
use crate::{Cover, Error, ErrorKind, Insurance, Scenario, Strategy};

/// The losses from one source.
#[derive(Debug, Clone)]
pub struct Stream {
    /// Losses a year, which may be 0.
    pub rate: f64,
    /// The law of −ln W.
    pub jumps: Jumps,
}

/// A household's capital under its insurance: it grows by dX = g(X) dt, and at the loss rate it is
/// multiplied by W.
#[derive(Debug, Clone)]
pub struct Process {
    scenario: Scenario,
    loss_rate: f64,
    premium_rate: f64,
    growth: Growth,
    jumps: Jumps,
}

impl Process {
    pub(crate) fn new(scenario: &Scenario) -> Result<Self, Error> {
        let (household, insurance) = (scenario.household(), scenario.insurance());
        if insurance.cover() == Cover::Index && scenario.shared_events().is_empty() {
            let allowed = "another cover, since this one pays only in the events of \
                           [[losses.shared]], and the scenario has none";
            return Err(Error::invalid("insurance.cover", "\"index\"", allowed));
        }
        let sources = scenario.sources();
        let loss_rate: f64 = sources.iter().map(|source| source.rate).sum();
        let jumps = Jumps::new(&Severity::new(&sources, *insurance));
        let claims = match insurance.effective_cover() {
            Cover::None => 0.0,
            Cover::Proportional | Cover::ExcessOfLoss | Cover::TotalLoss => {
                Jumps::new(&Severity::new(&sources, Insurance::NONE)).mean_loss()
                    - jumps.mean_loss()
            }
            // The insurer pays in full, even where that is more than was lost.
            Cover::Index => {
                sources.iter().map(|source| source.rate * source.payout).sum::<f64>() / loss_rate
            }
        };
        let premium_rate = (1.0 + insurance.loading()) * loss_rate * claims.max(0.0);

        let rates = household.tiers().iter().map(|tier| tier.income_rate());
        let income_rate = rates.fold(household.income_rate(), f64::min);
        // Within the premium's own rounding error of income, the floor would be noise.
        if premium_rate >= income_rate * (1.0 - 1e-12) {
            let (loading, retention) = (insurance.loading(), insurance.retention());
            let kind = ErrorKind::Unaffordable { premium_rate, income_rate, loading, retention };
            return Err(Error::new("insurance.loading", kind));
        }
        let growth = Growth::from_income(household, premium_rate);
        Ok(Self { scenario: scenario.clone(), loss_rate, premium_rate, growth, jumps })
    }

    /// The scenario that this process comes from.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The capital at which growth is zero: the poverty line after the premium.
    pub fn floor(&self) -> f64 {
        self.growth.pieces()[0].from
    }

    /// r: the slope of g just above the floor.
    pub fn growth_rate(&self) -> f64 {
        self.growth.pieces()[0].slope
    }

    /// g(x): how fast capital grows between losses. It is 0 at and below the floor.
    pub fn growth(&self, capital: f64) -> f64 {
        self.growth.at(capital)
    }

    /// p: the yearly premium for a unit of capital.
    pub fn premium_rate(&self) -> f64 {
        self.premium_rate
    }

    /// λ: losses a year, shared events included.
    pub fn loss_rate(&self) -> f64 {
        self.loss_rate
    }

    /// δ: the continuous yearly discount rate.
    pub fn discount_rate(&self) -> f64 {
        self.scenario.discount_rate()
    }

    /// μ = E W: the mean share of capital that is left after a loss and its claim.
    pub fn mean_remaining(&self) -> f64 {
        1.0 - self.jumps.mean_loss()
    }

    /// δ + λ(1 − μ): what discounting and losses take from a unit of capital in a year.
    ///
    /// Without tiers, it pays to lift households above the floor exactly if the growth rate is
    /// higher; lump sums beat perpetual support exactly if the income rate is at least this.
    pub fn hurdle_rate(&self) -> f64 {
        self.discount_rate() + self.loss_rate() * self.jumps.mean_loss()
    }

    /// C(floor) = λ((1 − μ)·floor + K·P(W < 1))/δ: the cost of holding a household at the floor for
    /// ever.
    pub fn holding_cost(&self) -> f64 {
        let fixed = self.loss_rate() * self.jumps.tail(0.0) * self.scenario.fixed_cost();
        (self.loss_rate() * self.jumps.mean_loss() * self.floor() + fixed) / self.discount_rate()
    }

    /// D(x)/C(x), the same at every x: the cost of perpetual income support after trapping, over
    /// that of topping up to the floor. `None` if a tier lies below the floor, or if transfers have
    /// a fixed cost, which a continuous stream of them would pay without bound.
    pub fn perpetual_ratio(&self) -> Option<f64> {
        let household = self.scenario.household();
        let linear = household.tiers().iter().all(|tier| tier.above() >= self.floor());
        (linear && self.scenario.fixed_cost() == 0.0)
            .then(|| (household.income_rate() - self.premium_rate) / self.hurdle_rate())
    }

    /// `strategy`, if its trigger is at or above the floor, and it leaves households poor only
    /// below the floor and at a price. An edge within rounding error of the floor is moved onto it.
    pub fn admit(&self, strategy: &Strategy) -> Result<Strategy, Error> {
        const ROUNDING: f64 = 1e-12;
        let (floor, cutoff) = (self.floor(), strategy.cutoff());
        let (trigger, threshold) = (strategy.trigger(), strategy.threshold());
        for (key, edge) in [("threshold", threshold), ("trigger", trigger)] {
            if edge < floor * (1.0 - ROUNDING) {
                return Err(Error::invalid(key, edge, format!("at least the floor, {floor}")));
            }
        }
        if cutoff > 0.0 && self.scenario.poverty_price().is_none() {
            let allowed = "0, unless poverty.price allows households to be left poor";
            return Err(Error::invalid("cutoff", cutoff, allowed));
        }
        if cutoff > floor * (1.0 + ROUNDING) {
            return Err(Error::invalid("cutoff", cutoff, format!("at most the floor, {floor}")));
        }
        let cutoff = if cutoff < floor * (1.0 - ROUNDING) { cutoff } else { floor };
        let bands = strategy.bands().to_vec();
        Strategy::with_trigger(cutoff, trigger.max(floor), threshold.max(floor), bands)
    }

    /// What the government pays at once for a household with `capital`, the fixed cost included.
    #[doc(hidden)]
    pub fn outlay(&self, strategy: &Strategy, capital: f64) -> f64 {
        let transfer = strategy.transfer(capital);
        if transfer > 0.0 { transfer + self.scenario.fixed_cost() } else { 0.0 }
    }

    /// g, with its pieces and its flow.
    #[doc(hidden)]
    pub fn growth_law(&self) -> &Growth {
        &self.growth
    }

    /// The household's own losses, and then each shared event. Each call tabulates them anew.
    #[doc(hidden)]
    pub fn streams(&self) -> Vec<Stream> {
        let insurance = *self.scenario.insurance();
        let stream = |source: Source<'_>| Stream {
            rate: source.rate,
            jumps: Jumps::new(&Severity::new(&[source], insurance)),
        };
        self.scenario.sources().into_iter().map(stream).collect()
    }

    /// The law of −ln W, for all streams merged.
    #[doc(hidden)]
    pub fn jumps(&self) -> &Jumps {
        &self.jumps
    }
}
