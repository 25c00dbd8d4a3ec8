//! The exact motion of capital, for all lanes at once: growth, losses, and lifts through zones.
//!
//! The trigger is the unit of money, and a position is s = ln(capital/trigger). Capital itself
//! could overflow on a path that grows for centuries, and then fail to come back down.

use cashfloor_model::{Process, Strategy};

use super::stretch::{Motion, Stretch, edges, stretches};
use crate::math::{LARGEST_EXPONENT, exp, ln, max, min};
use crate::random::{LANES, Lanes};
use crate::sampler::{EDGE_SLACK, TOTAL};

/// The position of no capital at all.
const DESTITUTE: f64 = -TOTAL;
/// The formula for unbounded growth loses the digits of |zero|/capital, so it is used only where
/// that is at most this.
const CANCELLATION: f64 = 1e3;

/// Growth at dx/dt = `rate`·(x − `zero`).
#[derive(Debug, Clone, Copy)]
pub(crate) struct Exponential {
    pub(crate) rate: f64,
    pub(crate) zero: f64,
}

/// What each lane has run up, times its weight at the time.
pub(crate) struct Ledger {
    /// Transfers and their fixed costs, in units of the trigger.
    pub(crate) paid: Lanes,

    pub(crate) years_poor: Lanes,
}

impl Ledger {
    pub(crate) const EMPTY: Self = Self { paid: [0.0; LANES], years_poor: [0.0; LANES] };
}

/// A stretch in units of the trigger, with the positions of its ends.
#[derive(Debug, Clone, Copy)]
struct Segment {
    stretch: Stretch,
    ln_from: f64,
    ln_end: f64,
    /// Where the next stretch starts: above `ln_end` if a zone lies between.
    ln_until: f64,
    /// Where a household goes on from when it reaches the end. This may be past later stretches.
    ln_next: f64,
    /// A zone's target plus the fixed cost, so that a lift costs this less capital.
    lift: Option<f64>,
}

pub(crate) struct Flow {
    /// Rising. The last has no end.
    segments: Vec<Segment>,
    /// The capital and the position of each end of a stretch.
    edges: Vec<(f64, f64)>,
    /// The trigger.
    unit: f64,
    /// The position of the floor.
    floor: f64,
}

/// The position of an edge. That of 0 lies below every household's.
fn edge_position(edge: f64) -> f64 {
    if edge > 0.0 && edge.is_finite() { ln(edge) } else { edge.ln() }
}

impl Flow {
    pub(crate) fn new(process: &Process, strategy: &Strategy) -> Self {
        let (unit, mut stretches) = (strategy.trigger(), stretches(process, strategy));
        let edges = edges(&stretches).into_iter().map(|edge| (edge, ln(edge / unit))).collect();
        let is_nearly_flat = |last: &mut Stretch| {
            last.motion == Motion::Rising && -last.zero > CANCELLATION * last.from
        };
        if let Some(last) = stretches.pop_if(is_nearly_flat) {
            stretches.extend(last.split_at(-last.zero));
        }
        let fixed_cost = process.scenario().fixed_cost();
        let segment = |stretch: Stretch| {
            let lift = stretch.zone.map(|(_, to)| (to + fixed_cost) / unit);
            let stretch = stretch.in_units_of(unit);
            let (until, next) = stretch.zone.unwrap_or((stretch.end, stretch.end));
            let [ln_from, ln_end, ln_until, ln_next] =
                [stretch.from, stretch.end, until, next].map(edge_position);
            Segment { stretch, ln_from, ln_end, ln_until, ln_next, lift }
        };
        let segments = stretches.into_iter().map(segment).collect();
        Self { segments, edges, unit, floor: ln(process.floor() / unit) }
    }

    /// Forgets all that lies below the trigger, for paths that end when they get there.
    pub(crate) fn keep_above_trigger(&mut self) {
        self.segments.retain(|segment| segment.ln_end > 0.0);
    }

    /// The position of `capital`, which rounding takes across no edge.
    pub(crate) fn position(&self, capital: f64) -> f64 {
        let above = self.edges.partition_point(|edge| edge.0 <= capital);
        let least = match self.edges[..above].last() {
            Some(&(edge, position)) if edge == capital => return position,
            below => below.map_or(DESTITUTE, |edge| edge.1),
        };
        let most = self.edges.get(above).map_or(f64::INFINITY, |edge| edge.1.next_down());
        (capital.ln() - self.unit.ln()).min(most).max(least)
    }

