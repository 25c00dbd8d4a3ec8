//! A strategy in log capital: its free boundaries, which are the ends of its zones, and its targets.

use cashfloor_model::Strategy;

use super::equation::Equation;
use crate::Error;

/// A zone this narrow is an artefact of rounding.
const NARROWEST_ZONE: f64 = 1e-10;
/// A trigger this close to the bottom is the bottom, to far more digits than capital has.
const SMALLEST_TRIGGER: f64 = 1e-20;

/// Log capital in `[lo, hi)` is lifted to `to`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Zone {
    pub(crate) lo: f64,
    pub(crate) hi: f64,
    pub(crate) to: f64,
}

/// The action zones, rising. The first runs from the cutoff, which is at or below the bottom, to the
/// trigger, which is at or above it. Whoever falls below the cutoff stays there.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Boundaries(Vec<Zone>);

impl Boundaries {
    /// The strategy that lifts to the floor only.
    pub(crate) fn floor(equation: &Equation<'_>) -> Self {
        Self::threshold(f64::NEG_INFINITY, equation.axis.line)
    }

    /// The strategy that lifts all from `cutoff` up to `level`.
    pub(crate) fn threshold(cutoff: f64, level: f64) -> Self {
        Self(vec![Zone { lo: cutoff, hi: level, to: level }])
    }

    /// The strategy that helps nobody.
    pub(crate) fn unaided(equation: &Equation<'_>) -> Self {
        let bottom = equation.bottom;
        let lo = if equation.is_nothing(bottom) { f64::NEG_INFINITY } else { bottom };
        Self(vec![Zone { lo, hi: bottom, to: bottom }])
    }

    /// For an equation that [spans](Equation::spanning) the `strategy`.
    pub(crate) fn from_strategy(strategy: &Strategy, equation: &Equation<'_>) -> Self {
        let mut zones = Self::unaided(equation).0;
        for (from, until, to) in strategy.lifts() {
            let [mut lo, hi, to] = [from, until, to].map(|x| equation.axis.log(x));
            // Capitals a last bit apart may have one logarithm.
            if lo == hi {
                continue;
            } else if let Some(touching) = zones.pop_if(|last| last.hi >= lo) {
                lo = lo.min(touching.lo);
            }
            zones.push(Zone { lo, hi, to });
        }
        Self(zones)
    }

    pub(crate) fn to_strategy(&self, equation: &Equation<'_>) -> Result<Strategy, Error> {
        let capital = |s| equation.axis.capital(s);
        let zones = self.0.iter().filter(|zone| !equation.is_nothing(zone.to));
        // A trigger may be too small for a float, but still decides whether the ruined are helped.
        let zones = zones.map(|zone| {
            (capital(zone.lo), capital(zone.hi).max(f64::MIN_POSITIVE), capital(zone.to))
        });
        Ok(Strategy::from_zones(zones, equation.axis.floor)?)
    }

    pub(crate) fn zones(&self) -> &[Zone] {
        &self.0
    }

    pub(crate) fn cutoff(&self) -> f64 {
        self.0[0].lo
    }

    pub(crate) fn trigger(&self) -> f64 {
        self.0[0].hi
    }

    /// How many ends the zones have.
    pub(crate) fn count(&self) -> usize {
        2 * self.0.len()
    }

    /// The ends in turn: the cutoff, the trigger, and then those of each band.
    pub(crate) fn at(&self, index: usize) -> f64 {
        let zone = self.0[index / 2];
        [zone.lo, zone.hi][index % 2]
    }

