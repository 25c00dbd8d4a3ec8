//! The points at which J is wanted, and its sums there.

use cashfloor_numerics::{NODES, lanes};

use crate::linear::Affine;

/// The points at which J is wanted: the nodes of a panel, or those of a block.
pub(super) struct Nodes {
    pub(super) lo: f64,
    pub(super) width: f64,
    pub(super) count: usize,
    /// From `lo`; the lanes after `count` repeat the last.
    pub(super) offsets: [f64; NODES],
}

/// Something affine at each node.
#[derive(Default)]
pub(crate) struct Sums {
    pub(crate) particular: [f64; NODES],
    pub(crate) homogeneous: [f64; NODES],
}

impl Sums {
    #[inline(always)]
    pub(super) fn all(term: Affine) -> Self {
        Self { particular: [term.particular; NODES], homogeneous: [term.homogeneous; NODES] }
    }

    #[inline(always)]
    pub(super) fn through(&self, value: Affine) -> Self {
        Self {
            particular: lanes(|i| self.particular[i] + self.homogeneous[i] * value.particular),
            homogeneous: lanes(|i| self.homogeneous[i] * value.homogeneous),
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, weight: f64, other: &Self) {
        self.particular = lanes(|i| self.particular[i] + weight * other.particular[i]);
        self.homogeneous = lanes(|i| self.homogeneous[i] + weight * other.homogeneous[i]);
    }

    #[inline(always)]
    pub(super) fn subtract(&mut self, node: usize, weight: f64, term: Affine) {
        self.particular[node] -= weight * term.particular;
        self.homogeneous[node] -= weight * term.homogeneous;
    }
}
