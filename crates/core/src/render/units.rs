//! What an amount is of.
//!
//! Capital, transfers, costs, objectives and the price of a year poor are all amounts. Counts,
//! years and shares are not. A scenario without units leaves all text as it is.

use cashfloor_model::Units;

use super::numbers::{grouped, rounded};

/// A figure with fewer digits is a round one, such as a poverty line of 15, whose zeros were dropped.
const FEWEST_DIGITS: usize = 3;
/// The digits that such a figure has as money.
const ROUND_DIGITS: usize = 4;
/// The digits of a product of two floats that are free of rounding.
const CLEAN_DIGITS: usize = 14;

/// Labels figures that are already written, so that each command still chooses their digits.
pub(crate) trait Labels {
    /// An amount in a sentence: "25.97 TLU (KES 389,600)". `figure` may also be "1.5 to 2.5", or
    /// "25.9 ± 0.3".
    fn amount(&self, figure: impl AsRef<str>) -> String;

    /// The same without the money, for where brackets would nest: "25.97 TLU".
    fn brief(&self, figure: impl AsRef<str>) -> String;

    /// An amount with the share that it is of another: "5.2 TLU (KES 78,000; 9.8%)".
    fn amount_and_share(&self, figure: impl AsRef<str>, share: &str) -> String;

    /// The sentence under a table, which says what its columns of `amounts` are in. The subject is
    /// a plural, such as "Capital and costs".
    fn note(&self, amounts: &str) -> Option<String>;
}

impl Labels for Units {
    fn amount(&self, figure: impl AsRef<str>) -> String {
        let worth = worth(self, figure.as_ref()).map(|worth| format!(" ({worth})"));
        self.brief(figure) + &worth.unwrap_or_default()
    }

    fn brief(&self, figure: impl AsRef<str>) -> String {
        let figure = figure.as_ref();
        self.capital().map_or(figure.to_owned(), |unit| format!("{figure} {unit}"))
    }

    fn amount_and_share(&self, figure: impl AsRef<str>, share: &str) -> String {
        let worth = worth(self, figure.as_ref()).map(|worth| worth + "; ");
        format!("{} ({}{share})", self.brief(figure), worth.unwrap_or_default())
    }

    fn note(&self, amounts: &str) -> Option<String> {
        let unit = self.capital().or(self.price().map(|_| "units of capital"))?;
        let worth = self.price().map(|(currency, price)| {
            format!(", worth {currency} {} each", grouped(price, CLEAN_DIGITS))
        });
        Some(format!("{amounts} are in {unit}{}.", worth.unwrap_or_default()))
    }
}

/// A figure, or both ends of a range, in the currency. An error is left out.
fn worth(units: &Units, figure: &str) -> Option<String> {
    let (currency, price) = units.price()?;
    let estimate = figure.split(" ± ").next()?;
    let ends: Option<Vec<_>> = estimate.split(" to ").map(|end| money(end, price)).collect();
    Some(format!("{currency} {}", ends?.join(" to ")))
}

/// `figure` times `price`, to the figure's own significant digits, and no finer than cents unless
/// the sum is tiny.
fn money(figure: &str, price: f64) -> Option<String> {
    let figure = figure.replace(',', "");
    let sum = figure.parse::<f64>().ok()? * price;
    let mantissa = figure.split('e').next()?;
    let mantissa = if mantissa.contains('.') { mantissa } else { mantissa.trim_end_matches('0') };
    let digits = match mantissa.replace(['-', '.'], "").trim_start_matches('0').len() {
        ..FEWEST_DIGITS => ROUND_DIGITS,
        digits => digits,
    };
    let to_cents = ((100.0 * sum.abs()).log10() + 1.0) as usize;
    let digits = digits.min(to_cents.clamp(FEWEST_DIGITS, CLEAN_DIGITS));
    Some(grouped(rounded(sum, digits), digits))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn money_has_the_digits_of_its_amount() {
        for (figure, price, expected) in [
            ("25.96", 15_000.0, "389,400"),
            ("25.96", 15_432.1, "400,600"),
            ("13.1", 15_432.1, "202,000"),
            ("0.0123", 15_432.1, "190"),
            ("15", 15_500.0, "232,500"),
            ("123,500 ± 500", 15_432.1, "1,906,000,000"),
            ("1.25 to 2.50", 100.0, "125 to 250"),
            ("26.66469803", 15_000.0, "399,970.47"),
            ("1.2345678", 1e-4, "0.000123"),
            ("-1,234.5", 3.0, "-3,703.5"),
            ("1.23e-9", 2.0, "2.46e-9"),
            ("0", 15_000.0, "0"),
        ] {
            let units = Units::default().with_capital("TLU").unwrap();
            let units = units.with_price("KES", price).unwrap();
            assert_eq!(units.amount(figure), format!("{figure} TLU (KES {expected})"));
        }
    }
}
