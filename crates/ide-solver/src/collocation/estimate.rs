//! How wrong a collocation solution may be.

use cashfloor_numerics::linspace;

use super::sweep::Solved;
use crate::curve::Curve;

/// Between the floor and this far above it, the last bit of the capital changes the cost by more
/// than any tolerance if (λ + δ)/r is small. Errors there count only by their effect on the rest.
const RESOLUTION: f64 = 1e-12;

/// Errors in v that can be read off one solution.
pub(super) struct LocalErrors {
    pub(super) panels: Vec<f64>,
    /// From ending the domain where it ends.
    pub(super) tail: f64,
}

impl LocalErrors {
    /// An error beyond `reach` counts only by what the equation carries back from there.
    pub(super) fn new(solved: &Solved, reach: f64) -> Self {
        let Solved { curve, transmission } = solved;
        let degree = curve.degree as f64;
        let tail_start = curve.far_end() / 1.5;
        let (mut weight, mut tail_weight) = (1.0, 1.0);
        let mut panels = Vec::with_capacity(curve.panels.len());
        for (m, panel) in curve.panels.iter().enumerate() {
            let last = |back: usize| panel.slope[curve.degree - back].abs();
            let truncation = last(1).max(last(2) / 4.0) / (4.0 * degree);
            // No node sees a kink just short of the right end, but q then jumps to the next panel.
            let next = curve.panels.get(m + 1).filter(|next| next.lo == panel.hi);
            let jump = next
                .map_or(0.0, |next| (panel.slope.iter().sum::<f64>() - curve.slope(next.lo)).abs());
            let error = panel.width() * truncation.max(jump / (2.0 * degree * degree));
            panels.push(error * weight * (panel.hi / RESOLUTION).min(1.0));
            if panel.lo <= tail_start {
                tail_weight = weight;
            }
            if panel.lo >= reach {
                weight *= transmission[m].abs().min(1.0);
            }
        }
        let tail = tail_weight * (curve.value(tail_start) - curve.value(curve.far_end())).abs();
        Self { panels, tail }
    }

    pub(super) fn largest(&self) -> f64 {
        self.panels.iter().copied().fold(self.tail, f64::max)
    }
}

/// The largest difference between two solutions, up to `reach`.
pub(crate) fn difference(coarse: &Curve, fine: &Curve, reach: f64) -> f64 {
    let count = fine.degree.div_ceil(2) + 1;
    let points = fine.panels.iter().flat_map(|panel| linspace(panel.lo, panel.hi, count));
    let counted = points.filter(|s| (RESOLUTION..=reach).contains(s)).chain([0.0]);
    counted.map(|s| (coarse.value(s) - fine.value(s)).abs()).fold(0.0, f64::max)
}
