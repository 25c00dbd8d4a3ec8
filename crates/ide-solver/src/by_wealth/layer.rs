//! The solution on one grid, and what it says between its nodes.

use crate::problem::coordinate::lift;

/// What happens at a node.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Decision {
    /// A transfer to the next node.
    Lift,
    /// No transfer, and cover of this depth, which is infinite for none.
    Cover(f64),
    /// No transfer, and all the cover that is affordable, which has this depth.
    Utmost(f64),
}

#[derive(Debug, Clone)]
pub(super) struct Layer {
    pub(super) nodes: Vec<f64>,
    pub(super) values: Vec<f64>,
    /// The last is never a lift.
    pub(super) decisions: Vec<Decision>,
}

impl Layer {
    /// The cell that holds `s` ≥ 0, and the share of it that lies below; `None` beyond the grid.
    fn locate(&self, s: f64) -> Option<(usize, f64)> {
        let i = self.nodes.partition_point(|&node| node <= s) - 1;
        self.nodes.get(i + 1).map(|next| (i, (s - self.nodes[i]) / (next - self.nodes[i])))
    }

    pub(super) fn value(&self, s: f64) -> f64 {
        let Some((i, share)) = self.locate(s) else { return 0.0 };
        match self.decisions[i] {
            Decision::Lift => self.values[i + 1] + lift(s, self.nodes[i + 1]),
            Decision::Cover(_) | Decision::Utmost(_) => {
                self.values[i] + share * (self.values[i + 1] - self.values[i])
            }
        }
    }

    /// The depth that is wanted at `s`, whether or not it is affordable; `None` where capital is
    /// lifted.
    pub(super) fn wish(&self, s: f64) -> Option<f64> {
        use Decision::{Cover, Lift, Utmost};
        let Some((i, share)) = self.locate(s) else { return Some(0.0) };
        match (self.decisions[i], self.decisions[i + 1]) {
            (Lift, _) => None,
            (Utmost(_), Utmost(_) | Lift) => Some(0.0),
            (Cover(lo) | Utmost(lo), Cover(hi) | Utmost(hi)) if (lo + hi).is_finite() => {
                Some(lo + share * (hi - lo))
            }
            (Cover(depth) | Utmost(depth), _) => Some(depth),
        }
    }

    /// The stretches `(from, to)` that are lifted. The first starts at the floor, and may be empty.
    pub(super) fn zones(&self) -> Vec<(f64, f64)> {
        let mut zones = vec![(0.0, 0.0)];
        for (cell, decision) in self.nodes.windows(2).zip(&self.decisions) {
            match zones.last_mut() {
                _ if *decision != Decision::Lift => {}
                Some(zone) if zone.1 == cell[0] => zone.1 = cell[1],
                _ => zones.push((cell[0], cell[1])),
            }
        }
        zones
    }

    /// The width of the wider cell beside the node `s`.
    pub(super) fn spacing_at(&self, s: f64) -> f64 {
        let i = self.nodes.partition_point(|&node| node < s);
        let around = &self.nodes[i.saturating_sub(1)..self.nodes.len().min(i + 2)];
        around.windows(2).map(|cell| cell[1] - cell[0]).fold(0.0, f64::max)
    }

    /// The cost at the floor, which errors are relative to.
    pub(super) fn scale(&self) -> f64 {
        self.values[0].max(f64::MIN_POSITIVE)
    }

    /// The cost at the far end, as a share of the scale. Growth stops there, so this is too high, and
    /// 0 would be too low: it bounds what ending the grid does to any value.
    pub(super) fn tail(&self) -> f64 {
        self.values[self.values.len() - 1].abs() / self.scale()
    }
}
