//! The check of the HJB inequality between the nodes: V' ≥ −1 where a strategy waits, and H ≥ 0
//! where it transfers.
//!
//! Doing the opposite wherever the check fails is the improvement step of policy iteration. The
//! value is stationary in each optimal edge, so near the optimum that step converges quadratically.

use cashfloor_numerics::{linspace, minimum, root};

use crate::coordinate::lift;
use crate::curve::Curve;
use crate::edges::Edges;
use crate::equation::Equation;
use crate::kernel::Kernel;

/// Samples of H between two tiers of a band.
const BAND_SAMPLES: usize = 20;
/// Below the threshold H is affine in x between tiers.
const THRESHOLD_SAMPLES: usize = 3;
/// Both conditions are zero at an edge, so a wrong sign next to it needs samples of its own.
const NEAR_AN_EDGE: f64 = 1e-3;
/// A gain below this share of the cost is rounding error, however often it is repeated.
const ROUNDING: f64 = 1e-14;

/// A stretch on which the inequality fails.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fault {
    pub(crate) lo: f64,
    pub(crate) hi: f64,
    /// Where the mending starts: at `lo`, or lower if a lift to `hi` pays from much further down.
    mend_from: f64,
    /// Whether the strategy waits there.
    pub(crate) waits: bool,
    /// About the most that mending it saves, relative to the curve's scale.
    pub(crate) saving: f64,
}

/// Every failure, however slight, rising.
pub(crate) fn faults(curve: &Curve, equation: &Equation<'_>, kernel: &Kernel<'_>) -> Vec<Fault> {
    let scale = curve.scale(equation);
    let fault = |dip: &Dip, waits, gain: f64| Fault {
        lo: dip.lo,
        hi: dip.hi,
        mend_from: dip.lo,
        waits,
        saving: (gain / scale - ROUNDING).max(0.0) * equation.visits(),
    };
    let mut faults = Vec::new();
    for (lo, hi) in curve.edges.action_zones() {
        let count = if lo < 0.0 { THRESHOLD_SAMPLES } else { BAND_SAMPLES };
        let lo = lo.max(0.0);
        let ends: Vec<f64> = [lo]
            .into_iter()
            .chain(equation.drift.tiers().filter(|&s| lo < s && s < hi))
            .chain([hi])
            .collect();
        let points = ends.windows(2).flat_map(|pair| linspace(pair[0], pair[1], count)).collect();
        for dip in dips(|s| curve.advantage(equation, kernel, s), points) {
            // H is lost for as long as it takes to cross the stretch, or until the next event.
            let crossing = dip.area / equation.drift.at(0.5 * (dip.lo + dip.hi));
            faults.push(fault(
                &dip,
                false,
                crossing.min(dip.depth / (equation.loss_rate + equation.discount_rate)),
            ));
        }
    }
    for (lo, hi) in curve.edges.waiting_zones(curve.far_end()) {
        let margin =
            |s: f64| curve.slope(s.min(hi.next_down())) + curve.price * s.min(MAX_LOG).exp();
        let samples = waiting_samples(curve, lo, hi);
        for dip in dips(margin, samples.clone()) {
            faults.push(Fault {
                mend_from: lowest_paying_start(curve, &dip, &samples, scale),
                ..fault(&dip, true, dip.area)
            });
        }
    }
    faults.sort_by(|a, b| a.lo.total_cmp(&b.lo));
    faults
}

/// The lowest point of a zone from which a lift to the top of `dip` costs less than waiting.
///
/// When losses far outpace growth, V' < −1 only in a thin layer below a band, and mending just that
/// would move the band's foot by one layer a step. Near the optimum, though, this point overshoots
/// by the dip's own width; so it is used only if it is much further down.
fn lowest_paying_start(curve: &Curve, dip: &Dip, samples: &[f64], scale: f64) -> f64 {
    const MUCH_FURTHER: f64 = 3.0;
    /// Along the way the gain must stand clear of the value's own error.
    const CLEAR_GAIN: f64 = 1e-6;
    let top = curve.value(dip.hi);
    let gain = |s: f64| curve.value(s) - top - curve.price * lift(s, dip.hi);
    let near = dip.lo - MUCH_FURTHER * (dip.hi - dip.lo);
    if dip.area < CLEAR_GAIN * scale || gain(near.max(samples[0])) <= 0.0 {
        return dip.lo;
    }
    let paying = samples.iter().rev().skip_while(|&&s| s >= dip.lo).take_while(|&&s| gain(s) > 0.0);
    paying.last().copied().unwrap_or(dip.lo)
}

