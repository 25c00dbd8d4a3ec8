//! Steps many paths at once, one to a SIMD lane, each until a loss ends it (see `payoff`).
//!
//! Discounting is folded into the clock. It rings at the rate λ + δ, and each ring is a loss that
//! multiplies the path's weight by λ/(λ + δ); a lift or a year poor before the ring then counts at
//! the current weight. Russian roulette ends light paths without bias, so there is no horizon.
//!
//! Every stage is a branch-free loop over the lanes, compiled once for each instruction set, and
//! once for each number `N` of running costs that it has room for: none, or all.

use std::ops::Range;

use cashfloor_model::{Process, Strategy};
use pulp::Arch;

use super::flow::{Flow, Ledger};
use super::payoff::{Payoff, TOTALS};
use super::tally::{CONTROLS, Finished, Tally, TallyBuffer};
use super::variance_reduction::{ControlMeans, VarianceReduction, cell, cells, level, look_up};
use crate::Options;
use crate::math::{exp, ln, max, min};
use crate::random::{LANES, Lanes, child, uniform};
use crate::sampler::Sampler;

/// Where a path starts, it plays roulette below this weight. Tuned for variance × time.
const ROULETTE_WEIGHT: f64 = 0.85;
/// The same if even the richest run something up. Long paths carry most of it, so to end them early is noisy.
const PATIENT_ROULETTE_WEIGHT: f64 = 0.25;
/// However much a position matters, lighter paths than this are not worth their time.
const LIGHTEST: f64 = 0.02;

/// Paths that share a start and a family of random streams.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) capital: f64,
    pub(crate) family: u64,
}

pub(crate) struct Stepper<'a> {
    sampler: &'a Sampler,
    flow: Flow,
    pub(crate) payoff: Payoff,
    reduction: Box<VarianceReduction>,
    clock_rate: f64,
    /// λ/(λ + δ).
    survival: f64,
    /// Whether paths live only above the trigger, and rest nowhere but on it. Then a loss needs no
    /// care at other edges, and only a path's last loss can have a shortfall.
    is_regular: bool,
    instructions: Arch,
}

/// The paths in flight, one to a lane.
struct PathLanes {
    streams: Lanes<u64>,
    position: Lanes,
    /// 0 once roulette has ended the path, and in a lane that has no path.
    weight: Lanes,
    ledger: Ledger,
    /// For each measure, what was read at the rings.
    readings: [Lanes; TOTALS],
    controls: [Lanes; CONTROLS],
    /// [`Importance::nearness`](super::variance_reduction::Importance::nearness) at `position`.
    nearness: Lanes,
    /// The last jump, less the level that the control variates measured it against.
    overshoot: Lanes,
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(
        process: &Process,
        sampler: &'a Sampler,
        strategy: &Strategy,
        options: &Options,
    ) -> Self {
        let mut flow = Flow::new(process, strategy);
        let payoff = Payoff::new(process, strategy, &flow);
        if !payoff.can_recover() {
            flow.keep_above_trigger();
        }
        let growth = process.growth_law();
        let rests_higher = growth.start() > strategy.trigger() || growth.ceiling().is_some();
        let clock_rate = process.loss_rate() + process.discount_rate();
        Self {
            sampler,
            reduction: VarianceReduction::new(process, &flow, &payoff, options.estimator),
            is_regular: !payoff.can_recover() && !rests_higher,
            flow,
            payoff,
            clock_rate,
            survival: process.loss_rate() / clock_rate,
            instructions: if options.vectorised { Arch::new() } else { Arch::Scalar },
        }
    }

    /// Runs the paths with these numbers, for a tally of each measure.
    pub(crate) fn run(&self, origin: Origin, paths: Range<u64>) -> Vec<Tally> {
        if self.payoff.is_cost_alone() {
            self.dispatch::<0>(origin, paths)
        } else {
            self.dispatch::<TOTALS>(origin, paths)
        }
    }

