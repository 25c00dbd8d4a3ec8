//! The least that any strategy pays for so many years poor.
//!
//! At any price κ, no strategy has cost + κ·years poor below the optimal objective. So each solve gives a
//! line that the frontier lies above. Mixing two optimal rules gives a chord that it lies below. Solving
//! at the chord's slope closes the gap (Rote, *Computing* 48, 1992).

use cashfloor_ide_solver::{Options, Solution, evaluate, solve};
use cashfloor_model::{Process, Scenario, Strategy};

use super::households::Households;
use super::results::Burden;
use crate::Error;

/// Far below the error of any simulation.
const TOLERANCE: f64 = 1e-5;
/// The frontier is found to this share of the cost of leaving nobody poor.
const GAP: f64 = 1e-4;
const MOST_STEPS: usize = 30;

pub(super) fn options() -> Result<Options, Error> {
    Ok(Options::default().with_tolerance(TOLERANCE)?)
}

pub(super) fn burden(solution: &Solution, households: &Households) -> Burden {
    let accuracy = solution.accuracy();
    Burden {
        cost: households.sum(|x| solution.cost(x)),
        cost_error: households.weight * accuracy.cost_error(),
        years_poor: households.sum(|x| solution.years_poor(x)),
        years_poor_error: households.weight * accuracy.years_poor_error(),
    }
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
    scenario: Scenario,
    households: &'a Households,
    /// Rising in price.
    points: Vec<Point>,
    pub(super) unaided: Solution,
    pub(super) converged: bool,
}

impl<'a> Frontier<'a> {
    pub(super) fn new(process: &Process, households: &'a Households) -> Result<Self, Error> {
        let (scenario, floor) =
            (process.scenario().clone().with_consumption(None), process.floor());
        // Any price lets households be poor. At this one, the objective is as accurate as the years are.
        let priced = scenario.clone().with_poverty_price(Some(floor))?.process()?;
        let unaided = evaluate(&priced, &Strategy::from_zones([], floor)?, &options()?)?;
        let years_poor = burden(&unaided, households).years_poor;
        let points = vec![Point { price: 0.0, cost: 0.0, years_poor, objective: 0.0, error: 0.0 }];
        let mut frontier = Self {
            scenario,
            households,
            points,
            converged: unaided.accuracy().converged(),
            unaided,
        };
        frontier.add(f64::INFINITY)?;
        Ok(frontier)
    }

    fn add(&mut self, price: f64) -> Result<(), Error> {
        let scenario =
            self.scenario.clone().with_poverty_price(price.is_finite().then_some(price))?;
        let solution = solve(&scenario.process()?, &options()?)?;
        self.converged &= solution.accuracy().converged() && solution.accuracy().optimal();
        let Burden { cost, years_poor, .. } = burden(&solution, self.households);
        let objective = self.households.sum(|x| solution.objective(x));
        let error = self.households.weight * solution.accuracy().objective_error();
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
