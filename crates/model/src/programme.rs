//! A programme as ministries run one: payments on fixed dates, to those whom an assessment lists.

use crate::limits::{self, AMOUNT, MONEY, PAYMENTS, RATE, SHARE, SPREAD, at_most};
use crate::{Error, SharedEvent};

/// What an eligible household gets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Amount {
    /// This, at each payment.
    Benefit(f64),
    /// This less its assessed capital, at each assessment.
    TopUpTo(f64),
}

/// A payment for each shared event of one name, at the next date.
#[derive(Debug, Clone, PartialEq)]
pub struct Emergency {
    /// The event's name.
    pub event: String,
    /// What is paid.
    pub benefit: f64,
    /// On the capital as last assessed; `None` for everyone.
    pub eligible_below: Option<f64>,
}

/// One of a scenario's `[[programmes]]`.
#[derive(Debug, Clone, PartialEq)]
pub struct TransferProgramme {
    /// What the user calls it.
    pub name: String,
    /// The first is today.
    pub payments_per_year: f64,
    /// In years; `None` for each payment.
    pub assess_every: Option<f64>,
    /// On the capital as last assessed; `None` for everyone.
    pub eligible_below: Option<f64>,
    /// What is paid.
    pub amount: Amount,
    /// The standard deviation of ln(assessed/true capital), drawn anew at each assessment.
    pub error: f64,
    /// The same, drawn once for each household.
    pub lasting_error: f64,
    /// The share of each payment that becomes capital.
    pub invested: f64,
    /// For each household at each assessment, eligible or not.
    pub assessment_cost: f64,
    /// Further payments after shared events.
    pub emergencies: Vec<Emergency>,
}

impl TransferProgramme {
    /// The payments from one assessment to the next.
    pub fn payments_per_assessment(&self) -> u64 {
        self.assess_every.map_or(1, |years| (years * self.payments_per_year).round() as u64)
    }

    /// The assessed capital below which a household gets something on the day of its assessment.
    pub fn paid_below(&self) -> f64 {
        let line = self.eligible_below.unwrap_or(f64::INFINITY);
        match self.amount {
            Amount::Benefit(0.0) => 0.0,
            Amount::Benefit(_) => line,
            Amount::TopUpTo(level) => line.min(level),
        }
    }

    pub(crate) fn checked(self) -> Result<Self, Error> {
        /// A third of a year may be typed as 0.333.
        const TYPING: f64 = 2e-3;
        limits::check_name(&self.name)?;
        PAYMENTS.check("payments_per_year", self.payments_per_year)?;
        if let Some(years) = self.assess_every {
            let payments = RATE.check("assess_every", years)? * self.payments_per_year;
            if (payments - payments.round()).abs() > TYPING * payments.min(10.0) {
                let allowed = format!(
                    "a whole number of payments, which come {} times a year",
                    self.payments_per_year
                );
                return Err(Error::invalid("assess_every", years, allowed));
            }
        }
        self.eligible_below.map(|line| MONEY.check("eligible_below", line)).transpose()?;
        match self.amount {
            Amount::Benefit(benefit) => AMOUNT.check("benefit", benefit)?,
            Amount::TopUpTo(level) => MONEY.check("top_up_to", level)?,
        };
        SPREAD.check("error", self.error)?;
        SPREAD.check("lasting_error", self.lasting_error)?;
        SHARE.check("invested", self.invested)?;
        AMOUNT.check("assessment_cost", self.assessment_cost)?;
        at_most("emergencies", "emergencies", self.emergencies.len(), limits::EMERGENCIES)?;
        for (i, emergency) in self.emergencies.iter().enumerate() {
            let key = |name| format!("emergencies[{i}].{name}");
            AMOUNT.check(&key("benefit"), emergency.benefit)?;
            emergency
                .eligible_below
                .map(|line| MONEY.check(&key("eligible_below"), line))
                .transpose()?;
        }
        Ok(self)
    }

    /// Refuses an emergency that none of `events` would bring. `number` is its place in the scenario.
    pub fn check_events(&self, number: usize, events: &[SharedEvent]) -> Result<(), Error> {
        let names = Vec::from_iter(events.iter().map(SharedEvent::name));
        let Some(i) = self.emergencies.iter().position(|it| !names.contains(&it.event.as_str()))
        else {
            return Ok(());
        };
        let allowed = match names.is_empty() {
            true => {
                "the name of an event in [[losses.shared]], and the scenario has none".to_owned()
            }
            false => format!("the name of an event in [[losses.shared]]: {}", names.join(", ")),
        };
        let key = format!("programmes[{number}].emergencies[{i}].event");
        Err(Error::invalid(&key, format!("{:?}", self.emergencies[i].event), allowed)
            .in_programme(&self.name))
    }
}
