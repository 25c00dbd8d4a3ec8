//! The chances of moving between states over the gaps between readings, with their derivatives.

use std::collections::BTreeSet;

use ndarray::Array2;

/// The usual gap is this many ticks.
const TICKS: f64 = 128.0;
/// Each distinct gap takes matrices of its own, so gaps are rounded until they are this few, though
/// never by more than an eighth.
const MOST_GAPS: usize = 16;
const FEWEST_BITS: u32 = 3;
/// Smaller chances are dropped before their products become subnormal numbers, which are slow.
const NEGLIGIBLE: f64 = 1e-100;

/// A matrix, with its derivative in each parameter of growth.
#[derive(Clone)]
pub(super) struct Dual {
    pub(super) value: Array2<f64>,
    pub(super) slopes: Vec<Array2<f64>>,
}

impl Dual {
    fn times(&self, other: &Self) -> Self {
        let flushed = |matrix: Array2<f64>| {
            matrix.mapv_into(|it| if it.abs() > NEGLIGIBLE { it } else { 0.0 })
        };
        let slope = |(own, others): (&Array2<f64>, &Array2<f64>)| {
            flushed(own.dot(&other.value) + self.value.dot(others))
        };
        Self {
            value: flushed(self.value.dot(&other.value)),
            slopes: self.slopes.iter().zip(&other.slopes).map(slope).collect(),
        }
    }

    /// I + `factor` times this.
    fn step(&self, factor: f64) -> Self {
        let value = factor * &self.value + Array2::<f64>::eye(self.value.nrows());
        Self { value, slopes: self.slopes.iter().map(|slope| factor * slope).collect() }
    }
}

/// The distinct gaps of a panel, in whole ticks.
pub(super) struct Gaps {
    tick: f64,
    bits: u32,
    /// Rising.
    ticks: Vec<u64>,
}

impl Gaps {
    pub(super) fn new(gaps: impl Iterator<Item = f64> + Clone, usual: f64) -> Self {
        let mut rounded = Self { tick: usual / TICKS, bits: 10, ticks: Vec::new() };
        loop {
            let distinct = BTreeSet::from_iter(gaps.clone().map(|gap| rounded.in_ticks(gap)));
            if distinct.len() <= MOST_GAPS || rounded.bits == FEWEST_BITS {
                return Self { ticks: distinct.into_iter().collect(), ..rounded };
            }
            rounded.bits -= 1;
        }
    }

    fn in_ticks(&self, gap: f64) -> u64 {
        let ticks = (gap / self.tick).clamp(1.0, 1e15);
        let unit = (ticks.log2().floor() + 1.0 - f64::from(self.bits)).max(0.0).exp2();
        (unit * (ticks / unit).round()) as u64
    }

    /// The number of a gap's transition.
    pub(super) fn class(&self, gap: f64) -> usize {
        self.ticks.partition_point(|&ticks| ticks < self.in_ticks(gap))
    }

    /// A faster move than this is as good as instant.
    pub(super) fn fastest(&self) -> f64 {
        64.0 / self.tick
    }

    /// e^(gap·A) for each gap, by scaling and squaring.
    pub(super) fn transitions(&self, generator: &Dual) -> Vec<Dual> {
        let outflow = generator.value.diag().fold(0.0, |most: f64, rate| most.max(-rate));
        let halvings = (outflow * self.tick).log2().ceil().max(0.0) as i32;
        let step = self.tick * 0.5_f64.powi(halvings);
        // Heun's step, (I + (I + hA)²)/2, is of second order and has no negative entry.
        let euler = generator.step(step);
        let mut power = euler.times(&euler).step(1.0);
        power.slopes.iter_mut().chain([&mut power.value]).for_each(|matrix| *matrix *= 0.5);
        power = (0..halvings).fold(power, |power, _| power.times(&power));

        let mut products: Vec<Option<Dual>> = vec![None; self.ticks.len()];
        for bit in 0..=self.ticks[self.ticks.len() - 1].ilog2() {
            if bit > 0 {
                power = power.times(&power);
            }
            for (product, _) in
                products.iter_mut().zip(&self.ticks).filter(|(_, ticks)| *ticks >> bit & 1 == 1)
            {
                *product =
                    Some(product.as_ref().map_or_else(|| power.clone(), |it| it.times(&power)));
            }
        }
        products.into_iter().flatten().collect()
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn a_two_state_chain_has_its_known_law_and_derivative() {
        let (rate, times) = (0.7, [0.25, 1.0, 1.0, 3.0]);
        let pattern = array![[-1.0, 1.0], [0.0, 0.0]];
        let gaps = Gaps::new(times.into_iter(), 1.0);
        let found = gaps.transitions(&Dual { value: rate * &pattern, slopes: vec![pattern] });
        for time in times {
            let (found, stays) = (&found[gaps.class(time)], f64::exp(-rate * time));
            approx::assert_abs_diff_eq!(found.value[(0, 0)], stays, epsilon = 1e-5);
            approx::assert_abs_diff_eq!(found.slopes[0][(0, 1)], time * stays, epsilon = 1e-4);
        }
    }
}
