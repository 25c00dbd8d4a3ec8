//! One collocation solve, for a given strategy on a given mesh.
//!
//! Losses only go down and drift only up, so the system is block Hessenberg. Sweeping upwards, all
//! earlier panels are kept as affine functions of the value at the current panel's left end. The
//! condition at the far end then fixes that value. No matrix is stored: time is O(n²), memory O(n).

use cashfloor_numerics::{NODES, lanes};
use nalgebra::{DMatrix, Dyn, OMatrix, U2};

use crate::Error;
use crate::curve::{Curve, Panel};
use crate::edges::Edges;
use crate::equation::{Equation, FORGOTTEN, lift};
use crate::kernel::{Kernel, Window};
use crate::legendre::{self, Series};

/// A panel whose slope is `fixed + free·v`, where v is the value that the sweep has reached.
struct Eliminated {
    lo: f64,
    hi: f64,
    fixed: Series,
    free: Series,
}

/// A solution, with how much of an error at each panel's right end reaches its left end.
pub(super) struct Solved {
    pub(super) curve: Curve,
    pub(super) transmission: Vec<f64>,
}

pub(super) struct Sweep<'a> {
    pub(super) equation: &'a Equation<'a>,
    pub(super) kernel: &'a Kernel<'a>,
    pub(super) edges: &'a Edges,

    pub(super) degree: usize,
}

impl Sweep<'_> {
    /// Solves on panels `(lo, hi)` that tile the waiting zones.
    pub(super) fn solve(&self, spans: &[(f64, f64)]) -> Result<Solved, Error> {
        let mut done: Vec<Eliminated> = Vec::with_capacity(spans.len());
        let mut transmission = Vec::with_capacity(spans.len());
        // The transfer, if any, that carries a household from a panel's end to the next panel.
        let lift_after = |m: usize| match spans.get(m + 1) {
            Some(next) if next.0 > spans[m].1 => lift(spans[m].1, next.0),
            _ => 0.0,
        };
        for (m, &(lo, hi)) in spans.iter().enumerate() {
            let unknowns = self
                .eliminate(&done, lo, hi, lift_after(m))
                .ok_or(Error::Singular { ratio: lo.exp() })?;
            let (offset, factor) = (unknowns[(self.degree, 0)], unknowns[(self.degree, 1)]);
            for panel in &mut done {
                panel.fixed = lanes(|k| panel.fixed[k] + offset * panel.free[k]);
                panel.free = panel.free.map(|c| if c.abs() > FORGOTTEN { factor * c } else { 0.0 });
            }
            let column =
                |j| lanes(|k| if k < self.degree { unknowns[(k, j)] / (hi - lo) } else { 0.0 });
            done.push(Eliminated { lo, hi, fixed: column(0), free: column(1) });
            transmission.push(factor);
        }

        let far = spans[spans.len() - 1].1;
        let last = self.far_value(&done, (0..spans.len()).map(lift_after).sum());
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
            curve: Curve { edges: self.edges.clone(), panels, degree: self.degree },
            transmission,
        })
    }

    /// One panel's unknowns, width·coefficients and then v(lo), as `column 0 + column 1 · v(next)`.
    fn eliminate(
        &self,
        done: &[Eliminated],
        lo: f64,
        hi: f64,
        lift: f64,
    ) -> Option<OMatrix<f64, Dyn, U2>> {
        let Equation { loss_rate, discount_rate, .. } = *self.equation;
        let (degree, width) = (self.degree, hi - lo);
        let mut block = DMatrix::zeros(degree + 1, degree + 1);
        let mut sides = OMatrix::<f64, Dyn, U2>::zeros(degree + 1);
        let history = History::new(self.equation, done, lo);
        for (i, node) in legendre::radau(degree).iter().enumerate() {
            let offset = node.fraction * width;
            let own = match i {
                0 => [0.0; NODES],
                _ => self.kernel.moments(Window { near: offset - width, width }, degree),
            };
            let drift = self.equation.drift(lo + offset);
            for k in 0..degree {
                block[(i, k)] = (drift * node.values[k] - loss_rate * own[k]) / width
                    - 0.5 * discount_rate * node.integrals[k];
            }
            let (fixed, free) = self.earlier_jump(&history, offset);
            block[(i, degree)] = loss_rate * free - discount_rate;
            sides[(i, 0)] = -loss_rate * fixed;
        }
        if self.equation.is_escape() && done.is_empty() {
            // At the floor the undiscounted equation is 0 = 0; in its place, nobody escapes.
            block[(0, degree)] = 1.0;
        }
        (block[(degree, 0)], block[(degree, degree)]) = (1.0, 1.0);
        (sides[(degree, 0)], sides[(degree, 1)]) = (lift, 1.0);
        block.lu().solve_mut(&mut sides).then_some(sides)
    }

    /// What lies below the current panel adds `fixed + free·v` to J at `offset` into it.
    fn earlier_jump(&self, history: &History<'_>, offset: f64) -> (f64, f64) {
        let (mut fixed, mut free) = history.beyond_reach;
        for panel in history.within_reach {
            let window =
                Window { near: (history.lo - panel.hi) + offset, width: panel.hi - panel.lo };
            let moments = self.kernel.moments(window, self.degree);
            fixed -= legendre::dot(&moments, &panel.fixed);
            free -= legendre::dot(&moments, &panel.free);
        }
        (fixed + self.equation.transfer_jump(history.lo + offset, self.edges), free)
    }

    /// The limit of v. Escape is then certain, and of a cost only total losses remain:
    /// (δ + λp₀)·V(∞) = λp₀·V(0). `lifts` is the sum of the bands' widths.
    fn far_value(&self, done: &[Eliminated], lifts: f64) -> f64 {
        if self.equation.is_escape() {
            return 1.0;
        }
        let (fixed, free) = fall_across(done);
        let ruin_rate = self.equation.loss_rate * self.equation.jumps.total_loss();
        ruin_rate * (self.edges.threshold().exp() + lifts + fixed)
            / (self.equation.discount_rate - ruin_rate * free)
    }
}

/// v falls by `fixed + free·v` across `panels`.
fn fall_across(panels: &[Eliminated]) -> (f64, f64) {
    panels.iter().fold((0.0, 0.0), |(fixed, free), panel| {
        let width = panel.hi - panel.lo;
        (fixed - width * panel.fixed[0], free - width * panel.free[0])
    })
}

/// The panels below `lo`. Only a total loss reaches the farther ones, so they enter as one sum.
struct History<'a> {
    lo: f64,
    within_reach: &'a [Eliminated],
    beyond_reach: (f64, f64),
}

impl<'a> History<'a> {
    fn new(equation: &Equation<'_>, done: &'a [Eliminated], lo: f64) -> Self {
        let largest = equation.jumps.largest();
        let (far, within_reach) =
            done.split_at(done.partition_point(|panel| lo - panel.hi > largest));
        let ((fixed, free), total_loss) = (fall_across(far), equation.jumps.total_loss());
        let beyond_reach = (total_loss * fixed, total_loss * free);
        Self { lo, within_reach, beyond_reach }
    }
}
