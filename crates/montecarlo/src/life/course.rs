//! The policy of cover by wealth: transfers and cover that both depend on capital.
//!
//! The schedule is cut into cells. Within each, log capital rises at the speed that the premium leaves at
//! its middle, so growth is a look-up on one clock.

use cashfloor_model::Process;
use cashfloor_numerics::mean_and_error;
use rayon::prelude::*;

use super::fortune::Loss;
use super::lives::Lives;
use super::step::{Moment, Payment, Policy, RICHEST};
use crate::Error;
use crate::random::child;

/// The standard error comes from the spread of this many batches of lives.
const BATCHES: u64 = 256;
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
    /// In capital.
    from: f64,
    to: f64,
    /// When a household that grows from the floor would enter it.
    entered: f64,
    /// How long it would stay: 0 if the cell is lifted.
    stay: f64,
    /// The least share of capital that a loss leaves.
    protected: f64,
}

/// A schedule, as the cells that a household grows through.
pub struct Course {
    process: Process,
    /// The last is never left by growth.
    cells: Vec<Cell>,
    affordable: bool,
}

impl Course {
    /// For the uninsured `process` and s = ln(capital/floor), `depth(s)` is ln(capital/protected), or `None` where capital is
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
        let saved = process.scenario().household().saved_share();
        let net = gross - saved * (1.0 + loading) * process.loss_rate() * claim;
        let noise = ROUNDING * gross + 4.0 * f64::EPSILON * process.growth_rate();
        self.affordable &= net >= -noise;
        if net > noise { net } else { 0.0 }
    }

    fn push(&mut self, from: f64, to: f64, stay: f64, depth: f64) {
        let entered = self.cells.last().map_or(0.0, |last| last.entered + last.stay);
        let ends = [from, to].map(|s| (self.process.floor() * s.exp()).min(RICHEST));
        // A cell that is too narrow for capital to show is left out.
        if ends[0] < ends[1] || from == to {
            self.cells.push(Cell {
                from: ends[0],
                to: ends[1],
                entered,
                stay,
                protected: (-depth).exp(),
            });
        }
    }

    /// The number of the cell that holds `capital`; an empty one, if the household stands still there.
    fn locate(&self, capital: f64) -> usize {
        let is_passed =
            |cell: &Cell| cell.to < capital || cell.from < cell.to && cell.to == capital;
        self.cells.partition_point(is_passed).min(self.cells.len() - 1)
    }

    /// Simulates from `capital` with about `events` losses in all, on paths that depend only on `seed`.
    pub fn replay(&self, capital: f64, events: u64, seed: u64) -> Result<Replay, Error> {
        Error::check_capital(capital)?;
        let lives = Lives::under(&self.process, vec![self], 0)?;
        let each = (events as f64 / (1.0 + lives.steps()) / BATCHES as f64).ceil();
        let batch = |number| {
            let households = std::iter::repeat_n((capital, 1.0 / each), each as usize);
            lives.whole(households, child(seed, number))[0].cost
        };
        let costs: Vec<f64> = (0..BATCHES).into_par_iter().map(batch).collect();
        let (cost, standard_error) = mean_and_error(costs.into_iter());
        Ok(Replay {
            cost,
            standard_error,
            paths: BATCHES * each as u64,
            affordable: self.affordable,
        })
    }
}

impl Policy for &Course {
    fn act(&mut self, now: Moment) -> Option<Payment> {
        let first = self.locate(now.capital);
        let lifted = self.cells[first..].iter().take_while(|cell| cell.stay == 0.0);
        let capital = lifted.last().map_or(self.cells[0].from, |cell| cell.to);
        (capital > now.capital).then(|| Payment::lift(capital, capital - now.capital))
    }

    fn grow(&self, now: Moment, until: f64) -> Moment {
        let first = self.locate(now.capital);
        let (start, ahead) = (&self.cells[first], &self.cells[first..]);
        let way = if start.from < start.to {
            (now.capital / start.from).ln() / (start.to / start.from).ln()
        } else {
            0.0
        };
        let entered = start.entered + way * start.stay;
        let clock = entered + (until - now.time);
        let passed = &ahead[..ahead.partition_point(|cell| cell.entered <= clock)];
        match passed[1..].iter().find(|cell| cell.stay == 0.0) {
            Some(lifted) => Moment {
                time: until.min(now.time + (lifted.entered - entered)),
                capital: lifted.from,
            },
            None => {
                let end = passed[passed.len() - 1];
                let capital = end.from * (end.to / end.from).powf((clock - end.entered) / end.stay);
                Moment { time: until, capital: capital.min(end.to).max(now.capital) }
            }
        }
    }

    fn suffer(&mut self, capital: f64, loss: Loss) -> f64 {
        capital * loss.left.max(self.cells[self.locate(capital)].protected)
    }
}
