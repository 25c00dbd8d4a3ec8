//! What a user states.

use crate::limits::{self, AMOUNT, RATE, at_most};
use crate::losses::severity::Source;
use crate::programme::TransferProgramme;
use crate::{Consumption, Error, Household, Insurance, Law, PovertyMeasure, SharedEvent, Units};

/// A household, its losses and insurance, and what the government pays for and values.
///
/// It displays as a scenario file that reads back exactly. Serde gives and takes the same tables
/// and keys, in any self-describing format. [`Scenario::builder`] sets them by name.
#[derive(Debug, Clone, PartialEq)]
pub struct Scenario {
    household: Household,
    loss_rate: f64,
    remaining: Law,
    shared: Vec<SharedEvent>,
    discount_rate: f64,
    insurance: Insurance,
    fixed_cost: f64,
    income_support: bool,
    poverty_measure: PovertyMeasure,
    poverty_price: Option<f64>,
    consumption: Option<Consumption>,
    programmes: Vec<TransferProgramme>,
    units: Units,
}

impl Scenario {
    /// The default scenario as a commented file.
    pub const TEMPLATE: &'static str = include_str!("template.toml");

    /// An uninsured household that suffers `loss_rate` losses a year, each of which leaves a share
    /// drawn from `remaining`.
    pub fn new(
        household: Household,
        loss_rate: f64,
        remaining: Law,
        discount_rate: f64,
    ) -> Result<Self, Error> {
        let losses = (loss_rate, remaining, Vec::new());
        Self::from_tables(household, losses, discount_rate, Insurance::NONE)
    }

    /// As [`Self::new`], for a file: there, shared events may excuse a `loss_rate` of 0.
    pub(crate) fn from_tables(
        household: Household,
        (loss_rate, remaining, shared): (f64, Law, Vec<SharedEvent>),
        discount_rate: f64,
        insurance: Insurance,
    ) -> Result<Self, Error> {
        Self {
            household,
            loss_rate,
            remaining,
            shared,
            discount_rate,
            insurance,
            fixed_cost: 0.0,
            income_support: false,
            poverty_measure: PovertyMeasure::Headcount,
            poverty_price: None,
            consumption: None,
            programmes: Vec::new(),
            units: Units::default(),
        }
        .checked()
    }

    fn checked(self) -> Result<Self, Error> {
        let key = "losses.shared";
        let laws = || self.shared.iter().map(SharedEvent::remaining).chain([&self.remaining]);
        let atoms = laws().map(|law| law.atoms().len()).sum();
        let densities = laws().map(|law| law.densities().len()).sum();
        at_most(key, "shared events", self.shared.len(), limits::SHARED_EVENTS)?;
        at_most(key, "discrete values in all laws", atoms, limits::ATOMS)?;
        at_most(key, "continuous laws", densities, limits::DENSITIES)?;
        let loss_rate = if self.shared.iter().any(|event| event.rate() > 0.0) {
            RATE.check_or_zero("losses.rate", self.loss_rate)?
        } else {
            RATE.check("losses.rate", self.loss_rate)?
        };
        RATE.check("valuation.discount_rate", self.discount_rate)?;
        Ok(Self { loss_rate, ..self })
    }

    /// The same scenario for another household.
    #[must_use]
    pub fn with_household(self, household: Household) -> Self {
        Self { household, ..self }
    }

    /// The same scenario under another contract.
    #[must_use]
    pub fn with_insurance(self, insurance: Insurance) -> Self {
        Self { insurance, ..self }
    }

    /// The same scenario with other losses of the household's own. Shared events stay, and if there
    /// are any, `loss_rate` may be 0.
    pub fn with_losses(self, loss_rate: f64, remaining: Law) -> Result<Self, Error> {
        Self { loss_rate, remaining, ..self }.checked()
    }

    /// The same scenario with these shared events in place of its own.
    pub fn with_shared_events(self, shared: Vec<SharedEvent>) -> Result<Self, Error> {
        Self { shared, ..self }.checked()
    }

    /// The same scenario with this cost on each transfer.
    pub fn with_fixed_cost(self, fixed_cost: f64) -> Result<Self, Error> {
        Ok(Self { fixed_cost: AMOUNT.check("transfers.fixed_cost", fixed_cost)?, ..self })
    }

    /// The same scenario, in which the state may or may not also pay a regular allowance.
    #[must_use]
    pub fn with_income_support(self, income_support: bool) -> Self {
        Self { income_support, ..self }
    }

    /// The same scenario with this measure of poverty.
    #[must_use]
    pub fn with_poverty_measure(self, poverty_measure: PovertyMeasure) -> Self {
        Self { poverty_measure, ..self }
    }