    /// The position above which no zone lifts and no one is poor; at least the trigger's.
    pub(crate) fn top(&self) -> f64 {
        let zones = self.segments.iter().filter(|segment| segment.lift.is_some());
        zones.map(|zone| zone.ln_until).fold(self.floor.max(0.0), f64::max)
    }

    /// The segments that end, and the last.
    #[inline(always)]
    fn bounded_and_last(&self) -> (&[Segment], &Segment) {
        let (last, bounded) = self.segments.split_last().expect("one stretch has no end");
        (bounded, last)
    }

    /// The law of growth in each lane.
    #[inline(always)]
    pub(crate) fn growth(&self, position: &Lanes) -> Lanes<Exponential> {
        let (bounded, last) = self.bounded_and_last();
        let mut growth = [last.growth(); LANES];
        for segment in bounded.iter().rev() {
            let own = segment.growth();
            for i in 0..LANES {
                growth[i] = if position[i] < segment.ln_end { own } else { growth[i] };
            }
        }
        growth
    }

    /// How fast the position rises at `s`.
    pub(crate) fn drift(&self, s: f64) -> f64 {
        let (bounded, last) = self.bounded_and_last();
        let growth = bounded.iter().find(|segment| s < segment.ln_end).unwrap_or(last).growth();
        growth.rate * (1.0 - growth.zero * exp(-s))
    }

    /// Lets each lane move for its own `time` without a loss. A lane that grows into a zone is lifted;
    /// none may start in one.
    #[inline(always)]
    pub(crate) fn grow(
        &self,
        position: &mut Lanes,
        mut time: Lanes,
        weight: &Lanes,
        ledger: &mut Ledger,
    ) {
        let (bounded, last) = self.bounded_and_last();
        let falls = |segment: &&Segment| segment.stretch.motion == Motion::Falling;
        for segment in bounded.iter().take_while(|segment| !falls(segment)) {
            let before = time;
            segment.rise(position, &mut time, weight, ledger);
            if segment.ln_end <= self.floor {
                for i in 0..LANES {
                    ledger.years_poor[i] += weight[i] * (before[i] - time[i]);
                }
            }
        }
        if !falls(&last) {
            return last.rise_without_end(position, &time);
        }
        for segment in self.segments.iter().rev().take_while(falls) {
            segment.fall(position, &mut time);
        }
    }

    /// Takes `jumps` off the positions, with the care that resting households need, since they may sit
    /// exactly on an edge: the least loss takes them off it, and one that ends on an edge stays there.
    #[inline(always)]
    pub(crate) fn lose(&self, position: &mut Lanes, jumps: &Lanes) {
        let mut slack = [0.0; LANES];
        for i in 0..LANES {
            let least = if jumps[i] > 0.0 { f64::EPSILON * position[i].abs() } else { 0.0 };
            position[i] = max(position[i] - max(jumps[i], least), DESTITUTE);
            slack[i] = EDGE_SLACK * min(jumps[i], LARGEST_EXPONENT);
        }
        for &(_, edge) in &self.edges {
            for i in 0..LANES {
                let s = position[i];
                position[i] = if (s < edge) & (edge - s < slack[i]) { edge } else { s };
            }
        }
    }

    /// Lifts the lanes that a loss has dropped into any zone but the one that ends at the trigger.
    #[inline(always)]
    pub(crate) fn lift_bands(&self, position: &mut Lanes, weight: &Lanes, ledger: &mut Ledger) {
        for segment in self.segments.iter().filter(|segment| segment.ln_until != 0.0) {
            segment.lift(position, weight, ledger);
        }
    }
}

/// Whether `holds` in any lane. It looks at them all, which is quicker than to stop at the first.
#[inline(always)]
fn any(holds: impl Fn(usize) -> bool) -> bool {
    (0..LANES).fold(false, |found, i| found | holds(i))
}

impl Segment {
    #[inline(always)]
    fn growth(&self) -> Exponential {
        let Stretch { motion, slope, zero, .. } = self.stretch;
        Exponential { rate: if motion == Motion::Resting { 0.0 } else { slope }, zero }
    }

    /// Capital less `from`. It is exactly 0 there, where growth may be 0 and would magnify any error.
    #[inline(always)]
    fn height(&self, s: f64) -> f64 {
        let height = max(exp(min(s, self.ln_end)) - self.stretch.from, 0.0);
        if s > self.ln_from { height } else { 0.0 }
    }

