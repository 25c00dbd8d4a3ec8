//! Expected values by year, on grids that double until they agree.

use cashfloor_model::internal::Total;
use cashfloor_numerics::exponential;
use ndarray::{Array2, Array3, s};

use super::adapt::Layout;
use super::first_loss::FirstLoss;
use super::forward::{Forward, Sum};
use super::grid::Grid;
use super::means::Means;
use super::outlook::Projection;
use super::plan::Watch;
use super::problem::{MEASURES, Measure, Problem};
use super::undisturbed::Undisturbed;
use crate::Error;

/// The sizes of the plain grids.
const NODES: [usize; 4] = [48, 96, 192, 384];
/// If those do not agree: the sizes of the adapted grids, each of which is compared with one twice as
/// fine, and the passes that place their nodes. The last pair takes a few seconds.
const ADAPTED: [(usize, usize); 3] = [(192, 4), (384, 1), (768, 1)];
/// Two grids can agree by chance, so refinement aims this far below the tolerance.
/// It is a precaution, not calibrated, and does not enter the stated error.
const MARGIN: f64 = 3.0;

pub(super) struct Refined {
    /// What each plain grid gives by itself.
    pub(super) grids: Vec<Means>,
    /// The result: that of the last grid, with any correction for undisturbed households.
    pub(super) best: Means,
    pub(super) error: f64,
}

impl Problem<'_> {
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
            let forward = Forward::new(self, refined.best.grid.clone());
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
        let (forward, equation) = (Forward::new(self, grid), self.equation);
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
        let (mut states, gap) = (forward.start(), forward.yearly(Total::Gap));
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
                    Measure::GapAfterSupport => gap.dot(&states),
                    Measure::Support => row(Sum::Support),
                    Measure::Subsidy => row(Sum::Subsidy),
                });
            }
            forward.begin_year(&mut states);
        }
        sums
    }
}
