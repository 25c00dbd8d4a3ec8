//! Expected values by year on one grid, and how far those of two grids differ.

use ndarray::{Array3, ArrayView2, Axis};

use super::grid::Grid;
use super::problem::{Measure, Problem};

/// Errors in amounts are relative to the largest year's, but to no less than this for a household:
/// so many floors, or payments.
const LEAST_AMOUNT: f64 = 1e-4;

/// Weighted sums on one grid.
pub(super) struct Means {
    pub(super) grid: Grid,
    /// By measure, year and group.
    pub(super) sums: Array3<f64>,
}

impl Means {
    /// By year and group.
    pub(super) fn of(&self, measure: Measure) -> ArrayView2<'_, f64> {
        self.sums.index_axis(Axis(0), measure as usize)
    }
}

impl Problem<'_> {
    /// What an error in a group's `measure` is relative to: its weight for shares, and its largest
    /// year for amounts.
    pub(super) fn scale(&self, means: &Means, measure: Measure, group: usize) -> f64 {
        let weight = self.groups[group].weight.max(f64::MIN_POSITIVE);
        match measure {
            Measure::Poor | Measure::Gap | Measure::GapAfterSupport => weight,
            Measure::Support | Measure::Subsidy => self.scale(means, Measure::Paid, group),
            Measure::Paid | Measure::PresentValue | Measure::Payments => means
                .of(measure)
                .column(group)
                .fold(LEAST_AMOUNT * weight, |most, &it| most.max(it)),
        }
    }

    /// The largest difference in any group: absolute in shares, and relative in amounts.
    pub(super) fn distance(&self, coarse: &Means, fine: &Means, measures: &[Measure]) -> f64 {
        let mut largest: f64 = 0.0;
        for group in 0..self.groups.len() {
            for &measure in measures {
                let scale = self.scale(fine, measure, group);
                let gaps = &fine.of(measure).column(group) - &coarse.of(measure).column(group);
                largest = gaps.fold(largest, |most, gap| most.max(gap.abs() / scale));
            }
        }
        largest
    }
}
