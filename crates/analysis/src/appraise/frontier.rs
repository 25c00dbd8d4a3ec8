//! The least that any strategy pays for so much poverty.
//!
//! At any price κ, no strategy has cost + κ·poverty below the optimal objective. So each solve gives a
//! line that the frontier lies above. Mixing two optimal rules gives a chord that it lies below. Solving
//! at the chord's slope closes the gap (Rote, *Computing* 48, 1992).

use cashfloor_ide_solver::internal::PovertyCurve;
use cashfloor_ide_solver::{MeanPoverty, Solution, evaluate, solve};
use cashfloor_model::internal::Total;
use cashfloor_model::{Process, Strategy};

use super::cohort::{Cohort, Part, options, weight};
use super::results::{Burden, LeastCost};
use crate::Error;

/// The frontier is found to this share of the cost of leaving nobody poor.
const GAP: f64 = 1e-4;
const MOST_STEPS: usize = 30;

/// All that a rule does for one cohort.
pub(super) struct Outcome {
    solution: Solution,
    mean_poverty: PovertyCurve,
}

impl Outcome {
    pub(super) fn new(process: &Process, solution: Solution) -> Result<Self, Error> {
        Ok(Self { mean_poverty: PovertyCurve::under(process, solution.strategy())?, solution })
    }

    pub(super) fn converged(&self) -> bool {
        self.solution.accuracy().converged() && self.mean_poverty.converged
    }
}

/// Each `total` of a `part` of the `cohorts`, under their `solutions`; and its error.
fn sum<'a>(
    cohorts: &[Cohort],
    part: Part,
    solutions: impl IntoIterator<Item = &'a Solution>,
    total: Total,
) -> (f64, f64) {
    let households = cohorts.iter().map(|it| it.households(part));
    households.zip(solutions).fold((0.0, 0.0), |(sum, error), (households, solution)| {
        (
            sum + households.sum(|x| solution.total(total, x)),
            error + households.weight * solution.accuracy().error(total),
        )
    })
}

/// That of a `part` of the `cohorts`, each under its own of the `outcomes`.
pub(super) fn burden(cohorts: &[Cohort], part: Part, outcomes: &[Outcome]) -> Burden {
    let [(cost, cost_error), (years_poor, years_poor_error), (poverty, poverty_error)] =
        [Total::Cost, Total::YearsPoor, Total::Poverty]
            .map(|total| sum(cohorts, part, outcomes.iter().map(|it| &it.solution), total));
    let (mut mean_poverty, whole) = (MeanPoverty::default(), weight(cohorts, part));
    for (cohort, outcome) in cohorts.iter().zip(outcomes) {
        for &(capital, weight) in cohort.households(part).points() {
            mean_poverty = mean_poverty + outcome.mean_poverty.at(capital) * (weight / whole);
        }
    }
    Burden { cost, cost_error, years_poor, years_poor_error, poverty, poverty_error, mean_poverty }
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
    poverty: f64,
    /// The least objective at that price, and its error.
    objective: f64,
    error: f64,
}

/// The least cost of some poverty.
#[derive(Clone, Copy)]
pub(super) struct Least {
    pub(super) cost: f64,
    pub(super) error: f64,
    /// What one unit more would save.
    pub(super) price: f64,
}

pub(super) struct Frontier<'a> {
    cohorts: &'a [Cohort],
    /// Rising in price.
    points: Vec<Point>,
    /// For each cohort.
    pub(super) unaided: Vec<Outcome>,
    pub(super) converged: bool,
}

impl<'a> Frontier<'a> {
    pub(super) fn new(cohorts: &'a [Cohort]) -> Result<Self, Error> {
        let unaided = cohorts.iter().map(|cohort| {
            let (process, nothing) =
                (cohort.process.unaided(), Strategy::from_zones([], cohort.process.floor())?);
            Outcome::new(&process, evaluate(&process, &nothing, &options()?)?)
        });
        let unaided = unaided.collect::<Result<Vec<_>, Error>>()?;
        // At no price nothing is paid but any subsidy, which a transfer could only raise.
        let Burden { cost, years_poor, poverty, .. } = burden(cohorts, None, &unaided);
        let points =
            vec![Point { price: 0.0, cost, years_poor, poverty, objective: cost, error: 0.0 }];
        let converged = unaided.iter().all(Outcome::converged);
        let mut frontier = Self { cohorts, points, unaided, converged };
        frontier.add(f64::INFINITY).map(|()| frontier)
    }

