//! What the variance reduction knows about each position, from the loss law alone.
//!
//! Positions fall into cells, 16 to an octave. Each cell holds exact expectations for a loss measured
//! against the cell's *upper end*. The controls use that same level, so their means are exactly zero
//! for any law: nothing is interpolated.

use cashfloor_model::Process;

use crate::Estimator;
use crate::course::Course;
use crate::math::min;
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

type Column = [f64; CELLS];

pub(crate) struct Guide {
    /// The upper end of the cell.
    pub(crate) level: Column,
    /// P(T > level).
    pub(crate) tail: Column,
    /// E(1 − e^(level − T))⁺.
    pub(crate) shortfall: Column,
    /// E min(T, level).
    pub(crate) area: Column,
    /// About how much of the cost at the threshold remains here, total losses aside.
    pub(crate) nearness: Column,
    /// In proportion to the weight below which a path plays roulette.
    pub(crate) roulette: Column,
}

/// The cell of a position `s ≥ 0`.
#[inline(always)]
pub(crate) fn cell(s: f64) -> usize {
    let last = f64::from_bits(SMALLEST.to_bits() + ((CELLS as u64 - 1) << SHIFT));
    (min(s + SMALLEST, last).to_bits().wrapping_sub(SMALLEST.to_bits()) >> SHIFT) as usize % CELLS
}

impl Guide {
    pub(crate) fn new(process: &Process, course: &Course, estimator: Estimator) -> Box<Self> {
        let zeros = [0.0; CELLS];
        let mut guide = Box::new(Self {
            level: [0.5 * TOTAL; CELLS],
            tail: zeros,
            shortfall: zeros,
            area: zeros,
            nearness: zeros,
            roulette: [1.0; CELLS],
        });
        if estimator == Estimator::Controlled {
            guide.fill(process, course);
        }
        guide
    }

    fn fill(&mut self, process: &Process, course: &Course) {
        /// The decay exponent is found anew when the drift has changed by this factor.
        const STALE: f64 = 1.15;
        let (jumps, loss_rate) = (process.jumps(), process.loss_rate());
        let discount = process.discount_rate() / loss_rate;
        // Total losses bring back even the richest.
        let lasting = jumps.total_loss() / (jumps.total_loss() + discount);
        let roulette = |nearness: f64| {
            (lasting + (1.0 - lasting) * nearness).max(LEAST_IMPORTANCE).powf(-ROULETTE_POWER)
        };
        let (mut lo, mut ln_nearness) = (0.0, 0.0_f64);
        let (mut known_drift, mut decay) = (-1.0, 0.0);
        for k in 0..CELLS - 1 {
            let hi = f64::from_bits(SMALLEST.to_bits() + ((k as u64 + 1) << SHIFT)) - SMALLEST;
            let drift = course.drift(lo) / loss_rate + discount * 1e-3;
            if !(known_drift / STALE..=known_drift * STALE).contains(&drift) {
                (known_drift, decay) = (drift, jumps.decay_exponent(discount, drift));
            }
            self.level[k] = hi;
            self.tail[k] = jumps.tail(hi);
            self.shortfall[k] = jumps.shortfall(hi);
            self.area[k] = jumps.area(hi);
            self.nearness[k] = ln_nearness.exp().max(LEAST_IMPORTANCE);
            self.roulette[k] = roulette(self.nearness[k]);
            if lo >= course.top() {
                ln_nearness -= decay * (hi - lo);
            }
            lo = hi;
        }
        self.tail[CELLS - 1] = jumps.total_loss();
        self.shortfall[CELLS - 1] = jumps.total_loss();
        self.roulette[CELLS - 1] = self.roulette[CELLS - 2];
    }
}
