//! One collocation solve, for a given strategy on a given mesh.
//!
//! Losses only go down and drift only up, so the system is block Hessenberg. Eliminating upwards, all
//! earlier panels are kept as affine functions of the value at the current panel's left end. The
//! condition at the far end then fixes that value. No matrix is stored: time is O(n²), memory O(n).

use cashfloor_numerics::{NODES, lanes};
use nalgebra::{DMatrix, Dyn, OMatrix, U2};

use crate::Error;
use crate::affine::{Affine, FORGOTTEN};
use crate::coordinate::lift;
use crate::curve::{Curve, Panel};
use crate::edges::Edges;
use crate::equation::Equation;
use crate::kernel::{Kernel, Window};
use crate::legendre::{self, Series};

/// A panel whose slope is `fixed + free·v`, where v is the value that elimination has reached.
struct Eliminated {
    lo: f64,
    hi: f64,
    fixed: Series,
    free: Series,
}

/// A solution, with how much of an error at each panel's right end reaches its left end.
pub(crate) struct Solved {
    pub(crate) curve: Curve,
    pub(crate) transmission: Vec<f64>,
}

pub(crate) struct Elimination<'a> {
    pub(crate) equation: &'a Equation<'a>,
    pub(crate) kernel: &'a Kernel<'a>,
    pub(crate) edges: &'a Edges,
    pub(crate) degree: usize,
}

impl Elimination<'_> {
    /// Solves on panels `(lo, hi)` that tile the waiting zones.
    pub(crate) fn solve(&self, spans: &[(f64, f64)]) -> Result<Solved, Error> {
        let mut done: Vec<Eliminated> = Vec::with_capacity(spans.len());
        let mut transmission = Vec::with_capacity(spans.len());
        let price = self.equation.price;
        let mut at_floor = Affine { fixed: price * lift(0.0, spans[0].0), free: 1.0 };
        // The price of the transfer, if any, that carries a household from a panel's end to the next panel.
        let lift_after = |m: usize| match spans.get(m + 1) {
            Some(next) if next.0 > spans[m].1 => price * lift(spans[m].1, next.0),
            _ => 0.0,
        };
        for (m, &(lo, hi)) in spans.iter().enumerate() {
            let unknowns = self
                .eliminate(&done, at_floor, lo, hi, lift_after(m))
                .ok_or(Error::Singular { ratio: lo.exp() })?;
            let (offset, factor) = (unknowns[(self.degree, 0)], unknowns[(self.degree, 1)]);
            for panel in &mut done {
                panel.fixed = lanes(|k| panel.fixed[k] + offset * panel.free[k]);
                panel.free = panel.free.map(|c| if c.abs() > FORGOTTEN { factor * c } else { 0.0 });
            }
            let column =
                |j| lanes(|k| if k < self.degree { unknowns[(k, j)] / (hi - lo) } else { 0.0 });
            done.push(Eliminated { lo, hi, fixed: column(0), free: column(1) });
            at_floor = at_floor.through(Affine { fixed: offset, free: factor });
            transmission.push(factor);
        }

        let far = spans[spans.len() - 1].1;
        let last = self.equation.far_value(far, at_floor);
        let mut value = last;
        let mut panels = Vec::with_capacity(done.len());
        for (m, panel) in done.iter().enumerate().rev() {
            let slope: Series = lanes(|k| panel.fixed[k] + last * panel.free[k]);
            value += lift_after(m) - (panel.hi - panel.lo) * slope[0];
            panels.push(Panel::new(panel.lo, panel.hi, value, slope));
        }
        if !value.is_finite() {
            return Err(Error::Singular { ratio: far.exp() });
        }
        panels.reverse();
        Ok(Solved {
            curve: Curve { edges: self.edges.clone(), panels, degree: self.degree, price },
            transmission,
        })
    }

    /// One panel's unknowns, width·coefficients and then v(lo), as `column 0 + column 1 · v(next)`.
    fn eliminate(
        &self,
        done: &[Eliminated],
        at_floor: Affine,
        lo: f64,
        hi: f64,
        lift: f64,
    ) -> Option<OMatrix<f64, Dyn, U2>> {
        let (degree, width) = (self.degree, hi - lo);
        let mut block = DMatrix::zeros(degree + 1, degree + 1);
        let mut sides = OMatrix::<f64, Dyn, U2>::zeros(degree + 1);
        let history = History::new(self.equation, done, at_floor, lo);
        for (i, node) in legendre::radau(degree).iter().enumerate() {
            let offset = node.fraction * width;
            let own = match i {
                0 => [0.0; NODES],
                _ => self.kernel.moments(Window { near: offset - width, width }, degree),
            };
            let row = self.equation.row(lo + offset);
            for k in 0..degree {
                block[(i, k)] =
                    row.linear(node.values[k] / width, 0.5 * node.integrals[k], -own[k] / width);
            }
            let jump = self.earlier_jump(&history, offset);
            block[(i, degree)] = row.linear(0.0, 1.0, jump.free);
            sides[(i, 0)] = -row.residual(0.0, 0.0, jump.fixed);
        }
        (block[(degree, 0)], block[(degree, degree)]) = (1.0, 1.0);
        (sides[(degree, 0)], sides[(degree, 1)]) = (lift, 1.0);
        block.lu().solve_mut(&mut sides).then_some(sides)
    }

    /// What lies below the current panel adds this to J at `offset` into it.
    fn earlier_jump(&self, history: &History<'_>, offset: f64) -> Affine {
        let s = history.lo + offset;
        let (Affine { mut fixed, mut free }, step) = (history.beyond_reach, history.floor_step);
        if step.fixed != 0.0 || step.free != 0.0 {
            let tail = self.equation.jumps.tail(s);
            (fixed, free) = (fixed - tail * step.fixed, free - tail * step.free);
        }
        for panel in history.within_reach {
            let window =
                Window { near: (history.lo - panel.hi) + offset, width: panel.hi - panel.lo };
            let moments = self.kernel.moments(window, self.degree);
            fixed -= legendre::dot(&moments, &panel.fixed);
            free -= legendre::dot(&moments, &panel.free);
        }
        Affine { fixed: fixed + self.edges.lift_jump(self.equation, s), free }
    }
}

/// The panels below `lo`. Only a total loss reaches the farther ones, so they enter as one sum.
struct History<'a> {
    lo: f64,
    within_reach: &'a [Eliminated],
    beyond_reach: Affine,
    floor_step: Affine,
}

impl<'a> History<'a> {
    fn new(equation: &Equation<'_>, done: &'a [Eliminated], at_floor: Affine, lo: f64) -> Self {
        let largest = equation.jumps.largest();
        let (far, within_reach) =
            done.split_at(done.partition_point(|panel| lo - panel.hi > largest));
        let mut beyond_reach = Affine::default();
        for panel in far {
            let weight = equation.jumps.total_loss() * (panel.hi - panel.lo);
            beyond_reach.fixed -= weight * panel.fixed[0];
            beyond_reach.free -= weight * panel.free[0];
        }
        Self { lo, within_reach, beyond_reach, floor_step: equation.floor_step().through(at_floor) }
    }
}
