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
    /// The simulated cost and objective, and the capital.
    pub simulated: Estimate,
    /// The simulated cost less the grid's, in standard errors.
    pub z_score: f64,
    /// The closed form's cost, where there is one.
    pub closed_form: Option<f64>,
    /// Whether both witnesses agree with the grid.
    pub agree: bool,
    /// The grid solver's objective.
    pub grid_objective: f64,
    /// The simulated objective less the grid's, in standard errors.
    pub objective_z_score: f64,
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
/// Both the cost and the objective must agree.
pub fn validate(
    process: &Process,
    solution: &Solution,
    capitals: &[f64],
    options: &Options,
) -> Result<Validation, Error> {
    check(process, solution, |x| [solution.cost(x), solution.objective(x)], capitals, options)
}

/// `grid` gives the cost and the objective at a capital.
fn check(
    process: &Process,
    solution: &Solution,
    grid: impl Fn(f64) -> [f64; 2],
    capitals: &[f64],
    options: &Options,
) -> Result<Validation, Error> {
    let strategy = solution.strategy();
    let simulation = simulate(process, strategy, capitals, options)?;
    let (exact, accuracy) = (ClosedForm::new(process).ok(), solution.accuracy());
    let has_objective = process.scenario().objective_key().is_some();
    // Bonferroni's bound holds however the comparisons are correlated.
    let comparisons = capitals.len().max(1) * if has_objective { 2 } else { 1 };
    let critical_z = -Normal::standard().inverse_cdf(0.5 * FALSE_ALARM / comparisons as f64);
    let compare = |&simulated: &Estimate| {
        let capital = simulated.capital();
        let [grid, grid_objective] = grid(capital);
        let grid_error = with_rounding(accuracy.cost_error(), grid);
        let z_score = score(simulated.cost() - grid, simulated.standard_error(), grid_error);
        let objective_z_score = if has_objective {
            let grid_error = with_rounding(accuracy.objective_error(), grid_objective);
            score(simulated.objective() - grid_objective, simulated.objective_error(), grid_error)
        } else {
            z_score
        };
        let closed_form = exact
            .as_ref()
            .and_then(|exact| Some(exact.strategy_cost(strategy, capital).ok()?.value()));
        let room = if simulated.reliable() { 1.0 } else { UNRELIABLE_ROOM };
        let agree = [z_score, objective_z_score].iter().all(|z| z.abs() <= room * critical_z)
            && closed_form.is_none_or(|exact| {
                (exact - grid).abs() <= GRID_ROOM * grid_error + CLOSED_FORM_ERROR * exact
            });
        Check { grid, simulated, z_score, closed_form, agree, grid_objective, objective_z_score }
    };
    let checks = simulation.estimates().iter().map(compare).collect();
    Ok(Validation {
        checks,
        critical_z,
        paths: simulation.paths(),
        precise: simulation.precision_reached(),
    })
}

fn with_rounding(error: f64, value: f64) -> f64 {
    error + 4.0 * f64::EPSILON * value.abs()
}

/// `difference` in units of both errors together. Where nothing is paid, all three can be 0.
fn score(difference: f64, standard_error: f64, grid_error: f64) -> f64 {
    if difference == 0.0 { 0.0 } else { difference / standard_error.hypot(grid_error) }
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

    /// The largest |z| that passes, given the number of comparisons.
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
        agrees_with_each(scenario, [factor; 2])
    }

    /// With the grid's cost and objective multiplied by `factors`.
    fn agrees_with_each(scenario: &Scenario, factors: [f64; 2]) -> bool {
        let process = scenario.process().unwrap();
        let solution = cashfloor_ide_solver::solve(&process, &Default::default()).unwrap();
        let grid = |x| [factors[0] * solution.cost(x), factors[1] * solution.objective(x)];
        check(&process, &solution, grid, &[20.0, 40.0, 100.0], &Options::default()).unwrap().agree()
    }

    #[test]
    fn a_wrong_cost_and_a_wrong_objective_are_each_caught() {
        let scenario = Scenario::default().with_poverty_price(Some(6.0)).unwrap();
        let factors = [[1.0, 1.0], [1.03, 1.0], [1.0, 1.01]];
        assert_eq!(
            factors.map(|factors| agrees_with_each(&scenario, factors)),
            [true, false, false]
        );
    }

    #[test]
    fn simulation_alone_catches_a_grid_value_that_is_off_by_one_percent() {
        let scenario =
            Scenario::default().with_losses(1.0, Law::kumaraswamy(3.0, 4.0).unwrap()).unwrap();
        assert_eq!([0.99, 1.0, 1.01].map(|factor| agrees(&scenario, factor)), [false, true, false]);
    }

    #[test]
    fn the_closed_form_catches_one_that_is_off_in_the_seventh_digit() {
        for fixed_cost in [0.0, 1.0] {
            let scenario = Scenario::default().with_fixed_cost(fixed_cost).unwrap();
            assert_eq!([1.0, 1.0 + 1e-7].map(|factor| agrees(&scenario, factor)), [true, false]);
        }
    }
}
