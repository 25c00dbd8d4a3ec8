//! When refinement stops.
//!
//! A round ends the work if the error and the edges are within the tolerance, if the effort is
//! spent, or if no finer mesh is possible. The first needs a solve at the higher degree, which is
//! made only once the edges have settled and no panel is above the mesh's target.

use crate::Options;

/// Bounds on the effort, which end a hopeless solve within about a minute.
const MAX_ROUNDS: usize = 120;
const MAX_QUADRATURES: u64 = 100_000_000;
const MAX_NODES_SOLVED: usize = 20 * Options::MAX_NODES;

/// What is below this share of the tolerance is not worth another step of policy iteration.
pub(super) const NEGLIGIBLE: f64 = 0.1;
/// Edges that converge quadratically move by far less than this share of their last move.
const STALLED: f64 = 0.5;
/// While the edges move, the mesh need only be this much more accurate than the strategy is.
const AHEAD_OF_THE_STRATEGY: f64 = 1e-3;

/// Local errors below this share of the value are rounding.
const ROUNDING: f64 = 2e-15;
/// The target falls by twice the factor by which the tolerance was missed, within these bounds.
const TIGHTENING: (f64, f64) = (4.0, 60.0);
/// How often the mesh is tightened for the edges' sake once the value is accurate. An edge may be
/// ill-conditioned, and then matters all the less.
const EDGE_RETRIES: usize = 3;

/// The work done so far.
#[derive(Default)]
pub(super) struct Effort {
    rounds: usize,
    nodes: usize,
}

impl Effort {
    pub(super) fn add_round(&mut self, nodes: usize) {
        self.rounds += 1;
        self.nodes += nodes;
    }

    pub(super) fn is_spent(&self, quadratures: u64) -> bool {
        self.rounds >= MAX_ROUNDS || self.nodes > MAX_NODES_SOLVED || quadratures > MAX_QUADRATURES
    }
}

/// One step of policy iteration.
#[derive(Clone, Copy, Default)]
pub(super) struct PolicyStep {
    /// How far the edges moved.
    pub(super) moved: f64,
    /// What that may save, relative to the value.
    pub(super) saving: f64,
    /// Whether v has a kink at each trigger, so that its error there is of the order of the move.
    pub(super) is_kinked: bool,
}

impl PolicyStep {
    /// The next move is about the square of this one, unless noise has stalled the edges.
    pub(super) fn has_settled(self, last_move: f64, tolerance: f64) -> bool {
        let stalled = self.moved > STALLED * last_move && self.saving <= NEGLIGIBLE * tolerance;
        let error = self.moved.powi(2).max(if self.is_kinked { self.saving } else { 0.0 });
        error <= NEGLIGIBLE * tolerance || stalled
    }

    /// A mesh that is finer than this would be wasted on a strategy that is still so far off.
    pub(super) fn useful_error(self) -> f64 {
        AHEAD_OF_THE_STRATEGY * self.moved.powi(2).min(self.saving).min(1.0)
    }
}

/// The local error that the mesh aims at, relative to the value.
pub(super) struct Target {
    tolerance: f64,
    /// An error this small is the loss law's own, and no mesh removes it.
    noise: f64,
    local_error: f64,
    edge_retries: usize,
}

impl Target {
    pub(super) fn new(tolerance: f64, noise: f64) -> Self {
        Self { tolerance, noise, local_error: tolerance, edge_retries: 0 }
    }

    pub(super) fn local_error(&self) -> f64 {
        self.local_error
    }

    fn is_accurate(&self, error: f64) -> bool {
        error <= self.tolerance.max(2.0 * self.noise)
    }

    pub(super) fn is_met(&self, error: f64, edge_error: f64) -> bool {
        self.is_accurate(error)
            && (edge_error <= self.tolerance || self.edge_retries == EDGE_RETRIES)
    }

    pub(super) fn is_at_rounding(&self) -> bool {
        self.local_error <= ROUNDING
    }

    /// Aims lower, after a mesh whose largest local error was `reached` gave the estimate `error`.
    pub(super) fn tighten(&mut self, error: f64, reached: f64) {
        self.edge_retries += usize::from(self.is_accurate(error));
        let factor = (2.0 * error / self.tolerance).clamp(TIGHTENING.0, TIGHTENING.1);
        self.local_error = (self.local_error.min(reached) / factor).max(ROUNDING);
    }
}
