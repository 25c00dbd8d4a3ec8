//! What lies below the panel that elimination has reached, and what that adds to J on it.
//!
//! Panel by panel, that would take a time in the square of their number. So the law's continuous
//! part reads distant panels in runs, and its atoms are looked up one by one if that is quicker.

mod atoms;
mod runs;

use cashfloor_numerics::{NODES, lanes};

use crate::affine::Affine;
use crate::edges::Edges;
use crate::equation::Equation;
use crate::kernel::{Kernel, Window};
use crate::legendre::{self, Series};
use atoms::Lookup;
use runs::Runs;

/// Integrating a panel against the atoms takes as long as looking up this many of them.
const LOOKUPS_PER_PANEL: usize = 16;

/// A panel whose slope is `fixed + free·v`, where v is the value at the next panel's left end.
pub(super) struct Eliminated {
    pub(super) lo: f64,
    pub(super) hi: f64,
    pub(super) fixed: Series,
    pub(super) free: Series,
}

/// The nodes of the panel that elimination has reached.
struct Nodes {
    lo: f64,
    width: f64,
    count: usize,
    /// From `lo`; the lanes after `count` repeat the last.
    offsets: [f64; NODES],
}

/// Something affine at each node.
#[derive(Default)]
pub(super) struct Sums {
    pub(super) fixed: [f64; NODES],
    pub(super) free: [f64; NODES],
}

impl Sums {
    #[inline(always)]
    fn subtract(&mut self, node: usize, weight: f64, term: Affine) {
        self.fixed[node] -= weight * term.fixed;
        self.free[node] -= weight * term.free;
    }

    /// Takes off the integral of q on panel `m` against what has these `moments`.
    #[inline(always)]
    fn integrate(
        &mut self,
        nodes: &Nodes,
        past: &Past,
        m: usize,
        moments: impl Fn(Window) -> Series,
    ) {
        let (panel, value) = (&past.panels[m], past.values[m]);
        let (gap, width) = (nodes.lo - panel.hi, panel.hi - panel.lo);
        for (node, offset) in nodes.offsets[..nodes.count].iter().enumerate() {
            let moments = moments(Window { near: gap + offset, width });
            let [fixed, free] = [&panel.fixed, &panel.free].map(|q| legendre::dot(&moments, q));
            self.subtract(node, 1.0, Affine { fixed, free }.through(value));
        }
    }
}

/// The panels so far. All that is affine here is so in the value that elimination has reached.
#[derive(Default)]
struct Past {
    panels: Vec<Eliminated>,
    /// v at each panel's left end, in terms of its own v.
    links: Vec<Affine>,
    /// Each panel's own v.
    values: Vec<Affine>,
    /// ∫ q over each panel and all later ones.
    rises: Vec<Affine>,
}

impl Past {
    fn rise_from(&self, panel: usize) -> Affine {
        self.rises.get(panel).copied().unwrap_or_default()
    }
}

pub(super) struct History<'a> {
    equation: &'a Equation<'a>,
    kernel: &'a Kernel<'a>,
    edges: &'a Edges,
    degree: usize,
    past: Past,
    /// Where v steps, and by how much.
    steps: Vec<(f64, Affine)>,
    lookup: Lookup,
    runs: Runs,
}

impl<'a> History<'a> {
    pub(super) fn new(
        equation: &'a Equation<'a>,
        kernel: &'a Kernel<'a>,
        edges: &'a Edges,
        degree: usize,
    ) -> Self {
        let (past, steps, lookup, runs) = Default::default();
        Self { equation, kernel, edges, degree, past, steps, lookup, runs }
    }

    /// The slope on each panel, given the value that elimination has reached.
    pub(super) fn slopes(&self, value: f64) -> impl Iterator<Item = Series> {
        self.past
            .panels
            .iter()
            .zip(&self.past.values)
            .map(move |(panel, own)| lanes(|k| panel.fixed[k] + own.at(value) * panel.free[k]))
    }

    pub(super) fn add_step(&mut self, at: f64, size: Affine) {
        if size.fixed != 0.0 || size.free != 0.0 {
            self.steps.push((at, size));
        }
    }

    /// Moves on past `panel`; `link` gives the old v in terms of the new.
    pub(super) fn add_panel(&mut self, panel: Eliminated, link: Affine) {
        let (past, width) = (&mut self.past, panel.hi - panel.lo);
        let own = Affine { fixed: width * panel.fixed[0], free: width * panel.free[0] };
        self.steps.iter_mut().for_each(|step| step.1 = step.1.through(link));
        past.values.iter_mut().for_each(|value| *value = value.through(link));
        past.rises.iter_mut().for_each(|rise| *rise = rise.through(link) + own);
        past.values.push(Affine::VALUE);
        past.rises.push(own);
        past.panels.push(panel);
        past.links.push(link);
    }

    /// The part of J that is not the panel's own, at each node of the panel from `lo`.
    pub(super) fn jumps(&mut self, lo: f64, width: f64) -> Sums {
        let (equation, count) = (self.equation, self.degree);
        let points = legendre::radau(count);
        let offsets = lanes(|i| points[i.min(count - 1)].fraction * width);
        let (nodes, mut sums) = (Nodes { lo, width, count, offsets }, Sums::default());
        for (node, offset) in offsets[..count].iter().enumerate() {
            sums.fixed[node] = self.edges.lift_jump(equation, lo + offset);
            for &(at, size) in &self.steps {
                sums.subtract(node, equation.step_weight(lo + offset, at), size);
            }
        }
        for m in self.runs.integrate(&mut sums, &nodes, &self.past, equation.jumps) {
            sums.integrate(&nodes, &self.past, m, |it| self.kernel.continuous_moments(it, count));
        }
        self.add_atoms(&mut sums, &nodes);
        sums
    }

    /// Those of total losses too.
    fn add_atoms(&mut self, sums: &mut Sums, nodes: &Nodes) {
        let (jumps, past) = (self.equation.jumps, &self.past);
        let Some(first) = past.panels.first() else { return };
        let largest = jumps.atoms().last().map_or(f64::NEG_INFINITY, |atom| atom.0);
        let near = past.panels.partition_point(|panel| nodes.lo - panel.hi > largest);
        let landing = jumps.atoms_up_to(nodes.lo + nodes.width - first.lo);
        if landing <= LOOKUPS_PER_PANEL * (past.panels.len() - near) {
            self.kernel.count(landing as u64);
            self.lookup.add(sums, nodes, past, &jumps.atoms()[..landing]);
            let passing = jumps.discrete_tail(landing);
            (0..nodes.count).for_each(|node| sums.subtract(node, passing, past.rise_from(0)));
            return;
        }
        for m in near..past.panels.len() {
            sums.integrate(nodes, past, m, |it| self.kernel.discrete_moments(it, nodes.count));
        }
        for node in 0..nodes.count {
            sums.subtract(node, jumps.total_loss(), past.rise_from(0));
            sums.subtract(node, -jumps.total_loss(), past.rise_from(near));
        }
    }
}