    fn dispatch<const N: usize>(&self, origin: Origin, paths: Range<u64>) -> Vec<Tally> {
        self.instructions.dispatch(
            #[inline(always)]
            || self.run_lanes::<N>(origin, paths),
        )
    }

    #[inline(always)]
    fn run_lanes<const N: usize>(&self, origin: Origin, mut paths: Range<u64>) -> Vec<Tally> {
        let position = self.flow.position(origin.capital);
        let start = self.reduction.importance[cell(max(position, 0.0))];
        let patient = self.payoff.is_lasting();
        let roulette =
            if patient { PATIENT_ROULETTE_WEIGHT } else { ROULETTE_WEIGHT } / start.roulette;
        let (mut lanes, mut buffer) = (PathLanes::empty(), TallyBuffer::<N>::new(&self.payoff));
        let mut in_flight = 0;
        let mut vacant = u64::MAX >> (64 - LANES);
        loop {
            // Only the path's number is dealt out lane by lane; the rest of a launch is vector work.
            for lane in set_bits(vacant) {
                let path = paths.next();
                lanes.streams[lane] = path.unwrap_or_default();
                lanes.weight[lane] = f64::from(u8::from(path.is_some()));
                in_flight += usize::from(path.is_some());
            }
            if in_flight == 0 {
                return buffer.close();
            }
            lanes.launch::<N>(vacant, origin.family, position, start.nearness);
            self.grow(&mut lanes);
            for (measure, sums) in self.payoff.measures.iter().zip(&mut lanes.readings[..N]) {
                measure.read(&self.flow, &lanes.position, &lanes.weight, sums);
            }
            self.lose(&mut lanes);
            self.flow.lift_bands(&mut lanes.position, &lanes.weight, &mut lanes.ledger);
            vacant = self.play_roulette(&mut lanes, roulette);
            buffer.extend(set_bits(vacant).map(
                #[inline(always)]
                |lane| lanes.finished(lane),
            ));
            in_flight -= vacant.count_ones() as usize;
        }
    }

    /// Grows until the clock rings.
    #[inline(always)]
    fn grow(&self, lanes: &mut PathLanes) {
        let scale = -1.0 / self.clock_rate;
        let mut time = [0.0; LANES];
        for (i, time) in time.iter_mut().enumerate() {
            let u = uniform(&mut lanes.streams[i]);
            let (ln_u, near) = (ln(u), lanes.weight[i] * lanes.nearness[i]);
            *time = scale * ln_u;
            lanes.controls[Tally::EARLY][i] += near * (u - 0.5);
            lanes.controls[Tally::WAIT][i] += near * (ln_u + 1.0);
        }
        self.flow.grow(&mut lanes.position, time, &lanes.weight, &mut lanes.ledger);
    }

    /// Applies a loss, and books how it differs from what was to be expected.
    #[inline(always)]
    fn lose(&self, lanes: &mut PathLanes) {
        let mut jumps = [0.0; LANES];
        self.sampler.draw(&mut lanes.streams, &mut jumps);
        let (survival, cells) = (self.survival, cells(&lanes.position));
        let means = look_up(&self.reduction.control_means, &cells);
        for (i, &jump) in jumps.iter().enumerate() {
            let ControlMeans { tail, shortfall, area, nearness } = means[i];
            let (weight, level) = (lanes.weight[i] * survival, level(cells[i]));
            let (near, deep) = (weight * nearness, if jump > level { 1.0 } else { 0.0 } - tail);
            lanes.controls[Tally::FALL][i] += weight * deep;
            lanes.controls[Tally::NEAR_FALL][i] += near * deep;
            lanes.controls[Tally::SIZE][i] += near * (min(jump, level) - area);
            lanes.controls[Tally::SHORTFALL][i] -= weight * shortfall;
            lanes.overshoot[i] = jump - level;
            lanes.weight[i] = weight;
        }
        if self.is_regular {
            // The buffer adds the sampled shortfall, at the path's end.
            return lanes.position.iter_mut().zip(jumps).for_each(|(s, jump)| *s -= jump);
        }
        self.flow.lose(&mut lanes.position, &jumps);
        for i in 0..LANES {
            let overshoot = max(std::mem::take(&mut lanes.overshoot[i]), 0.0);
            lanes.controls[Tally::SHORTFALL][i] += lanes.weight[i] * (1.0 - exp(-overshoot));
        }
    }

