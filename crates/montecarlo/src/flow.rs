//! The deterministic flow between losses: exact growth through tiers, and lifts through bands.
//!
//! The trigger is the unit of money, and a position is s = ln(capital/trigger). Capital itself
//! could overflow on a path that grows for centuries, and then fail to come back down.

use cashfloor_model::{Process, Strategy};

use crate::math::{exp, ln, max, min};
use crate::random::{LANES, Lanes};

/// Growth at dx/dt = `rate`·(x − `zero`).
#[derive(Debug, Clone, Copy)]
pub(crate) struct Exponential {
    pub(crate) rate: f64,
    pub(crate) zero: f64,
}

/// A stretch of one growth law that ends at a tier or at a band's foot.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Segment {
    pub(crate) growth: Exponential,
    pub(crate) end: f64,
    ln_end: f64,
    /// Where the next stretch starts: above `ln_end` if a band lies between.
    ln_until: f64,
    /// Where a household goes on from when it reaches the end. This may be past later stretches.
    ln_next: f64,
    /// A band's target plus the fixed cost, so that a lift costs this less capital; else `end`.
    lift: f64,
}

pub(crate) struct Flow {
    pub(crate) segments: Vec<Segment>,
    /// The growth above the last segment.
    pub(crate) open: Exponential,
}

impl Flow {
    pub(crate) fn new(process: &Process, strategy: &Strategy) -> Self {
        let (unit, pieces) = (strategy.trigger(), process.growth_law().pieces());
        let fixed_cost = process.scenario().fixed_cost();
        let mut segments = Vec::new();
        let mut capital = unit;
        loop {
            let index = pieces.partition_point(|piece| piece.from <= capital);
            let piece = pieces[index - 1];
            let growth = Exponential {
                rate: piece.slope,
                zero: (piece.from - piece.gain / piece.slope) / unit,
            };
            let band = strategy.bands().iter().find(|band| band.from() > capital);
            let tier = pieces.get(index).map(|tier| tier.from);
            let Some(end) = tier.into_iter().chain(band.map(|band| band.from())).reduce(f64::min)
            else {
                return Self { segments, open: growth };
            };
            let (until, next, lift) = match band.filter(|band| band.from() == end) {
                Some(band) => (band.until(), band.to(), band.to() + fixed_cost),
                None => (end, end, end),
            };
            capital = until;
            let [ln_end, ln_until, ln_next] = [end, until, next].map(|level| ln(level / unit));
            let (end, lift) = (end / unit, lift / unit);
            segments.push(Segment { growth, end, ln_end, ln_until, ln_next, lift });
        }
    }

    /// The segments that end at a band.
    #[inline(always)]
    fn bands(&self) -> impl Iterator<Item = &Segment> {
        self.segments.iter().filter(|segment| segment.lift > segment.end)
    }

    /// The position above which no band lifts; 0 if there is no band.
    pub(crate) fn top(&self) -> f64 {
        self.bands().last().map_or(0.0, |band| band.ln_until)
    }

    /// How many bands lift a household that grows from the position `from` to `to`.
    pub(crate) fn lifts(&self, mut from: f64, to: f64) -> usize {
        let mut count = 0;
        for band in self.bands() {
            if from < band.ln_end && band.ln_next <= to {
                (from, count) = (band.ln_next, count + 1);
            }
        }
        count
    }

    /// The law of growth in each lane.
    #[inline(always)]
    pub(crate) fn growth(&self, position: &Lanes) -> Lanes<Exponential> {
        let mut growth = [self.open; LANES];
        for segment in self.segments.iter().rev() {
            for i in 0..LANES {
                growth[i] = if position[i] < segment.ln_end { segment.growth } else { growth[i] };
            }
        }
        growth
    }

    /// How fast the position rises at `s`.
    pub(crate) fn drift(&self, s: f64) -> f64 {
        let growth = self
            .segments
            .iter()
            .find(|segment| s < segment.ln_end)
            .map_or(self.open, |segment| segment.growth);
        growth.rate * max(1.0 - growth.zero * exp(-s), 0.0)
    }

    /// Lets each lane grow for `time`, and adds `weight` times its lifts to `paid`.
    #[inline(always)]
    pub(crate) fn grow(
        &self,
        position: &mut Lanes,
        mut time: Lanes,
        weight: &Lanes,
        paid: &mut Lanes,
    ) {
        for segment in &self.segments {
            let Exponential { rate, zero } = segment.growth;
            for i in 0..LANES {
                let s = position[i];
                let surplus = exp(min(s, segment.ln_end)) - zero;
                // At the floor there is no surplus, and nothing grows.
                let moving = (s < segment.ln_end) & (surplus > 0.0) & (time[i] > 0.0);
                let needed = ln((segment.end - zero) / surplus) / rate;
                let through = moving & (needed <= time[i]);
                let within = max(ln(zero + surplus * exp(rate * min(time[i], needed))), s);
                position[i] = if through {
                    segment.ln_next
                } else if moving {
                    within
                } else {
                    s
                };
                time[i] = if through {
                    time[i] - needed
                } else if s < segment.ln_end {
                    0.0
                } else {
                    time[i]
                };
                paid[i] += if through { weight[i] * (segment.lift - segment.end) } else { 0.0 };
            }
        }
        // Short loops leave the processor more lanes to overlap than one long one does.
        let Exponential { rate, zero } = self.open;
        let (mut idle, mut shrunk) = ([0.0; LANES], [0.0; LANES]);
        for i in 0..LANES {
            idle[i] = zero * exp(-min(position[i], 50.0));
        }
        for i in 0..LANES {
            shrunk[i] = exp(-min(rate * time[i], 100.0));
        }
        for i in 0..LANES {
            let rise = rate * time[i] + ln((1.0 - idle[i]) + idle[i] * shrunk[i]);
            position[i] += if (idle[i] < 1.0) & (time[i] > 0.0) { max(rise, 0.0) } else { 0.0 };
        }
    }

    /// Lifts the lanes that a loss has dropped into a band.
    #[inline(always)]
    pub(crate) fn lift(&self, position: &mut Lanes, weight: &Lanes, paid: &mut Lanes) {
        for segment in self.bands() {
            for i in 0..LANES {
                let inside = (segment.ln_end <= position[i]) & (position[i] < segment.ln_until);
                let outlay = segment.lift - exp(min(position[i], segment.ln_until));
                paid[i] += if inside { weight[i] * outlay } else { 0.0 };
                position[i] = if inside { segment.ln_next } else { position[i] };
            }
        }
    }
}
