//! The laws of growth that are tried, each as a function of some free numbers. Gains here are net of
//! any premium.

use cashfloor_model::internal::Growth;
use cashfloor_model::{GrowthTable, Process};

use super::panel::Panel;

/// Where a table's points lie, as shares of the readings above the capital at which growth starts.
const SHARES: [f64; 4] = [0.15, 0.4, 0.68, 0.92];
/// Each point has at least this many times the capital of the one before.
const SPACING: f64 = 1.3;
/// The yearly growth that is expected before any data are seen, as a share of capital.
const USUAL_RATE: f64 = 0.3;

#[derive(Clone)]
pub(super) enum Law {
    /// Linear between 0 and these rising capitals. The first number gives the gain at 0, and if that is
    /// negative, nothing grows until the first piece has risen through 0. The others give the gains.
    Table { knots: Vec<f64>, line: f64 },
    /// r·(x − line)⁺.
    Paper { line: f64 },
    /// With nothing to fit.
    Given(Growth),
}

impl Law {
    /// One straight piece.
    pub(super) fn straight(panel: &Panel, line: f64) -> Self {
        Self::Table {
            knots: vec![rounded(panel.quantile_above(0.0, SHARES[3]).max(SPACING * line))],
            line,
        }
    }

    /// A table with its points among the readings above `start`, and the last above the line.
    pub(super) fn flexible(panel: &Panel, line: f64, start: f64) -> Self {
        let mut knots: Vec<f64> = Vec::new();
        for share in SHARES {
            let least = SPACING * knots.last().unwrap_or(&start);
            knots.push(rounded(panel.quantile_above(start, share).max(least)));
        }
        knots[SHARES.len() - 1] = knots[SHARES.len() - 1].max(rounded(SPACING * line));
        Self::Table { knots, line }
    }

    /// The numbers that come nearest to `gain`.
    pub(super) fn numbers_for(&self, gain: impl Fn(f64) -> f64) -> Vec<f64> {
        /// Of the usual rate: the least that a search starts from, since a logarithm is flat near 0.
        const LEAST: f64 = 0.1;
        let share = |x: f64| gain(x) / (USUAL_RATE * x);
        match self {
            Self::Table { knots, .. } => {
                let number = |(i, &x)| {
                    if self.may_fall(i) { share(x) - 1.0 } else { share(x).max(LEAST).ln() }
                };
                let rest = knots.iter().enumerate().map(number);
                [gain(0.0) / (USUAL_RATE * knots[0])].into_iter().chain(rest).collect()
            }
            Self::Paper { .. } => vec![0.0],
            Self::Given(_) => Vec::new(),
        }
    }

    /// The numbers that are expected before any data are seen are all 0.
    pub(super) fn count(&self) -> usize {
        self.numbers_for(|_| 0.0).len()
    }

    /// Whether the gain at a knot may be negative: only at the last, and so that the ceiling is above
    /// the line. Every set of numbers then gives a pattern that the solver takes.
    fn may_fall(&self, knot: usize) -> bool {
        matches!(self, Self::Table { knots, line } if knot > 0 && knot + 1 == knots.len() && knots[knot - 1] > *line)
    }

    /// The points `(capital, gain)` of the law. The first gain may be negative.
    pub(super) fn points(&self, numbers: &[f64]) -> Vec<(f64, f64)> {
        /// Keeps a wild trial step finite.
        const WILDEST: f64 = 12.0;
        let positive = |number: f64| number.clamp(-WILDEST, WILDEST).exp();
        match self {
            Self::Table { knots, .. } => {
                let gains =
                    knots.iter().zip(&numbers[1..]).enumerate().map(|(i, (&x, &number))| {
                        (
                            x,
                            USUAL_RATE
                                * x
                                * if self.may_fall(i) { 1.0 + number } else { positive(number) },
                        )
                    });
                [(0.0, USUAL_RATE * knots[0] * numbers[0])].into_iter().chain(gains).collect()
            }
            &Self::Paper { line } => {
                vec![(0.0, -USUAL_RATE * positive(numbers[0]) * line), (line, 0.0)]
            }
            Self::Given(_) => Vec::new(),
        }
    }

    /// The gain at each capital.
    pub(super) fn gain(&self, numbers: &[f64]) -> impl Fn(f64) -> f64 + use<'_> {
        let points = self.points(numbers);
        move |x| match self {
            Self::Given(growth) => growth.at(x),
            Self::Table { .. } | Self::Paper { .. } if x < start(&points) => 0.0,
            Self::Table { .. } | Self::Paper { .. } => extended(&points, x),
        }
    }
}

/// The line through the `points` around `x`, or through the last two.
pub(super) fn extended(points: &[(f64, f64)], x: f64) -> f64 {
    let piece = points[1..points.len() - 1].partition_point(|point| point.0 <= x);
    let [(a, at_a), (b, at_b)] = [points[piece], points[piece + 1]];
    at_a + (at_b - at_a) * (x - a) / (b - a)
}

/// The capital at which growth starts.
pub(super) fn start(points: &[(f64, f64)]) -> f64 {
    let [(_, at_zero), (knot, at_knot)] = [points[0], points[1]];
    if at_zero >= 0.0 { 0.0 } else { knot * at_zero / (at_zero - at_knot) }
}

/// What the premium of `process` takes from the gain, for each unit of capital.
pub(super) fn drag(process: &Process) -> f64 {
    process.growth_law().saved_share() * process.premium_rate()
}

/// The table that has these `points` once a premium has taken its `drag`.
pub(super) fn table(
    points: &[(f64, f64)],
    drag: f64,
) -> Result<GrowthTable, cashfloor_model::Error> {
    let start = rounded(start(points)).min(0.999 * points[1].0);
    let first =
        [(0.0, points[0].1.max(0.0))].into_iter().chain((start > 0.0).then_some((start, 0.0)));
    let gross = |(x, gain): (f64, f64)| (x, rounded(gain + drag * x));
    let (capital, gain) = first.chain(points[1..].iter().copied()).map(gross).unzip();
    GrowthTable::new(capital, gain)
}

/// To four digits, which is more than any panel supports, and easy to read.
fn rounded(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}
