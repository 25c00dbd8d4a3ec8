//! Numbers as a reader sees them, in the terminal and on the page.

use cashfloor_ide_solver::Solution;
use cashfloor_model::internal::Total;

use crate::commands::accuracy::Accuracy;

/// The power of ten of the first digit.
fn magnitude(value: f64) -> f64 {
    value.abs().log10().floor()
}

/// `value` to `digits` significant digits, in scientific notation only if it is very large or small.
pub fn significant(value: f64, digits: usize) -> String {
    let magnitude = magnitude(value);
    if value == 0.0 {
        "0".to_owned()
    } else if (-5.0..15.0).contains(&magnitude) {
        format!("{value:.*}", (digits as f64 - 1.0 - magnitude).max(0.0) as usize)
    } else {
        format!("{value:.*e}", digits.max(1) - 1)
    }
}

/// As [`significant`], without zeros that end a fraction.
pub(crate) fn short(value: f64, digits: usize) -> String {
    let text = significant(value, digits);
    let (number, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let number = if number.contains('.') {
        number.trim_end_matches('0').trim_end_matches('.')
    } else {
        number
    };
    format!("{number}{exponent}")
}

/// As [`short`], with commas between thousands.
pub(crate) fn grouped(value: f64, digits: usize) -> String {
    with_commas(short(value, digits))
}

/// Amounts with the same decimals: those that give the largest `digits` digits, less any that all
/// end in zero.
pub(crate) fn column(values: &[f64], digits: usize) -> Vec<String> {
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let decimals = |text: &str| text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let leading = significant(largest, digits);
    if leading.contains('e') {
        return values.iter().map(|&value| short(value, digits)).collect();
    }
    let most = decimals(&leading);
    let needed = |value: &f64| decimals(format!("{value:.most$}").trim_end_matches('0'));
    let kept = values.iter().map(needed).max().unwrap_or(0);
    values.iter().map(|value| with_commas(format!("{value:.kept$}"))).collect()
}

/// The last decimal place to write, as a power of ten. Places below it are rounded away even left
/// of the point.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Precision(f64);

impl Precision {
    /// The place that `error` does not exceed, but at least two digits of `largest`.
    pub(crate) fn within(error: f64, largest: f64) -> Self {
        Self(if largest > 0.0 { error.log10().ceil().min(magnitude(largest) - 1.0) } else { 0.0 })
    }

    /// The place that shows a standard error as 3 to 30 units.
    pub(crate) fn showing(standard_error: f64) -> Self {
        Self(magnitude(standard_error / 3.0))
    }

    pub(crate) fn coarser(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    pub(crate) fn write(self, value: f64) -> String {
        let unit = 10_f64.powf(self.0);
        // Adding 0 turns −0 into 0.
        let units = (value / unit).round() + 0.0;
        match self.0 {
            -9.0..=12.0 => with_commas(format!("{:.*}", (-self.0).max(0.0) as usize, units * unit)),
            _ if units == 0.0 => "0".to_owned(),
            _ => format!("{:.*e}", magnitude(units) as usize, units * unit),
        }
    }
}

fn with_commas(mut text: String) -> String {
    let start = usize::from(text.starts_with('-'));
    let mut end = text.find(['.', 'e']).unwrap_or(text.len());
    while end > start + 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

/// A cost with no more digits than are verified.
pub(crate) fn cost(value: f64, accuracy: &Accuracy) -> String {
    on_scale(value, accuracy.scale(), cost_digits(accuracy))
}

/// As [`digits`], for the cost, which may be a less accurate part of the objective.
pub(crate) fn cost_digits(accuracy: &Accuracy) -> usize {
    digits(accuracy).min(digits_within(accuracy.cost_error() / accuracy.scale()))
}

/// The same for an objective.
pub(crate) fn objective(value: f64, accuracy: &Accuracy) -> String {
    on_scale(value, accuracy.scale(), digits(accuracy))
}

/// A `total` of years under `solution`, to at most four decimals.
pub(crate) fn years(solution: &Solution, total: Total, capital: f64) -> String {
    let error = solution.accuracy().error(total).max(1e-4);
    Precision(error.log10().ceil()).write(solution.total(total, capital))
}

/// As many digits of `value` as reach as far as `digits` digits of `scale`.
fn on_scale(value: f64, scale: f64, digits: usize) -> String {
    let decimals = digits as f64 - 1.0 - magnitude(scale);
    let significant_digits = (decimals + 1.0 + magnitude(value)).min(15.0);
    if significant_digits < 1.0 {
        "0".to_owned()
    } else {
        significant(value, significant_digits as usize)
    }
}

/// A simulated `value`, down to the second digit of its standard error.
pub(crate) fn simulated(value: f64, standard_error: f64) -> String {
    let digits = (magnitude(value) - magnitude(standard_error) + 2.0).max(2.0);
    significant(value, (digits as usize).min(12))
}

/// "`value` ± `error`", down to the place that shows the error, but no further than the fifth digit
/// of `scale`. An error is never rounded to nothing, and a value without one stands alone.
pub(crate) fn with_error(value: f64, error: f64, scale: f64) -> String {
    const DIGITS: usize = 5;
    // The spread of equal numbers is not quite 0, since their mean is rounded.
    const ROUNDING: f64 = 1e-12;
    if error <= ROUNDING * value.abs() {
        return grouped(value, DIGITS);
    }
    let finest = Precision(magnitude(scale.max(value.abs())) + 1.0 - DIGITS as f64);
    let precision = Precision::showing(error).coarser(finest);
    let error = error.max(10_f64.powf(precision.0));
    format!("{} ± {}", precision.write(value), precision.write(error))
}

/// The significant digits that a solution supports; never more than its tolerance asked for.
pub(crate) fn digits(accuracy: &Accuracy) -> usize {
    digits_within(accuracy.error_estimate.max(accuracy.tolerance))
}

fn digits_within(relative_error: f64) -> usize {
    (-relative_error.log10()).round().clamp(3.0, 12.0) as usize
}

/// `part` as a percentage of `whole`.
pub(crate) fn percent(part: f64, whole: f64) -> String {
    let share = if whole > 0.0 { 100.0 * part / whole } else { 0.0 };
    format!("{:.1}%", if share.abs() < 0.05 { 0.0 } else { share })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_significant_digits() {
        assert_eq!(significant(26.66469803, 8), "26.664698");
        assert_eq!(significant(20.0, 4), "20.00");
        assert_eq!(short(20.0, 8), "20");
        assert_eq!(short(1.5e-9, 4), "1.5e-9");
        assert_eq!(short(1e20, 4), "1e20");
        assert_eq!(grouped(-1_234_567.891, 9), "-1,234,567.89");
        assert_eq!(grouped(999.0, 4), "999");
        assert_eq!(column(&[1234.5, 0.256, 0.0], 6), ["1,234.50", "0.26", "0.00"]);
        assert_eq!(column(&[1200.0, 30.0], 8), ["1,200", "30"]);
        assert_eq!(simulated(44.444_412, 0.000_22), "44.44441");
        assert_eq!(simulated(53.191_2, 0.027), "53.191");
        assert_eq!(simulated(0.0, 0.0), "0");
        assert_eq!(with_error(7233.4, 14.2, 1e4), "7,233 ± 14");
        assert_eq!(with_error(123_456.0, 520.0, 1e5), "123,500 ± 500");
        assert_eq!(with_error(8.123_456, 1e-9, 8.0), "8.1235 ± 0.0001");
        assert_eq!(with_error(0.0, 0.0, 8.0), "0");
        assert_eq!(Precision::within(600.0, 2e6).write(1_234_567.0), "1,235,000");
        assert_eq!(Precision::within(0.004, 45.0).write(35.8), "35.80");
        assert_eq!(Precision::within(5e-24, 2e-20).write(1.234_56e-20), "1.235e-20");
        assert_eq!(Precision::within(0.0, 0.0).coarser(Precision::showing(0.0)).write(0.0), "0");
    }
}