    /// The same scenario with this price of poverty, or with none.
    pub fn with_poverty_price(self, price: Option<f64>) -> Result<Self, Error> {
        let poverty_price = price.map(|price| AMOUNT.check("poverty.price", price)).transpose()?;
        Ok(Self { poverty_price, ..self })
    }

    /// The same scenario with this credit for consumption, or with none.
    #[must_use]
    pub fn with_consumption(self, consumption: Option<Consumption>) -> Self {
        Self { consumption, ..self }
    }

    /// The same scenario with these labels for its amounts.
    #[must_use]
    pub fn with_units(self, units: Units) -> Self {
        Self { units, ..self }
    }

    /// The same scenario with these programmes, each of which has been checked.
    pub(crate) fn with_programmes(self, programmes: Vec<TransferProgramme>) -> Result<Self, Error> {
        at_most("programmes", "programmes", programmes.len(), limits::PROGRAMMES)?;
        for (i, programme) in programmes.iter().enumerate() {
            if programmes[..i].iter().any(|other| other.name == programme.name) {
                let (key, name) =
                    (format!("programmes[{i}].name"), format!("{:?}", programme.name));
                return Err(Error::invalid(&key, name, "a name that no other programme has"));
            }
        }
        Ok(Self { programmes, ..self })
    }

    /// The programmes to appraise. They change no other result.
    #[doc(hidden)]
    pub fn programmes(&self) -> &[TransferProgramme] {
        &self.programmes
    }

    /// The household.
    pub fn household(&self) -> &Household {
        &self.household
    }

    /// The household's own losses a year. [`Process::loss_rate`](crate::Process::loss_rate) adds the shared events.
    pub fn loss_rate(&self) -> f64 {
        self.loss_rate
    }

    /// The law of Z, the share that one of its own losses leaves before insurance.
    pub fn remaining(&self) -> &Law {
        &self.remaining
    }

    /// The events that strike all households together, on top of their own losses.
    pub fn shared_events(&self) -> &[SharedEvent] {
        &self.shared
    }

    /// The household's own losses, and then each shared event.
    #[doc(hidden)]
    pub fn sources(&self) -> Vec<Source<'_>> {
        let own = Source { rate: self.loss_rate, law: &self.remaining, payout: 0.0 };
        let shared = self.shared.iter().map(|event| Source {
            rate: event.rate(),
            law: event.remaining(),
            payout: event.payout(&self.insurance),
        });
        [own].into_iter().chain(shared).collect()
    }

    /// δ: the continuous yearly discount rate.
    pub fn discount_rate(&self) -> f64 {
        self.discount_rate
    }

    /// The contract; [`Insurance::NONE`] if there is none.
    pub fn insurance(&self) -> &Insurance {
        &self.insurance
    }

    /// K: what the government pays with each transfer, whatever its size.
    pub fn fixed_cost(&self) -> f64 {
        self.fixed_cost
    }

    /// Whether the state may also pay a regular allowance, which is consumed.
    pub fn income_support(&self) -> bool {
        self.income_support
    }

    /// What a year below the floor counts for.
    pub fn poverty_measure(&self) -> PovertyMeasure {
        self.poverty_measure
    }

    /// κ: what a household-year at a measure of 1 is worth avoiding. Without a price, no household
    /// may be left short of its basic needs.
    pub fn poverty_price(&self) -> Option<f64> {
        self.poverty_price
    }

    /// Whether a household's capital may be left below the floor.
    #[doc(hidden)]
    pub fn allows_poverty(&self) -> bool {
        self.poverty_price.is_some() || self.income_support
    }

    /// The credit for consumption above basic needs, if there is one.
    pub fn consumption(&self) -> Option<Consumption> {
        self.consumption
    }

    /// What its amounts are in.
    pub fn units(&self) -> &Units {
        &self.units
    }

    /// The key of a term that makes the government pay between transfers, if there is one.
    #[doc(hidden)]
    pub fn running_cost_key(&self) -> Option<&'static str> {
        let subsidy = (self.insurance.subsidy() > 0.0).then_some("insurance.subsidy");
        self.income_support.then_some("transfers.income_support").or(subsidy)
    }

    /// The key of a term that can set the objective apart from the cost, if there is one.
    #[doc(hidden)]
    pub fn objective_key(&self) -> Option<&'static str> {
        let credited = self.consumption.filter(|consumption| consumption.weight() > 0.0);
        self.poverty_price.map(|_| "poverty.price").or(credited.map(|_| "consumption.weight"))
    }
}
