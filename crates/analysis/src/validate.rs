//! The grid solution against its two independent witnesses.

use cashfloor_closedform::ClosedForm;
use cashfloor_ide_solver::Solution;
use cashfloor_model::Process;
use cashfloor_montecarlo::{Estimate, Options, simulate};
use statrs::distribution::{ContinuousCDF, Normal};

use crate::Error;

/// The chance that simulation noise alone fails a whole validation.
const FALSE_ALARM: f64 = 1e-3;
/// An unreliable standard error is usually too small, so such a point gets this much more room.
const UNRELIABLE_ROOM: f64 = 3.0;
/// The grid's true error may be this many times its estimate.
const GRID_ROOM: f64 = 3.0;
/// The closed form's relative accuracy.
const CLOSED_FORM_ERROR: f64 = 1e-10;

/// The methods side by side at one capital.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// The grid solver's cost.
    pub grid: f64,
    /// The simulated cost, and the capital.
    pub simulated: Estimate,
    /// The simulated cost less the grid's, in standard errors.
    pub z_score: f64,
    /// The closed form's cost, where there is one.
    pub closed_form: Option<f64>,
    /// Whether both witnesses agree with the grid.
    pub agree: bool,
}

/// The result of [`validate`].
#[derive(Debug, Clone, PartialEq)]
pub struct Validation {
    checks: Vec<Check>,
    critical_z: f64,
    paths: u64,
    precise: bool,
}

/// Checks `solution` at `capitals` by simulating its strategy, and by the closed form if there is one.
pub fn validate(
    process: &Process,
    solution: &Solution,
    capitals: &[f64],
    options: &Options,
) -> Result<Validation, Error> {
    check(process, solution, |capital| solution.cost(capital), capitals, options)
}

fn check(
    process: &Process,
    solution: &Solution,
    cost: impl Fn(f64) -> f64,
    capitals: &[f64],
    options: &Options,
) -> Result<Validation, Error> {
    let strategy = solution.strategy();
    let simulation = simulate(process, strategy, capitals, options)?;
    let exact = ClosedForm::new(process).ok();
    // Bonferroni's bound holds however the points are correlated.
    let critical_z =
        -Normal::standard().inverse_cdf(0.5 * FALSE_ALARM / capitals.len().max(1) as f64);
    let compare = |&simulated: &Estimate| {
        let capital = simulated.capital();
        let grid = cost(capital);
        let grid_error = solution.accuracy().cost_error() + 4.0 * f64::EPSILON * grid;
        let z_score = (simulated.cost() - grid) / simulated.standard_error().hypot(grid_error);
        let closed_form = exact
            .as_ref()
            .and_then(|exact| Some(exact.strategy_cost(strategy, capital).ok()?.value()));
        let room = if simulated.reliable() { 1.0 } else { UNRELIABLE_ROOM };
        let agree = z_score.abs() <= room * critical_z
            && closed_form.is_none_or(|exact| {
                (exact - grid).abs() <= GRID_ROOM * grid_error + CLOSED_FORM_ERROR * exact
            });
        Check { grid, simulated, z_score, closed_form, agree }
    };
    let checks = simulation.estimates().iter().map(compare).collect();
    Ok(Validation {
        checks,
        critical_z,
        paths: simulation.paths(),
        precise: simulation.precision_reached(),
    })
}

impl Validation {
    /// Whether every check passed.
    pub fn agree(&self) -> bool {
        self.checks.iter().all(|check| check.agree)
    }

    /// One check for each capital.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }

    /// The largest |z| that passes, given the number of points.
    pub fn critical_z(&self) -> f64 {
        self.critical_z
    }

    /// The paths simulated from each capital.
    pub fn paths(&self) -> u64 {
        self.paths
    }

    /// False if the simulation fell short of a target precision.
    pub fn precision_reached(&self) -> bool {
        self.precise
    }
}

#[cfg(test)]
mod tests {
    use cashfloor_model::{Law, Scenario};

    use super::*;

    fn agrees(scenario: &Scenario, factor: f64) -> bool {
        let process = scenario.process().unwrap();
        let solution = cashfloor_ide_solver::solve(&process, &Default::default()).unwrap();
        let cost = |capital| factor * solution.cost(capital);
        check(&process, &solution, cost, &[20.0, 40.0, 100.0], &Options::default()).unwrap().agree()
    }

    #[test]
    fn simulation_alone_catches_a_grid_value_that_is_off_by_one_percent() {
        let scenario =
            Scenario::default().with_losses(1.0, Law::kumaraswamy(3.0, 4.0).unwrap()).unwrap();
        assert_eq!([0.99, 1.0, 1.01].map(|factor| agrees(&scenario, factor)), [false, true, false]);
    }

    #[test]
    fn the_closed_form_catches_one_that_is_off_in_the_seventh_digit() {
        assert_eq!(
            [1.0, 1.0 + 1e-7].map(|factor| agrees(&Scenario::default(), factor)),
            [true, false]
        );
    }
}
