//! Fast sums of a polynomial over any run of many point masses.
//!
//! Prefix sums of raw moments would cancel catastrophically at degree 15. Here each pair of
//! neighbouring groups is replaced by one group with the same moments on its own span, level upon
//! level, so that a run of n points costs O(log n) groups and stays well conditioned.

use std::ops::Range;

use cashfloor_numerics::{Gauss, NODES, gauss, lanes, legendre};
use pulp::{Simd, WithSimd};

use crate::instructions::dispatch;

pub(crate) struct SegmentTree {
    levels: Vec<Vec<Gauss>>,
}

impl SegmentTree {
    /// `groups` of points rise within themselves and from one to the next.
    pub(crate) fn new(groups: Vec<Gauss>) -> Self {
        let mut levels = vec![groups];
        while let Some(top) = levels.last().filter(|top| top.len() > 1) {
            let merged = |pair: &[Gauss]| dispatch(Merge(&pair[0], &pair[1]));
            levels.push(top.chunks_exact(2).map(merged).collect());
        }
        Self { levels }
    }

    /// A few groups that together stand for the groups in `range`.
    #[inline(always)]
    pub(crate) fn cover(&self, mut range: Range<usize>) -> impl Iterator<Item = &Gauss> {
        std::iter::from_fn(move || {
            let level = range.len().checked_ilog2()?.min(range.start.trailing_zeros());
            let group = &self.levels[level as usize][range.start >> level];
            range.start += 1 << level;
            Some(group)
        })
    }
}

/// One group for two neighbours.
struct Merge<'a>(&'a Gauss, &'a Gauss);

impl WithSimd for Merge<'_> {
    type Output = Gauss;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Gauss {
        let lo = self.0.nodes[0];
        let width = (self.1.nodes[NODES - 1] - lo).max(f64::MIN_POSITIVE);
        let mut moments = [0.0; NODES];
        for group in [self.0, self.1] {
            let xi = lanes(|i| 2.0 * (group.nodes[i] - lo) / width - 1.0);
            legendre::add_points(simd, &mut moments, &xi, &group.weights);
        }
        Gauss { nodes: gauss(lo, width).nodes, weights: legendre::gauss_weights(&moments) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_run_keeps_its_moments() {
        let groups: Vec<Gauss> = (0..13).map(|i| gauss(f64::from(i * i), 1.0)).collect();
        let tree = SegmentTree::new(groups.clone());
        let moment = |g: &Gauss| {
            (0..NODES).map(|i| g.weights[i] * (g.nodes[i] + 50.0).powi(15)).sum::<f64>()
        };
        for lo in 0..groups.len() {
            for hi in lo + 1..=groups.len() {
                let sum: f64 = tree.cover(lo..hi).map(moment).sum();
                approx::assert_relative_eq!(
                    sum,
                    groups[lo..hi].iter().map(moment).sum(),
                    max_relative = 1e-10
                );
            }
        }
    }
}
