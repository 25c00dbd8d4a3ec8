//! The atoms' part of J, from the rise of v between where each one lands and the present panel.

use cashfloor_numerics::{NODES, lanes};

use super::{Nodes, Past, Sums};
use crate::legendre::{self, Series};
use crate::vector::vectorised;

#[derive(Default)]
pub(super) struct Lookup {
    /// For each panel, ∫ q from its left end in powers of ξ: the fixed part, and the free.
    integrals: Vec<[Series; 2]>,
    /// For each atom, a panel at or below where it will land next. Landings only move up.
    cursors: Vec<usize>,
}

impl Lookup {
    pub(super) fn add(
        &mut self,
        sums: &mut Sums,
        nodes: &Nodes,
        past: &Past,
        atoms: &[(f64, f64)],
    ) {
        if atoms.is_empty() {
            return;
        }
        for panel in &past.panels[self.integrals.len()..] {
            let half = 0.5 * (panel.hi - panel.lo);
            let integral = |slope| legendre::integral_in_powers(slope).map(|c| half * c);
            self.integrals.push([integral(&panel.fixed), integral(&panel.free)]);
        }
        self.cursors.resize(self.cursors.len().max(atoms.len()), 0);
        vectorised(
            #[inline(always)]
            || {
                for (&atom, cursor) in atoms.iter().zip(&mut self.cursors) {
                    add_atom(sums, nodes, (past, &self.integrals), atom, cursor);
                }
            },
        );
    }
}

/// Nodes that land in one panel are evaluated together.
#[inline(always)]
fn add_atom(
    sums: &mut Sums,
    nodes: &Nodes,
    (past, integrals): (&Past, &[[Series; 2]]),
    (jump, probability): (f64, f64),
    cursor: &mut usize,
) {
    let landings: [f64; NODES] = lanes(|i| (nodes.lo - jump) + nodes.offsets[i]);
    let (mut node, mut passed) = (0, f64::NEG_INFINITY);
    while node < nodes.count {
        while past.panels.get(*cursor).is_some_and(|panel| panel.hi < landings[node]) {
            *cursor += 1;
        }
        let Some(panel) = past.panels.get(*cursor) else { return };
        let scale = 2.0 / (panel.hi - panel.lo);
        let xi: [f64; NODES] = lanes(|i| (scale * (landings[i] - panel.lo) - 1.0).clamp(-1.0, 1.0));
        let (mut fixed, mut free) = ([0.0; NODES], [0.0; NODES]);
        let [fixed_powers, free_powers] = &integrals[*cursor];
        for k in (0..=nodes.count).rev() {
            fixed = lanes(|i| fixed[i] * xi[i] + fixed_powers[k]);
            free = lanes(|i| free[i] * xi[i] + free_powers[k]);
        }
        let (value, rise) = (past.values[*cursor], past.rises[*cursor]);
        node = 0;
        for i in 0..NODES {
            let is_here = (passed < landings[i]) & (landings[i] <= panel.hi);
            let weight = if is_here { probability } else { 0.0 };
            sums.fixed[i] -= weight * (rise.fixed - fixed[i] - free[i] * value.fixed);
            sums.free[i] -= weight * (rise.free - free[i] * value.free);
            node += usize::from(landings[i] <= panel.hi);
        }
        passed = panel.hi;
    }
}
