//! Any number of households, as a histogram of their capital in each group.
//!
//! A bin is 1/64 of an octave, and straddles no level at which a rule changes. It stands for its
//! households by their mean, so one household alone is held exactly.

use cashfloor_model::internal::TransferProgramme;
use statrs::distribution::{ContinuousCDF, Normal};

/// A float's bits below its exponent and six more.
const BIN: u32 = 46;
/// Capital beyond these multiples of the floor shares a bin, apart from 0.
const RANGE: [f64; 2] = [1.0 / 65536.0, 1048576.0];

#[derive(Clone, Copy)]
struct Bin {
    weight: f64,
    capital: f64,
    /// The mean is held between these, so that rounding cannot take it across a level.
    least: f64,
    most: f64,
}

pub(super) struct Histogram {
    floor: f64,
    /// Rising.
    levels: Vec<f64>,
    groups: Vec<Vec<Bin>>,
}

impl Histogram {
    pub(super) fn new(floor: f64, levels: impl Iterator<Item = f64>) -> Self {
        let mut levels = Vec::from_iter(levels.chain([f64::MIN_POSITIVE, floor]));
        levels.sort_by(f64::total_cmp);
        Self { floor, levels, groups: Vec::new() }
    }

    #[inline]
    pub(super) fn add(&mut self, group: usize, capital: f64, weight: f64) {
        let share = (capital / self.floor).clamp(RANGE[0], RANGE[1]);
        let index = ((share.to_bits() - RANGE[0].to_bits()) >> BIN) as usize
            + self.levels.partition_point(|&level| level <= capital);
        if group >= self.groups.len() {
            self.groups.resize(group + 1, Vec::new());
        }
        let bins = &mut self.groups[group];
        if index >= bins.len() {
            bins.resize(
                index + 1,
                Bin { weight: 0.0, capital: 0.0, least: f64::INFINITY, most: 0.0 },
            );
        }
        let bin = &mut bins[index];
        bin.weight += weight;
        bin.capital += weight * capital;
        (bin.least, bin.most) = (bin.least.min(capital), bin.most.max(capital));
    }

    pub(super) fn groups(&self) -> Vec<Households> {
        self.groups.iter().map(|bins| Households::new(bins.iter().copied())).collect()
    }

    pub(super) fn all(&self) -> Households {
        let merged = |index: usize| {
            let bins = self.groups.iter().filter_map(|bins| bins.get(index).copied());
            bins.reduce(|a, b| Bin {
                weight: a.weight + b.weight,
                capital: a.capital + b.capital,
                least: a.least.min(b.least),
                most: a.most.max(b.most),
            })
        };
        Households::new((0..).map_while(merged))
    }
}

pub(super) struct Households {
    /// `(capital, weight)`, rising.
    points: Vec<(f64, f64)>,
    pub(super) weight: f64,
}

impl Households {
    fn new(bins: impl Iterator<Item = Bin>) -> Self {
        let mean = |bin: Bin| ((bin.capital / bin.weight).clamp(bin.least, bin.most), bin.weight);
        let points = Vec::from_iter(bins.filter(|bin| bin.weight > 0.0).map(mean));
        Self { weight: points.iter().fold(0.0, |sum, point| sum + point.1), points }
    }

    pub(super) fn sum(&self, of: impl Fn(f64) -> f64) -> f64 {
        self.points.iter().fold(0.0, |sum, &(capital, weight)| sum + weight * of(capital))
    }

    /// `count` households of equal weight, evenly spread through the distribution from an `offset`
    /// between 0 and 1. With a random offset, their sums are unbiased.
    pub(super) fn sample(&self, count: usize, offset: f64) -> impl Iterator<Item = (f64, f64)> {
        let (each, mut point, mut passed) = (self.weight / count as f64, 0, 0.0);
        (0..if self.points.is_empty() { 0 } else { count }).map(move |i| {
            while point + 1 < self.points.len()
                && passed + self.points[point].1 <= (i as f64 + offset) * each
            {
                (passed, point) = (passed + self.points[point].1, point + 1);
            }
            (self.points[point].0, each)
        })
    }

    /// Today's errors of exclusion and of inclusion.
    pub(super) fn targeting(&self, programme: &TransferProgramme, floor: f64) -> [Option<f64>; 2] {
        let (line, spread) =
            (programme.paid_below(), programme.error.hypot(programme.lasting_error));
        let paid = |x: f64| match spread > 0.0 && line > 0.0 {
            true => Normal::standard().cdf((line / x.abs()).ln() / spread),
            false => f64::from(x < line),
        };
        let poor = |x: f64| f64::from(x < floor);
        let share = |part: f64, whole: f64| (whole > 0.0).then(|| part / whole);
        [
            share(self.sum(|x| poor(x) * (1.0 - paid(x))), self.sum(poor)),
            share(self.sum(|x| paid(x) * (1.0 - poor(x))), self.sum(paid)),
        ]
    }
}
