//! What lies below the panel that elimination has reached, and what that adds to J on it.

use cashfloor_numerics::{NODES, lanes};

use crate::affine::{Affine, FORGOTTEN};
use crate::edges::Edges;
use crate::equation::Equation;
use crate::kernel::{Kernel, Window};
use crate::legendre::{self, Series};

/// A panel whose slope is `fixed + free·v`, where v is the value that elimination has reached.
pub(super) struct Eliminated {
    pub(super) lo: f64,
    pub(super) hi: f64,
    pub(super) fixed: Series,
    pub(super) free: Series,
}

pub(super) struct History<'a> {
    equation: &'a Equation<'a>,
    kernel: &'a Kernel<'a>,
    edges: &'a Edges,
    degree: usize,
    panels: Vec<Eliminated>,
    /// Where v steps, and by how much.
    steps: Vec<(f64, Affine)>,
}

impl<'a> History<'a> {
    pub(super) fn new(
        equation: &'a Equation<'a>,
        kernel: &'a Kernel<'a>,
        edges: &'a Edges,
        degree: usize,
    ) -> Self {
        Self { equation, kernel, edges, degree, panels: Vec::new(), steps: Vec::new() }
    }

    pub(super) fn panels(&self) -> &[Eliminated] {
        &self.panels
    }

    pub(super) fn add_step(&mut self, at: f64, size: Affine) {
        if size.fixed != 0.0 || size.free != 0.0 {
            self.steps.push((at, size));
        }
    }

    /// Moves on past `panel`; `link` gives the old v in terms of the new.
    pub(super) fn add_panel(&mut self, panel: Eliminated, link: Affine) {
        for panel in &mut self.panels {
            panel.fixed = lanes(|k| panel.fixed[k] + link.fixed * panel.free[k]);
            panel.free = panel.free.map(|c| if c.abs() > FORGOTTEN { link.free * c } else { 0.0 });
        }
        self.steps.iter_mut().for_each(|step| step.1 = step.1.through(link));
        self.panels.push(panel);
    }

    /// The part of J that is not the panel's own, at each node of the panel from `lo`.
    pub(super) fn jumps(&self, lo: f64, width: f64) -> [Affine; NODES] {
        let equation = self.equation;
        // Only a total loss reaches the farther panels, so they enter as one sum.
        let reach = self.panels.partition_point(|panel| lo - panel.hi > equation.jumps.largest());
        let (far, near) = self.panels.split_at(reach);
        let mut beyond_reach = Affine::default();
        for panel in far {
            let weight = equation.jumps.total_loss() * (panel.hi - panel.lo);
            beyond_reach.fixed -= weight * panel.fixed[0];
            beyond_reach.free -= weight * panel.free[0];
        }
        let mut jumps = [beyond_reach; NODES];
        for (jump, node) in jumps.iter_mut().zip(legendre::radau(self.degree)) {
            let offset = node.fraction * width;
            for &(at, size) in &self.steps {
                let weight = equation.step_weight(lo + offset, at);
                (jump.fixed, jump.free) =
                    (jump.fixed - weight * size.fixed, jump.free - weight * size.free);
            }
            for panel in near {
                let window = Window { near: (lo - panel.hi) + offset, width: panel.hi - panel.lo };
                let moments = self.kernel.moments(window, self.degree);
                jump.fixed -= legendre::dot(&moments, &panel.fixed);
                jump.free -= legendre::dot(&moments, &panel.free);
            }
            jump.fixed += self.edges.lift_jump(equation, lo + offset);
        }
        jumps
    }
}
