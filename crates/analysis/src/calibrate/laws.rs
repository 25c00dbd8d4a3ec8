//! The laws of growth that are tried, each as a function of some free numbers. Gains here are net of
//! any premium.

use cashfloor_model::GrowthTable;
use cashfloor_model::internal::{Drag, Growth};
use cashfloor_numerics::rounded;

use super::panel::Panel;
use crate::Error;

/// Those of a knot or a gain: more than any panel supports, and easy to read.
const DIGITS: usize = 4;
/// Where a table's points lie, as shares of the readings above the capital at which growth starts.
const SHARES: [f64; 5] = [0.1, 0.3, 0.53, 0.74, 0.93];
/// Each point has at least this many times the capital of the one before.
const SPACING: f64 = 1.3;
/// And the first has this many times that at which growth is expected to start, to leave it room.
const ABOVE_A_TRAP: f64 = 1.5;
/// The yearly growth that is expected before any data are seen, as a share of capital.
const USUAL_RATE: f64 = 0.3;
/// A trap below this share of the first knot is none.
const NO_TRAP: f64 = 1e-9;

#[derive(Clone)]
pub(super) enum Law {
    /// Linear between 0 and these rising capitals. The first number gives the gain at 0 as a multiple of
    /// the next or, if it is negative, how far towards the first knot nothing grows. The others give the
    /// gains at the knots, mostly as logarithms.
    Table { knots: Vec<f64>, line: f64 },
    /// r·(x − line)⁺.
    Paper { line: f64 },
    /// With nothing to fit.
    Given(Growth),
}

impl Law {
    /// One straight piece.
    pub(super) fn straight(panel: &Panel, line: f64) -> Self {
        let knot = panel.quantile_above(0.0, SHARES[SHARES.len() - 1]).max(SPACING * line);
        Self::Table { knots: vec![rounded(knot, DIGITS)], line }
    }

    /// A table with its points among the readings above `start`, and the last above the line.
    pub(super) fn flexible(panel: &Panel, line: f64, start: f64) -> Self {
        let mut knots: Vec<f64> = Vec::new();
        for share in SHARES {
            let least = knots.last().map_or(ABOVE_A_TRAP * start, |last| SPACING * last);
            knots.push(rounded(panel.quantile_above(start, share).max(least), DIGITS));
        }
        knots[SHARES.len() - 1] = knots[SHARES.len() - 1].max(rounded(SPACING * line, DIGITS));
        Self::Table { knots, line }
    }

    /// The numbers that come nearest to `growth`, if that began at `start`.
    pub(super) fn numbers_for(&self, growth: &Growth, start: f64) -> Vec<f64> {
        /// The least that a search starts from, since a logarithm is flat near 0.
        const LEAST: f64 = 0.1;
        let Self::Table { knots, .. } = self else { return vec![0.0; self.count()] };
        let share = |x: f64| growth.at(x) / (USUAL_RATE * x);
        let number =
            |(i, &x)| if self.may_fall(i) { share(x) - 1.0 } else { share(x).max(LEAST).ln() };
        let first = match start {
            0.0 => growth.at(0.0) / growth.at(knots[0]).max(LEAST * USUAL_RATE * knots[0]),
            start => (1.0 - start / knots[0]).max(LEAST).ln(),
        };
        [first].into_iter().chain(knots.iter().enumerate().map(number)).collect()
    }

    /// `numbers`, moved by a `step` that is taken in the gains themselves, and with all gains times
    /// `scale`. In its logarithm, a gain that may well be 0 would have plausible values without bound.
    pub(super) fn moved(&self, numbers: &[f64], step: &[f64], scale: f64) -> Vec<f64> {
        /// Of the gain.
        const LEAST: f64 = 0.01;
        let moved = |(i, (number, step)): (usize, (&f64, &f64))| match i.checked_sub(1) {
            None => number + step,
            Some(knot) if self.may_fall(knot) => scale * (1.0 + number + step) - 1.0,
            Some(_) => number + (scale * (1.0 + step)).max(LEAST).ln(),
        };
        numbers.iter().zip(step).enumerate().map(moved).collect()
    }

    /// How many numbers it has. Before any data are seen, they are all expected to be 0.
    pub(super) fn count(&self) -> usize {
        match self {
            Self::Table { knots, .. } => 1 + knots.len(),
            Self::Paper { .. } => 1,
            Self::Given(_) => 0,
        }
    }

    /// Whether the gain at a knot may be negative: only at the last, and so that the ceiling is above
    /// the line. Every set of numbers then gives a pattern that the solver takes.
    fn may_fall(&self, knot: usize) -> bool {
        matches!(self, Self::Table { knots, line } if knot > 0 && knot + 1 == knots.len() && knots[knot - 1] > *line)
    }

    /// The points `(capital, gain)` of its table; none if it is given.
    fn points(&self, numbers: &[f64]) -> Vec<(f64, f64)> {
        /// Keeps a wild trial step within what a table may be.
        const WILDEST: f64 = 7.0;
        let number = |i: usize| numbers[i].clamp(-WILDEST, WILDEST);
        match self {
            Self::Table { knots, .. } => {
                let share =
                    |i| if self.may_fall(i) { 1.0 + number(i + 1) } else { number(i + 1).exp() };
                let mut points = Vec::from_iter(
                    knots.iter().enumerate().map(|(i, &x)| (x, USUAL_RATE * x * share(i))),
                );
                let start = -knots[0] * number(0).exp_m1();
                if start > NO_TRAP * knots[0] {
                    points.insert(0, (start, 0.0));
                }
                points.insert(0, (0.0, points[0].1 * number(0).max(0.0)));
                points
            }
            &Self::Paper { line } => {
                vec![(0.0, 0.0), (line, 0.0), (2.0 * line, USUAL_RATE * number(0).exp() * line)]
            }
            Self::Given(_) => Vec::new(),
        }
    }

    pub(super) fn growth(&self, numbers: &[f64]) -> Result<Growth, Error> {
        let (capital, gain) = self.points(numbers).into_iter().unzip();
        match self {
            Self::Table { line, .. } | Self::Paper { line } => {
                Ok(GrowthTable::new(capital, gain)?.growth(*line)?)
            }
            Self::Given(growth) => Ok(growth.clone()),
        }
    }

    /// The table to write for a household whose premium is this `drag` on its growth.
    pub(super) fn table(&self, numbers: &[f64], drag: Drag) -> Result<GrowthTable, Error> {
        let gross =
            |(x, gain): (f64, f64)| (rounded(x, DIGITS), rounded(gain + drag.at(x), DIGITS));
        let mut points =
            Vec::from_iter(drag.with_bend(self.points(numbers)).into_iter().map(gross));
        points.dedup_by_key(|point| point.0);
        let (capital, gain) = points.into_iter().unzip();
        Ok(GrowthTable::new(capital, gain)?)
    }
}
