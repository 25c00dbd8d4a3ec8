//! The capital process that a scenario defines.

use std::sync::{Arc, OnceLock};

use crate::growth::{Drag, Growth, net_growth};
use crate::losses::jumps::Jumps;
use crate::losses::severity::{Severity, Source};
use crate::{Cover, Error, ErrorKind, Insurance, PovertyMeasure, Scenario, Strategy};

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
    floor: f64,
    growth: Growth,
    losses: Arc<Losses>,
}

/// What the laws and the contract make of one loss.
#[derive(Debug)]
struct Losses {
    jumps: Jumps,
    /// The mean claim, for a unit of capital.
    claim: f64,
}

impl Losses {
    fn new(sources: &[Source<'_>], insurance: &Insurance, loss_rate: f64) -> Self {
        let jumps = Jumps::new(&Severity::new(sources, *insurance));
        let claim = match insurance.effective_cover() {
            Cover::None => 0.0,
            Cover::Proportional | Cover::ExcessOfLoss | Cover::TotalLoss => {
                Jumps::new(&Severity::new(sources, Insurance::NONE)).mean_loss() - jumps.mean_loss()
            }
            // The insurer pays in full, even where that is more than was lost.
            Cover::Index => {
                sources.iter().map(|source| source.rate * source.payout).sum::<f64>() / loss_rate
            }
        };
        Self { jumps, claim: claim.max(0.0) }
    }
}

/// Scenarios that differ in a few keys. Those whose losses are like the first one's share its table,
/// which changes no bit of any result.
#[derive(Debug, Clone, Default)]
pub struct Family(OnceLock<Process>);

impl Family {
    /// As [`Scenario::process`].
    pub fn process(&self, scenario: &Scenario) -> Result<Process, Error> {
        let process = Process::new(scenario, self.0.get())?;
        self.0.get_or_init(|| process.clone());
        Ok(process)
    }
}

impl Scenario {
    /// The process that the solvers take. It fails if the household cannot bear the premium, if there
    /// is index cover but no shared event, a credit for consumption but no income to consume, or income
    /// support but no basic needs.
    pub fn process(&self) -> Result<Process, Error> {
        Process::new(self, None)
    }
}

impl Process {
    /// It shares the table of a `relative` whose losses are the same.
    fn new(scenario: &Scenario, relative: Option<&Self>) -> Result<Self, Error> {
        let (household, insurance) = (scenario.household(), scenario.insurance());
        if insurance.cover() == Cover::Index && scenario.shared_events().is_empty() {
            let allowed = "another cover, since this one pays only in the events of \
                           [[losses.shared]], and the scenario has none";
            return Err(Error::invalid("insurance.cover", "\"index\"", allowed));
        }
        if household.growth_table().is_some() && scenario.consumption().is_some() {
            return Err(Error::beside_growth("consumption"));
        }
        if scenario.income_support() && household.basic_needs().is_none() {
            let allowed = "false, unless you add household.basic_needs: what a household at the \
                           poverty line lives on in a year, in units of capital";
            return Err(Error::invalid(
                "transfers.income_support",
                "true, with [growth],",
                allowed,
            ));
        }
        let sources = scenario.sources();
        let loss_rate: f64 = sources.iter().map(|source| source.rate).sum();
        let losses = match relative.filter(|it| it.loses_like(scenario)) {
            Some(relative) => Arc::clone(&relative.losses),
            None => Arc::new(Losses::new(&sources, insurance, loss_rate)),
        };
        let premium_rate = (1.0 + insurance.loading()) * loss_rate * losses.claim;

        let growth = net_growth(household, insurance, premium_rate)?;
        let floor = household.growth_table().map_or(growth.start(), |_| household.poverty_line());
        Ok(Self { scenario: scenario.clone(), loss_rate, premium_rate, floor, growth, losses })
    }

    fn loses_like(&self, other: &Scenario) -> bool {
        let (own, events) = (&self.scenario, other.shared_events());
        let contract = |it: &Scenario| (it.insurance().cover(), it.insurance().retention());
        // The rates matter only as the weights of a mixture.
        own.shared_events() == events
            && (events.is_empty() || own.loss_rate() == other.loss_rate())
            && contract(own) == contract(other)
            && own.remaining() == other.remaining()
    }

