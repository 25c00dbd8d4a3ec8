//! The vector kernel: many paths at once, each until it first falls below the threshold.
//!
//! Discounting is folded into the clock. It rings at the rate λ + δ, and each ring is a loss that
//! multiplies the path's weight by λ/(λ + δ); a lift before the ring is then paid at the current
//! weight. Russian roulette ends light paths without bias, so there is no horizon.
//!
//! Every stage is a branch-free loop over the lanes, compiled once for each instruction set.

use std::ops::Range;

use cashfloor_model::{Process, Strategy};
use pulp::Arch;

use crate::Options;
use crate::course::Course;
use crate::guide::{Guide, cell};
use crate::math::{ln, max, min};
use crate::random::{LANES, Lanes, child, uniform};
use crate::sampler::Sampler;
use crate::tally::{CONTROLS, Finished, Ledger, Tally};

/// Where a path starts, it plays roulette below this weight. Tuned for variance × time.
const ROULETTE_WEIGHT: f64 = 0.6;
/// However much a position matters, lighter paths than this are not worth their time.
const LIGHTEST: f64 = 0.02;

/// Paths that share a start and a family of random streams.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) position: f64,
    pub(crate) family: u64,
}

pub(crate) struct Kernel<'a> {
    sampler: &'a Sampler,
    course: Course,
    guide: Box<Guide>,
    clock_rate: f64,
    /// λ/(λ + δ).
    survival: f64,
    instructions: Arch,
}

/// The paths in flight.
struct Fleet {
    streams: Lanes<u64>,
    position: Lanes,
    /// 0 once roulette has ended the path, and in a lane that has no path.
    weight: Lanes,
    paid: Lanes,
    controls: [Lanes; CONTROLS],
    /// The guide's nearness at `position`.
    nearness: Lanes,
    /// The last jump, less the level that the controls measured it against.
    overshoot: Lanes,
    /// 1 where the path has ended in this step.
    ended: Lanes<u64>,
}

impl<'a> Kernel<'a> {
    pub(crate) fn new(
        process: &Process,
        sampler: &'a Sampler,
        strategy: &Strategy,
        options: &Options,
    ) -> Self {
        let course = Course::new(process, strategy);
        let clock_rate = process.loss_rate() + process.discount_rate();
        Self {
            sampler,
            guide: Guide::new(process, &course, options.estimator),
            course,
            clock_rate,
            survival: process.loss_rate() / clock_rate,
            instructions: if options.vectorised { Arch::new() } else { Arch::Scalar },
        }
    }

    /// Runs the paths with these numbers.
    pub(crate) fn run(&self, origin: Origin, paths: Range<u64>) -> Tally {
        self.instructions.dispatch(
            #[inline(always)]
            || self.run_lanes(origin, paths),
        )
    }

    #[inline(always)]
    fn run_lanes(&self, origin: Origin, mut paths: Range<u64>) -> Tally {
        let start = cell(origin.position);
        let (nearness, roulette) =
            (self.guide.nearness[start], ROULETTE_WEIGHT / self.guide.roulette[start]);
        let mut launch = |fleet: &mut Fleet, lane: usize| {
            let path = paths.next();
            fleet.streams[lane] = child(origin.family, paths.start);
            (fleet.position[lane], fleet.nearness[lane]) = (origin.position, nearness);
            (fleet.weight[lane], fleet.paid[lane]) = (f64::from(u8::from(path.is_some())), 0.0);
            fleet.controls.iter_mut().for_each(|control| control[lane] = 0.0);
            usize::from(path.is_some())
        };

        let (mut fleet, mut ledger) = (Fleet::empty(), Ledger::new());
        let mut in_flight: usize = (0..LANES).map(|lane| launch(&mut fleet, lane)).sum();
        while in_flight > 0 {
            self.grow(&mut fleet);
            self.lose(&mut fleet);
            self.course.lift(&mut fleet.position, &fleet.weight, &mut fleet.paid);
            self.play_roulette(&mut fleet, roulette);

            let mut ended = (0..LANES).fold(0, |mask, lane| mask | fleet.ended[lane] << lane);
            while ended != 0 {
                let lane = ended.trailing_zeros() as usize % LANES;
                ended &= ended - 1;
                ledger.push(fleet.finished(lane));
                in_flight = in_flight - 1 + launch(&mut fleet, lane);
            }
            ledger.make_room();
        }
        ledger.close()
    }

    /// Grows until the clock rings.
    #[inline(always)]
    fn grow(&self, fleet: &mut Fleet) {
        let scale = -1.0 / self.clock_rate;
        let mut time = [0.0; LANES];
        for (i, time) in time.iter_mut().enumerate() {
            let u = uniform(&mut fleet.streams[i]);
            *time = scale * ln(u);
            fleet.controls[Tally::EARLY][i] += fleet.weight[i] * fleet.nearness[i] * (u - 0.5);
        }
        self.course.grow(&mut fleet.position, time, &fleet.weight, &mut fleet.paid);
    }

    /// Applies a loss, and books how it differs from what was to be expected.
    #[inline(always)]
    fn lose(&self, fleet: &mut Fleet) {
        let mut jumps = [0.0; LANES];
        self.sampler.draw(&mut fleet.streams, &mut jumps);
        let guide = &*self.guide;
        for (i, &jump) in jumps.iter().enumerate() {
            let k = cell(fleet.position[i]);
            let (weight, level) = (fleet.weight[i] * self.survival, guide.level[k]);
            let (near, deep) =
                (weight * guide.nearness[k], f64::from(u8::from(jump > level)) - guide.tail[k]);
            fleet.controls[Tally::FALL][i] += weight * deep;
            fleet.controls[Tally::NEAR_FALL][i] += near * deep;
            fleet.controls[Tally::SIZE][i] += near * (min(jump, level) - guide.area[k]);
            // The sampled shortfall is nonzero only at a path's end, where the ledger adds it.
            fleet.controls[Tally::SHORTFALL][i] -= weight * guide.shortfall[k];
            fleet.overshoot[i] = jump - level;
            fleet.position[i] -= jump;
            fleet.weight[i] = weight;
        }
    }

    /// Marks the paths that have fallen below the threshold, or that lose at roulette.
    #[inline(always)]
    fn play_roulette(&self, fleet: &mut Fleet, scale: f64) {
        let guide = &*self.guide;
        for i in 0..LANES {
            let (weight, fallen) = (fleet.weight[i], fleet.position[i] < 0.0);
            let k = cell(max(fleet.position[i], 0.0));
            let stake = max(max(scale * guide.roulette[k], LIGHTEST), weight);
            let survives = uniform(&mut fleet.streams[i]) * stake < weight;
            fleet.weight[i] = if fallen {
                weight
            } else if survives {
                stake
            } else {
                0.0
            };
            fleet.nearness[i] = guide.nearness[k];
            fleet.ended[i] = u64::from((weight > 0.0) & (fallen | !survives));
        }
    }
}

impl Fleet {
    fn empty() -> Self {
        let zeros = [0.0; LANES];
        Self {
            streams: [0; LANES],
            position: zeros,
            weight: zeros,
            paid: zeros,
            controls: [zeros; CONTROLS],
            nearness: zeros,
            overshoot: zeros,
            ended: [0; LANES],
        }
    }

    #[inline(always)]
    fn finished(&self, lane: usize) -> Finished {
        Finished {
            weight: self.weight[lane],
            position: self.position[lane],
            overshoot: self.overshoot[lane],
            paid: self.paid[lane],
            controls: cashfloor_numerics::lanes(|c| self.controls[c][lane]),
        }
    }
}
