//! What a user states.

use crate::limits::RATE;
use crate::{Draft, Error, Household, Insurance, Law, Process};

/// A household, its losses and insurance, and the government's discount rate.
///
/// It displays as a scenario file that reads back exactly. Serde gives and takes the same tables
/// and keys, in any self-describing format. [`Scenario::builder`] sets them by name.
#[derive(Debug, Clone, PartialEq)]
pub struct Scenario {
    household: Household,
    loss_rate: f64,
    remaining: Law,
    discount_rate: f64,
    insurance: Insurance,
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
        Ok(Self {
            household,
            loss_rate: RATE.check("losses.rate", loss_rate)?,
            remaining,
            discount_rate: RATE.check("valuation.discount_rate", discount_rate)?,
            insurance: Insurance::NONE,
        })
    }

    /// Reads the text of a scenario file. [`Draft`] lets keys be changed first.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Draft::parse(text)?.scenario()
    }

    /// The same scenario under another contract.
    #[must_use]
    pub fn with_insurance(self, insurance: Insurance) -> Self {
        Self { insurance, ..self }
    }

    /// The same scenario with other losses.
    pub fn with_losses(self, loss_rate: f64, remaining: Law) -> Result<Self, Error> {
        let uninsured = Self::new(self.household, loss_rate, remaining, self.discount_rate)?;
        Ok(uninsured.with_insurance(self.insurance))
    }

    /// The process that the solvers take. It fails if the premium exceeds income.
    pub fn process(&self) -> Result<Process, Error> {
        Process::new(self)
    }

    /// The household.
    pub fn household(&self) -> &Household {
        &self.household
    }

    /// λ: losses a year.
    pub fn loss_rate(&self) -> f64 {
        self.loss_rate
    }

    /// The law of Z, the share that a loss leaves before insurance.
    pub fn remaining(&self) -> &Law {
        &self.remaining
    }

    /// δ: the continuous yearly discount rate.
    pub fn discount_rate(&self) -> f64 {
        self.discount_rate
    }

    /// The contract; [`Insurance::NONE`] if there is none.
    pub fn insurance(&self) -> &Insurance {
        &self.insurance
    }
}

impl Default for Scenario {
    /// The base case of the paper, [`Self::TEMPLATE`].
    fn default() -> Self {
        Self::from_toml(Self::TEMPLATE).expect("the template is a valid scenario")
    }
}
