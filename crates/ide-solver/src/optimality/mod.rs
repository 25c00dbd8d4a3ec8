//! The check of the inequality between the nodes: V ≤ MV where a strategy waits; and where it
//! transfers, V = MV and H ≥ 0. With no fixed cost, the first of these is V' ≥ −1.
//!
//! Doing the opposite wherever the check fails is the improvement step of policy iteration. The
//! value is stationary in each optimal boundary, so near the optimum that step converges quadratically.
//!
//! That a value which passes is the least is the verification theorem; see Azcue and Muler,
//! *Stochastic Optimization in Insurance* (2014).

mod dips;
mod intervention;
mod waiting;

use cashfloor_numerics::{linspace, root};

use crate::curve::Curve;
use crate::problem::coordinate::{RESOLUTION, lift};
use crate::problem::{Boundaries, Equation, Zone};
use crate::quadrature::Kernel;
use dips::{Dip, dips};
use intervention::Intervention;
use waiting::{WaitingZone, snapped, with_left_limits};

/// Samples of H between two kinks in a zone.
const SAMPLES: usize = 20;
/// If all lower capital is lifted and f is affine, H is affine in x between kinks.
const AFFINE_SAMPLES: usize = 3;
/// A gain below this share of the cost is rounding error, however often it is repeated.
const ROUNDING: f64 = 1e-14;
/// Losses may crowd into a narrow stretch this many times as densely as on average.
const CROWDING: f64 = 10.0;

/// A stretch of log capital on which the inequality fails.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LogViolation {
    pub(crate) lo: f64,
    pub(crate) hi: f64,
    /// From where the opposite is to be done: `lo`, or lower if a lift to `hi` pays from much further
    /// down. `None` if a target or the cutoff is to cross the stretch.
    flip_from: Option<f64>,
    /// Whether the strategy does too little there.
    pub(crate) waits: bool,
    /// About the most that mending it saves, relative to the curve's scale.
    pub(crate) saving: f64,
}

/// The check of one curve.
pub(crate) struct OptimalityCheck<'a> {
    curve: &'a Curve,
    equation: &'a Equation<'a>,
    kernel: &'a Kernel<'a>,
    intervention: Intervention<'a>,
    /// Every failure, however slight, rising.
    pub(crate) violations: Vec<LogViolation>,
}

impl<'a> OptimalityCheck<'a> {
    pub(crate) fn new(
        curve: &'a Curve,
        equation: &'a Equation<'a>,
        kernel: &'a Kernel<'a>,
    ) -> Self {
        let far = curve.far_end();
        let sampled = Vec::from_iter(
            curve
                .boundaries
                .waiting_zones(far)
                .map(|zone| WaitingZone::new(curve, equation, kernel, zone)),
        );
        let levels = sampled.iter().flat_map(|zone| {
            let ends = zone.steep.iter().map(|dip| dip.hi).filter(|&s| s < zone.hi || s == far);
            [zone.lo].into_iter().chain(ends).map(|s| (s, curve.value(s)))
        });
        let intervention = Intervention { equation, levels: levels.collect() };
        let mut check = Self { curve, equation, kernel, intervention, violations: Vec::new() };

        let mut violations = Vec::from_iter(check.cutoff_violation());
        for (&zone, waiting) in curve.boundaries.zones().iter().zip(&sampled) {
            violations.extend(check.needless_transfers(zone));
            violations
                .extend(waiting.steep.iter().filter_map(|dip| check.missed_transfer(dip, waiting)));
            if equation.fixed_cost > 0.0 && zone.lo < zone.hi && !equation.is_nothing(zone.hi) {
                violations
                    .extend(check.early_trigger(zone).into_iter().chain(check.wrong_target(zone)));
            } else if zone.hi < zone.to {
                violations.extend(check.wrong_target(zone));
            }
        }
        violations.sort_by(|a, b| a.lo.total_cmp(&b.lo));
        check.violations = violations;
        check
    }

    pub(crate) fn largest_saving(&self) -> f64 {
        self.violations.iter().map(|violation| violation.saving).fold(0.0, f64::max)
    }

