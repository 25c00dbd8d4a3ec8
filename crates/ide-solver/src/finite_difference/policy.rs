//! A strategy on a grid.

use crate::problem::{Boundaries, Equation};

#[derive(Clone, PartialEq)]
pub(super) struct Policy {
    /// For each node, the later node that it is lifted to; `None` if it waits.
    pub(super) targets: Vec<Option<usize>>,
    /// The log capital from which those below the bottom are lifted, and the node that they go to.
    pub(super) cutoff: f64,
    pub(super) poor_target: usize,
}

impl Policy {
    /// `boundaries`, moved up onto `nodes`. If `chained`, each lift goes only as far as the next node.
    pub(super) fn new(boundaries: &Boundaries, nodes: &[f64], chained: bool) -> Self {
        let last = nodes.len() - 1;
        let node = |s: f64| nodes.partition_point(|&node| node < s).min(last);
        let target = |i: usize| {
            let zone =
                boundaries.zones().iter().find(|zone| (zone.lo..zone.hi).contains(&nodes[i]))?;
            (i < last).then(|| if chained { i + 1 } else { node(zone.to) })
        };
        Self {
            targets: (0..nodes.len()).map(target).collect(),
            cutoff: boundaries.cutoff(),
            poor_target: if chained { 0 } else { node(boundaries.zones()[0].to) },
        }
    }

    pub(super) fn boundaries(&self, equation: &Equation<'_>, nodes: &[f64]) -> Boundaries {
        let lifted = (0..nodes.len()).filter(|&i| self.targets[i].is_some());
        let target = |end: f64| {
            let last = nodes.partition_point(|&node| node < end).checked_sub(1);
            let mut target = last.and_then(|last| self.targets[last]).unwrap_or(self.poor_target);
            while let Some(further) = self.targets[target] {
                target = further;
            }
            nodes[target].max(end)
        };
        Boundaries::unaided(equation).flipped(
            equation,
            lifted.map(|i| (nodes[i], nodes[i + 1])),
            self.cutoff,
            target,
        )
    }

    /// Whether a lift to `target` from just below `node` is priced by way of that node: it ends
    /// there, or the node's own lift has the same target.
    pub(super) fn leads_through(&self, node: usize, target: usize) -> bool {
        target == node || self.targets[node] == Some(target)
    }

    /// The targets of the other lifts, without repeats.
    pub(super) fn distant_targets(&self) -> Vec<usize> {
        let lifts = [Some(self.poor_target)].into_iter().chain(self.targets.iter().copied());
        let distant = lifts.enumerate().filter_map(|(next, target)| {
            target.filter(|&target| !self.leads_through(next, target))
        });
        let mut targets: Vec<usize> = distant.collect();
        targets.sort_unstable();
        targets.dedup();
        targets
    }
}