    /// The highest level that anyone is lifted to.
    pub(crate) fn top(&self) -> f64 {
        self.0.iter().map(|zone| zone.to).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The levels that lie beyond the end of a zone that lifts to them, without repeats.
    pub(crate) fn distant_targets(&self) -> Vec<f64> {
        let mut targets: Vec<f64> =
            self.0.iter().filter(|zone| zone.to > zone.hi).map(|zone| zone.to).collect();
        targets.sort_by(f64::total_cmp);
        targets.dedup();
        targets
    }

    /// Where the strategy waits, from the bottom up. The last stretch ends at `far`.
    pub(crate) fn waiting_zones(&self, far: f64) -> impl Iterator<Item = (f64, f64)> {
        let ends = self.0[1..].iter().map(|zone| zone.lo).chain([far]);
        self.0.iter().map(|zone| zone.hi).zip(ends)
    }

    /// The part of J(s) that is the price of the capital in transfers.
    pub(crate) fn lift_jump(&self, equation: &Equation<'_>, s: f64) -> f64 {
        self.0.iter().map(|zone| equation.lift_jump(s, zone.lo, zone.hi)).sum()
    }

    /// The strategy that does the opposite on each of `stretches`, which lie above the bottom and do
    /// not overlap. It has this `cutoff`, and lifts a zone that ends at s to `target(s)`.
    pub(crate) fn flipped(
        &self,
        equation: &Equation<'_>,
        stretches: impl Iterator<Item = (f64, f64)>,
        cutoff: f64,
        target: impl Fn(f64) -> f64,
    ) -> Self {
        let mut points: Vec<f64> = (1..self.count()).map(|index| self.at(index)).collect();
        points.extend(stretches.flat_map(|(lo, hi)| [lo, hi]));
        points.sort_by(f64::total_cmp);
        // Equal points go first, so that a boundary can move by less than the narrowest zone.
        let mut points = without_pairs(without_pairs(points, 0.0), NARROWEST_ZONE);
        if points[0] - equation.bottom < SMALLEST_TRIGGER {
            points[0] = equation.bottom;
        }
        points.insert(0, cutoff);
        let zone = |&[lo, hi]: &[f64; 2]| Zone {
            lo,
            hi,
            to: if lo < hi && !equation.is_nothing(hi) { target(hi) } else { hi },
        };
        Self(points.as_chunks().0.iter().map(zone).collect())
    }

    /// The width of the narrowest band, or gap below one; ∞ if there is no band.
    pub(crate) fn narrowest_zone(&self) -> f64 {
        (2..self.count()).map(|i| self.at(i) - self.at(i - 1)).fold(f64::INFINITY, f64::min)
    }

    /// The largest move of a boundary or target, relative to its capital, or for the cutoff to the
    /// unit; 1 if the bands differ in number.
    pub(crate) fn distance(&self, other: &Self) -> f64 {
        if self.0.len() != other.0.len() {
            return 1.0;
        }
        let boundaries = (1..self.count()).map(|i| self.at(i) - other.at(i));
        let targets = self.0.iter().zip(&other.0).map(|(a, b)| a.to - b.to);
        let cutoff = self.cutoff().exp() - other.cutoff().exp();
        boundaries.chain(targets).map(f64::abs).fold(cutoff.abs(), f64::max)
    }
}

fn without_pairs(points: Vec<f64>, within: f64) -> Vec<f64> {
    let mut kept: Vec<f64> = Vec::with_capacity(points.len());
    for point in points {
        if kept.pop_if(|last| point - *last <= within).is_none() {
            kept.push(point);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flipping_moves_splits_and_joins_zones() {
        let process = cashfloor_model::Scenario::default().process().unwrap();
        let equation = Equation::cost(&process);
        let flip = |stretches: &[(f64, f64)]| {
            let once = |boundaries: Boundaries, &stretch| {
                boundaries.flipped(&equation, [stretch].into_iter(), -1.0, |s| s)
            };
            let boundaries = stretches.iter().fold(Boundaries::floor(&equation), once);
            Vec::from_iter((1..boundaries.count()).map(|index| boundaries.at(index)))
        };
        assert_eq!(flip(&[(0.0, 0.3), (0.3, 0.4)]), [0.4]);
        assert_eq!(flip(&[(0.0, 0.3), (0.3 - 1e-12, 0.3)]), [0.3 - 1e-12]);
        assert_eq!(flip(&[(0.0, 0.3), (0.0, 0.1)]), [0.0, 0.1, 0.3]);
        assert_eq!(flip(&[(0.0, 0.3), (0.5, 0.6)]), [0.3, 0.5, 0.6]);
        assert_eq!(flip(&[(0.0, 0.3), (0.5, 0.6), (0.3, 0.5)]), [0.6]);
    }
}
