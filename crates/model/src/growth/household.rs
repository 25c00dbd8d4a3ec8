//! How a household earns, consumes and invests.

use super::table::GrowthTable;
use crate::Error;
use crate::limits::{self, CONSUMED, INVESTED, MONEY, RATE, at_most};

/// A level of capital above which each further unit earns a different income.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tier {
    above: f64,
    income_rate: f64,
}

impl Tier {
    /// Each unit of capital above `above` earns `income_rate` a year.
    pub fn new(above: f64, income_rate: f64) -> Result<Self, Error> {
        Ok(Self {
            above: MONEY.check("above", above)?,
            income_rate: RATE.check("income_rate", income_rate)?,
        })
    }

    /// The capital at which the tier starts.
    pub fn above(&self) -> f64 {
        self.above
    }

    /// The yearly income of a unit of capital within the tier.
    pub fn income_rate(&self) -> f64 {
        self.income_rate
    }
}

/// A household's economy.
#[derive(Debug, Clone, PartialEq)]
pub struct Household {
    poverty_line: f64,
    consumption_rate: f64,
    income_rate: f64,
    investment_rate: f64,
    tiers: Vec<Tier>,
    table: Option<GrowthTable>,
    /// Only beside a table.
    basic_needs: Option<f64>,
}

impl Household {
    /// A household without income tiers, from x*, a, b and c.
    pub fn new(
        poverty_line: f64,
        consumption_rate: f64,
        income_rate: f64,
        investment_rate: f64,
    ) -> Result<Self, Error> {
        Ok(Self {
            poverty_line: MONEY.check("poverty_line", poverty_line)?,
            consumption_rate: CONSUMED.check("consumption_rate", consumption_rate)?,
            income_rate: RATE.check("income_rate", income_rate)?,
            investment_rate: INVESTED.check("investment_rate", investment_rate)?,
            tiers: Vec::new(),
            table: None,
            basic_needs: None,
        })
    }

    /// The same household with these tiers, which must rise and lie above the poverty line.
    pub fn with_tiers(self, tiers: Vec<Tier>) -> Result<Self, Error> {
        if self.table.is_some() && !tiers.is_empty() {
            return Err(Error::beside_growth("income_tiers"));
        }
        at_most("income_tiers", "tiers", tiers.len(), limits::TIERS)?;
        let mut below = ("the poverty line", self.poverty_line);
        for (i, tier) in tiers.iter().enumerate() {
            if tier.above <= below.1 {
                let allowed = format!("above {}, {}", below.0, below.1);
                return Err(Error::invalid(
                    &format!("income_tiers[{i}].above"),
                    tier.above,
                    allowed,
                ));
            }
            below = ("the tier before it", tier.above);
        }
        Ok(Self { tiers, ..self })
    }

    /// The same household, growing by `table` in place of its income rate and tiers. Its consumption
    /// and investment rates then only scale a premium.
    pub fn with_growth_table(self, table: GrowthTable) -> Result<Self, Error> {
        table.check_pattern(self.poverty_line).map_err(|error| error.within("growth"))?;
        Ok(Self { income_rate: 0.0, tiers: Vec::new(), table: Some(table), ..self })
    }

    /// The same household, which at the poverty line lives on `basic_needs` a year. It must have a
    /// growth table, since the paper's law fixes its needs.
    pub fn with_basic_needs(self, basic_needs: f64) -> Result<Self, Error> {
        if self.table.is_none() {
            let allowed = "left out without [growth], since it is then income_rate × poverty_line";
            return Err(Error::invalid("basic_needs", basic_needs, allowed));
        }
        Ok(Self { basic_needs: Some(MONEY.check("basic_needs", basic_needs)?), ..self })
    }

    /// n: what a household at the poverty line lives on in a year. Under the paper's law that is its
    /// income; with a growth table it is `None` unless it was stated.
    pub fn basic_needs(&self) -> Option<f64> {
        self.basic_needs.or(self.table.is_none().then_some(self.income_rate * self.poverty_line))
    }

    /// With a growth table, the same household if all of a premium came out of its growth.
    #[doc(hidden)]
    #[must_use]
    pub fn paying_in_full(self) -> Self {
        match self.table {
            Some(_) => Self { consumption_rate: 0.0, investment_rate: 1.0, ..self },
            None => self,
        }
    }

    /// The table that it grows by; `None` under the paper's law.
    pub fn growth_table(&self) -> Option<&GrowthTable> {
        self.table.as_ref()
    }

    /// x*: the capital whose income just covers basic consumption.
    pub fn poverty_line(&self) -> f64 {
        self.poverty_line
    }

    /// a: the share of surplus income that is consumed.
    pub fn consumption_rate(&self) -> f64 {
        self.consumption_rate
    }

    /// b: the yearly income of a unit of capital, below the first tier; 0 with a growth table.
    pub fn income_rate(&self) -> f64 {
        self.income_rate
    }

    /// c: the share of savings that becomes capital.
    pub fn investment_rate(&self) -> f64 {
        self.investment_rate
    }

    /// (1 − a)c: the share of surplus income that becomes capital, and of a premium that slows growth.
    #[doc(hidden)]
    pub fn saved_share(&self) -> f64 {
        (1.0 - self.consumption_rate) * self.investment_rate
    }

    /// The income tiers, rising.
    pub fn tiers(&self) -> &[Tier] {
        &self.tiers
    }
}
