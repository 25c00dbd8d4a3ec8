//! Any number of households, as a histogram of their capital.
//!
//! A bin is 1/64 of an octave of the distance from the start of growth, and never straddles a boundary
//! of the rule. It stands for its households by their mean, so one household alone is held exactly,
//! and so are today's transfers.

use std::iter::successors;

use cashfloor_model::{Process, Strategy};
use cashfloor_numerics::root;

use super::plan::Plan;
use super::undisturbed::FADED;
use crate::problem::coordinate::Axis;

/// Distances, in floors. Bins are even below the first, and octaves above the second.
const FINEST: f64 = 1.0 / 4096.0;
const COARSEST: f64 = (1 << 20) as f64;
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

const EMPTY: Bin = Bin { weight: 0.0, capital: 0.0, least: f64::INFINITY, most: 0.0 };

/// Weighted households in groups, and the rule that they live under.
#[derive(Debug, Clone)]
pub struct Population {
    pub(super) floor: f64,
    pub(super) strategy: Strategy,
    axis: Axis,
    /// The capital that does not grow, but is carried on the grid. Growth starts at its top.
    still: (f64, f64),
    /// Rising.
    boundaries: Vec<f64>,
    groups: Vec<Vec<Bin>>,
}

impl Population {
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
            axis: Axis::new(process),
            still: (lowest.max(FINEST * floor).min(start), start),
            boundaries,
            groups: vec![Vec::new()],
        }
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
        let bin = &mut bins[index];
        bin.weight += weight;
        bin.capital += weight * capital;
        (bin.least, bin.most) = (bin.least.min(capital), bin.most.max(capital));
    }

    /// The numbers of the groups that have any weight, and the population of those alone.
    pub(super) fn without_empty_groups(&self) -> (Vec<usize>, Self) {
        let kept = Vec::from_iter((0..self.group_count()).filter(|&it| self.weight(it) > 0.0));
        let population = Self {
            groups: kept.iter().map(|&group| self.groups[group].clone()).collect(),
            strategy: self.strategy.clone(),
            boundaries: self.boundaries.clone(),
            ..*self
        };
        (kept, population)
    }

    pub(super) fn group_count(&self) -> usize {
        self.groups.len()
    }

    /// `(capital, weight)`, rising.
    pub(super) fn households(&self, group: usize) -> impl Iterator<Item = (f64, f64)> {
        let bins = self.groups[group].iter().filter(|bin| bin.weight > 0.0);
        bins.map(|bin| ((bin.capital / bin.weight).clamp(bin.least, bin.most), bin.weight))
    }

    pub(super) fn weight(&self, group: usize) -> f64 {
        self.households(group).fold(0.0, |sum, (_, weight)| sum + weight)
    }

    /// The log capitals that a grid must resolve: the least above the start of growth, leaving out
    /// a thousandth of each group; and the largest.
    pub(super) fn span(&self) -> (f64, f64) {
        const LEFT_OUT: f64 = 1e-3;
        let (mut least, mut largest) = (f64::INFINITY, self.axis.line);
        for group in 0..self.group_count() {
            let mut spare = LEFT_OUT * self.weight(group);
            for (capital, weight) in self.households(group).filter(|&(x, _)| x > self.still.1) {
                let s = self.axis.log(capital);
                spare -= weight;
                least = if spare < 0.0 { least.min(s) } else { least };
                largest = largest.max(s);
            }
        }
        (least, largest)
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
