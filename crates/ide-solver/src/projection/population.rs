//! Any number of households, as a histogram of their capital.
//!
//! A bin is 1/64 of an octave of the distance from the floor, and never straddles a boundary of the
//! rule. It stands for its households by their mean, so one household alone is held exactly, and so
//! are today's transfers.

use cashfloor_model::{Process, Strategy};

use crate::problem::coordinate::log_ratio;

/// Distances from the floor, in floors. Bins are even below the first, and octaves above the second.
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
    /// Rising.
    boundaries: Vec<f64>,
    groups: Vec<Vec<Bin>>,
}

impl Population {
    /// Nobody yet.
    pub fn new(process: &Process, strategy: &Strategy) -> Self {
        let floor = process.floor();
        let zones = strategy.lifts().flat_map(|(from, until, _)| [from, until]);
        // Those exactly at the floor never grow, and so need a bin of their own.
        let mut boundaries: Vec<f64> = zones.chain([floor, floor.next_up()]).collect();
        boundaries.sort_by(f64::total_cmp);
        Self { floor, strategy: strategy.clone(), boundaries, groups: vec![Vec::new()] }
    }

    /// Adds `weight` households with `capital`, both finite and 0 or more.
    #[inline]
    pub fn add(&mut self, group: usize, capital: f64, weight: f64) {
        let distance = (capital / self.floor - 1.0).max(0.0) + FINEST;
        let fine = (distance.min(COARSEST).to_bits() - FINEST.to_bits()) >> BIN;
        let coarse = (distance.max(COARSEST).to_bits() - COARSEST.to_bits()) >> OCTAVE;
        // All three rise with capital, so their sum changes whenever one of them does.
        let index = (fine + coarse) as usize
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

    /// The log capitals that a grid must resolve: the least above the floor, leaving out a
    /// thousandth of each group; and the largest.
    pub(super) fn span(&self) -> (f64, f64) {
        const LEFT_OUT: f64 = 1e-3;
        let (mut least, mut largest) = (f64::INFINITY, 0.0_f64);
        for group in 0..self.group_count() {
            let mut spare = LEFT_OUT * self.weight(group);
            for (capital, weight) in self.households(group).filter(|&(x, _)| x > self.floor) {
                let s = log_ratio(capital, self.floor);
                spare -= weight;
                least = if spare < 0.0 { least.min(s) } else { least };
                largest = largest.max(s);
            }
        }
        (least, largest)
    }
}
