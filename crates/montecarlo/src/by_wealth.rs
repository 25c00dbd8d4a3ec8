//! The cost of transfers and cover that both depend on capital.
//!
//! A position is s = ln(capital/floor). The schedule is cut into cells, each crossed at the speed
//! that the premium leaves at its middle, so growth is a look-up on one clock. A path ends at the
//! rate δ, in place of discounting, and so needs no horizon.

use cashfloor_model::Process;
use rayon::prelude::*;

use crate::Error;
use crate::random::{LANES, Lanes, child, uniform};
use crate::sampler::Sampler;

/// The work is cut into this many batches, whatever the number of threads.
const BATCHES: u64 = 8;
/// Crossing a cell takes at most this many waits for a loss, which keeps the clock finite.
const STANDSTILL: f64 = 1e4;
/// Growth within this share of that before the premium is 0.
const ROUNDING: f64 = 1e-9;

/// A schedule's cost from one capital, by simulation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Replay {
    /// The mean of the transfers.
    pub cost: f64,
    /// Its standard error.
    pub standard_error: f64,
    /// The number of paths.
    pub paths: u64,
    /// Whether every premium left growth at or above 0.
    pub affordable: bool,
}

#[derive(Debug, Clone, Copy)]
struct Cell {
    from: f64,
    to: f64,
    /// When a household that grows from the floor would enter it.
    entered: f64,
    /// How long it would stay: 0 if the cell is lifted.
    stay: f64,
    /// What it would have been paid before.
    paid: f64,
    /// The most that a loss takes from s.
    depth: f64,
}

/// A schedule, as the cells that a household grows through.
pub struct Course {
    process: Process,
    /// The last is never left by growth.
    cells: Vec<Cell>,
    affordable: bool,
}

impl Course {
    /// For the uninsured `process`, `depth(s)` is ln(capital/protected), or `None` where capital is
    /// lifted. It must be smooth between `nodes`, which rise from 0; growth stops at the last.
    pub fn new(
        process: &Process,
        loading: f64,
        nodes: &[f64],
        depth: impl Fn(f64) -> Option<f64>,
    ) -> Self {
        let longest = STANDSTILL / (process.loss_rate() + process.discount_rate());
        let mut course = Self { process: process.clone(), cells: Vec::new(), affordable: true };
        let mut just_lifted = true;
        for cell in nodes.windows(2) {
            let (from, to, middle) = (cell[0], cell[1], 0.5 * (cell[0] + cell[1]));
            // A lift ends on the very edge, so it matters whether growth is 0 exactly there.
            if let Some(depth) = depth(from).filter(|_| just_lifted)
                && course.speed(from, depth, loading) == 0.0
            {
                course.push(from, from, longest, depth);
            }
            let depth = depth(middle);
            just_lifted = depth.is_none();
            let stay =
                depth.map_or(0.0, |depth| (to - from) / course.speed(middle, depth, loading));
            course.push(from, to, stay.min(longest * (to - from).max(1.0)), depth.unwrap_or(0.0));
        }
        let end = nodes[nodes.len() - 1];
        let depth = depth(end).unwrap_or(f64::INFINITY);
        course.speed(end, depth, loading);
        course.push(end, end, longest, depth);
        course
    }

    /// How fast s rises under a contract. It notes a premium that cannot be paid.
    fn speed(&mut self, s: f64, depth: f64, loading: f64) -> f64 {
        let process = &self.process;
        // Capital could overflow, long after growth per unit has reached its limit.
        let capital = process.floor() * s.min(200.0).exp();
        let gross = process.growth(capital) / capital;
        let claim =
            if depth.is_finite() { (-depth).exp() * process.jumps().shortfall(depth) } else { 0.0 };
        let saved = process.growth_law().saved_share();
        let net = gross - saved * (1.0 + loading) * process.loss_rate() * claim;
        let noise = ROUNDING * gross + 4.0 * f64::EPSILON * process.growth_rate();
        self.affordable &= net >= -noise;
        if net > noise { net } else { 0.0 }
    }

