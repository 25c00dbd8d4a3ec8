//! The hidden states of capital: how a household moves between them, and what it reports from each.
//!
//! State 0 is no capital, and state 1 next to none. The others are cells of log capital, which are
//! finest near the poverty line. The line is an edge, and the last cell also holds all that is above it.

use std::ops::Range;

use cashfloor_model::Process;
use cashfloor_model::internal::Growth;
use cashfloor_numerics::exponential;
use ndarray::{Array1, Array2, s};
use statrs::distribution::{Continuous, ContinuousCDF, Normal};

use super::panel::Panel;

const CELLS: f64 = 84.0;
/// Readings are put in bins of so many cells. Exact ones would otherwise show up the chain's own blur,
/// and the fit would bend to hide it.
const BIN: usize = 3;
/// Cells widen beyond about this distance from the line, in log capital.
const EVEN: f64 = 2.5;
/// The states before the cells.
const SPECIAL: usize = 2;
/// Capital below this share of the line, or of the upper quartile if that is less, is next to none.
const LEAST: f64 = 0.01;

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
        let bins = |length: f64| BIN as i32 * (length / (BIN as f64 * step)).ceil() as i32;
        let numbers = -bins(-down)..=bins(up);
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

    /// The bin of a reading. Bin 0 is next to none, and holds no capital too, since surveys round.
    pub(super) fn bin(&self, capital: f64) -> usize {
        let s = (capital / self.line).ln();
        self.edges.partition_point(|&edge| edge <= s).div_ceil(BIN).min(self.bins() - 1)
    }

    fn bins(&self) -> usize {
        1 + self.edges.len() / BIN
    }

    /// The cell in the middle of a bin; for bin 0, the first cell.
    pub(super) fn cell(bin: usize) -> usize {
        SPECIAL + (BIN * bin).saturating_sub(BIN - BIN / 2)
    }

    /// The bins at or above the line.
    pub(super) fn not_poor(&self) -> Range<usize> {
        self.bin(self.line)..self.bins()
    }

    /// The ends of a state other than 0, in log capital. Next to none is taken as one unit wide.
    fn ends(&self, state: usize) -> (f64, f64) {
        match state.checked_sub(SPECIAL) {
            Some(cell) => (self.edges[cell], self.edges[cell + 1]),
            None => (self.edges[0] - 1.0, self.edges[0]),
        }
    }

    /// The chances of each move over so many `years` of losses alone.
    pub(super) fn losses(&self, years: f64) -> Array2<f64> {
        exponential(&self.losses.t().to_owned(), self.count(), years)
            .reversed_axes()
            .mapv(|it| it.max(0.0))
    }

    /// The same for growth alone. Each cell is carried by the exact flow, and shared out among those
    /// that it then covers. Small steps from cell to cell would blur a household's path, and with little
    /// noise that biases the gain by a sixth.
    pub(super) fn growth(&self, growth: &Growth, years: f64) -> Array2<f64> {
        let carried =
            |capital: f64| (growth.flow(capital, years) / self.line).ln().min(f64::MAX.ln());
        let mut moves = Array2::zeros((self.count(), self.count()));
        let mut spread = |from: usize, (lo, hi): (f64, f64), share: f64| {
            let mut below = 0.0;
            for to in 1..self.count() {
                let covered =
                    ((self.ends(to).1 - lo) / (hi - lo).max(f64::EPSILON)).clamp(0.0, 1.0);
                let covered = if to + 1 == self.count() { 1.0 } else { covered };
                moves[(from, to)] = share * (covered - below);
                below = covered;
            }
        };
        for state in 1..self.count() {
            let (lo, hi) = self.ends(state);
            spread(state, (carried(self.line * lo.exp()), carried(self.line * hi.exp())), 1.0);
        }
        // Slow growth from nothing reaches the first cell only now and then, but as soon on average.
        let (reached, (first, second)) = (carried(0.0), self.ends(SPECIAL));
        let (leaving, lo) = ((reached - first).exp().min(1.0), reached.max(first));
        spread(0, (lo, lo + second - first), leaving);
        moves[(0, 0)] = 1.0 - leaving;
        moves
    }

    /// The chance of each bin (row) from each state (column), if ln(reported/true) has the standard
    /// deviation `noise`, and capital is anywhere in its cell. A share of `outliers` falls in any bin alike.
    pub(super) fn readings(&self, noise: f64, outliers: f64) -> Array2<f64> {
        let normal = Normal::standard();
        // E(z − error)⁺, whose differences average the error's c.d.f. over a cell.
        let ramp = |z: f64| z * normal.cdf(z / noise) + noise * normal.pdf(z / noise);
        let mut chances = Array2::zeros((self.bins(), self.count()));
        // Next to none may be far less than its nominal width allows, so noise never lifts it.
        chances.slice_mut(s![0, ..SPECIAL]).fill(1.0);
        for state in SPECIAL..self.count() {
            let ((lo, hi), mut below) = (self.ends(state), 0.0);
            for (bin, edge) in self.edges.iter().step_by(BIN).enumerate() {
                let is_last = bin + 1 == self.bins();
                let chance =
                    if is_last { 1.0 } else { (ramp(edge - lo) - ramp(edge - hi)) / (hi - lo) };
                chances[(bin, state)] = (chance - below).max(0.0);
                below = chance;
            }
        }
        (1.0 - outliers) * chances + outliers / self.bins() as f64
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
