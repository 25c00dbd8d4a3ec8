//! A strategy as the points, in log capital, at which it switches between transferring and waiting.

use cashfloor_model::{Band, Strategy};

use crate::Error;
use crate::coordinate::log_ratio;
use crate::equation::Equation;

/// A zone this narrow is an artefact of rounding.
const NARROWEST_ZONE: f64 = 1e-10;
/// A threshold this close to the floor is the floor, to far more digits than capital has.
const SMALLEST_THRESHOLD: f64 = 1e-20;

/// The threshold, then each band's two ends: an odd number of rising points.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Edges(Vec<f64>);

impl Edges {
    /// The strategy that lifts to the floor only.
    pub(crate) fn floor() -> Self {
        Self(vec![0.0])
    }

    pub(crate) fn from_strategy(strategy: &Strategy, floor: f64) -> Self {
        let bands = strategy.bands().iter().flat_map(|band| [band.from(), band.to()]);
        Self([strategy.threshold()].into_iter().chain(bands).map(|x| log_ratio(x, floor)).collect())
            .without_pairs(0.0)
    }

    pub(crate) fn to_strategy(&self, floor: f64) -> Result<Strategy, Error> {
        let bands = self
            .action_zones()
            .skip(1)
            .map(|(lo, hi)| Band::new(floor * lo.exp(), floor * hi.exp()));
        Ok(Strategy::new(floor * self.threshold().exp(), bands.collect::<Result<_, _>>()?)?)
    }

    pub(crate) fn points(&self) -> &[f64] {
        &self.0
    }

    pub(crate) fn threshold(&self) -> f64 {
        self.0[0]
    }

    pub(crate) fn top(&self) -> f64 {
        self.0[self.0.len() - 1]
    }

    /// Where the strategy transfers. The first zone starts at −∞.
    pub(crate) fn action_zones(&self) -> impl Iterator<Item = (f64, f64)> {
        let bands = self.0[1..].chunks_exact(2).map(|band| (band[0], band[1]));
        [(f64::NEG_INFINITY, self.threshold())].into_iter().chain(bands)
    }

    /// Where the strategy waits. The last zone ends at `far`.
    pub(crate) fn waiting_zones(&self, far: f64) -> impl Iterator<Item = (f64, f64)> {
        self.0.chunks(2).map(move |zone| (zone[0], zone.get(1).copied().unwrap_or(far)))
    }

    /// The part of J(s) that comes from landing where the strategy transfers.
    pub(crate) fn lift_jump(&self, equation: &Equation<'_>, s: f64) -> f64 {
        self.action_zones().map(|(from, to)| equation.lift_jump(s, from, to)).sum()
    }

    /// The strategy that does the opposite on each of `stretches`, which do not overlap.
    pub(crate) fn flipped(&self, stretches: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut points = self.0.clone();
        points.extend(stretches.flat_map(|(lo, hi)| [lo, hi]));
        points.sort_by(f64::total_cmp);
        // Equal points go first, so that an edge can move by less than the narrowest zone.
        let mut edges = Self(points).without_pairs(0.0).without_pairs(NARROWEST_ZONE);
        if edges.0[0] < SMALLEST_THRESHOLD {
            edges.0[0] = 0.0;
        }
        edges
    }

    fn without_pairs(self, within: f64) -> Self {
        let mut kept: Vec<f64> = Vec::with_capacity(self.0.len());
        for point in self.0 {
            if kept.pop_if(|last| point - *last <= within).is_none() {
                kept.push(point);
            }
        }
        Self(kept)
    }

    /// The width of the narrowest band, or gap below one; ∞ if there is no band.
    pub(crate) fn narrowest_zone(&self) -> f64 {
        self.0.windows(2).map(|zone| zone[1] - zone[0]).fold(f64::INFINITY, f64::min)
    }

    /// The largest move of an edge, relative to its capital; 1 if the bands differ in number.
    pub(crate) fn distance(&self, other: &Self) -> f64 {
        if self.0.len() != other.0.len() {
            return 1.0;
        }
        self.0.iter().zip(&other.0).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flipping_moves_splits_and_joins_zones() {
        let flip =
            |points: &[f64], lo, hi| Edges(points.to_vec()).flipped([(lo, hi)].into_iter()).0;
        assert_eq!(flip(&[0.3], 0.3, 0.4), [0.4]);
        assert_eq!(flip(&[0.3], 0.3 - 1e-12, 0.3), [0.3 - 1e-12]);
        assert_eq!(flip(&[0.3], 0.0, 0.1), [0.0, 0.1, 0.3]);
        assert_eq!(flip(&[0.3], 0.5, 0.6), [0.3, 0.5, 0.6]);
        assert_eq!(flip(&[0.3, 0.5, 0.6], 0.3, 0.5), [0.6]);
    }
}