    /// The strategy that mends the violations that touch a boundary, and others that save more than
    /// `threshold`.
    pub(crate) fn improved(&self, threshold: f64) -> Boundaries {
        let boundaries = &self.curve.boundaries;
        let at_a_boundary = |violation: &LogViolation| {
            let mut ends = (1..boundaries.count()).map(|i| boundaries.at(i));
            ends.any(|end| {
                [violation.lo, violation.hi].contains(&end) && !self.equation.is_nothing(end)
            })
        };
        let mended = self
            .violations
            .iter()
            .filter(|violation| violation.saving > threshold || at_a_boundary(violation));
        let mut stretches = Vec::from_iter(mended.filter_map(|it| Some((it.flip_from?, it.hi))));
        // From the top down, so that a violation within a longer stretch is left to that.
        stretches.sort_by(|a, b| b.1.total_cmp(&a.1));
        // No zone may reach above a ceiling.
        let mut reached = self.equation.drift.ceiling;
        let apart = stretches.into_iter().filter_map(|(lo, hi)| {
            let stretch = (lo, hi.min(reached));
            reached = reached.min(lo);
            (stretch.0 < stretch.1).then_some(stretch)
        });
        // With no fixed cost, a longer lift is a chain of short ones, and so a wider zone.
        let target =
            |s| if self.equation.fixed_cost > 0.0 { self.intervention.best(s).0 } else { s };
        boundaries.flipped(
            self.equation,
            apart,
            self.equation.best_cutoff(self.best_lift()),
            target,
        )
    }

    /// A violation on `[lo, hi]` that costs `loss` at each visit, and may be met `visits` times.
    fn violation(&self, (lo, hi): (f64, f64), waits: bool, loss: f64, visits: f64) -> LogViolation {
        let saving = (loss / self.curve.scale(self.equation) - ROUNDING).max(0.0) * visits;
        LogViolation { lo, hi, flip_from: Some(lo), waits, saving }
    }

    /// Growth brings nobody to a trigger or the cutoff, so only a loss that lands in the stretch
    /// beside it repeats a mistake there.
    fn landings_within(&self, width: f64) -> f64 {
        let chance = (CROWDING * width / self.equation.typical_jump()).min(1.0);
        1.0 + chance * (self.equation.visits() - 1.0)
    }

    /// H within `zone`.
    fn advantage(&self, zone: Zone, s: f64) -> f64 {
        self.curve.advantage(self.equation, self.kernel, s.min(zone.hi.next_down()))
    }

    /// Where H < 0.
    fn needless_transfers(&self, zone: Zone) -> impl Iterator<Item = LogViolation> {
        let equation = self.equation;
        let is_affine = zone.lo == f64::NEG_INFINITY && equation.running.is_affine();
        let count = if is_affine { AFFINE_SAMPLES } else { SAMPLES };
        let (lo, hi) = (zone.lo.max(equation.bottom), zone.hi);
        let mut ends =
            Vec::from_iter(equation.kinks().filter(|&s| lo < s && s < hi).chain([lo, hi]));
        ends.sort_by(f64::total_cmp);
        let points = ends.windows(2).flat_map(|pair| linspace(pair[0], pair[1], count)).collect();
        dips(|s| self.advantage(zone, s), with_left_limits(equation, points)).into_iter().map(
            move |dip| {
                let dip = snapped(equation, dip);
                // H is lost for as long as it takes to cross the stretch, or until the next event.
                let crossing =
                    dip.area / equation.drift.at((0.5 * (dip.lo + dip.hi)).max(dip.hi - 1.0));
                let loss = crossing.min(dip.depth / (equation.loss_rate + equation.discount_rate));
                self.violation((dip.lo, dip.hi), false, loss, equation.visits())
            },
        )
    }

    /// The part of `dip` on which V > MV. With no fixed cost, or up to a band's foot, that is all.
    fn missed_transfer(&self, dip: &Dip, zone: &WaitingZone) -> Option<LogViolation> {
        let gain = |s: f64| self.curve.value(s) - self.intervention.best(s).1;
        let (mut dip, mut visits) = (*dip, self.equation.visits());
        let ends_at_a_foot = dip.hi == zone.hi && zone.hi < self.curve.far_end();
        if self.equation.fixed_cost > 0.0 && !ends_at_a_foot {
            dip.area = Some(gain(dip.lo)).filter(|&gain| gain > 0.0)?;
            // There is no root if a lift to some higher level pays from all of the dip.
            dip.hi = root(gain, dip.lo, dip.hi, f64::EPSILON * dip.hi.abs()).unwrap_or(dip.hi);
            // If only the bottom itself is worth a transfer, the trigger must still be above it.
            let bottom = self.equation.bottom;
            dip.hi = dip.hi.max((bottom + RESOLUTION * bottom.abs().max(1.0)).min(zone.hi));
            dip = snapped(self.equation, dip);
            if dip.lo == zone.lo {
                visits = self.landings_within(dip.hi - dip.lo);
            }
        }
        let flip_from = Some(self.lowest_paying_start(&dip, &zone.samples));
        Some(LogViolation { flip_from, ..self.violation((dip.lo, dip.hi), true, dip.area, visits) })
    }

