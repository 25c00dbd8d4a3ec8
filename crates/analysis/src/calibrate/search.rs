//! The parameters of greatest likelihood, by L-BFGS (Liu and Nocedal, *Mathematical Programming* 45, 1989).

use std::cell::{Cell, RefCell};

use argmin::core::{CostFunction, Executor, Gradient};
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::quasinewton::LBFGS;
use cashfloor_model::internal::Growth;
use nalgebra::{DMatrix, DVector};

use super::laws::Law;
use super::likelihood::{Chain, Data, History, Scores};
use crate::Error;

/// A search has converged within this many standard errors of the peak.
const NEAR: f64 = 0.1;
/// A kink of the likelihood may stop it sooner, and this is still too little to matter.
const NEAR_ENOUGH: f64 = 1.0;
/// The search is scaled anew after so many evaluations, and so many times at most.
const EVALUATIONS: usize = 8;
const ROUNDS: usize = 10;
/// No trial moves a parameter further than this, since the scaling holds only nearby.
const LONGEST_STEP: f64 = 3.0;

/// A law at some parameters. Its scores include the prior.
#[derive(Clone)]
pub(super) struct Fitted {
    pub(super) law: Law,
    pub(super) parameters: DVector<f64>,
    pub(super) scores: Scores,
}

impl Fitted {
    pub(super) fn numbers(&self) -> &[f64] {
        &self.parameters.as_slice()[..self.law.count()]
    }

    pub(super) fn growth(&self) -> Result<Growth, Error> {
        self.law.growth(self.numbers())
    }

    /// The matrix that turns steps of one standard error into steps of the parameters.
    pub(super) fn scaling(&self) -> Option<DMatrix<f64>> {
        Some(self.scores.information.clone().cholesky()?.l().try_inverse()?.transpose())
    }

    fn distance_to_peak(&self) -> f64 {
        self.scaling().map_or(f64::INFINITY, |scaling| scaling.tr_mul(&self.scores.gradient).norm())
    }

    pub(super) fn converged(&self) -> bool {
        self.distance_to_peak() <= NEAR_ENOUGH
    }
}

/// Some of a panel's households.
pub(super) struct Sample<'a> {
    pub(super) data: &'a Data,
    pub(super) histories: Vec<&'a History>,
    /// Says whether to go on.
    pub(super) proceed: &'a dyn Fn() -> bool,
}

impl Sample<'_> {
    pub(super) fn evaluate(&self, law: &Law, parameters: DVector<f64>) -> Result<Fitted, Error> {
        if !(self.proceed)() {
            return Err(cashfloor_ide_solver::Error::Interrupted.into());
        }
        let mut scores = Chain::new(self.data, law, parameters.as_slice())?.scores(&self.histories);
        for (i, (mean, deviation)) in self.data.prior(law).into_iter().enumerate() {
            let (gap, precision) = (parameters[i] - mean, deviation.powi(-2));
            scores.log_likelihood -= 0.5 * precision * gap * gap;
            scores.gradient[i] -= precision * gap;
            scores.information[(i, i)] += precision;
            scores.spread[(i, i)] += precision;
        }
        Ok(Fitted { law: law.clone(), parameters, scores })
    }

    /// Fits `law`, starting from these `numbers` of its own, and from the rest of an `earlier` fit.
    pub(super) fn fit(
        &self,
        law: &Law,
        numbers: &[f64],
        earlier: Option<&Fitted>,
    ) -> Result<Fitted, Error> {
        let rest = match earlier {
            Some(earlier) => earlier.parameters.as_slice()[earlier.law.count()..].to_vec(),
            None => self.data.prior(law)[law.count()..].iter().map(|prior| prior.0).collect(),
        };
        let mut best = self.evaluate(law, [numbers, &rest].concat().into())?;
        for _ in 0..ROUNDS {
            let reached = best.scores.log_likelihood;
            if best.distance_to_peak() > NEAR {
                best = self.climb(best)?;
            }
            if best.scores.log_likelihood - reached < 0.5 * NEAR * NEAR {
                break;
            }
        }
        Ok(best)
    }

    /// A few steps uphill, in units of the standard errors at `start`.
    fn climb(&self, start: Fitted) -> Result<Fitted, Error> {
        let Some(mut scaling) = start.scaling() else { return Ok(start) };
        let first_step = &scaling * scaling.tr_mul(&start.scores.gradient);
        scaling *= (LONGEST_STEP / first_step.amax()).min(1.0).sqrt();
        let origin = vec![0.0; start.parameters.len()];
        let slope = Slope {
            sample: self,
            scaling,
            last: RefCell::new((origin.clone(), start.clone())),
            best: RefCell::new(start.clone()),
            start: start.parameters,
            evaluations: Cell::new(0),
        };
        let solver = LBFGS::new(MoreThuenteLineSearch::new(), EVALUATIONS);
        // However the search ends, the best point that it saw stands.
        let ending = Executor::new(&slope, solver)
            .configure(|state| state.param(origin).max_iters(EVALUATIONS as u64))
            .run();
        match ending.err().and_then(|error| error.downcast::<Error>().ok()) {
            Some(interruption) => Err(interruption),
            None if !(self.proceed)() => Err(cashfloor_ide_solver::Error::Interrupted.into()),
            None => Ok(slope.best.into_inner()),
        }
    }
}

/// The negative log-likelihood as argmin takes it.
struct Slope<'a> {
    sample: &'a Sample<'a>,
    start: DVector<f64>,
    scaling: DMatrix<f64>,
    /// argmin asks for the value and the gradient apart, but they come together.
    last: RefCell<(Vec<f64>, Fitted)>,
    best: RefCell<Fitted>,
    evaluations: Cell<usize>,
}

impl Slope<'_> {
    fn at<T>(&self, steps: &[f64], read: impl Fn(&Scores) -> T) -> Result<T, argmin::core::Error> {
        let (mut last, mut best) = (self.last.borrow_mut(), self.best.borrow_mut());
        if last.0 != steps {
            if self.evaluations.replace(self.evaluations.get() + 1) >= EVALUATIONS
                || best.distance_to_peak() <= NEAR
            {
                return Err(argmin::core::Error::msg("the round is over"));
            }
            let parameters = &self.start + &self.scaling * DVector::from_column_slice(steps);
            *last = (steps.to_vec(), self.sample.evaluate(&best.law, parameters)?);
            if last.1.scores.log_likelihood > best.scores.log_likelihood {
                *best = last.1.clone();
            }
        }
        Ok(read(&last.1.scores))
    }
}

impl CostFunction for &Slope<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, steps: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        self.at(steps, |scores| -scores.log_likelihood)
    }
}

impl Gradient for &Slope<'_> {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;

    fn gradient(&self, steps: &Vec<f64>) -> Result<Vec<f64>, argmin::core::Error> {
        self.at(steps, |scores| (-self.scaling.tr_mul(&scores.gradient)).data.into())
    }
}
