//! What lies below the panel that elimination has reached, and what that adds to J on it.
//!
//! Panel by panel, that would take a time in the square of their number. So the law's continuous
//! part reads distant panels in runs, and its atoms are read once for whole blocks of panels.

mod atoms;
mod lookup;
mod past;
mod runs;

use cashfloor_numerics::{NODES, lanes};

use crate::affine::Affine;
use crate::edges::Edges;
use crate::equation::Equation;
use crate::kernel::{Kernel, Window};
use crate::legendre::{self, Series};
use atoms::Atoms;
pub(crate) use atoms::Slack;
pub(super) use past::Eliminated;
use past::Past;
use runs::Runs;

/// Reading an atom in blocks takes as long as integrating this many pairs of panels against them all.
const PAIRS_PER_ATOM: usize = 20;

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
    fn all(term: Affine) -> Self {
        Self { fixed: [term.fixed; NODES], free: [term.free; NODES] }
    }

    #[inline(always)]
    fn through(&self, value: Affine) -> Self {
        Self {
            fixed: lanes(|i| self.fixed[i] + self.free[i] * value.fixed),
            free: lanes(|i| self.free[i] * value.free),
        }
    }

    #[inline(always)]
    fn add(&mut self, weight: f64, other: &Self) {
        self.fixed = lanes(|i| self.fixed[i] + weight * other.fixed[i]);
        self.free = lanes(|i| self.free[i] + weight * other.free[i]);
    }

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
        let (panel, value) = (&past.panels[m], past.since(m).value);
        let (gap, width) = (nodes.lo - panel.hi, panel.hi - panel.lo);
        for (node, offset) in nodes.offsets[..nodes.count].iter().enumerate() {
            let moments = moments(Window { near: gap + offset, width });
            let [fixed, free] = [&panel.fixed, &panel.free].map(|q| legendre::dot(&moments, q));
            self.subtract(node, 1.0, Affine { fixed, free }.through(value));
        }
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
    /// `None` if the panels are so few that each is integrated against the atoms.
    atoms: Option<Atoms<'a>>,
    runs: Runs,
}

impl<'a> History<'a> {
    pub(super) fn new(
        equation: &'a Equation<'a>,
        kernel: &'a Kernel<'a>,
        edges: &'a Edges,
        (spans, degree): (&'a [(f64, f64)], usize),
        slack: Slack,
    ) -> Self {
        let (past, steps, runs) = Default::default();
        let atoms = equation.jumps.atoms();
        let is_fine = !atoms.is_empty() && spans.len().pow(2) > PAIRS_PER_ATOM * atoms.len();
        let atoms = is_fine.then(|| Atoms::new(equation, spans, slack));
        Self { equation, kernel, edges, degree, past, steps, atoms, runs }
    }

    /// From the last panel down: its slope and v at its left end, given the value that elimination
    /// has reached. No value is a difference of two, since v may be far larger further out.
    pub(super) fn substitute(&self, mut value: f64) -> impl Iterator<Item = (Series, f64)> {
        self.past.panels.iter().zip(&self.past.links).rev().map(move |(panel, link)| {
            let slope = lanes(|k| panel.fixed[k] + value * panel.free[k]);
            value = link.at(value);
            (slope, value)
        })
    }

    pub(super) fn add_step(&mut self, at: f64, size: Affine) {
        if size.fixed != 0.0 || size.free != 0.0 {
            self.steps.push((at, size));
        }
    }

    /// Moves on past `panel`; `link` gives the old v in terms of the new.
    pub(super) fn add_panel(&mut self, panel: Eliminated, link: Affine) {
        let step = self.past.push(panel, link);
        self.steps.iter_mut().for_each(|(_, size)| *size = size.through(link));
        self.atoms.iter_mut().for_each(|atoms| atoms.advance(step));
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
        if past.panels.is_empty() {
            return;
        }
        sums.add(-jumps.total_loss(), &Sums::all(past.rise_from(0)));
        if let Some(atoms) = &mut self.atoms {
            return self.kernel.count(atoms.subtract(sums, nodes, past) as u64);
        }
        let largest = jumps.atoms().last().map_or(f64::NEG_INFINITY, |atom| atom.0);
        let near = past.panels.partition_point(|panel| nodes.lo - panel.hi > largest);
        for m in near..past.panels.len() {
            sums.integrate(nodes, past, m, |it| self.kernel.discrete_moments(it, nodes.count));
        }
        // Those moments have the total losses in them.
        sums.add(jumps.total_loss(), &Sums::all(past.rise_from(near)));
    }
}