    /// The lowest point of a zone from which a lift to the top of `dip` costs less than waiting.
    ///
    /// When losses far outpace growth, V' < −1 only in a thin layer below a band, and mending just
    /// that would move the band's foot by one layer a step. Near the optimum, though, this point
    /// overshoots by the dip's own width; so it is used only if it is much further down. Where nothing
    /// grows there is no layer, and the point is exact.
    fn lowest_paying_start(&self, dip: &Dip, samples: &[f64]) -> f64 {
        const MUCH_FURTHER: f64 = 3.0;
        /// Along the way the gain must stand clear of the value's own error.
        const CLEAR_GAIN: f64 = 1e-6;
        let curve = self.curve;
        let top = curve.value(dip.hi).min(self.intervention.best(dip.hi).1);
        let gain = |s: f64| curve.value(s) - top - curve.price * lift(s, dip.hi);
        let is_trapped = |s: f64| self.equation.drift.is_trapped(s.next_down());
        let near = (dip.lo - MUCH_FURTHER * (dip.hi - dip.lo)).max(samples[0]);
        let is_unclear = dip.area < CLEAR_GAIN * curve.scale(self.equation);
        if !is_trapped(dip.lo) && (is_unclear || gain(near) <= 0.0) {
            return dip.lo;
        }
        let mut start = dip.lo;
        for &s in samples.iter().rev().skip_while(|&&s| s >= dip.lo) {
            if gain(s) <= 0.0 {
                let exact = is_trapped(start).then(|| root(gain, s, start, 0.0));
                return exact.flatten().unwrap_or(start);
            }
            start = s;
        }
        start
    }

    /// If V < MV just above a zone, then just below its end it pays to wait and grow out of it. That
    /// forgoes H for a time τ, so it pays while H·(e^(ρτ) − 1)/ρ is below the gap, with ρ = λ + δ.
    fn early_trigger(&self, zone: Zone) -> Option<LogViolation> {
        /// After this many mean waits, next to nobody is left undisturbed.
        const LONGEST: f64 = 40.0;
        let gap = self.intervention.best(zone.hi).1 - self.curve.value(zone.hi);
        let Equation { drift, bottom, .. } = self.equation;
        let lowest = zone.lo.max(*bottom).max(if drift.has_trap() { RESOLUTION } else { *bottom });
        if gap <= 0.0 || zone.hi <= lowest {
            return None;
        }
        let rate = self.equation.hit_rate() + self.equation.discount_rate;
        // Where a household stood so long before the end; growth slows as a trap comes nearer.
        let speed = drift.at(zone.hi);
        let before = |time: f64| match drift.has_trap() {
            true => (zone.hi * (-speed / zone.hi * time).exp()).max(lowest),
            false => (zone.hi - speed * time).max(lowest),
        };
        let excess = |time: f64| {
            self.advantage(zone, before(0.5 * time)) * (rate * time).exp_m1() / rate - gap
        };
        let mut time = 0.5 * gap / (self.advantage(zone, zone.hi).abs() + rate * gap);
        while excess(time) < 0.0 && rate * time < LONGEST && before(time) > lowest {
            time *= 2.0;
        }
        let lo = before(root(excess, 0.0, time, 1e-6 * time).unwrap_or(time));
        Some(self.violation((lo, zone.hi), false, gap, self.landings_within(zone.hi - lo)))
    }

    fn wrong_target(&self, zone: Zone) -> Option<LogViolation> {
        let (best, least) = self.intervention.best(zone.hi);
        let loss = self.intervention.lifting(zone.hi, (zone.to, self.curve.value(zone.to))) - least;
        let stretch = (best.min(zone.to), best.max(zone.to));
        let violation = self.violation(stretch, best > zone.to, loss, self.equation.visits());
        (best != zone.to).then_some(LogViolation { flip_from: None, ..violation })
    }

    /// The value of the best lift from the bottom.
    fn best_lift(&self) -> f64 {
        self.intervention.best(self.equation.bottom).1
    }

    fn cutoff_violation(&self) -> Option<LogViolation> {
        let (equation, lifted) = (self.equation, self.best_lift());
        let (cutoff, best) = (self.curve.boundaries.cutoff(), equation.best_cutoff(lifted));
        let indifferent = equation.bottom.exp() * equation.indifferent_share(lifted);
        let loss = equation.price * (indifferent - cutoff.exp()).abs();
        let (lo, hi) = (cutoff.min(best), cutoff.max(best));
        (lo < hi).then(|| LogViolation {
            flip_from: None,
            ..self.violation((lo, hi), best < cutoff, loss, self.landings_within(hi - lo))
        })
    }
}