    /// The scenario that this process comes from.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The capital below which a household is poor. Under the paper's law it is where growth is zero:
    /// the poverty line after the premium. With a growth table it is the poverty line.
    pub fn floor(&self) -> f64 {
        self.floor
    }

    /// r: the slope of g just above the floor.
    pub fn growth_rate(&self) -> f64 {
        self.growth.slope(self.floor)
    }

    /// g(x): how fast capital grows between losses. Under the paper's law it is 0 at and below
    /// the floor.
    pub fn growth(&self, capital: f64) -> f64 {
        self.growth.at(capital)
    }

    /// p: the yearly premium for a unit of capital.
    pub fn premium_rate(&self) -> f64 {
        self.premium_rate
    }

    /// What the state pays of the premium in a year, for a household with `capital`: σ·p·min(x, cap).
    #[doc(hidden)]
    pub fn subsidy(&self, capital: f64) -> f64 {
        let insurance = self.scenario.insurance();
        insurance.subsidy()
            * self.premium_rate
            * capital.min(insurance.subsidy_up_to().unwrap_or(0.0))
    }

    /// What the rest of the premium takes from its growth.
    #[doc(hidden)]
    pub fn drag(&self) -> Drag {
        Drag::new(self.scenario.household(), self.scenario.insurance(), self.premium_rate)
    }

    /// What neither the state nor growth pays of the premium in a year, at `capital`. A growth table
    /// knows of no income, so this part comes from outside the model.
    #[doc(hidden)]
    pub fn unseen_premium(&self, capital: f64) -> f64 {
        let household = self.scenario.household();
        let Some(gross) = household.growth_table().map(|table| table.growth(self.floor)) else {
            return 0.0;
        };
        // Below the start of growth, a premium takes only what gain there is.
        let from_growth = match gross {
            Ok(gross) if capital < self.growth.start() => gross.at(capital),
            _ => self.drag().at(capital),
        };
        let (premium, subsidy) = (self.premium_rate * capital, self.subsidy(capital));
        Some(premium - subsidy - from_growth).filter(|&rest| rest > 1e-12 * premium).unwrap_or(0.0)
    }

    /// The same process, if a household at the floor pays its whole part of the premium from growth.
    #[doc(hidden)]
    pub fn paid_in_full(self) -> Result<Self, Error> {
        if self.unseen_premium(self.floor) == 0.0 {
            return Ok(self);
        }
        let (insurance, premium_rate) = (self.scenario.insurance(), self.premium_rate);
        let (loading, retention) = (insurance.loading(), insurance.retention());
        let effect = "is more than a household at the poverty line gains".to_owned();
        Err(Error::new(
            "insurance.loading",
            ErrorKind::Stunted { premium_rate, loading, retention, effect },
        ))
    }

    /// The process of a household that may be left poor, and gets no allowance. It keeps its cover.
    #[doc(hidden)]
    #[must_use]
    pub fn unaided(&self) -> Self {
        let scenario = self.scenario.clone().with_income_support(false).with_consumption(None);
        // At this price, the objective is as accurate as poverty itself is.
        let scenario = scenario.with_poverty_price(Some(self.scenario.household().poverty_line()));
        Self { scenario: scenario.expect("a poverty line is an amount"), ..self.clone() }
    }

    /// Whether zones may lie anywhere below the floor: the poor may be left there, and either grow or
    /// count by how poor they are.
    #[doc(hidden)]
    pub fn tells_the_poor_apart(&self) -> bool {
        let scenario = &self.scenario;
        scenario.allows_poverty()
            && (scenario.household().growth_table().is_some()
                || scenario.poverty_measure() != PovertyMeasure::Headcount
                || scenario.running_cost_key().is_some())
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
        1.0 - self.losses.jumps.mean_loss()
    }

    /// δ + λ(1 − μ): what discounting and losses take from a unit of capital in a year.
    ///
    /// Under the paper's law without tiers, it pays to lift households above the floor exactly if the growth rate is
    /// higher; lump sums beat perpetual support exactly if the income rate is at least this.
    pub fn hurdle_rate(&self) -> f64 {
        self.discount_rate() + self.loss_rate() * self.losses.jumps.mean_loss()
    }