    /// Moves the lanes below the end until they reach it, and takes that from their `time`.
    #[inline(always)]
    fn rise(&self, position: &mut Lanes, time: &mut Lanes, weight: &Lanes, ledger: &mut Ledger) {
        let (stretch, start) = (self.stretch, *position);
        if !any(|i| (start[i] < self.ln_end) & (time[i] > 0.0)) {
            return;
        }
        let (mut needed, mut within) = ([f64::INFINITY; LANES], start);
        if stretch.motion == Motion::Rising && stretch.from == 0.0 && stretch.gain == 0.0 {
            // Growth in proportion to capital: the least amount recovers in time, but 0 never does.
            for i in 0..LANES {
                needed[i] = (self.ln_end - start[i]) / stretch.slope;
                within[i] += stretch.slope * time[i];
            }
        } else if stretch.motion == Motion::Rising {
            let mut height = [0.0; LANES];
            for i in 0..LANES {
                height[i] = self.height(start[i]);
            }
            for i in 0..LANES {
                needed[i] = stretch.years_to_rise(height[i]);
            }
            for i in 0..LANES {
                let moved = ln(stretch.capital_after(height[i], min(time[i], needed[i])));
                within[i] = if (height[i] > 0.0) | (stretch.gain > 0.0) { moved } else { start[i] };
            }
        }
        let highest = self.ln_end.next_down();
        let outlay = self.lift.map_or(0.0, |lift| lift - stretch.end);
        for i in 0..LANES {
            let (s, left) = (start[i], time[i]);
            let inside = (s < self.ln_end) & (left > 0.0);
            let through = inside & (needed[i] <= left);
            let stays = if inside { max(min(within[i], highest), s) } else { s };
            position[i] = if through { self.ln_next } else { stays };
            time[i] = if inside { max(left - needed[i], 0.0) } else { left };
            let lifted = if through { weight[i] } else { 0.0 };
            ledger.paid[i] += lifted * outlay;
        }
    }

    /// Spends all the `time` that is left, without forming capital itself.
    #[inline(always)]
    fn rise_without_end(&self, position: &mut Lanes, time: &Lanes) {
        let Exponential { rate, zero } = self.growth();
        let at_rest = if self.stretch.gain > 0.0 { f64::NEG_INFINITY } else { self.ln_from };
        // Short loops leave the processor more lanes to overlap than one long one does.
        let (mut idle, mut shrunk) = ([0.0; LANES], [0.0; LANES]);
        for i in 0..LANES {
            idle[i] = zero * exp(-min(position[i], self.ln_from + 50.0));
        }
        for i in 0..LANES {
            shrunk[i] = exp(-min(rate * time[i], 100.0));
        }
        for i in 0..LANES {
            let rise = rate * time[i] + ln((1.0 - idle[i]) + idle[i] * shrunk[i]);
            let moving = (idle[i] < 1.0) & (time[i] > 0.0) & (position[i] > at_rest);
            position[i] += if moving { max(rise, 0.0) } else { 0.0 };
        }
    }

    /// Moves the lanes above `from` until they reach it, and takes that from their `time`.
    #[inline(always)]
    fn fall(&self, position: &mut Lanes, time: &mut Lanes) {
        if !any(|i| (position[i] > self.ln_from) & (time[i] > 0.0)) {
            return;
        }
        for i in 0..LANES {
            let (s, left) = (position[i], time[i]);
            let height = self.height(s);
            let needed = self.stretch.years_to_fall(height);
            // Capital beyond the range of `exp` shrinks by the same factor as that at its limit.
            let within = ln(self.stretch.capital_after(height, min(left, needed)))
                + max(s - LARGEST_EXPONENT, 0.0);
            let reached = if needed <= left { self.ln_from } else { max(within, self.ln_from) };
            let inside = (s > self.ln_from) & (left > 0.0);
            position[i] = if inside { min(reached, s) } else { s };
            time[i] = if inside { max(left - needed, 0.0) } else { left };
        }
    }