    /// Returns the mask of the paths that the last loss has ended, or that lose at roulette.
    #[inline(always)]
    fn play_roulette(&self, lanes: &mut PathLanes, scale: f64) -> u64 {
        let Payoff { cutoff, stranded, .. } = self.payoff;
        let (importance, mut ended) =
            (look_up(&self.reduction.importance, &cells(&lanes.position)), 0);
        for (i, importance) in importance.iter().enumerate() {
            let (weight, s) = (lanes.weight[i], lanes.position[i]);
            let fallen = (s < 0.0) & ((s >= cutoff) | (s < stranded));
            let stake = max(max(scale * importance.roulette, LIGHTEST), weight);
            let survives = uniform(&mut lanes.streams[i]) * stake < weight;
            lanes.weight[i] = if fallen {
                weight
            } else if survives {
                stake
            } else {
                0.0
            };
            lanes.controls[Tally::ROULETTE][i] += (lanes.weight[i] - weight) * importance.nearness;
            lanes.nearness[i] = importance.nearness;
            ended |= u64::from((weight > 0.0) & (fallen | !survives)) << i;
        }
        ended
    }
}

/// The positions of the ones in `mask`.
#[inline(always)]
fn set_bits(mut mask: u64) -> impl Iterator<Item = usize> {
    (0..mask.count_ones()).map(move |_| {
        let lane = mask.trailing_zeros() as usize % LANES;
        mask &= mask - 1;
        lane
    })
}

/// Sets the lanes in which `mask` is all ones.
#[inline(always)]
fn reset(lanes: &mut Lanes, mask: &Lanes<u64>, value: f64) {
    for i in 0..LANES {
        lanes[i] = f64::from_bits(lanes[i].to_bits() & !mask[i] | value.to_bits() & mask[i]);
    }
}

impl PathLanes {
    fn empty() -> Self {
        let zeros = [0.0; LANES];
        Self {
            streams: [0; LANES],
            position: zeros,
            weight: zeros,
            ledger: Ledger::EMPTY,
            readings: [zeros; TOTALS],
            controls: [zeros; CONTROLS],
            nearness: zeros,
            overshoot: zeros,
        }
    }

    /// Starts a path in each lane of `mask`, whose stream holds the path's number so far.
    #[inline(always)]
    fn launch<const N: usize>(&mut self, mask: u64, family: u64, position: f64, nearness: f64) {
        // By bit masks: the compiler would turn a choice into a branch around each store.
        let mut new = [0; LANES];
        for (i, new) in new.iter_mut().enumerate() {
            *new = (mask >> i & 1).wrapping_neg();
            self.streams[i] ^= (self.streams[i] ^ child(family, self.streams[i])) & *new;
        }
        reset(&mut self.position, &new, position);
        reset(&mut self.nearness, &new, nearness);
        reset(&mut self.ledger.paid, &new, 0.0);
        for readings in &mut self.readings[..N] {
            reset(readings, &new, 0.0);
        }
        if N > 0 {
            reset(&mut self.ledger.years_poor, &new, 0.0);
        }
        for control in &mut self.controls {
            reset(control, &new, 0.0);
        }
    }

    #[inline(always)]
    fn finished<const N: usize>(&self, lane: usize) -> Finished<N> {
        Finished {
            weight: self.weight[lane],
            position: self.position[lane],
            overshoot: self.overshoot[lane],
            paid: self.ledger.paid[lane],
            years_poor: self.ledger.years_poor[lane],
            readings: cashfloor_numerics::lanes(|m| self.readings[m][lane]),
            controls: cashfloor_numerics::lanes(|c| self.controls[c][lane]),
        }
    }
}
