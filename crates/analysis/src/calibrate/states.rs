//! The hidden states of capital: how a household moves between them, and what it reports from each.
//!
//! State 0 is no capital, and state 1 next to none. The others are cells of log capital, which are
//! finest near the poverty line. The line is an edge, and the last cell also holds all that is above it.

use std::ops::Range;

use cashfloor_model::Process;
use ndarray::{Array1, Array2};
use statrs::distribution::{Continuous, ContinuousCDF, Normal};

use super::panel::Panel;

const CELLS: f64 = 86.0;
/// Cells widen beyond about this distance from the line, in log capital.
const EVEN: f64 = 2.5;
/// The states before the cells.
const SPECIAL: usize = 2;
/// Capital below this share of the line, or of the upper quartile if that is less, is next to none.
const LEAST: f64 = 0.01;
/// Growth is averaged over so many points of a state, so that the likelihood is nearly smooth in the
/// capital at which growth starts.
const POINTS: usize = 8;

pub(super) struct States {
    line: f64,
    /// The cells' edges in ln(capital/line), rising.
    edges: Vec<f64>,
    /// The rates at which losses move a household from the state of a row to that of a column.
    losses: Array2<f64>,
}

impl States {
    pub(super) fn new(process: &Process, panel: &Panel) -> Self {
        let line = process.scenario().household().poverty_line();
        let lowest = (LEAST * (panel.quantile_above(0.0, 0.75) / line).clamp(1e-3, 1.0)).ln();
        let highest = (2.0 * panel.quantile(0.999) / line).clamp(4.0, 1e8).ln();
        let [down, up] = [lowest, highest].map(|s| (s / EVEN).asinh());
        let step = (up - down) / CELLS;
        let numbers = (down / step).floor() as i32..=(up / step).ceil() as i32;
        let edges = Vec::from_iter(numbers.map(|k| EVEN * (f64::from(k) * step).sinh()));

        let (jumps, count) = (process.jumps(), edges.len() - 1 + SPECIAL);
        let mut losses = Array2::zeros((count, count));
        for (i, &[lo, hi]) in edges.array_windows().enumerate() {
            // The chance of landing below each edge up to the cell's own, from anywhere in the cell.
            let mut below = jumps.total_loss();
            for (j, edge) in edges[..=i].iter().enumerate() {
                let chance = (jumps.area(hi - edge) - jumps.area(lo - edge)) / (hi - lo);
                losses[(SPECIAL + i, 1 + j)] = (chance - below).max(0.0);
                below = chance;
            }
        }
        losses.column_mut(0).iter_mut().skip(1).for_each(|chance| *chance = jumps.total_loss());
        losses.diag_mut().assign(&Array1::zeros(count));
        let leaving = losses.sum_axis(ndarray::Axis(1));
        losses.diag_mut().assign(&-leaving);
        Self { line, edges, losses: process.loss_rate() * losses }
    }

    pub(super) fn count(&self) -> usize {
        self.losses.nrows()
    }

    /// The capital below which the states tell nothing apart.
    pub(super) fn resolution(&self) -> f64 {
        self.line * self.edges[0].exp()
    }

    /// The state that a reading falls in. No capital reads as next to none, since surveys round.
    pub(super) fn reading(&self, capital: f64) -> usize {
        let s = (capital / self.line).ln();
        (1 + self.edges.partition_point(|&edge| edge <= s)).min(self.count() - 1)
    }

    /// The readings at or above the line.
    pub(super) fn not_poor(&self) -> Range<usize> {
        self.reading(self.line)..self.count()
    }

    /// The ends of a state other than 0, in log capital. Next to none is taken as one unit wide.
    fn ends(&self, state: usize) -> (f64, f64) {
        match state.checked_sub(SPECIAL) {
            Some(cell) => (self.edges[cell], self.edges[cell + 1]),
            None => (self.edges[0] - 1.0, self.edges[0]),
        }
    }

    pub(super) fn middle(&self, state: usize) -> f64 {
        let (lo, hi) = self.ends(state);
        lo.midpoint(hi)
    }

    /// The rates of all moves, if capital grows by `gain`. A household steps to the next state at the
    /// rate that gives its log capital the right mean speed.
    pub(super) fn generator(&self, gain: impl Fn(f64) -> f64, fastest: f64) -> Array2<f64> {
        let mut generator = self.losses.clone();
        let mut add = |from: usize, to: usize, rate: f64| {
            generator[(from, to)] += rate.min(fastest);
            generator[(from, from)] -= rate.min(fastest);
        };
        add(0, SPECIAL, gain(0.0).max(0.0) / self.resolution());
        for state in 1..self.count() {
            let (lo, hi) = self.ends(state);
            let capital = |i| self.line * (lo + (i as f64 + 0.5) / POINTS as f64 * (hi - lo)).exp();
            let speed = (0..POINTS).map(capital).map(|x| gain(x) / x).sum::<f64>() / POINTS as f64;
            let next = if speed > 0.0 { state + 1 } else { state - 1 };
            if (1..self.count()).contains(&next) {
                add(state, next, speed / (self.middle(next) - self.middle(state)));
            }
        }
        generator
    }

    /// The chance of each reading (row) from each state (column), if ln(reported/true) has the standard
    /// deviation `noise`, and capital is anywhere in its cell.
    pub(super) fn readings(&self, noise: f64) -> Array2<f64> {
        let normal = Normal::standard();
        // E(z − error)⁺, whose differences average the error's c.d.f. over a cell.
        let ramp = |z: f64| z * normal.cdf(z / noise) + noise * normal.pdf(z / noise);
        let mut chances = Array2::zeros((self.count(), self.count()));
        chances[(1, 0)] = 1.0;
        // Next to none may be far less than its nominal width allows, so noise never lifts it.
        chances[(1, 1)] = 1.0;
        for state in SPECIAL..self.count() {
            let ((lo, hi), mut below) = (self.ends(state), 0.0);
            for reading in 1..self.count() {
                let edge = self.ends(reading).1;
                let is_last = reading + 1 == self.count();
                let chance =
                    if is_last { 1.0 } else { (ramp(edge - lo) - ramp(edge - hi)) / (hi - lo) };
                chances[(reading, state)] = (chance - below).max(0.0);
                below = chance;
            }
        }
        chances
    }

    /// The share of the cells' span that each state has; for the first two, that of a mean cell.
    pub(super) fn widths(&self) -> Array1<f64> {
        let span = self.edges[self.edges.len() - 1] - self.edges[0];
        let width = |state| {
            if state < SPECIAL {
                1.0 / CELLS
            } else {
                (self.ends(state).1 - self.ends(state).0) / span
            }
        };
        (0..self.count()).map(width).collect()
    }
}