    /// Lifts the lanes within the zone that follows this segment, if one does.
    #[inline(always)]
    fn lift(&self, position: &mut Lanes, weight: &Lanes, ledger: &mut Ledger) {
        let Some(lift) = self.lift else { return };
        for i in 0..LANES {
            let inside = (self.ln_end <= position[i]) & (position[i] < self.ln_until);
            let lifted = if inside { weight[i] } else { 0.0 };
            ledger.paid[i] += lifted * (lift - exp(min(position[i], self.ln_until)));

            position[i] = if inside { self.ln_next } else { position[i] };
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use cashfloor_model::{Band, GrowthTable, Scenario};
    use pulp::Arch;

    use super::*;

    fn process(points: &[(f64, f64)]) -> Process {
        let (capital, gain) = points.iter().copied().unzip();
        let table = GrowthTable::new(capital, gain).unwrap();
        let scenario = Scenario::builder().poverty_line(10.0).growth(table).build().unwrap();
        scenario.with_poverty_price(Some(1.0)).unwrap().process().unwrap()
    }

    /// The positions after 1/16 to 4 times `years`, and the ledger.
    fn grown(flow: &Flow, capital: f64, years: f64, instructions: Arch) -> (Lanes, Ledger) {
        let (mut position, mut ledger) = ([flow.position(capital); LANES], Ledger::EMPTY);
        let time = std::array::from_fn(|i| years * (i + 1) as f64 / 16.0);
        instructions.dispatch(
            #[inline(always)]
            || flow.grow(&mut position, time, &[1.0; LANES], &mut ledger),
        );
        (position, ledger)
    }

    #[test]
    fn unaided_lanes_follow_the_models_flow_on_any_instructions() {
        let tables: [&[(f64, f64)]; 8] = [
            &[(0.0, 0.0), (3.0, 1.9), (10.0, 2.2), (40.0, 2.9)],
            &[(0.0, 0.7), (5.0, 0.7)],
            &[(0.0, 0.7), (5.0, 0.7 + 1e-11)],
            &[(0.0, 0.0), (4.0, 0.0), (20.0, 9.0), (30.0, 2.0), (35.0, 2.0)],
            &[(0.0, 0.0), (14.0, 0.0), (30.0, 12.0)],
            &[(0.0, 0.0), (14.0, 0.0), (30.0, 12.0), (60.0, 18.0)],
            &[(0.0, 3.0), (30.0, 0.0)],
            &[(0.0, 0.3), (12.0, 6.0), (40.0, -5.0), (60.0, -1.0), (80.0, -1.0)],
        ];
        let capitals = [0.0, 1e-280, 1e-9, 2.0, 4.0, 9.0, 10.0, 14.0, 14.5, 30.0, 60.0, 99.0, 1e4];
        for process in tables.map(process) {
            let flow = Flow::new(&process, &Strategy::from_zones([], 10.0).unwrap());
            let growth = process.growth_law();
            for (capital, years) in
                capitals.into_iter().flat_map(|x| [0.1, 3.0, 60.0].map(|t| (x, t)))
            {
                let (position, ledger) = grown(&flow, capital, years, Arch::new());
                assert_eq!(position, grown(&flow, capital, years, Arch::Scalar).0);
                for (i, (s, poor)) in position.into_iter().zip(ledger.years_poor).enumerate() {
                    let time = years * (i + 1) as f64 / 16.0;
                    let exact = growth.flow(capital, time);
                    assert_relative_eq!(10.0 * s.exp(), exact, epsilon = 0.0, max_relative = 1e-11);
                    // Poverty lasts until capital reaches the floor.
                    if capital >= 10.0 || exact < 10.0 {
                        let expected = if exact < 10.0 { time } else { 0.0 };
                        assert_relative_eq!(poor, expected, max_relative = 1e-14);
                    } else {
                        assert_relative_eq!(growth.flow(capital, poor), 10.0, max_relative = 1e-11);
                    }
                }
            }
        }
    }

    #[test]
    fn a_lane_is_lifted_by_each_zone_that_it_grows_into() {
        // At 1 a year: from 1 to 2, lifted to 4; to 7, lifted to 12; and on for the last 4 years.
        let band = vec![Band::with_until(2.0, 3.0, 4.0).unwrap()];
        let rule = Strategy::with_trigger(7.0, 8.0, 12.0, band).unwrap();
        let flow = Flow::new(&process(&[(0.0, 1.0), (5.0, 1.0)]), &rule);
        let (position, ledger) = grown(&flow, 1.0, 8.0, Arch::new());
        assert_relative_eq!(8.0 * position[15].exp(), 16.0, max_relative = 1e-14);
        assert_relative_eq!(8.0 * ledger.paid[15], 7.0, max_relative = 1e-14);
        assert_relative_eq!(ledger.years_poor[15], 4.0, max_relative = 1e-14);
    }

    #[test]
    fn capital_falls_to_a_ceiling_from_the_top_of_the_range_of_floats() {
        let process = process(&[(0.0, 3.0), (30.0, 0.0)]);
        let flow = Flow::new(&process, &Strategy::from_zones([], 10.0).unwrap());
        let (position, _) = grown(&flow, 1e300, 1000.0, Arch::new());
        assert_relative_eq!(position[15], 1e299_f64.ln() - 100.0, max_relative = 1e-14);
    }
}
