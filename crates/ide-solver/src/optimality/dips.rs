//! Where a function is negative.

use cashfloor_numerics::{minimum, root};

/// Both conditions are zero at a boundary, so a wrong sign next to it needs samples of its own.
const NEAR_A_BOUNDARY: f64 = 1e-3;

/// A stretch on which a function is negative.
#[derive(Clone, Copy)]
pub(super) struct Dip {
    pub(super) lo: f64,
    pub(super) hi: f64,
    pub(super) depth: f64,
    pub(super) area: f64,
}

/// Where `f` is negative, from its values at rising `points` and at the minima between them.
pub(super) fn dips(f: impl Fn(f64) -> f64, mut points: Vec<f64>) -> Vec<Dip> {
    points.dedup();
    let [first, second, ..] = points[..] else { return Vec::new() };
    let (before_last, last) = (points[points.len() - 2], points[points.len() - 1]);
    points.insert(1, first + NEAR_A_BOUNDARY * (second - first));
    points.insert(points.len() - 1, last - NEAR_A_BOUNDARY * (last - before_last));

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
        let crossing = || root(&f, a, b, f64::EPSILON * b.abs()).unwrap_or(0.5 * (a + b));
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
    use cashfloor_numerics::linspace;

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
