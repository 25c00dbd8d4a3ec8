//! The grid solver of cashfloor: the least expected discounted cost of keeping a household above
//! its floor, and the strategy that attains it.
//!
//! A monotone finite-difference scheme finds the strategy's shape without assuming one. Adaptive
//! collocation then sharpens the value and the boundaries, and verifies the HJB inequality between its
//! nodes. Every [`Solution`] says how accurate it is.
//!
//! ```
//! use cashfloor_ide_solver::{Options, solve};
//! use cashfloor_model::Scenario;
//!
//! let process = Scenario::default().process()?;
//! let solution = solve(&process, &Options::default())?;
//! assert!(solution.accuracy().converged() && solution.accuracy().optimal());
//! assert!((solution.strategy().threshold() - 26.664698).abs() < 1e-6);
//! assert!((solution.cost(20.0) - 53.195728).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod approximation;
mod by_wealth;
mod collocation;
mod curve;
mod error;
mod finite_difference;
mod instructions;
mod interrupt;
mod linear;
#[cfg(test)]
mod manufactured;
mod optimality;
mod options;
mod problem;
mod projection;
mod quadrature;
mod solution;

use cashfloor_model::{Process, Strategy};

pub use approximation::Work;
pub use error::Error;
pub use options::{Method, Options};
pub use solution::{Accuracy, MeanPoverty, Solution, Trapping, Violation, trapping};

/// What cashfloor's other crates need of this one. Not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::instructions::avoid_avx512;
    pub use crate::interrupt::interruptible;
    pub use crate::solution::PovertyCurve;

    pub mod by_wealth {
        pub use crate::by_wealth::{Protection, Remedy, Schedule, ScheduleViolation, solve};
    }

    pub mod projection {
        pub use crate::projection::{
            EventStrata, Histogram, Households, Outlook, Plan, Projection, Reserve, Totals, Year,
            project,
        };
    }
}

use collocation::{Goal, Refinement};
use problem::{Boundaries, Equation};

/// Finds the optimal strategy and its cost.
///
/// Missing the tolerance is not an error: see [`Accuracy::converged`].
pub fn solve(process: &Process, options: &Options) -> Result<Solution, Error> {
    let equation = Equation::objective(process);
    let found = match options.method() {
        Method::FiniteDifference => finite_difference::solve(&equation, options)?,
        Method::Collocation => collocation::solve(&equation, options)?,
    };
    let strategy = found.curve.boundaries.to_strategy(&equation)?;
    Solution::new(process, &equation, strategy, found, options)
}

/// Finds the cost of a given strategy, and checks whether it is optimal. Always by collocation.
pub fn evaluate(
    process: &Process,
    strategy: &Strategy,
    options: &Options,
) -> Result<Solution, Error> {
    evaluate_for(Goal::Verify, process, strategy, options)
}

/// Finds C, the cost of topping up to the floor and no further.
pub fn evaluate_floor_rule(process: &Process, options: &Options) -> Result<Solution, Error> {
    evaluate(process, &Strategy::new(process.floor(), Vec::new())?, options)
}

/// The same in less time, for a caller that reads neither its slope nor whether it is optimal. Not a
/// stable interface.
#[doc(hidden)]
pub fn cost_floor_rule(process: &Process, options: &Options) -> Result<Solution, Error> {
    evaluate_for(Goal::Values, process, &Strategy::new(process.floor(), Vec::new())?, options)
}

fn evaluate_for(
    goal: Goal,
    process: &Process,
    strategy: &Strategy,
    options: &Options,
) -> Result<Solution, Error> {
    let strategy = process.admit(strategy)?;
    let equation = Equation::objective(process).spanning(&strategy);
    let boundaries = Boundaries::from_strategy(&strategy, &equation);
    let found = Refinement::new(&equation, boundaries, goal, options).run()?;
    Solution::new(process, &equation, strategy, found, options)
}

/// For refinement studies: the optimal solution at each of `degrees` (2 to 15), on the one mesh
/// that `options` lead to. `each` gets a solution and its time. Not a stable interface.
#[doc(hidden)]
pub fn solve_by_degree(
    process: &Process,
    options: &Options,
    degrees: &[usize],
    mut each: impl FnMut(Solution, std::time::Duration),
) -> Result<(), Error> {
    let equation = Equation::objective(process);
    let mut refinement = Refinement::optimal(&equation, options)?;
    refinement.on_ordinary_panels()?;
    for &degree in degrees {
        let start = std::time::Instant::now();
        let found = refinement.at_degree(degree)?;
        let strategy = found.curve.boundaries.to_strategy(&equation)?;
        let elapsed = start.elapsed();
        each(Solution::new(process, &equation, strategy, found, options)?, elapsed);
    }
    Ok(())
}
