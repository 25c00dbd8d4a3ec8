//! Expected values by year, on grids that double until they agree.

use cashfloor_model::Process;
use cashfloor_numerics::exponential;
use ndarray::{Array2, Array3, ArrayView2, Axis, s};

use super::forward::{Forward, Sum};
use super::grid::Grid;
use super::outlook::Projection;
use super::plan::Watch;
use super::population::Population;
use super::rule::Rule;
use super::undisturbed;
use crate::Error;
use crate::problem::Equation;

/// The sizes of the grids. The last takes about half a second.
const NODES: [usize; 5] = [48, 96, 192, 384, 768];
/// Two grids can agree by chance, so refinement aims this far below the tolerance.
/// It is a precaution, not calibrated, and does not enter the stated error.
const MARGIN: f64 = 3.0;
/// Errors in amounts are relative to the largest year's, but to no less than this for a household:
/// so many floors, or payments.
const LEAST_AMOUNT: f64 = 1e-4;

/// What is read from a state at the end of a year.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Paid,
    PresentValue,
    Payments,
    Poor,
    /// Σ (1 − capital/floor) over the poor.
    Gap,
}

pub(super) const MEASURES: [Measure; 5] =
    [Measure::Paid, Measure::PresentValue, Measure::Payments, Measure::Poor, Measure::Gap];

/// A population under one rule, for some years.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) process: &'a Process,
    pub(super) equation: &'a Equation<'a>,
    pub(super) population: &'a Population,
    pub(super) rule: &'a Rule,
    pub(super) years: usize,
}

/// Weighted sums on one grid.
pub(super) struct Means {
    pub(super) nodes: usize,
    /// By measure, year and group.
    sums: Array3<f64>,
}

impl Means {
    /// By year and group.
    pub(super) fn of(&self, measure: Measure) -> ArrayView2<'_, f64> {
        self.sums.index_axis(Axis(0), measure as usize)
    }
}

pub(super) struct Refined {
    /// What each grid gives by itself.
    pub(super) grids: Vec<Means>,
    /// The result: that of the last grid, with any correction for undisturbed households.
    pub(super) best: Means,
    pub(super) error: f64,
}

impl<'a> Problem<'a> {
    pub(super) fn forward(&self, nodes: usize) -> Forward<'a> {
        Forward { equation: self.equation, rule: self.rule, grid: Grid::new(self, nodes) }
    }

    /// A table may bend sharply, and lets many households grow past the floor or into a band. That
    /// takes care which the paper's law does not repay.
    pub(super) fn has_table(&self) -> bool {
        self.process.scenario().household().growth_table().is_some()
    }

    /// The error is that of `measures`: their change from the grid of half the size.
    pub(super) fn refine(&self, measures: &[Measure], watch: Watch<'_>) -> Result<Refined, Error> {
        let mut feet = self.rule.lifts[1..].iter().map(|lift| self.equation.drift.at(lift.lo));
        let has_crossings = self.has_table() && feet.any(|drift| drift > 0.0);
        let exact = has_crossings.then(|| undisturbed::sums(self));
        let [plain, best] = self.means(NODES[0], exact.as_ref())?;
        let mut refined = Refined { grids: vec![plain], best, error: f64::INFINITY };
        for &nodes in &NODES[1..] {
            if !watch(0, 0) {
                return Err(Error::Interrupted);
            }
            let [plain, best] = self.means(nodes, exact.as_ref())?;
            refined.error = self.distance(&refined.best, &best, measures);
            refined.grids.push(plain);
            refined.best = best;
            if MARGIN * refined.error <= Projection::TOLERANCE {
                break;
            }
        }
        Ok(refined)
    }

    /// The means on one grid; and the same with the `exact` sums of undisturbed households in place
    /// of the grid's.
    fn means(&self, nodes: usize, exact: Option<&Array3<f64>>) -> Result<[Means; 2], Error> {
        let (forward, equation) = (self.forward(nodes), self.equation);
        let plain = self.sums(&forward, &forward.generator(equation.loss_rate, equation.jumps));
        let best = match exact {
            Some(exact) => &plain + exact - self.sums(&forward, &forward.undisturbed_generator()),
            None => plain.clone(),
        };
        if best.iter().all(|sum| sum.is_finite()) {
            Ok([plain, best].map(|sums| Means { nodes, sums }))
        } else {
            Err(Error::Singular { ratio: 1.0 })
        }
    }

    /// By measure, year and group.
    fn sums(&self, forward: &Forward<'_>, generator: &Array2<f64>) -> Array3<f64> {
        let one_year = exponential(generator, forward.grid.nodes.len(), 1.0);
        let mut states = forward.start(self.population);
        let mut sums = Array3::zeros((MEASURES.len(), self.years, states.ncols()));
        for year in 0..self.years {
            states = one_year.dot(&states);
            let discount = (-self.equation.discount_rate * (year + 1) as f64).exp();
            let row = |sum| states.row(forward.index(sum)).to_owned();
            let [poor, their_capital] = forward.poor(&states);
            for measure in MEASURES {
                sums.slice_mut(s![measure as usize, year, ..]).assign(&match measure {
                    Measure::Paid => row(Sum::Paid),
                    Measure::PresentValue => discount * row(Sum::PaidWithInterest),
                    Measure::Payments => row(Sum::Payments),
                    Measure::Poor => poor.clone(),
                    Measure::Gap => &poor - &their_capital,
                });
            }
            forward.begin_year(&mut states);
        }
        sums
    }

    /// The largest difference in any group: absolute in shares, and relative in amounts.
    pub(super) fn distance(&self, coarse: &Means, fine: &Means, measures: &[Measure]) -> f64 {
        let mut largest: f64 = 0.0;
        for group in 0..self.population.group_count() {
            let weight = self.population.weight(group).max(f64::MIN_POSITIVE);
            for &measure in measures {
                let (coarse, fine) = (coarse.of(measure), fine.of(measure));
                let (coarse, fine) = (coarse.column(group), fine.column(group));
                let scale = match measure {
                    Measure::Poor | Measure::Gap => weight,
                    Measure::Paid | Measure::PresentValue | Measure::Payments => {
                        fine.fold(LEAST_AMOUNT * weight, |most, &sum| most.max(sum))
                    }
                };
                largest = (&fine - &coarse).fold(largest, |most, gap| most.max(gap.abs() / scale));
            }
        }
        largest
    }
}
