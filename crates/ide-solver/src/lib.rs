//! The grid solver of cashfloor: the least expected discounted cost of keeping a household above
//! its floor, and the strategy that attains it.
//!
//! A monotone finite-difference scheme finds the strategy's shape without assuming one. Adaptive
//! collocation then sharpens the value and the edges, and verifies the HJB inequality between its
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

mod accuracy;
mod affine;
mod by_wealth;
mod chebyshev;
mod collocation;
mod consumption;
mod coordinate;
mod curve;
mod drift;
mod edges;
mod equation;
mod error;
mod finite_difference;
mod kernel;
mod legendre;
#[cfg(test)]
mod manufactured;
mod options;
mod outcome;
mod parts;
mod polynomial;
mod projection;
mod segment_tree;
mod solution;
mod superposition;
mod trapping;
mod value;
mod verification;

use cashfloor_model::{Process, Strategy};

pub use accuracy::{Accuracy, Violation, Work};
pub use error::Error;
pub use options::{Method, Options};
pub use solution::Solution;
pub use trapping::{Trapping, trapping};

/// What cashfloor's other crates need of this one. Not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub mod by_wealth {
        pub use crate::by_wealth::{Fault, Protection, Remedy, Schedule, solve};
    }

    pub mod projection {
        pub use crate::projection::{
            Outlook, Plan, Population, Projection, Reserve, Year, project,
        };
    }
}

use collocation::{Goal, Refinement};
use edges::Edges;
use equation::Equation;
use outcome::Outcome;
use parts::Parts;

/// Finds the optimal strategy and its cost.
///
/// Missing the tolerance is not an error: see [`Accuracy::converged`].
pub fn solve(process: &Process, options: &Options) -> Result<Solution, Error> {
    let equation = Equation::objective(process);
    let outcome = match options.method() {
        Method::FiniteDifference => finite_difference::solve(&equation, options)?,
        Method::Collocation => optimal_refinement(&equation, options)?.run()?,
    };
    let strategy = outcome.curve.edges.to_strategy(process.floor())?;
    with_parts(process, &equation, strategy, outcome, options)
}

/// Finds the cost of a given strategy, and checks whether it is optimal. Always by collocation.
pub fn evaluate(
    process: &Process,
    strategy: &Strategy,
    options: &Options,
) -> Result<Solution, Error> {
    let strategy = process.admit(strategy)?;
    let equation = Equation::objective(process);
    let edges = Edges::from_strategy(&strategy, process.floor());
    let outcome =
        Refinement::new(&equation, edges, Goal::Verify, options, Work::default()).run()?;
    with_parts(process, &equation, strategy, outcome, options)
}

fn with_parts(
    process: &Process,
    objective: &Equation<'_>,
    strategy: Strategy,
    outcome: Outcome,
    options: &Options,
) -> Result<Solution, Error> {
    let edges = Edges::from_strategy(&strategy, process.floor());
    let parts = Parts::new(process, objective, &edges, outcome.scale, options)?;
    Ok(Solution::new(objective, strategy, outcome, parts, options))
}

/// Finds C, the cost of topping up to the floor and no further.
pub fn evaluate_floor_rule(process: &Process, options: &Options) -> Result<Solution, Error> {
    evaluate(process, &Strategy::new(process.floor(), Vec::new())?, options)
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
    let mut refinement = optimal_refinement(&equation, options)?;
    refinement.run()?;
    for &degree in degrees {
        let start = std::time::Instant::now();
        let outcome = refinement.at_degree(degree)?;
        let strategy = outcome.curve.edges.to_strategy(process.floor())?;
        let elapsed = start.elapsed();
        each(with_parts(process, &equation, strategy, outcome, options)?, elapsed);
    }
    Ok(())
}

fn optimal_refinement<'a>(
    equation: &'a Equation<'a>,
    options: &Options,
) -> Result<Refinement<'a>, Error> {
    let mut work = Work::default();
    let edges = finite_difference::find_shape(equation, &mut work)?;
    Ok(Refinement::new(equation, edges, Goal::Optimize, options, work))
}