/// Keeps eˢ finite; no slope comes near its size.
const MAX_LOG: f64 = 300.0;

/// The strategy that mends the faults that touch an edge, and others that save more than `bar`.
pub(crate) fn improve(edges: &Edges, faults: &[Fault], bar: f64) -> Edges {
    let at_an_edge =
        |fault: &Fault| edges.points().iter().any(|&edge| edge == fault.lo || edge == fault.hi);
    let mended = faults.iter().filter(|fault| fault.saving > bar || at_an_edge(fault));
    // From the top down, so that a fault within a longer lift is left to that.
    let mut reached = f64::INFINITY;
    edges.flipped(mended.rev().filter_map(|fault| {
        let stretch = (fault.mend_from, fault.hi.min(reached));
        reached = reached.min(fault.mend_from);
        (stretch.0 < stretch.1).then_some(stretch)
    }))
}

/// Points across the panels of a zone; only the ends of those on which |Pₖ| ≤ 1 proves q > −eˢ.
fn waiting_samples(curve: &Curve, lo: f64, hi: f64) -> Vec<f64> {
    let panels = curve.panels.iter().filter(|panel| lo <= panel.lo && panel.hi <= hi);
    let samples = panels.flat_map(|panel| {
        let least = panel.slope[0] - panel.slope[1..].iter().map(|c| c.abs()).sum::<f64>();
        let count = if least > -curve.price * panel.lo.exp() { 2 } else { 2 * curve.degree };
        linspace(panel.lo, panel.hi, count)
    });
    samples.collect()
}

/// A stretch on which a function is negative.
struct Dip {
    lo: f64,
    hi: f64,
    depth: f64,
    area: f64,
}

/// Where `f` is negative, from its values at rising `points` and at the minima between them.
fn dips(f: impl Fn(f64) -> f64, mut points: Vec<f64>) -> Vec<Dip> {
    points.dedup();
    let [first, second, ..] = points[..] else { return Vec::new() };
    let (before_last, last) = (points[points.len() - 2], points[points.len() - 1]);
    points.insert(1, first + NEAR_AN_EDGE * (second - first));
    points.insert(points.len() - 1, last - NEAR_AN_EDGE * (last - before_last));

    let mut samples: Vec<(f64, f64)> = points.iter().map(|&s| (s, f(s))).collect();
    let hidden: Vec<_> = samples.windows(3).filter_map(|three| hidden_minimum(&f, three)).collect();
    samples.extend(hidden);
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut dips = Vec::new();
    let mut open = (samples[0].1 < 0.0).then_some(Dip {
        lo: first,
        hi: last,
        depth: -samples[0].1,
        area: 0.0,
    });
    for pair in samples.windows(2) {
        let [(a, fa), (b, fb)] = [pair[0], pair[1]];
        if fa >= 0.0 && fb >= 0.0 {
            continue;
        }
        let crossing = || root(&f, a, b, f64::EPSILON * b).unwrap_or(0.5 * (a + b));
        let (from, to) =
            (if fa < 0.0 { a } else { crossing() }, if fb < 0.0 { b } else { crossing() });
        let dip = open.get_or_insert(Dip { lo: from, hi: last, depth: 0.0, area: 0.0 });
        dip.depth = dip.depth.max(-fb);
        dip.area -= 0.5 * (fa.min(0.0) + fb.min(0.0)) * (to - from);
        if fb >= 0.0 {
            dips.extend(open.take().map(|dip| Dip { hi: to, ..dip }));
        }
    }
    dips.extend(open);
    dips
}

/// The minimum between three samples, if they are positive but curved enough to hide a zero.
fn hidden_minimum(f: impl Fn(f64) -> f64, three: &[(f64, f64)]) -> Option<(f64, f64)> {
    let [(lo, left), (_, middle), (hi, right)] = *three else { return None };
    let suspect = 0.0 <= middle && middle <= left.min(right) && 2.0 * middle < left.max(right);
    suspect.then(|| minimum(f, lo, hi, 1e-6 * (hi - lo))).flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dip_between_two_samples_is_found() {
        let found = dips(|s| (s - 0.43).powi(2) - 1e-6, linspace(0.0, 1.0, 6).collect());
        assert_eq!(found.len(), 1);
        approx::assert_abs_diff_eq!(
            [found[0].lo, found[0].hi][..],
            [0.429, 0.431][..],
            epsilon = 1e-12
        );
    }
}
