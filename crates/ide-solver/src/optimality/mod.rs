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

use cashfloor_numerics::{linspace, root};

use crate::curve::Curve;
use crate::problem::coordinate::{RESOLUTION, lift};
use crate::problem::{Below, Boundaries, Equation, Zone};
use crate::quadrature::Kernel;
use dips::{Dip, dips};
use intervention::Intervention;

/// Samples of H between two tiers of a zone.
const SAMPLES: usize = 20;
/// If all lower capital is lifted and nothing else accrues, H is affine in x between tiers.
const AFFINE_SAMPLES: usize = 3;
/// A gain below this share of the cost is rounding error, however often it is repeated.
const ROUNDING: f64 = 1e-14;
/// Keeps eˢ finite; no slope comes near its size.
const MAX_LOG: f64 = 300.0;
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

/// A waiting zone, with where it was sampled and where V' < −1 in it.
struct WaitingZone {
    lo: f64,
    hi: f64,
    samples: Vec<f64>,
    steep: Vec<Dip>,
}

impl<'a> OptimalityCheck<'a> {
    pub(crate) fn new(
        curve: &'a Curve,
        equation: &'a Equation<'a>,
        kernel: &'a Kernel<'a>,
    ) -> Self {
        let far = curve.far_end();
        let sampled =
            Vec::from_iter(curve.boundaries.waiting_zones(far).map(|zone| sample(curve, zone)));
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
            if equation.fixed_cost > 0.0 && zone.lo < zone.hi {
                violations
                    .extend(check.early_trigger(zone).into_iter().chain(check.wrong_target(zone)));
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
            (1..boundaries.count())
                .any(|i| [violation.lo, violation.hi].contains(&boundaries.at(i)))
        };
        let mended = self
            .violations
            .iter()
            .filter(|violation| violation.saving > threshold || at_a_boundary(violation));
        let mut stretches = Vec::from_iter(mended.filter_map(|it| Some((it.flip_from?, it.hi))));
        // From the top down, so that a violation within a longer stretch is left to that.
        stretches.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut reached = f64::INFINITY;
        let apart = stretches.into_iter().filter_map(|(lo, hi)| {
            let stretch = (lo, hi.min(reached));
            reached = reached.min(lo);
            (stretch.0 < stretch.1).then_some(stretch)
        });
        // With no fixed cost, a longer lift is a chain of short ones, and so a wider zone.
        let target =
            |s| if self.equation.fixed_cost > 0.0 { self.intervention.best(s).0 } else { s };
        boundaries.flipped(apart, self.best_cutoff(), target)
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
        let is_affine = zone.lo == f64::NEG_INFINITY && equation.running.is_none();
        let count = if is_affine { AFFINE_SAMPLES } else { SAMPLES };
        let (lo, hi) = (zone.lo.max(0.0), zone.hi);
        let tiers = equation.drift.kinks().filter(|&s| lo < s && s < hi);
        let ends: Vec<f64> = [lo].into_iter().chain(tiers).chain([hi]).collect();
        let points = ends.windows(2).flat_map(|pair| linspace(pair[0], pair[1], count)).collect();
        dips(|s| self.advantage(zone, s), points).into_iter().map(move |dip| {
            // H is lost for as long as it takes to cross the stretch, or until the next event.
            let crossing = dip.area / equation.drift.at(0.5 * (dip.lo + dip.hi));
            let loss = crossing.min(dip.depth / (equation.loss_rate + equation.discount_rate));
            self.violation((dip.lo, dip.hi), false, loss, equation.visits())
        })
    }

