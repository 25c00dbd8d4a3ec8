//! The means of the control variates, and the importance for roulette, from the loss law alone.
//!
//! Positions fall into cells, 16 to an octave. Each cell holds exact expectations for a loss measured
//! against the cell's *upper end*. The control variates use that same level, so they are
//! centred exactly for any law: nothing is interpolated.

use cashfloor_model::Process;

use super::flow::Flow;
use super::payoff::Payoff;
use crate::Estimator;
use crate::math::{max, min};
use crate::random::{LANES, Lanes};
use crate::sampler::TOTAL;

/// The cells cover positions from 0 to 2¹², finest at 2⁻²⁰; the last one holds all beyond.
const SMALLEST: f64 = 1.0 / (1 << 20) as f64;
const CELLS: usize = 512;
/// A cell's number is the exponent and the first four bits of the mantissa.
const SHIFT: u32 = 48;
/// Roulette lets a weight grow as this power of 1/importance. At 1/3 or more, the fourth moment of
/// a payment would be infinite, and standard errors themselves unreliable.
const ROULETTE_POWER: f64 = 0.25;
const LEAST_IMPORTANCE: f64 = 1e-60;

/// The exact means of the control variates, for a loss measured against a cell's upper end.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ControlMeans {
    /// P(T > level).
    pub(crate) tail: f64,
    /// E(1 − e^(level − T))⁺.
    pub(crate) shortfall: f64,
    /// E min(T, level).
    pub(crate) area: f64,
    /// As in [`Importance`].
    pub(crate) nearness: f64,
}

/// How much a cell matters.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Importance {
    /// About how much of the cost at the trigger remains here, total losses aside.
    pub(crate) nearness: f64,
    /// In proportion to the weight below which a path plays roulette.
    pub(crate) roulette: f64,
}

pub(crate) struct VarianceReduction {
    pub(crate) control_means: [ControlMeans; CELLS],
    pub(crate) importance: [Importance; CELLS],
}

/// The cell of a position `s ≥ 0`.
#[inline(always)]
pub(crate) fn cell(s: f64) -> usize {
    let last = f64::from_bits(SMALLEST.to_bits() + ((CELLS as u64 - 1) << SHIFT));
    (min(s + SMALLEST, last).to_bits().wrapping_sub(SMALLEST.to_bits()) >> SHIFT) as usize % CELLS
}

/// The cell of each lane; the first for one below the trigger.
#[inline(always)]
pub(crate) fn cells(positions: &Lanes) -> Lanes<usize> {
    let mut cells = [0; LANES];
    for i in 0..LANES {
        cells[i] = cell(max(positions[i], 0.0));
    }
    cells
}

/// The upper end of a cell. Only a total loss passes the last one's.
#[inline(always)]
pub(crate) fn level(cell: usize) -> f64 {
    let end =
        f64::from_bits(SMALLEST.to_bits().wrapping_add((cell as u64).wrapping_add(1) << SHIFT))
            - SMALLEST;
    if cell == CELLS - 1 { 0.5 * TOTAL } else { end }
}

/// Copies whole rows, in a loop of its own. That is quicker than a vector gather for each field.
#[inline(always)]
pub(crate) fn look_up<T: Copy>(table: &[T; CELLS], cells: &Lanes<usize>) -> Lanes<T> {
    let mut rows = [table[0]; LANES];
    for i in 0..LANES {
        rows[i] = table[cells[i] % CELLS];
    }
    rows
}

impl VarianceReduction {
    pub(crate) fn new(
        process: &Process,
        flow: &Flow,
        payoff: &Payoff,
        estimator: Estimator,
    ) -> Box<Self> {
        let indifferent = Importance { nearness: 0.0, roulette: 1.0 };
        let mut reduction = Box::new(Self {
            control_means: [ControlMeans::default(); CELLS],
            importance: [indifferent; CELLS],
        });
        if estimator == Estimator::Controlled {
            reduction.fill(process, flow, payoff);
        }
        reduction
    }

    fn fill(&mut self, process: &Process, flow: &Flow, payoff: &Payoff) {
        /// The decay exponent is found anew when the drift has changed by this factor.
        const STALE: f64 = 1.15;
        let (jumps, loss_rate) = (process.jumps(), process.loss_rate());
        let discount = process.discount_rate() / loss_rate;
        // Total losses bring back even the richest. And if they too run something up,
        // no position matters less than another, and weights stay at most 1.
        let lasting = match payoff.is_lasting() {
            true => 1.0,
            false => jumps.total_loss() / (jumps.total_loss() + discount),
        };
        let roulette = |nearness: f64| {
            (lasting + (1.0 - lasting) * nearness).max(LEAST_IMPORTANCE).powf(-ROULETTE_POWER)
        };
        let (top, mut lo, mut ln_nearness) = (flow.top(), 0.0, 0.0_f64);
        let (mut known_drift, mut decay) = (f64::NAN, 0.0);
        for k in 0..CELLS - 1 {
            let hi = level(k);
            let drift = flow.drift(lo) / loss_rate + discount * 1e-3;
            if !(1.0 / STALE..=STALE).contains(&(drift / known_drift)) {
                (known_drift, decay) = (drift, jumps.decay_exponent(discount, drift));
            }

            let nearness = ln_nearness.exp().max(LEAST_IMPORTANCE);
            self.control_means[k] = ControlMeans {
                tail: jumps.tail(hi),
                shortfall: jumps.shortfall(hi),
                area: jumps.area(hi),
                nearness,
            };
            self.importance[k] = Importance { nearness, roulette: roulette(nearness) };
            if lo >= top {
                ln_nearness -= decay * (hi - lo);
            }
            lo = hi;
        }
        let total = jumps.total_loss();
        self.control_means[CELLS - 1] =
            ControlMeans { tail: total, shortfall: total, ..ControlMeans::default() };
        self.importance[CELLS - 1] = self.importance[CELLS - 2];
    }
}
