//! Expected values by year, on grids that double until they agree.

use cashfloor_numerics::exponential;
use ndarray::{Array3, ArrayView2, Axis, s};

use super::forward::{Forward, Sum};
use super::grid::Grid;
use super::outlook::Projection;
use super::plan::Watch;
use super::population::Population;
use super::rule::Rule;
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

const MEASURES: [Measure; 5] =
    [Measure::Paid, Measure::PresentValue, Measure::Payments, Measure::Poor, Measure::Gap];

/// A population under one rule, for some years.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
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

/// The means on each grid, of which the last is the result.
pub(super) struct Refined {
    pub(super) grids: Vec<Means>,
    pub(super) error: f64,
}

impl Refined {
    pub(super) fn finest(&self) -> &Means {
        &self.grids[self.grids.len() - 1]
    }
}

impl<'a> Problem<'a> {
    pub(super) fn forward(&self, nodes: usize) -> Forward<'a> {
        let Self { equation, population, rule, years } = *self;
        let grid = Grid::new(equation, rule, population.span(), years as f64, nodes);
        Forward { equation, rule, grid }
    }

    /// The error is that of `measures`: their change from the grid of half the size.
    pub(super) fn refine(&self, measures: &[Measure], watch: Watch<'_>) -> Result<Refined, Error> {
        let mut refined = Refined { grids: vec![self.means(NODES[0])?], error: f64::INFINITY };
        for &nodes in &NODES[1..] {
            if !watch(0, 0) {
                return Err(Error::Interrupted);
            }
            let finer = self.means(nodes)?;
            refined.error = self.distance(refined.finest(), &finer, measures);
            refined.grids.push(finer);
            if MARGIN * refined.error <= Projection::TOLERANCE {
                break;
            }
        }
        Ok(refined)
    }

    fn means(&self, nodes: usize) -> Result<Means, Error> {
        let (forward, equation) = (self.forward(nodes), self.equation);
        let generator = forward.generator(equation.loss_rate, equation.jumps);
        let one_year = exponential(&generator, forward.grid.nodes.len(), 1.0);
        let mut states = forward.start(self.population);
        let mut sums = Array3::zeros((MEASURES.len(), self.years, states.ncols()));
        for year in 0..self.years {
            states = one_year.dot(&states);
            let discount = (-equation.discount_rate * (year + 1) as f64).exp();
            let row = |sum| states.row(forward.index(sum)).to_owned();
            for measure in MEASURES {
                sums.slice_mut(s![measure as usize, year, ..]).assign(&match measure {
                    Measure::Paid => row(Sum::Paid),
                    Measure::PresentValue => discount * row(Sum::PaidWithInterest),
                    Measure::Payments => row(Sum::Payments),
                    Measure::Poor => row(Sum::Poor),
                    Measure::Gap => row(Sum::Poor) - row(Sum::PoorCapital),
                });
            }
            forward.begin_year(&mut states);
        }
        let finite = sums.iter().all(|sum| sum.is_finite());
        if finite { Ok(Means { nodes, sums }) } else { Err(Error::Singular { ratio: 1.0 }) }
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
