//! Expected values by year, on grids that double until they agree.

use cashfloor_model::Process;
use cashfloor_numerics::exponential;
use ndarray::{Array2, Array3, ArrayView2, Axis, s};

use super::adapt::Layout;
use super::first_loss::FirstLoss;
use super::forward::{Forward, Sum};
use super::grid::Grid;
use super::outlook::Projection;
use super::plan::Watch;
use super::population::Population;
use super::rule::Rule;
use super::undisturbed::Undisturbed;
use crate::Error;
use crate::problem::Equation;

/// The sizes of the plain grids.
const NODES: [usize; 4] = [48, 96, 192, 384];
/// If those do not agree: the sizes of the adapted grids, each of which is compared with one twice as
/// fine, and the passes that place their nodes. The last pair takes a few seconds.
const ADAPTED: [(usize, usize); 3] = [(192, 4), (384, 1), (768, 1)];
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
    pub(super) grid: Grid,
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
    /// What each plain grid gives by itself.
    pub(super) grids: Vec<Means>,
    /// The result: that of the last grid, with any correction for undisturbed households.
    pub(super) best: Means,
    pub(super) error: f64,
}

impl<'a> Problem<'a> {
    pub(super) fn forward(&self, grid: Grid) -> Forward<'a> {
        Forward { equation: self.equation, rule: self.rule, grid }
    }

    /// The error is that of `measures`: their change from the grid of half the size.
    pub(super) fn refine(&self, measures: &[Measure], watch: Watch<'_>) -> Result<Refined, Error> {
        let mut feet = self.rule.lifts[1..].iter().map(|lift| self.equation.drift.at(lift.lo));
        let exact = feet.any(|drift| drift > 0.0).then(|| Undisturbed::new(self, None));
        let means = |grid| self.means(grid, exact.as_ref(), watch);
        let [plain, best] = means(Grid::new(self, NODES[0]))?;
        let mut refined = Refined { grids: vec![plain], best, error: f64::INFINITY };
        for &nodes in &NODES[1..] {
            let [plain, best] = means(Grid::new(self, nodes))?;
            refined.error = self.distance(&refined.best, &best, measures);
            refined.grids.push(plain);
            refined.best = best;
            if MARGIN * refined.error <= Projection::TOLERANCE {
                return Ok(refined);
            }
        }
        self.adapt(refined, exact, measures, watch)
    }

    /// Goes on from plain grids that do not agree.
    fn adapt(
        &self,
        mut refined: Refined,
        mut exact: Option<Undisturbed>,
        measures: &[Measure],
        watch: Watch<'_>,
    ) -> Result<Refined, Error> {
        if measures.contains(&Measure::Paid) {
            let forward = self.forward(refined.best.grid.clone());
            let first_loss = FirstLoss::new(forward, self.process.growth_law());
            exact = Some(Undisturbed::new(self, Some(&first_loss)));
        }
        let means = |grid| self.means(grid, exact.as_ref(), watch);
        let mut grid = refined.grids[NODES.len() - 2].grid.clone();
        for (round, (nodes, passes)) in ADAPTED.into_iter().enumerate() {
            let adapted = |grid| Layout::new(self, grid, (&refined.best, measures), nodes);
            let layout = (1..passes).fold(adapted(grid), |layout, _| adapted(layout.grid(1)));
            let ([_, coarse], [_, fine]) = (means(layout.grid(1))?, means(layout.grid(2))?);
            refined.error = self.distance(&coarse, &fine, measures);
            (grid, refined.best) = (coarse.grid, fine);
            // The last round is too slow to be spent on the margin.
            let margin = if round == 0 { MARGIN } else { 1.0 };
            if margin * refined.error <= Projection::TOLERANCE {
                break;
            }
        }
        Ok(refined)
    }

    /// The means on one grid; and the same with the `exact` sums of undisturbed households in place
    /// of the grid's.
    fn means(
        &self,
        grid: Grid,
        exact: Option<&Undisturbed>,
        watch: Watch<'_>,
    ) -> Result<[Means; 2], Error> {
        if !watch(0, 0) {
            return Err(Error::Interrupted);
        }
        let (forward, equation) = (self.forward(grid), self.equation);
        let plain = self.sums(&forward, &forward.generator(equation.loss_rate, equation.jumps));
        let best = match exact {
            Some(exact) => {
                let generator = forward.undisturbed_generator(exact.pays_first_loss);
                &plain + &exact.sums - self.sums(&forward, &generator)
            }
            None => plain.clone(),
        };
        if best.iter().all(|sum| sum.is_finite()) {
            Ok([plain, best].map(|sums| Means { grid: forward.grid.clone(), sums }))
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

    /// What an error in a group's `measure` is relative to: its weight for shares, and its largest
    /// year for amounts.
    pub(super) fn scale(&self, means: &Means, measure: Measure, group: usize) -> f64 {
        let weight = self.population.weight(group).max(f64::MIN_POSITIVE);
        match measure {
            Measure::Poor | Measure::Gap => weight,
            Measure::Paid | Measure::PresentValue | Measure::Payments => means
                .of(measure)
                .column(group)
                .fold(LEAST_AMOUNT * weight, |most, &it| most.max(it)),
        }
    }

    /// The largest difference in any group: absolute in shares, and relative in amounts.
    pub(super) fn distance(&self, coarse: &Means, fine: &Means, measures: &[Measure]) -> f64 {
        let mut largest: f64 = 0.0;
        for group in 0..self.population.group_count() {
            for &measure in measures {
                let scale = self.scale(fine, measure, group);
                let gaps = &fine.of(measure).column(group) - &coarse.of(measure).column(group);
                largest = gaps.fold(largest, |most, gap| most.max(gap.abs() / scale));
            }
        }
        largest
    }
}
