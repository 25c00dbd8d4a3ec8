//! The chances of moving between states over the gaps between readings, with their derivatives.
//!
//! A gap is crossed in a few steps, each of half its losses, its growth, and the other half. That
//! splitting is of second order (Strang, *SIAM Journal on Numerical Analysis* 5, 1968).

use std::collections::BTreeSet;

use cashfloor_model::internal::Growth;
use ndarray::Array2;
use rayon::prelude::*;

use super::states::States;

/// The usual gap takes this many steps, or more if they would be longer than so many years.
const STEPS: f64 = 4.0;
const LONGEST_STEP: f64 = 0.5;
/// Each distinct gap takes matrices of its own. So gaps are rounded to a share of their size, which
/// doubles from the first of these until they are few enough, or it is the second.
const ROUNDING: [f64; 2] = [1.0 / 1024.0, 1.0 / 8.0];
const MOST_GAPS: usize = 16;
/// Smaller chances are dropped before their products become subnormal numbers, which are slow.
const NEGLIGIBLE: f64 = 1e-100;
/// For central differences of what is cheap to compute.
const NUDGE: f64 = 1e-5;

/// A matrix, with its derivative in each of some parameters.
#[derive(Clone)]
pub(super) struct Dual {
    pub(super) value: Array2<f64>,
    pub(super) slopes: Vec<Array2<f64>>,
}

/// Something at some parameters, and with each of them nudged up and down.
pub(super) struct Nudged<T>(T, Vec<[T; 2]>);

impl<T> Nudged<T> {
    pub(super) fn new<E>(
        parameters: &[f64],
        f: impl Fn(&[f64]) -> Result<T, E>,
    ) -> Result<Self, E> {
        let moved = |i: usize, by: f64| {
            let mut moved = parameters.to_vec();
            moved[i] += by;
            f(&moved)
        };
        let pairs = (0..parameters.len()).map(|i| Ok([moved(i, NUDGE)?, moved(i, -NUDGE)?]));
        Ok(Self(f(parameters)?, pairs.collect::<Result<_, E>>()?))
    }

    pub(super) fn matrix(&self, f: impl Fn(&T) -> Array2<f64>) -> Dual {
        let slopes = self.1.iter().map(|[up, down]| (f(up) - f(down)) / (2.0 * NUDGE));
        Dual { value: f(&self.0), slopes: slopes.collect() }
    }
}

impl Dual {
    fn map(&self, f: impl Fn(&Array2<f64>) -> Array2<f64>) -> Self {
        Self { value: f(&self.value), slopes: self.slopes.iter().map(f).collect() }
    }

    fn times(&self, other: &Self) -> Self {
        let slopes = self.slopes.iter().zip(&other.slopes);
        let slopes = slopes.map(|(own, others)| own.dot(&other.value) + self.value.dot(others));
        let product = Self { value: self.value.dot(&other.value), slopes: slopes.collect() };
        product.map(|matrix| matrix.mapv(|it| if it.abs() > NEGLIGIBLE { it } else { 0.0 }))
    }

    fn power(&self, count: u32) -> Self {
        if count == 1 {
            return self.clone();
        }
        let root = self.power(count / 2);
        let square = root.times(&root);
        if count % 2 == 1 { square.times(self) } else { square }
    }
}

struct Gap {
    /// Its logarithm over the usual gap, in units of the rounding.
    key: i64,
    steps: u32,
    /// In years.
    step: f64,
    half_losses: Array2<f64>,
}

/// The distinct gaps of a panel.
pub(super) struct Gaps {
    usual: f64,
    rounding: f64,
    /// Rising.
    distinct: Vec<Gap>,
}

impl Gaps {
    pub(super) fn new(
        states: &States,
        gaps: impl Iterator<Item = f64> + Clone,
        usual: f64,
    ) -> Self {
        let mut new = Self { usual, rounding: ROUNDING[0], distinct: Vec::new() };
        let keys = loop {
            let keys = BTreeSet::from_iter(gaps.clone().map(|gap| new.key(gap)));
            if keys.len() <= MOST_GAPS || new.rounding >= ROUNDING[1] {
                break keys;
            }
            new.rounding *= 2.0;
        };
        let gap = |key: i64| {
            let years = usual * (key as f64 * new.rounding).exp();
            let steps = (years / (usual / STEPS).min(LONGEST_STEP)).round().max(1.0) as u32;
            let step = years / f64::from(steps);
            Gap { key, steps, step, half_losses: states.losses(0.5 * step) }
        };
        Self { distinct: keys.into_iter().map(gap).collect(), ..new }
    }

    fn key(&self, gap: f64) -> i64 {
        /// A gap of less than this share of the usual one is as good as none.
        const SHORTEST: f64 = 1e-3;
        ((gap / self.usual).max(SHORTEST).ln() / self.rounding).round() as i64
    }

    /// The number of a gap's transition.
    pub(super) fn class(&self, gap: f64) -> usize {
        let key = self.key(gap);
        self.distinct.partition_point(|gap| gap.key < key)
    }

    pub(super) fn transitions(&self, states: &States, growth: &Nudged<Growth>) -> Vec<Dual> {
        let transition = |Gap { steps, step, half_losses, .. }: &Gap| {
            let grown = growth.matrix(|growth| states.growth(growth, *step));
            grown.map(|matrix| half_losses.dot(matrix).dot(half_losses)).power(*steps)
        };
        self.distinct.par_iter().map(transition).collect()
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn a_power_has_its_known_value_and_derivative() {
        let stays = Nudged::new(&[0.7], |it| Ok::<_, ()>(it[0])).unwrap();
        let step = stays.matrix(|&p| array![[p, 1.0 - p], [0.0, 1.0]]);
        for count in [1, 2, 5, 12] {
            let (found, n) = (step.power(count), f64::from(count));
            approx::assert_relative_eq!(found.value[(0, 0)], 0.7_f64.powf(n), max_relative = 1e-14);
            let slope = -n * 0.7_f64.powf(n - 1.0);
            approx::assert_relative_eq!(found.slopes[0][(0, 1)], slope, max_relative = 1e-9);
        }
    }
}
