//! Any number of households under one scenario, as a histogram of their capital in each group.
//!
//! A bin is 1/64 of an octave of the distance from the start of growth, and never straddles a boundary
//! of the rule. It stands for its households by their mean, so one household alone is held exactly,
//! and so are today's transfers.

use std::iter::successors;

use cashfloor_model::{Process, Strategy};
use cashfloor_numerics::root;

use super::plan::Plan;

/// Households that no loss has hit are followed until e to the minus this of them are left.
pub(super) const FADED: f64 = 14.0;

/// Distances, in floors. Bins are even below the first, and octaves above the second.
const FINEST: f64 = 1.0 / 4096.0;
const COARSEST: f64 = (1 << 20) as f64;
/// Capital above 0 and below this many floors is never told apart.
const POOREST: f64 = 1.0 / 65536.0;
/// A float's bits below its exponent; and below that and six more.
const OCTAVE: u32 = 52;
const BIN: u32 = OCTAVE - 6;

#[derive(Debug, Clone, Copy)]
struct Bin {
    weight: f64,
    capital: f64,
    /// The mean is held between these, so that rounding cannot take it across a boundary.
    least: f64,
    most: f64,
}

impl Bin {
    #[inline]
    fn plus(self, other: Self) -> Self {
        let (least, most) = (self.least.min(other.least), self.most.max(other.most));
        Self {
            weight: self.weight + other.weight,
            capital: self.capital + other.capital,
            least,
            most,
        }
    }
}

const EMPTY: Bin = Bin { weight: 0.0, capital: 0.0, least: f64::INFINITY, most: 0.0 };

/// Weighted households in groups, and the rule that they live under.
#[derive(Debug, Clone)]
pub struct Histogram {
    floor: f64,
    pub(super) strategy: Strategy,
    /// The capital that does not grow, but is carried on the grid. Growth starts at its top.
    still: (f64, f64),
    /// Rising.
    boundaries: Vec<f64>,
    groups: Vec<Vec<Bin>>,
}

impl Histogram {
    /// Nobody yet.
    pub fn new(process: &Process, strategy: &Strategy) -> Self {
        let (floor, start) = (process.floor(), process.growth_law().start());
        let zones = strategy.lifts().flat_map(|(from, until, _)| [from, until]);
        // Those exactly at the start of growth may never grow, and so need a bin of their own.
        let mut boundaries: Vec<f64> = zones.chain([floor, start, start.next_up()]).collect();
        let feet = strategy.lifts().map(|zone| zone.0).filter(|&foot| foot != floor);
        boundaries.extend(feet.chain([floor]).flat_map(|level| years_short(process, level)));
        boundaries.sort_by(f64::total_cmp);
        let lowest = strategy.lifts().fold(floor, |lowest, zone| lowest.min(zone.1));
        Self {
            floor,
            strategy: strategy.clone(),
            still: (lowest.max(FINEST * floor).min(start), start),
            boundaries,
            groups: vec![Vec::new()],
        }
    }

    /// The same for transfers that follow another rule, which changes at these `levels`. Even the
    /// poorest are then told apart, since such a rule need not lift them all to one capital.
    pub fn also_split_at(mut self, levels: impl Iterator<Item = f64>) -> Self {
        self.boundaries.extend(levels.chain([f64::MIN_POSITIVE]));
        self.boundaries.sort_by(f64::total_cmp);
        self.still.0 = self.still.0.min(POOREST * self.floor);
        self
    }

    /// Adds `weight` households with `capital`, both finite and 0 or more.
    #[inline]
    pub fn add(&mut self, group: usize, capital: f64, weight: f64) {
        let (lowest, start) = self.still;
        // A capital of −0 has the bits of a huge one.
        let still = (capital.clamp(lowest, start).abs().to_bits() - lowest.abs().to_bits()) >> BIN;
        let distance = (capital / self.floor - start / self.floor).max(0.0) + FINEST;
        let fine = (distance.min(COARSEST).to_bits() - FINEST.to_bits()) >> BIN;
        let coarse = (distance.max(COARSEST).to_bits() - COARSEST.to_bits()) >> OCTAVE;
        // All four rise with capital, so their sum changes whenever one of them does.
        let index = (still + fine + coarse) as usize
            + self.boundaries.partition_point(|&boundary| boundary <= capital);
        if group >= self.groups.len() {
            self.groups.resize(group + 1, Vec::new());
        }
        let bins = &mut self.groups[group];
        if index >= bins.len() {
            bins.resize(index + 1, EMPTY);
        }
        bins[index] = bins[index].plus(Bin {
            weight,
            capital: weight * capital,
            least: capital,
            most: capital,
        });
    }

    /// By the groups' numbers, up to the highest that was added.
    pub fn groups(&self) -> Vec<Households> {
        self.groups.iter().map(|bins| Households::new(bins.iter().copied())).collect()
    }

    /// The groups together.
    pub fn all(&self) -> Households {
        let bins = |index| self.groups.iter().filter_map(move |bins| bins.get(index).copied());
        Households::new((0..).map_while(|index: usize| bins(index).reduce(Bin::plus)))
    }
}

/// The bins of a [`Histogram`] that are not empty.
#[derive(Debug, Clone)]
pub struct Households {
    /// `(capital, weight)`, rising.
    pub(super) points: Vec<(f64, f64)>,
    /// Of them all.
    pub weight: f64,
}

impl Households {
    /// Nobody.
    pub const NONE: &'static Self = &Self { points: Vec::new(), weight: 0.0 };

    fn new(bins: impl Iterator<Item = Bin>) -> Self {
        let mean = |bin: Bin| ((bin.capital / bin.weight).clamp(bin.least, bin.most), bin.weight);
        let points = Vec::from_iter(bins.filter(|bin| bin.weight > 0.0).map(mean));
        Self { weight: points.iter().fold(0.0, |sum, point| sum + point.1), points }
    }

    /// `(capital, weight)`, rising.
    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    /// The weighted sum `of` a function of capital.
    pub fn sum(&self, of: impl Fn(f64) -> f64) -> f64 {
        self.points.iter().fold(0.0, |sum, &(capital, weight)| sum + weight * of(capital))
    }

    /// `count` households of equal weight, evenly spread through the distribution from an `offset`
    /// between 0 and 1. With a random offset, their sums are unbiased.
    pub fn sample(&self, count: usize, offset: f64) -> impl Iterator<Item = (f64, f64)> {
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
}

/// The capitals from which growth alone reaches `level` in 1, 2, … years. Households on either side
/// of one cross the level in different years, and so must not share a bin.
fn years_short(process: &Process, level: f64) -> impl Iterator<Item = f64> {
    const PRECISION: f64 = 1e-12;
    let growth = process.growth_law();
    let years = (FADED / (process.loss_rate() * process.jumps().tail(0.0))) as u64;
    let earlier = move |&level: &f64| {
        let beyond = |capital| growth.flow(capital, 1.0).min(2.0 * level) - level;
        let is_crossed = beyond(growth.start()) < 0.0 && beyond(level) > 0.0;
        is_crossed.then(|| root(beyond, growth.start(), level, PRECISION * level))?
    };
    successors(earlier(&level), earlier).take(years.min(Plan::MAX_YEARS) as usize)
}
