//! The monotone upwind scheme, solved by Howard's policy iteration.
//!
//! Any node may wait or transfer, so nothing is assumed about the strategy's shape. Each grid starts
//! from the policy of one half its size, which also gives the error estimate.

mod policy;
mod scheme;
pub(crate) mod weights;

pub(crate) use scheme::Scheme;

use crate::collocation::difference;
use crate::curve::Curve;
use crate::edges::Edges;
use crate::equation::Equation;
use crate::kernel::Kernel;
use crate::outcome::Outcome;
use crate::verification::Review;
use crate::{Error, Options, Work};

/// Enough to start collocation within its quadratic range; it mends the rest itself.
const SHAPE_NODES: usize = 32;
/// Tiers bring bands, whose ends a finer grid places better.
const TIERED_SHAPE_NODES: usize = 192;
/// A grid of up to this many nodes is started from scratch.
const COARSEST: usize = 64;
/// The grid used when the tolerance is out of a first-order method's reach.
const DEFAULT_NODES: usize = 2000;
/// At first order the error equals the change from the half grid; this covers the second order.
const SAFETY: f64 = 1.5;

/// The action set on a coarse grid.
pub(crate) fn find_shape(equation: &Equation<'_>, work: &mut Work) -> Result<Edges, Error> {
    let nodes =
        if equation.drift.tiers().next().is_some() { TIERED_SHAPE_NODES } else { SHAPE_NODES };
    Ok(nested(equation, nodes, work)?.edges)
}

pub(crate) fn solve(equation: &Equation<'_>, options: &Options) -> Result<Outcome, Error> {
    let mut nodes = options.nodes().unwrap_or(DEFAULT_NODES);
    loop {
        let outcome = solve_on(equation, nodes)?;
        let needed = 1.1 * nodes as f64 * outcome.error / options.tolerance();
        let attainable = options.nodes().is_none() && needed <= Options::MAX_NODES as f64;
        if outcome.error <= options.tolerance() || !attainable {
            return Ok(outcome);
        }
        nodes = needed as usize;
    }
}

fn solve_on(equation: &Equation<'_>, nodes: usize) -> Result<Outcome, Error> {
    let mut work = Work { nodes, ..Work::default() };
    let half = nested(equation, nodes / 2, &mut work)?;
    let scheme = Scheme::new(equation, nodes);
    let curve = scheme.solve(&half.edges, &mut work)?;
    let scale = curve.scale(equation);
    let error = SAFETY * difference(&half, &curve, f64::INFINITY) / scale + equation.noise;
    let moved = curve.edges.distance(&half.edges).max(scheme.spacing_at(curve.edges.top()));
    // A zone that its two ends could close may be the grid's invention.
    let edge_error = if curve.edges.narrowest_zone() > 2.0 * moved { moved } else { 1.0 };
    let mut faults = Review::new(&curve, equation, &Kernel::new(equation.jumps)).faults;
    faults.retain(|fault| fault.saving > error);
    Ok(Outcome { curve, scale, error, edge_error, reach: f64::INFINITY, faults, work })
}

fn nested(equation: &Equation<'_>, nodes: usize, work: &mut Work) -> Result<Curve, Error> {
    let start =
        if nodes > COARSEST { nested(equation, nodes / 2, work)?.edges } else { Edges::floor() };
    Scheme::new(equation, nodes).solve(&start, work)
}
