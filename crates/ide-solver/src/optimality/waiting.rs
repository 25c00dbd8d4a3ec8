//! Where V′ < −1 although the strategy waits.

use cashfloor_numerics::linspace;

use super::dips::{Dip, dips};
use crate::curve::Curve;
use crate::problem::Equation;
use crate::problem::coordinate::RESOLUTION;
use crate::quadrature::Kernel;

/// Keeps eˢ finite; no slope comes near its size.
const MAX_LOG: f64 = 300.0;
/// Where γ is this many times λ + δ, the equation gives q more accurately than the polynomial does.
const STIFF: f64 = 100.0;

/// A waiting zone, with where it was sampled and where V′ < −1 in it.
pub(super) struct WaitingZone {
    pub(super) lo: f64,
    pub(super) hi: f64,
    pub(super) samples: Vec<f64>,
    pub(super) steep: Vec<Dip>,
}

impl WaitingZone {
    /// Samples the zone's panels; only the ends of those on which |Pₖ| ≤ 1 proves V′ > −1.
    pub(super) fn new(
        curve: &Curve,
        equation: &Equation<'_>,
        kernel: &Kernel<'_>,
        (lo, hi): (f64, f64),
    ) -> Self {
        let panels = curve.panels.iter().filter(|panel| lo <= panel.lo && panel.hi <= hi);
        let samples = panels.flat_map(|panel| {
            let least = panel.slope[0] - panel.slope[1..].iter().map(|c| c.abs()).sum::<f64>();
            let count = if least > -curve.price * panel.lo.exp() { 2 } else { 2 * curve.degree };
            linspace(panel.lo, panel.hi, count)
        });
        let samples = with_left_limits(equation, samples.collect());
        let stiff = STIFF * (equation.loss_rate + equation.discount_rate);
        let margin = |s: f64| {
            let s = s.min(hi.next_down());
            match (s < 0.0).then(|| equation.drift.at(s)).filter(|&drift| drift > stiff) {
                Some(drift) => -curve.advantage(equation, kernel, s) / drift,
                None => curve.slope(s) + curve.price * s.min(MAX_LOG).exp(),
            }
        };
        let mut steep = Vec::from_iter(
            dips(margin, samples.clone()).into_iter().map(|dip| snapped(equation, dip)),
        );
        // A lift to so little capital is lost in rounding. One from there to a zone's target is not.
        let least = equation.axis.line.min(0.0) + RESOLUTION.ln();
        steep.retain(|dip| dip.hi > least || dip.hi == hi || equation.fixed_cost > 0.0);
        // Far below the floor, eˢ is smaller than the error of q, whose wiggles are then no dips.
        let is_at_a_boundary = |dip: &Dip| dip.hi == hi || dip.lo == lo && !equation.is_nothing(lo);
        steep.retain(|dip| {
            let is_deep = dip.hi < 0.0 && equation.is_nothing(equation.bottom);
            !is_deep || is_at_a_boundary(dip) || dip.depth > curve.slope_error(dip.hi.next_down())
        });
        // Where growth starts, v can have an infinite slope, which no panel follows. The wiggles there
        // are no dips if v rises, as a subsidy can make it, or if it falls steeply well beyond them.
        let near = 10.0 * RESOLUTION;
        if equation.drift.has_trap() && (lo..hi).contains(&0.0) {
            let falls_beyond = steep.iter().any(|dip| (dip.lo..dip.hi).contains(&near));
            if falls_beyond || curve.value(near) > curve.value(0.0) {
                steep.retain(|dip| dip.lo < 0.0 || dip.hi > near);
            }
        }
        let falls =
            curve.trapped_steps(equation).filter(|&(at, size)| lo < at && at <= hi && size < 0.0);
        steep.extend(falls.map(|(at, size)| {
            // A household that is lifted exactly onto a step could be rounded to its wrong side.
            let is_exact = at == hi || at == equation.axis.line;
            let above = if is_exact { at } else { at + RESOLUTION * at.abs().max(1.0) };
            Dip { lo: at.next_down(), hi: above.min(hi), depth: f64::INFINITY, area: -size }
        }));
        Self { lo, hi, samples, steep }
    }
}

/// Rising `samples`, with the point just below each one at which q or f may jump.
pub(super) fn with_left_limits(equation: &Equation<'_>, mut samples: Vec<f64>) -> Vec<f64> {
    for point in equation.jump_points() {
        let place = samples.partition_point(|&s| s < point);
        if 0 < place && place < samples.len() {
            samples.insert(place, point.next_down());
        }
    }
    samples
}

/// `dip`, with any end that was found at such a jump exactly on it.
pub(super) fn snapped(equation: &Equation<'_>, dip: Dip) -> Dip {
    let snap = |s: f64| equation.jump_points().find(|point| point.next_down() == s).unwrap_or(s);
    Dip { lo: snap(dip.lo), hi: snap(dip.hi), ..dip }
}