    fn push(&mut self, from: f64, to: f64, stay: f64, depth: f64) {
        let (entered, paid) = self.cells.last().map_or((0.0, 0.0), |last| {
            let lift = if last.stay == 0.0 { last.to.exp() - last.from.exp() } else { 0.0 };
            (last.entered + last.stay, last.paid + lift)
        });
        self.cells.push(Cell { from, to, entered, stay, paid, depth });
    }

    /// Lets a household at `s` grow for `time`. Gives its transfers, its position and its cell.
    fn grow(&self, s: f64, time: f64) -> (f64, f64, &Cell) {
        let first = self.cells.partition_point(|cell| cell.to < s).min(self.cells.len() - 1);
        let start = &self.cells[first];
        // What of the first cell lies behind the household: a time, or a lift that is not paid.
        let (elapsed, spared) = if s < 0.0 || start.stay == 0.0 {
            (0.0, s.exp() - start.from.exp())
        } else if start.to > start.from {
            (start.stay * (s - start.from) / (start.to - start.from), 0.0)
        } else {
            (0.0, 0.0)
        };
        let clock = start.entered + elapsed + time;
        let ahead = &self.cells[first..];
        let end = &ahead[ahead.partition_point(|cell| cell.entered <= clock) - 1];
        let position = end.from + (end.to - end.from) * (clock - end.entered) / end.stay;
        (end.paid - start.paid - spared, position, end)
    }

    /// Simulates from `capital` with about `events` losses in all, on paths that depend only on `seed`.
    pub fn replay(&self, capital: f64, events: u64, seed: u64) -> Result<Replay, Error> {
        Error::check_capital(capital)?;
        let (floor, lanes) = (self.process.floor(), BATCHES * LANES as u64);
        let length = 1.0 + self.process.loss_rate() / self.process.discount_rate();
        // Even one path in each lane must end in reasonable time.
        Error::check_length(10.0 * length)?;
        let each = (events as f64 / length / lanes as f64).ceil() as u64;
        let sampler = Sampler::new(self.process.scenario());
        let start = (capital / floor).ln();
        let run = |batch| self.batch(&sampler, start, each, child(seed, batch));
        let sums: Vec<[f64; 2]> = (0..BATCHES).into_par_iter().map(run).collect();
        let paths = each * lanes;
        let [mean, square] =
            [0, 1].map(|k| sums.iter().map(|sum| sum[k]).sum::<f64>() / paths as f64);
        let variance = (square - mean * mean).max(0.0) / (paths - 1) as f64;
        let (cost, standard_error) = (floor * mean, floor * variance.sqrt());
        Ok(Replay { cost, standard_error, paths, affordable: self.affordable })
    }

    /// The sum of the transfers, and of their squares, over `each` paths in every lane.
    fn batch(&self, sampler: &Sampler, start: f64, each: u64, seed: u64) -> [f64; 2] {
        let discount = self.process.discount_rate();
        let rate = self.process.loss_rate() + discount;
        let mut streams: Lanes<u64> = std::array::from_fn(|lane| child(seed, lane as u64));
        let (mut positions, mut paid, mut left) = ([start; LANES], [0.0; LANES], [each; LANES]);
        let (mut jumps, mut sums) = ([0.0; LANES], [0.0; 2]);
        while left != [0; LANES] {
            sampler.draw(&mut streams, &mut jumps);
            for lane in 0..LANES {
                if left[lane] == 0 {
                    continue;
                }
                let wait = -uniform(&mut streams[lane]).ln() / rate;
                let (transfers, s, cell) = self.grow(positions[lane], wait);
                paid[lane] += transfers;
                positions[lane] = s - jumps[lane].min(cell.depth);
                if uniform(&mut streams[lane]) * rate < discount {
                    sums = [sums[0] + paid[lane], sums[1] + paid[lane] * paid[lane]];
                    (positions[lane], paid[lane], left[lane]) = (start, 0.0, left[lane] - 1);
                }
            }
        }
        sums
    }
}
