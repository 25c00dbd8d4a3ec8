//! Running sums of rows, and the chance that a record agrees with them by accident.

use std::array::from_fn;
use std::ops::Sub;

/// How many of the columns that are read are compared.
pub(super) const WIDTH: usize = 3;
/// A sum of rounded numbers may be this far from the rounded sum, relative to it.
const ROUNDING: f64 = 0.02;
/// What summing, or a file in single precision, may lose, relative to the sum.
const NOISE: f64 = 1e-7;
/// A column that is no statistic of the others counts this much against the row's being one.
const DISAGREEMENT: f64 = 1000.0;

/// A row's numbers, with NaN where there is none.
pub(super) type Values = [f64; WIDTH];

/// Sums over rows. Those of a run are the difference between two of these.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sums {
    pub(super) rows: f64,
    columns: [Column; WIDTH],
}

#[derive(Debug, Clone, Copy, Default)]
struct Column {
    count: f64,
    nonzero: f64,
    sum: f64,
    squares: f64,
    /// The sum of products with the first column, which this one may weight.
    products: f64,
}

/// How a row agrees with a run of others.
#[derive(Debug, Clone, Copy)]
pub(super) struct Agreement {
    /// Roughly, the probability that a record would agree so well.
    pub(super) chance: f64,
    /// Whether a column is a sum, and not an average.
    pub(super) has_sum: bool,
}

impl Sums {
    /// Adds a row, or with a `sign` of -1 takes it away.
    #[inline(always)]
    pub(super) fn add(&mut self, values: &Values, sign: f64) {
        self.rows += sign;
        let first = if values[0].is_nan() { 0.0 } else { values[0] };
        for (column, &value) in self.columns.iter_mut().zip(values).filter(|(_, x)| !x.is_nan()) {
            column.count += sign;
            column.nonzero += if value == 0.0 { 0.0 } else { sign };
            column.sum += sign * value;
            column.squares += sign * value * value;
            column.products += sign * value * first;
        }
    }

    /// A quick test that most records fail: whether a value is near its column's sum since `start`.
    #[inline(always)]
    pub(super) fn is_near_since(&self, start: &Self, values: &Values) -> bool {
        (0..WIDTH).any(|i| {
            let sum = self.columns[i].sum - start.columns[i].sum;
            (values[i] - sum).abs() < ROUNDING * sum.abs()
        })
    }

    /// Whether each value is too large for a record, as a total is after some rows have changed.
    pub(super) fn is_outweighed_by(&self, values: &Values) -> bool {
        const MOST: f64 = 0.75;
        // A share of 1 is a total loss.
        let outweighs = |(column, &value): (&Column, &f64)| {
            value.is_nan() || (column.nonzero >= 3.0 && value > 1.0 && value > MOST * column.sum)
        };
        self.columns.iter().zip(values).all(outweighs)
    }

    /// `None` unless some value is a sum or an average, weighted or not, of these rows.
    pub(super) fn agreement(&self, values: &Values) -> Option<Agreement> {
        let (mut chance, mut has_sum, mut agrees) = (1.0, false, false);
        for (i, &value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            let column = &self.columns[i];
            let weights = self.columns[1..].iter().filter(|other| i == 0 && other.nonzero > 0.0);
            let sums = weights.clone().map(|weight| weight.products).chain([column.sum]);
            let means = weights.map(|weight| weight.products / weight.sum);
            let means = means.chain([column.sum / column.count]);
            let as_sum = sums.filter_map(|sum| column.chance_of_sum(value, sum)).reduce(f64::min);
            let as_mean =
                || means.filter_map(|mean| column.chance_of_mean(value, mean)).reduce(f64::min);
            let found = as_sum.or_else(as_mean);
            (has_sum, agrees) = (has_sum || as_sum.is_some(), agrees || found.is_some());
            chance *= found.unwrap_or(DISAGREEMENT);
        }
        agrees.then_some(Agreement { chance, has_sum })
    }
}

impl Column {
    /// A record must first be as large as n others together, and then hit their sum.
    fn chance_of_sum(&self, value: f64, sum: f64) -> Option<f64> {
        let (miss, size) = ((value - sum).abs(), sum.abs());
        if self.nonzero < 2.0 || miss >= ROUNDING * size {
            return None;
        }
        let grain = grain(value);
        // Each term was rounded, perhaps to whole numbers, and so was the sum.
        let room = 0.5 * grain + self.nonzero.sqrt() * grain.min(1.0) + NOISE * size;
        (miss <= room)
            .then(|| (grain.max(8.0 * miss) / size).min(1.0) / (self.nonzero - 1.0).powi(2))
    }

    fn chance_of_mean(&self, value: f64, mean: f64) -> Option<f64> {
        let (miss, noise) = ((value - mean).abs(), NOISE * mean.abs());
        if miss > 0.5 + noise {
            return None;
        }
        let grain = grain(value);
        let variance = self.squares / self.count - (self.sum / self.count).powi(2);
        let spread = 2.0 * variance.max(0.0).sqrt();
        (miss <= 0.5 * grain.min(1.0) + noise).then(|| (grain.max(noise) / spread).min(1.0))
    }
}

impl Sub for Sums {
    type Output = Self;

    fn sub(self, start: Self) -> Self {
        let columns = from_fn(|i| {
            let (end, start) = (self.columns[i], start.columns[i]);
            Column {
                count: end.count - start.count,
                nonzero: end.nonzero - start.nonzero,
                sum: end.sum - start.sum,
                squares: end.squares - start.squares,
                products: end.products - start.products,
            }
        });
        Self { rows: self.rows - start.rows, columns }
    }
}

/// The place of the last digit that is not 0: 100 for 300, and 0.01 for 21.67.
fn grain(value: f64) -> f64 {
    const DIGITS: i32 = 9;
    if value == 0.0 {
        return 1.0;
    }
    let first = value.abs().log10().floor() as i32;
    let is_whole = |x: f64| (x - x.round()).abs() <= 8.0 * f64::EPSILON * x.abs();
    let mut places = (0..DIGITS).map(|digit| 10_f64.powi(first - digit));
    places.find(|place| is_whole(value / place)).unwrap_or(10_f64.powi(first - DIGITS))
}