    /// C(floor) = λ((1 − μ)·floor + K·P(W < 1))/δ, with any subsidy: the cost of holding a household
    /// at the floor for ever, if it did not grow there. Growth at the floor makes the floor rule cheaper than this.
    pub fn holding_cost(&self) -> f64 {
        let fixed = self.loss_rate() * self.losses.jumps.tail(0.0) * self.scenario.fixed_cost();
        (self.loss_rate() * self.losses.jumps.mean_loss() * self.floor()
            + fixed
            + self.subsidy(self.floor))
            / self.discount_rate()
    }

    /// D(x)/C(x), the same at every x: the cost of perpetual income support after trapping, over
    /// that of topping up to the floor. `None` with a growth table, if a tier lies below the floor, or if transfers have
    /// a fixed cost, which a continuous stream of them would pay without bound; or if the state pays a premium.
    pub fn perpetual_ratio(&self) -> Option<f64> {
        let household = self.scenario.household();
        let linear = household.tiers().iter().all(|tier| tier.above() >= self.floor());
        (linear
            && household.growth_table().is_none()
            && self.scenario.fixed_cost() == 0.0
            && self.subsidy(self.floor) == 0.0)
            .then(|| (household.income_rate() - self.premium_rate) / self.hurdle_rate())
    }

    /// `strategy`, if it suits this process, in the form that the solvers give: its cutoff, trigger and
    /// threshold are those of the highest zone that lifts from below the floor to it or beyond.
    ///
    /// It may leave households poor only at a price or with income support, and have other zones below
    /// the floor only if the poor grow or count by how poor they are. No zone may reach above a ceiling. An edge within rounding error of the floor is
    /// moved onto it.
    pub fn admit(&self, strategy: &Strategy) -> Result<Strategy, Error> {
        const ROUNDING: f64 = 1e-12;
        let floor = self.floor;
        let snapped =
            |x: f64| if (floor * (1.0 - ROUNDING)..floor).contains(&x) { floor } else { x };
        let (trigger, threshold) = (snapped(strategy.trigger()), snapped(strategy.threshold()));
        let cutoff = snapped(strategy.cutoff());
        let cutoff = if cutoff <= floor * (1.0 + ROUNDING) { cutoff.min(floor) } else { cutoff };
        let may_leave_poor = self.scenario.allows_poverty();
        let is_free = self.tells_the_poor_apart();
        for (key, edge) in [("threshold", threshold), ("trigger", trigger)] {
            if edge < floor && !is_free {
                return Err(Error::invalid(key, edge, format!("at least the floor, {floor}")));
            }
        }
        if cutoff > 0.0 && !may_leave_poor {
            let allowed = "0, unless poverty.price or transfers.income_support allows households to be left poor";
            return Err(Error::invalid("cutoff", cutoff, allowed));
        }
        if cutoff > floor && !is_free {
            return Err(Error::invalid("cutoff", cutoff, format!("at most the floor, {floor}")));
        }
        if let Some(band) = strategy.bands().first().filter(|band| band.from() < cutoff && !is_free)
        {
            let allowed =
                format!("above the floor, {floor}, since without [growth] nobody below it grows");
            return Err(Error::invalid("band", band, allowed));
        }
        let ceiling = self.growth.ceiling().unwrap_or(f64::INFINITY);
        if let Some((from, until, _)) =
            strategy.lifts().find(|&(from, until, _)| from < until && until > ceiling)
        {
            let key = match from == strategy.cutoff() {
                true if until == strategy.threshold() => "threshold",
                true => "trigger",
                false => "band",
            };
            let allowed = format!(
                "at most the ceiling, {ceiling}: capital shrinks above that, so the rule would never stop paying"
            );
            return Err(Error::invalid(key, until, allowed));
        }
        let bands = strategy.bands().iter().map(|band| (band.from(), band.until(), band.to()));
        let bands = bands.map(|(from, until, to)| (from, snapped(until), snapped(to)));
        Strategy::from_zones([(cutoff, trigger, threshold)].into_iter().chain(bands), floor)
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
        &self.losses.jumps
    }
}
