//! What capital is counted in, and what it is worth.

use std::sync::Arc;

use crate::Error;
use crate::limits::{self, MONEY};

/// Labels for the amounts in text, charts and the report. They change no result.
///
/// The default has none.
///
/// ```
/// use cashfloor_model::{Scenario, Units};
///
/// let units = Units::default().with_capital("TLU")?.with_price("KES", 15_000.0)?;
/// let scenario = Scenario::builder().units(units).build()?;
/// assert_eq!(scenario.units().price(), Some(("KES", 15_000.0)));
/// # Ok::<(), cashfloor_model::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Units {
    capital: Option<Arc<str>>,
    price: Option<(Arc<str>, f64)>,
}

impl Units {
    /// Names the unit of capital, which is also that of every transfer and cost.
    pub fn with_capital(self, unit: &str) -> Result<Self, Error> {
        Ok(Self { capital: Some(label("capital", unit)?), ..self })
    }

    /// Gives the `price` of one unit of capital in a `currency`.
    pub fn with_price(self, currency: &str, price: f64) -> Result<Self, Error> {
        let price = (label("currency", currency)?, MONEY.check("price", price)?);
        Ok(Self { price: Some(price), ..self })
    }

    /// The unit of capital, if it has a name.
    pub fn capital(&self) -> Option<&str> {
        self.capital.as_deref()
    }

    /// The currency, and the price of one unit of capital in it.
    pub fn price(&self) -> Option<(&str, f64)> {
        self.price.as_ref().map(|(currency, price)| (&**currency, *price))
    }
}

fn label(key: &str, text: &str) -> Result<Arc<str>, Error> {
    limits::check_label(key, text, limits::UNIT_LENGTH)?;
    Ok(text.trim().into())
}