    /// The part of `dip` on which V > MV. With no fixed cost, or up to a band's foot, that is all.
    fn missed_transfer(&self, dip: &Dip, zone: &WaitingZone) -> Option<LogViolation> {
        let gain = |s: f64| self.curve.value(s) - self.intervention.best(s).1;
        let (mut dip, mut visits) = (*dip, self.equation.visits());
        let ends_at_a_foot = dip.hi == zone.hi && zone.hi < self.curve.far_end();
        if self.equation.fixed_cost > 0.0 && !ends_at_a_foot {
            dip.area = Some(gain(dip.lo)).filter(|&gain| gain > 0.0)?;
            // There is no root if a lift to some higher level pays from all of the dip.
            dip.hi = root(gain, dip.lo, dip.hi, f64::EPSILON * dip.hi).unwrap_or(dip.hi);
            // If only the floor itself is worth a transfer, the trigger must still be above it.
            dip.hi = dip.hi.max(RESOLUTION.min(zone.hi));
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
    /// overshoots by the dip's own width; so it is used only if it is much further down.
    fn lowest_paying_start(&self, dip: &Dip, samples: &[f64]) -> f64 {
        const MUCH_FURTHER: f64 = 3.0;
        /// Along the way the gain must stand clear of the value's own error.
        const CLEAR_GAIN: f64 = 1e-6;
        let (curve, top) = (self.curve, self.curve.value(dip.hi));
        let gain = |s: f64| curve.value(s) - top - curve.price * lift(s, dip.hi);
        let near = dip.lo - MUCH_FURTHER * (dip.hi - dip.lo);
        if dip.area < CLEAR_GAIN * curve.scale(self.equation) || gain(near.max(samples[0])) <= 0.0 {
            return dip.lo;
        }
        let below = samples.iter().rev().skip_while(|&&s| s >= dip.lo);
        below.take_while(|&&s| gain(s) > 0.0).last().copied().unwrap_or(dip.lo)
    }

    /// If V < MV just above a zone, then just below its end it pays to wait and grow out of it. That
    /// forgoes H for a time τ, so it pays while H·(e^(ρτ) − 1)/ρ is below the gap, with ρ = λ + δ.
    fn early_trigger(&self, zone: Zone) -> Option<LogViolation> {
        /// After this many mean waits, next to nobody is left undisturbed.
        const LONGEST: f64 = 40.0;
        let gap = self.intervention.best(zone.hi).1 - self.curve.value(zone.hi);
        if gap <= 0.0 || zone.hi <= RESOLUTION {
            return None;
        }
        let rate = self.equation.hit_rate() + self.equation.discount_rate;
        // Where a household stood so long before the end; growth slows as the floor comes nearer.
        let lowest = zone.lo.max(RESOLUTION);
        let slowing = self.equation.drift.at(zone.hi) / zone.hi;
        let before = |time: f64| (zone.hi * (-slowing * time).exp()).max(lowest);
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

    /// Where the best lift is worth just as much as staying poor, as a share of the floor.
    fn indifferent_capital(&self) -> f64 {
        match self.equation.below {
            Below::Lifted => 0.0,
            Below::Stays(value) => {
                1.0 + (self.intervention.best(0.0).1 - value) / self.equation.price
            }
        }
    }

    fn best_cutoff(&self) -> f64 {
        self.indifferent_capital().clamp(0.0, 1.0).ln()
    }

    fn cutoff_violation(&self) -> Option<LogViolation> {
        let (cutoff, best) = (self.curve.boundaries.cutoff(), self.best_cutoff());
        let loss = self.equation.price * (self.indifferent_capital() - cutoff.exp()).abs();
        let (lo, hi) = (cutoff.min(best), cutoff.max(best));
        (lo < hi).then(|| LogViolation {
            flip_from: None,
            ..self.violation((lo, hi), best < cutoff, loss, self.landings_within(hi - lo))
        })
    }
}

/// Samples the panels of a waiting zone; only the ends of those on which |Pₖ| ≤ 1 proves V' > −1.
fn sample(curve: &Curve, (lo, hi): (f64, f64)) -> WaitingZone {
    let panels = curve.panels.iter().filter(|panel| lo <= panel.lo && panel.hi <= hi);
    let samples = Vec::from_iter(panels.flat_map(|panel| {
        let least = panel.slope[0] - panel.slope[1..].iter().map(|c| c.abs()).sum::<f64>();
        let count = if least > -curve.price * panel.lo.exp() { 2 } else { 2 * curve.degree };
        linspace(panel.lo, panel.hi, count)
    }));
    let margin = |s: f64| curve.slope(s.min(hi.next_down())) + curve.price * s.min(MAX_LOG).exp();
    WaitingZone { lo, hi, steep: dips(margin, samples.clone()), samples }
}
