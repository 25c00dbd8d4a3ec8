//! When refinement stops.
//!
//! A round ends the work if the error and the boundaries are within the tolerance, if the effort is
//! spent, or if no finer mesh is possible. The first needs a solve at the higher degree, which is
//! made only once the boundaries have settled and no panel is above the mesh's target.

use cashfloor_numerics::root;

use super::mesh::ROUGH_ORDER;

/// The mesh's size, unless the caller sets one. A step of V under a few dozen atoms takes the most.
pub(super) const MOST_NODES: usize = 400_000;
/// Every step of v is weighed at every node, so this bounds the steps times the panels.
pub(super) const MOST_WEIGHINGS: usize = 2_000_000;
/// Bounds on the effort, which end a hopeless solve within about a minute.
const MAX_ROUNDS: usize = 120;
const MAX_QUADRATURES: u64 = 100_000_000;
const MAX_NODES_SOLVED: usize = 8 * MOST_NODES;

/// What is below this share of the tolerance is not worth another step of policy iteration.
pub(super) const NEGLIGIBLE: f64 = 0.1;
/// Boundaries that converge quadratically move by far less than this share of their last move.
const STALLED: f64 = 0.5;
/// While the boundaries move, the mesh need only be this much more accurate than the strategy is.
const AHEAD_OF_THE_STRATEGY: f64 = 1e-3;

/// Local errors below this share of the value are rounding.
const ROUNDING: f64 = 2e-15;
/// The law's noise is only a bound, so it counts as rounding only up to this share of the tolerance.
const FAR_BELOW: f64 = 1e-4;
/// Where a law repeats kinks, the error is about this share of the sum of the local errors.
/// Empirical, and no bound. Without it, the stress study at 1e-5 had an error of 6.7 times its
/// estimate; with it, of 1.2. The regression case `repeated-kinks` needs it.
const USUAL_SHARE: f64 = 0.4;
/// Where the solution is smooth, a local error overstates the true one at least this much.
const PESSIMISM: f64 = 4.0;
/// After a miss, that share is taken to be this much above what it was seen to be.
const CAUTION: f64 = 1.5;
/// A mesh is planned for this share of the error that it may have, so as to need no further round.
const AIM: f64 = 0.6;
/// A mesh is planned as if it would grow by at most this factor.
const GROWTH: f64 = 2.0;
/// A larger miss than by this factor is more likely one unseen flaw than a lack of panels everywhere.
const WORST_MISS: f64 = 20.0;
/// A miss for the boundaries' sake alone counts as one by this factor.
const BOUNDARY_MISS: f64 = 1.5;
/// After so many, only a finer mesh justifies another round.
const MOST_MISSES: i32 = 12;
/// How often the mesh is tightened for the boundaries' sake once the value is accurate. A boundary
/// may be ill-conditioned, and then matters all the less.
const BOUNDARY_RETRIES: usize = 3;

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
    /// How far the boundaries moved.
    pub(super) moved: f64,
    /// What that may save, relative to the value.
    pub(super) saving: f64,
    /// Whether v has a kink at each trigger, so that its error there is of the order of the move.
    pub(super) is_kinked: bool,
}

impl PolicyStep {
    /// The next move is about the square of this one, unless noise has stalled the boundaries.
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

/// What the local errors must come to, relative to the value: each within the tolerance, and so is
/// the share of their sum that shows in the solution.
pub(super) struct Target {
    tolerance: f64,
    /// An error this small is the loss law's own, and no mesh removes it.
    noise: f64,
    is_smooth: bool,
    share: f64,
    misses: i32,
    boundary_retries: usize,
}

impl Target {
    /// The errors of a smooth solution hardly add up, but those at its breakpoints do.
    pub(super) fn new(tolerance: f64, noise: f64, is_smooth: bool) -> Self {
        let share = if is_smooth { 0.0 } else { USUAL_SHARE };
        Self { tolerance, noise, is_smooth, share, misses: 0, boundary_retries: 0 }
    }

    /// Whether the solution is still taken to be smooth. The error estimate will tell.
    pub(super) fn assumes_smoothness(&self) -> bool {
        self.share == 0.0
    }

    pub(super) fn relax(&mut self, tolerance: f64) {
        self.tolerance = self.tolerance.max(tolerance);
    }

    /// The error that usually goes with these `local` ones. An estimate below it is luck.
    pub(super) fn usual_error(&self, local: &[f64]) -> f64 {
        if self.is_smooth { 0.0 } else { USUAL_SHARE.min(self.share) * local.iter().sum::<f64>() }
    }

    /// Whether boundaries that are still moving are worth another round on the same mesh. Where losses
    /// are tiny, so is a move that matters.
    pub(super) fn may_wait_for(&self, edge_error: f64) -> bool {
        edge_error > 0.0 && self.misses < MOST_MISSES
    }

    /// The error above which a panel is to be split, given all the `local` ones.
    pub(super) fn refinement_threshold(&self, local: &[f64]) -> f64 {
        // Cutting a panel in k leaves k panels, each with k^order times less error.
        let sum_after = |threshold: f64| -> f64 {
            let after = |&error: &f64| match error > threshold {
                true => threshold * (error / threshold).powf(1.0 / ROUGH_ORDER),
                false => error,
            };
            self.share * local.iter().map(after).sum::<f64>()
        };
        if sum_after(f64::INFINITY) <= self.tolerance {
            return self.tolerance * if self.assumes_smoothness() { PESSIMISM } else { 1.0 };
        }
        let excess =
            |ln_threshold: f64| (sum_after(ln_threshold.exp()) / (AIM * self.tolerance)).ln();
        // The worst errors often fall much faster, so the plan reaches only one round ahead.
        let even_share = AIM * self.tolerance / (self.share * local.len() as f64);
        let finest = (even_share / GROWTH).max(self.rounding()).ln();
        let coarsest = self.tolerance.ln().max(finest);
        let unbracketed = || if excess(finest) > 0.0 { finest } else { coarsest };
        root(excess, finest, coarsest, 0.1).unwrap_or_else(unbracketed).exp()
    }

    /// A local error that is likely to be noise, which splitting would only multiply.
    fn rounding(&self) -> f64 {
        (2.0 * self.noise).min(FAR_BELOW * self.tolerance).max(ROUNDING)
    }

    /// The error that smoothing the atoms may add. It falls with each miss, which may be its fault.
    pub(super) fn smoothing(&self) -> f64 {
        NEGLIGIBLE * self.tolerance * 0.25_f64.powi(self.misses)
    }

    fn is_accurate(&self, error: f64) -> bool {
        error <= self.tolerance.max(2.0 * self.noise)
    }

    pub(super) fn is_met(&self, error: f64, edge_error: f64) -> bool {
        self.is_accurate(error)
            && (edge_error <= self.tolerance || self.boundary_retries == BOUNDARY_RETRIES)
    }

    /// Aims lower, after a mesh with these `local` errors gave the estimate `error`.
    pub(super) fn tighten(&mut self, error: f64, local: &[f64]) {
        let is_accurate = self.is_accurate(error);
        let error = if is_accurate { BOUNDARY_MISS * self.tolerance } else { error };
        self.boundary_retries += usize::from(is_accurate);
        self.misses += 1;
        let sum = local.iter().sum::<f64>().max(f64::EPSILON);
        self.share = CAUTION * error.min(WORST_MISS * self.tolerance) / sum;
    }
}
