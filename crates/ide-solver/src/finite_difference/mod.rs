//! The monotone upwind scheme, solved by Howard's policy iteration.
//!
//! Any node may wait or transfer, so nothing is assumed about the strategy's shape. Each grid starts
//! from the policy of one half its size, which also gives the error estimate.
//!
//! A monotone scheme converges to the viscosity solution (Barles and Souganidis, *Asymptotic Analysis*
//! 4, 1991). For the iteration, see Howard, *Dynamic Programming and Markov Processes* (1960), and
//! Bokanowski, Maroso and Zidani, *SIAM Journal on Numerical Analysis* 47 (2009).

mod grid;
mod policy;
mod scheme;
pub(crate) mod weights;

pub(crate) use scheme::Scheme;

use crate::approximation::Approximation;
use crate::curve::Curve;
use crate::optimality::OptimalityCheck;
use crate::problem::{Boundaries, Equation};
use crate::quadrature::Kernel;
use crate::{Error, Options, Work};

/// Enough to start collocation within its quadratic range; it mends the rest itself.
const SHAPE_NODES: usize = 32;
/// Kinks of growth bring bands, whose ends a finer grid places better.
const KINKED_SHAPE_NODES: usize = 64;
/// For a second try. It would add a quarter to the usual solve under a growth table.
const FINE_SHAPE_NODES: usize = 192;
/// A grid of up to this many nodes is started from scratch.
const COARSEST: usize = 64;
/// The grid used when the tolerance is out of a first-order method's reach.
const DEFAULT_NODES: usize = 2000;
/// At first order the error equals the change from the half grid; this covers the second order.
/// Empirical: on the 69 reference cases at 100 nodes, the error is up to 1.24 times that change.
const SAFETY: f64 = 1.5;

/// The action set on a coarse grid.
pub(crate) fn find_shape(equation: &Equation<'_>, work: &mut Work) -> Result<Boundaries, Error> {
    let nodes = if equation.kinks().next().is_some() { KINKED_SHAPE_NODES } else { SHAPE_NODES };
    Ok(nested(equation, nodes, work)?.boundaries)
}

/// The same on a finer one.
pub(crate) fn find_shape_finely(equation: &Equation<'_>) -> Result<Boundaries, Error> {
    Ok(nested(equation, FINE_SHAPE_NODES, &mut Work::default())?.boundaries)
}

pub(crate) fn solve(equation: &Equation<'_>, options: &Options) -> Result<Approximation, Error> {
    let mut nodes = options.nodes().unwrap_or(DEFAULT_NODES);
    loop {
        let found = solve_on(equation, nodes)?;
        let needed = 1.1 * nodes as f64 * found.error / options.tolerance();
        let attainable = options.nodes().is_none() && needed <= Options::MAX_NODES as f64;
        if found.error <= options.tolerance() || !attainable {
            return Ok(found);
        }
        nodes = needed as usize;
    }
}

fn solve_on(equation: &Equation<'_>, nodes: usize) -> Result<Approximation, Error> {
    let mut work = Work { nodes, ..Work::default() };
    let half = nested(equation, nodes / 2, &mut work)?;
    let scheme = Scheme::new(equation, nodes);
    let curve = scheme.solve(&half.boundaries, &mut work)?;
    let scale = curve.scale(equation);
    let error = SAFETY * curve.difference(&half, f64::INFINITY) / scale + equation.noise;
    let moved =
        curve.boundaries.distance(&half.boundaries).max(scheme.spacing_at(curve.boundaries.top()));
    // A zone that its two ends could close may be the grid's invention.
    let edge_error = if curve.boundaries.narrowest_zone() > 2.0 * moved { moved } else { 1.0 };
    let mut violations =
        OptimalityCheck::new(&curve, equation, &Kernel::new(equation.jumps)).violations;
    violations.retain(|violation| violation.saving > error);
    let (reach, cuts) = (f64::INFINITY, Vec::new());
    Ok(Approximation { curve, scale, error, edge_error, reach, violations, cuts, work })
}

fn nested(equation: &Equation<'_>, nodes: usize, work: &mut Work) -> Result<Curve, Error> {
    let start = if nodes > COARSEST {
        nested(equation, nodes / 2, work)?.boundaries
    } else {
        Boundaries::floor(equation)
    };
    Scheme::new(equation, nodes).solve(&start, work)
}
