//! What an amount is of.
//!
//! Capital, transfers, costs, objectives and the price of a year poor are all amounts. Counts,
//! years and shares are not. A scenario without units leaves all text as it is.

use cashfloor_model::Units;
use cashfloor_numerics::rounded;

use super::numbers::grouped;

/// Money has these digits at least, since a figure such as 30 may have dropped its zeros.
const FEWEST_DIGITS: usize = 3;
/// The digits of a product of two floats that are free of rounding.
const CLEAN_DIGITS: usize = 14;

/// Labels figures that are already written, so that each command still chooses their digits.
pub(crate) trait Labels {
    /// An amount in a sentence: "25.97 TLU (KES 389,600)". `figure` may also be "1.5 to 2.5", or
    /// "25.9 ± 0.3".
    fn amount(&self, figure: impl AsRef<str>) -> String;

    /// The same for `value`, as `figure` writes it. One that is written in full, as a budget or a
    /// poverty line is, converts in full; else a cost just within a budget could seem to exceed it.
    fn amount_of(&self, value: f64, figure: impl Fn(f64) -> String) -> String;

    /// An amount without the money, for where brackets would nest: "25.97 TLU".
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

    fn amount_of(&self, value: f64, figure: impl Fn(f64) -> String) -> String {
        let figure = figure(value);
        match self.price().filter(|_| read(&figure) == Some(value)) {
            Some((currency, price)) => {
                let sum = money(value * price, CLEAN_DIGITS);
                format!("{} ({currency} {sum})", self.brief(figure))
            }
            None => self.amount(figure),
        }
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
    let convert = |end| Some(money(read(end)? * price, digits(end)));
    let ends: Option<Vec<_>> = estimate.split(" to ").map(convert).collect();
    Some(format!("{currency} {}", ends?.join(" to ")))
}

fn read(figure: &str) -> Option<f64> {
    figure.replace(',', "").parse().ok()
}

/// The significant digits of a figure. Zeros that end a whole number may only hold its place.
fn digits(figure: &str) -> usize {
    let mantissa = figure.split('e').next().unwrap_or(figure);
    let digits = mantissa.replace(['-', '.', ','], "");
    if mantissa.contains('.') { digits.trim_start_matches('0') } else { digits.trim_matches('0') }
        .len()
}

/// `sum` to `digits` significant digits, and no finer than cents unless it is tiny.
fn money(sum: f64, digits: usize) -> String {
    let to_cents = ((100.0 * sum.abs()).log10() + 1.0) as usize;
    let digits = digits.min(to_cents).clamp(FEWEST_DIGITS, CLEAN_DIGITS);
    grouped(rounded(sum, digits), digits)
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
            ("30", 15_432.1, "463,000"),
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

    #[test]
    fn a_budget_converts_in_full_and_so_stays_above_its_cost() {
        let units = Units::default().with_price("KES", 15_432.0).unwrap();
        let amount = |value| units.amount_of(value, |value| grouped(value, 6));
        assert_eq!(amount(1_000.0), "1,000 (KES 15,432,000)");
        assert_eq!(amount(999.990_1), "999.99 (KES 15,432,000)");
        assert_eq!(amount(1_234.0), "1,234 (KES 19,043,088)");
        assert_eq!(amount(1_233.991), "1,233.99 (KES 19,042,900)");
    }
}
