//! A scenario from named setters.

use super::tree::{Node, Value};
use super::{read, write};
use crate::{
    Consumption, Cover, Error, GrowthTable, Insurance, Law, PovertyMeasure, Scenario, SharedEvent,
    Units,
};

/// Changes a scenario key by key, in any order. Nothing is checked until [`build`](Self::build),
/// whose error names the key as a scenario file would.
///
/// ```
/// use cashfloor_model::{Law, Scenario};
///
/// let herder = Scenario::builder().poverty_line(10.0).remaining(Law::beta(2.0, 1.0)?).build()?;
/// let error = herder.to_builder().discount_rate(-0.08).build().unwrap_err();
/// assert_eq!(error.key(), "valuation.discount_rate");
/// # Ok::<(), cashfloor_model::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct ScenarioBuilder {
    root: Node,
}

impl Scenario {
    /// A builder that starts from the [default](Self::default) scenario.
    pub fn builder() -> ScenarioBuilder {
        Self::default().to_builder()
    }

    /// A builder that starts from this scenario.
    pub fn to_builder(&self) -> ScenarioBuilder {
        ScenarioBuilder { root: write::scenario(self) }
    }
}

impl ScenarioBuilder {
    /// x*: the capital whose income just covers basic consumption.
    pub fn poverty_line(self, capital: f64) -> Self {
        self.set("household.poverty_line", Value::Number(capital))
    }

    /// a: the share of surplus income that is consumed.
    pub fn consumption_rate(self, share: f64) -> Self {
        self.set("household.consumption_rate", Value::Number(share))
    }

    /// b: the yearly income of a unit of capital, below the first tier.
    pub fn income_rate(self, rate: f64) -> Self {
        self.set("household.income_rate", Value::Number(rate))
    }

    /// c: the share of savings that becomes capital.
    pub fn investment_rate(self, share: f64) -> Self {
        self.set("household.investment_rate", Value::Number(share))
    }

    /// Replaces the tiers with these `(above, income_rate)` pairs, which must rise.
    pub fn income_tiers(self, tiers: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.set("household.income_tiers", write::tiers(tiers))
    }

    /// Growth by this table, in place of the income rate and tiers that the builder began with.
    pub fn growth(self, table: GrowthTable) -> Self {
        self.set("growth", write::growth(&table))
    }

    /// n: what a household at the poverty line lives on in a year. Only with a growth table.
    pub fn basic_needs(self, amount: f64) -> Self {
        self.set("household.basic_needs", Value::Number(amount))
    }

    /// The household's own losses a year.
    pub fn loss_rate(self, rate: f64) -> Self {
        self.set("losses.rate", Value::Number(rate))
    }

    /// The law of Z, the share that a loss leaves before insurance.
    pub fn remaining(self, law: Law) -> Self {
        self.set("losses.remaining", write::law(&law))
    }

    /// Replaces the events that strike all households together.
    pub fn shared_events(self, events: impl IntoIterator<Item = SharedEvent>) -> Self {
        self.set("losses.shared", write::shared_events(&Vec::from_iter(events)))
    }

    /// δ: the continuous yearly discount rate.
    pub fn discount_rate(self, rate: f64) -> Self {
        self.set("valuation.discount_rate", Value::Number(rate))
    }

    /// The whole contract.
    pub fn insurance(self, insurance: Insurance) -> Self {
        self.set("insurance", write::insurance(&insurance))
    }

    /// The kind of cover. A household that had none also needs a retention and a loading.
    pub fn cover(self, cover: Cover) -> Self {
        self.set("insurance.cover", write::text(cover.name()))
    }

    /// What the household keeps of a loss, as its [`Cover`] defines it.
    pub fn retention(self, share: f64) -> Self {
        self.set("insurance.retention", Value::Number(share))
    }

    /// γ: the insurer's mark-up on expected claims.
    pub fn loading(self, loading: f64) -> Self {
        self.set("insurance.loading", Value::Number(loading))
    }

    /// σ: the state's `share` of the premium, on a household's capital `up_to` some level.
    pub fn subsidy(self, share: f64, up_to: f64) -> Self {
        self.set("insurance.subsidy", Value::Number(share))
            .set("insurance.subsidy_up_to", Value::Number(up_to))
    }

    /// Whether the state may also pay a regular allowance, which is consumed.
    pub fn income_support(self, is_allowed: bool) -> Self {
        self.set("transfers.income_support", Value::Flag(is_allowed))
    }

    /// What a year below the floor counts for.
    pub fn poverty_measure(self, measure: PovertyMeasure) -> Self {
        self.set("poverty.measure", write::text(measure.name()))
    }

    /// K: what the government pays with each transfer, whatever its size.
    pub fn fixed_cost(self, amount: f64) -> Self {
        self.set("transfers.fixed_cost", Value::Number(amount))
    }

    /// κ: what a household-year at a measure of 1 is worth avoiding.
    pub fn poverty_price(self, price: f64) -> Self {
        self.set("poverty.price", Value::Number(price))
    }

    /// The credit for consumption above basic needs.
    pub fn consumption(self, consumption: Consumption) -> Self {
        self.set("consumption", write::consumption(consumption))
    }

    /// The labels of amounts.
    pub fn units(self, units: Units) -> Self {
        self.set("units", write::units(&units))
    }

    /// Validates every value.
    pub fn build(&self) -> Result<Scenario, Error> {
        read::scenario(&self.root)
    }

    fn set(mut self, key: &str, value: Value) -> Self {
        self.root.set(key, value).expect("a setter's key passes only through tables");
        self
    }
}
