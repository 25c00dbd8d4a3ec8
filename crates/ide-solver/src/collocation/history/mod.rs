//! What lies below the panel that elimination has reached, and what that adds to J on it.
//!
//! Panel by panel, that would take a time in the square of their number. So whatever is smooth
//! across a block of panels is found once for the block, as in the fast multipole method (Greengard and
//! Rokhlin, *Journal of Computational Physics* 73, 1987).

mod atoms;
mod blocks;
mod continuous;
mod lookup;
mod past;
mod runs;
mod sums;

use cashfloor_numerics::{
    lanes,
    legendre::{self, Series},
};
use pulp::Simd;

use super::discretisation::Discretisation;
use crate::linear::Affine;
use crate::quadrature::Window;
use atoms::Atoms;
use continuous::Continuous;
pub(super) use past::Eliminated;
use past::Past;
use sums::{Nodes, Sums};

/// Reading an atom in blocks takes as long as integrating this many pairs of panels against them all.
const PAIRS_PER_ATOM: usize = 20;

/// Beyond so many steps of v, each counts as a quadrature rule, since it takes about as long.
const FEW_STEPS: usize = 8;

pub(super) struct History<'a> {
    problem: &'a Discretisation<'a>,
    past: Past,
    /// Where v steps, and by how much.
    steps: Vec<(f64, Affine)>,
    /// `None` if the panels are so few that each is integrated against the atoms.
    atoms: Option<Atoms<'a>>,
    /// `None` if the law has no such part.
    continuous: Option<Continuous<'a>>,
}

impl<'a> History<'a> {
    pub(super) fn new(problem: &'a Discretisation<'a>, spans: &'a [(f64, f64)]) -> Self {
        let Discretisation { equation, kernel, degree, far_field, .. } = *problem;
        let atoms = equation.jumps.atoms().len();
        let is_fine = atoms > 0 && spans.len().pow(2) > PAIRS_PER_ATOM * atoms;
        Self {
            problem,
            past: Past::new(degree, spans.len()),
            steps: Vec::new(),
            atoms: is_fine.then(|| Atoms::new(equation, spans, far_field)),
            continuous: (kernel.reach() > 0.0).then(|| Continuous::new(kernel, spans)),
        }
    }

    /// From the last panel down: its slope and v at its left end, given the value that elimination
    /// has reached. No value is a difference of two, since v may be far larger further out.
    pub(super) fn substitute(&self, mut value: f64) -> impl Iterator<Item = (Series, f64)> {
        self.past.panels.iter().zip(&self.past.links).rev().map(move |(panel, link)| {
            let slope = lanes(|k| panel.particular[k] + value * panel.homogeneous[k]);
            value = link.at(value);
            (slope, value)
        })
    }

    pub(super) fn add_step(&mut self, at: f64, size: Affine) {
        if size.particular != 0.0 || size.homogeneous != 0.0 {
            self.steps.push((at, size));
            self.atoms.iter_mut().for_each(|atoms| atoms.has_pulses = true);
        }
    }

    /// Whether v has a step that the law's atoms repeat further up.
    pub(super) fn propagates_steps(&self) -> bool {
        let is_real = |step: &(f64, Affine)| step.0.is_finite();
        !self.problem.equation.jumps.atoms().is_empty() && self.steps.iter().any(is_real)
    }

    /// Moves on past `panel`; `link` gives the old v in terms of the new.
    #[inline(always)]
    pub(super) fn add_panel<S: Simd>(&mut self, simd: S, panel: Eliminated, link: Affine) {
        let step = self.past.push(panel, link);
        self.steps.iter_mut().for_each(|(_, size)| *size = size.through(link));
        self.atoms.iter_mut().for_each(|atoms| atoms.advance(step, &self.past));
        if let Some(continuous) = &mut self.continuous {
            continuous.advance(simd, step, &self.past);
        }
    }

    /// The part of J that is not the panel's own, at some `points` of the panel from `lo`.
    #[inline(always)]
    pub(super) fn jumps<S: Simd>(
        &mut self,
        simd: S,
        lo: f64,
        width: f64,
        points: &[legendre::Node],
    ) -> Sums {
        let Discretisation { equation, kernel, boundaries, .. } = *self.problem;
        let count = points.len();
        let offsets = lanes(|i| points[i.min(count - 1)].fraction * width);
        let (nodes, mut sums) = (Nodes { lo, width, count, offsets }, Sums::default());
        for (node, offset) in offsets[..count].iter().enumerate() {
            sums.particular[node] = boundaries.lift_jump(equation, lo + offset);
            for &(at, size) in &self.steps {
                let weight = match *offset < width {
                    true => equation.step_weight(lo + offset, at),
                    false => equation.step_weight_below(lo + offset, at),
                };
                sums.subtract(node, weight, size);
            }
        }
        kernel.count((self.steps.len().saturating_sub(FEW_STEPS) * count) as u64);
        if self.past.panels.is_empty() {
            return sums;
        }
        sums.add(-equation.jumps.total_loss(), &Sums::all(self.past.rise_from(0)));
        if let Some(continuous) = &mut self.continuous {
            continuous.add_to(simd, &mut sums, &nodes, &self.past);
        }
        match &mut self.atoms {
            Some(atoms) => kernel.count(atoms.add_to(simd, &mut sums, &nodes, &self.past) as u64),
            None => self.integrate_atoms(simd, &mut sums, &nodes),
        }
        sums
    }

    /// Takes from `sums` the integral of q on each panel against the atoms' part of K.
    #[inline(always)]
    fn integrate_atoms<S: Simd>(&self, simd: S, sums: &mut Sums, nodes: &Nodes) {
        let (jumps, past) = (self.problem.equation.jumps, &self.past);
        let Some(&(largest, _)) = jumps.atoms().last() else { return };
        let near = past.panels.partition_point(|panel| nodes.lo - panel.hi > largest);
        for (m, panel) in past.panels.iter().enumerate().skip(near) {
            let (gap, width, value) =
                (nodes.lo - panel.hi, panel.hi - panel.lo, past.since(m).value);
            for (node, offset) in nodes.offsets[..nodes.count].iter().enumerate() {
                let window = Window { near: gap + offset, width };
                let moments = self.problem.kernel.discrete_moments(simd, window, past.degree);
                let [particular, homogeneous] =
                    [&panel.particular, &panel.homogeneous].map(|q| legendre::dot(&moments, q));
                sums.subtract(node, 1.0, Affine { particular, homogeneous }.through(value));
            }
        }
        // Those moments have the total losses in them.
        sums.add(jumps.total_loss(), &Sums::all(past.rise_from(near)));
    }
}