    /// One price for all the cohorts is what shares the money best between them.
    fn solve(&self, price: f64) -> impl Iterator<Item = Result<(Process, Solution), Error>> {
        self.cohorts.iter().map(move |cohort| {
            let process = priced(cohort, price.is_finite().then_some(price))?;
            let solution = solve(&process, &options()?)?;
            Ok((process, solution))
        })
    }

    fn add(&mut self, price: f64) -> Result<(), Error> {
        let solutions = self.solve(price).map(|it| Ok(it?.1)).collect::<Result<Vec<_>, Error>>()?;
        let [(cost, _), (years_poor, _), (poverty, _), (objective, error)] =
            [Total::Cost, Total::YearsPoor, Total::Poverty, Total::Objective]
                .map(|total| sum(self.cohorts, None, &solutions, total));
        self.converged &=
            solutions.iter().all(|it| it.accuracy().converged() && it.accuracy().optimal());
        let place = self.points.partition_point(|point| point.price < price);
        self.points.insert(place, Point { price, cost, years_poor, poverty, objective, error });
        Ok(())
    }

    /// The neighbouring points that leave more than `poverty`, and no more.
    fn around(&self, poverty: f64) -> Option<[Point; 2]> {
        self.points
            .array_windows()
            .find(|[a, b]| b.poverty <= poverty && poverty < a.poverty)
            .copied()
    }

    /// That of the mixture of rules which leaves this `poverty`, once its [least](Self::least) cost is known.
    pub(super) fn mean_poverty(&self, poverty: f64) -> Result<MeanPoverty, Error> {
        let of = |point: Point| {
            let outcomes = self
                .solve(point.price)
                .map(|it| it.and_then(|(process, solution)| Outcome::new(&process, solution)));
            Ok::<_, Error>(
                burden(self.cohorts, None, &outcomes.collect::<Result<Vec<_>, _>>()?).mean_poverty,
            )
        };
        let Some([more, less]) = self.around(poverty) else {
            return Ok(burden(self.cohorts, None, &self.unaided).mean_poverty);
        };
        let share = (poverty - less.poverty) / (more.poverty - less.poverty);
        Ok(of(more)? * share + of(less)? * (1.0 - share))
    }

    /// A bound from below, to within its error.
    pub(super) fn least(&mut self, poverty: f64) -> Result<Least, Error> {
        self.within(poverty, GAP)
    }

    fn within(&mut self, poverty: f64, share: f64) -> Result<Least, Error> {
        let (first, last) = (self.points[0], self.points[self.points.len() - 1]);
        if poverty <= 0.0 && first.poverty > 0.0 {
            return Ok(Least { cost: last.cost, error: last.error, price: 0.0 });
        }
        for step in 0.. {
            let lines = self.points[..self.points.len() - 1].iter().map(|point| Least {
                cost: point.objective - point.price * poverty,
                error: point.error,
                price: point.price,
            });
            let best =
                lines.max_by(|a, b| a.cost.total_cmp(&b.cost)).expect("one point has no price");
            let Some([more, less]) = self.around(poverty) else { return Ok(best) };
            let slope = (less.cost - more.cost) / (more.poverty - less.poverty);
            let gap = (less.cost - slope * (poverty - less.poverty) - best.cost).max(0.0);
            if gap <= share * last.cost
                || step == MOST_STEPS
                || !(more.price < slope && slope < less.price)
            {
                return Ok(Least { error: best.error + gap, ..best });
            }
            self.add(slope)?;
        }
        unreachable!("the last step returns")
    }

    /// Closely enough to draw.
    pub(super) fn outline(&mut self) -> Result<Vec<LeastCost>, Error> {
        const PARTS: u32 = 12;
        const UNSEEN: f64 = 3e-3;
        for part in 1..PARTS {
            self.within(self.points[0].poverty * f64::from(part) / f64::from(PARTS), UNSEEN)?;
        }
        let point = |&Point { years_poor, cost, poverty, .. }: &Point| LeastCost {
            years_poor,
            least_cost: cost,
            poverty,
        };
        Ok(self.points.iter().map(point).collect())
    }
}
