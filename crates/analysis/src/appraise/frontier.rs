//! The least that any strategy pays for so many years poor.
//!
//! At any price κ, no strategy has cost + κ·years poor below the optimal objective. So each solve gives a
//! line that the frontier lies above. Mixing two optimal rules gives a chord that it lies below. Solving
//! at the chord's slope closes the gap (Rote, *Computing* 48, 1992).

use cashfloor_ide_solver::{Solution, evaluate, solve};
use cashfloor_model::{Process, Strategy};

use super::cohort::{Cohort, Part, options};
use super::results::Burden;
use crate::Error;

/// The frontier is found to this share of the cost of leaving nobody poor.
const GAP: f64 = 1e-4;
const MOST_STEPS: usize = 30;

/// That of a `part` of the `cohorts`, each under its own of the `solutions`.
pub(super) fn burden<'a>(
    cohorts: &[Cohort],
    part: Part,
    solutions: impl IntoIterator<Item = &'a Solution>,
) -> Burden {
    let mut sum = Burden { cost: 0.0, cost_error: 0.0, years_poor: 0.0, years_poor_error: 0.0 };
    for (households, solution) in cohorts.iter().map(|it| it.households(part)).zip(solutions) {
        sum.cost += households.sum(|x| solution.cost(x));
        sum.cost_error += households.weight * solution.accuracy().cost_error();
        sum.years_poor += households.sum(|x| solution.years_poor(x));
        sum.years_poor_error += households.weight * solution.accuracy().years_poor_error();
    }
    sum
}

/// The process of a `cohort`, with no credit for consumption, and this price of poverty.
fn priced(cohort: &Cohort, price: Option<f64>) -> Result<Process, Error> {
    let scenario = cohort.process.scenario().clone().with_consumption(None);
    Ok(scenario.with_poverty_price(price)?.process()?)
}

#[derive(Clone, Copy)]
struct Point {
    /// ∞ if nobody may be poor.
    price: f64,
    cost: f64,
    years_poor: f64,
    /// The least objective at that price, and its error.
    objective: f64,
    error: f64,
}

/// The least cost of some years poor.
#[derive(Clone, Copy)]
pub(super) struct Least {
    pub(super) cost: f64,
    pub(super) error: f64,
    /// What one year more would save.
    pub(super) price: f64,
}

pub(super) struct Frontier<'a> {
    cohorts: &'a [Cohort],
    /// Rising in price.
    points: Vec<Point>,
    /// For each cohort.
    pub(super) unaided: Vec<Solution>,
    pub(super) converged: bool,
}

impl<'a> Frontier<'a> {
    pub(super) fn new(cohorts: &'a [Cohort]) -> Result<Self, Error> {
        let unaided = cohorts.iter().map(|cohort| {
            // Any price lets households be poor. At this one, the objective is as accurate as the years are.
            let floor = cohort.process.floor();
            Ok(evaluate(
                &priced(cohort, Some(floor))?,
                &Strategy::from_zones([], floor)?,
                &options()?,
            )?)
        });
        let unaided = unaided.collect::<Result<Vec<_>, Error>>()?;
        let years_poor = burden(cohorts, None, &unaided).years_poor;
        let points = vec![Point { price: 0.0, cost: 0.0, years_poor, objective: 0.0, error: 0.0 }];
        let converged = unaided.iter().all(|it| it.accuracy().converged());
        let mut frontier = Self { cohorts, points, unaided, converged };
        frontier.add(f64::INFINITY).map(|()| frontier)
    }

    /// One price for all the cohorts is what shares the money best between them.
    fn add(&mut self, price: f64) -> Result<(), Error> {
        let finite = price.is_finite().then_some(price);
        let solutions = self.cohorts.iter().map(|it| Ok(solve(&priced(it, finite)?, &options()?)?));
        let solutions = solutions.collect::<Result<Vec<_>, Error>>()?;
        let Burden { cost, years_poor, .. } = burden(self.cohorts, None, &solutions);
        let (mut objective, mut error) = (0.0, 0.0);
        for (cohort, solution) in self.cohorts.iter().zip(&solutions) {
            let (households, accuracy) = (cohort.households(None), solution.accuracy());
            self.converged &= accuracy.converged() && accuracy.optimal();
            objective += households.sum(|x| solution.objective(x));
            error += households.weight * accuracy.objective_error();
        }
        let place = self.points.partition_point(|point| point.price < price);
        self.points.insert(place, Point { price, cost, years_poor, objective, error });
        Ok(())
    }

    /// A bound from below, to within its error.
    pub(super) fn least(&mut self, years_poor: f64) -> Result<Least, Error> {
        self.within(years_poor, GAP)
    }

    fn within(&mut self, years_poor: f64, share: f64) -> Result<Least, Error> {
        let (first, last) = (self.points[0], self.points[self.points.len() - 1]);
        if years_poor <= 0.0 && first.years_poor > 0.0 {
            return Ok(Least { cost: last.cost, error: last.error, price: 0.0 });
        }
        for step in 0.. {
            let lines = self.points[..self.points.len() - 1].iter().map(|point| Least {
                cost: point.objective - point.price * years_poor,
                error: point.error,
                price: point.price,
            });
            let best =
                lines.max_by(|a, b| a.cost.total_cmp(&b.cost)).expect("one point has no price");
            let Some(&[more, fewer]) = self
                .points
                .array_windows()
                .find(|[a, b]| b.years_poor <= years_poor && years_poor < a.years_poor)
            else {
                return Ok(best);
            };
            let slope = (fewer.cost - more.cost) / (more.years_poor - fewer.years_poor);
            let gap = (fewer.cost - slope * (years_poor - fewer.years_poor) - best.cost).max(0.0);
            if gap <= share * last.cost
                || step == MOST_STEPS
                || !(more.price < slope && slope < fewer.price)
            {
                return Ok(Least { error: best.error + gap, ..best });
            }
            self.add(slope)?;
        }
        unreachable!("the last step returns")
    }

    /// `(years poor, least cost)`, closely enough to draw.
    pub(super) fn outline(&mut self) -> Result<Vec<(f64, f64)>, Error> {
        const PARTS: u32 = 12;
        const UNSEEN: f64 = 3e-3;
        for part in 1..PARTS {
            self.within(self.points[0].years_poor * f64::from(part) / f64::from(PARTS), UNSEEN)?;
        }
        Ok(self.points.iter().map(|point| (point.years_poor, point.cost)).collect())
    }
}
