//! One collocation solve, for a given strategy on a given mesh.
//!
//! Losses only go down and drift only up, so the system is block Hessenberg. Eliminating upwards,
//! all that lies below is kept as an affine function of the value at the current panel's left end.
//! The condition at the far end then fixes that value. No matrix is stored.
//!
//! Where capital does not move, the equation has no derivative and fixes v by itself. That is so at a
//! ceiling, whose bounded solution this picks; above it, v is then known at each panel's left end.

use cashfloor_numerics::{NODES, lanes, legendre};
use pulp::{Simd, WithSimd};

use super::dense::{self, Aligned};
use super::discretisation::Discretisation;
use super::history::{Eliminated, History};
use crate::curve::{Curve, Panel};
use crate::instructions::dispatch;
use crate::linear::{Affine, superposition};
use crate::problem::Zone;
use crate::quadrature::Window;
use crate::{Error, interrupt};

/// A solution, with how much of an error at each panel's right end reaches its left end.
pub(crate) struct Solved {
    pub(crate) curve: Curve,
    pub(crate) transmission: Vec<f64>,
}

impl Discretisation<'_> {
    /// Solves on panels `(lo, hi)` that tile the waiting zones.
    pub(crate) fn solve(&self, spans: &[(f64, f64)]) -> Result<Solved, Error> {
        // A panel's unknowns are the coefficients of q, and then v at its left end.
        let panel = |unknowns: &[f64], m: usize| {
            let own = &unknowns[m * (self.degree + 1)..][..=self.degree];
            let slope = lanes(|k| if k < self.degree { own[k] } else { 0.0 });
            Panel::new(spans[m].0, spans[m].1, own[self.degree], slope)
        };
        let (targets, mut transmission) = (self.boundaries.distant_targets(), Vec::new());
        let solve = |given: &[f64]| {
            let given = |target| given[targets.partition_point(|&other| other < target)];
            self.pass(spans, given, &mut transmission)
        };
        let read = |unknowns: &[f64], i: usize| {
            let m = spans.partition_point(|span| span.0 <= targets[i]) - 1;
            panel(unknowns, m).value(targets[i])
        };
        let unknowns = superposition::consistent(targets.len(), solve, read)?;
        let panels = (0..spans.len()).map(|m| panel(&unknowns, m)).collect();
        let curve = Curve::new(self.equation, self.boundaries.clone(), panels, self.degree);
        Ok(Solved { curve, transmission })
    }

    /// All unknowns, for the `given` values at distant targets.
    fn pass(
        &self,
        spans: &[(f64, f64)],
        given: impl Fn(f64) -> f64,
        transmission: &mut Vec<f64>,
    ) -> Result<Vec<f64>, Error> {
        let equation = self.equation;
        // v at `s` within a zone, in terms of v just above the zone.
        let lifted = |zone: &Zone, s: f64| {
            let target = match zone.to > zone.hi {
                true => Affine::constant(given(zone.to)),
                false => Affine::VALUE,
            };
            target.plus(equation.outlay(s, zone.to))
        };
        let mut zones = self.boundaries.zones().iter().peekable();
        let mut at_bottom = lifted(&self.boundaries.zones()[0], equation.bottom);
        let mut history = History::new(self, spans);
        history.add_step(
            self.boundaries.cutoff(),
            equation.cutoff_step(self.boundaries.cutoff(), at_bottom),
        );
        transmission.clear();
        let mut reached = None;
        for &(lo, hi) in spans {
            interrupt::check()?;
            if let Some(zone) = zones.next_if(|zone| zone.hi == lo) {
                history.add_step(lo, lifted(zone, lo).up_to_value());
            }
            let band = zones.peek().filter(|band| band.lo == hi);
            let end = band.map_or(Affine::VALUE, |band| lifted(band, hi));
            let middle = 0.5 * (lo + hi);
            let is_a_break =
                || equation.running.breaks().chain([equation.axis.line]).any(|s| s == hi);
            let may_step = || band.is_some() || is_a_break() || history.propagates_steps();
            let anchor = match middle > equation.drift.ceiling {
                true => reached.map_or(Anchor::Nowhere, Anchor::Start),
                false if equation.drift.is_trapped(middle) && may_step() => Anchor::Nowhere,
                false => Anchor::End(end),
            };
            let step = Step { problem: self, history: &mut history, span: (lo, hi), anchor };
            let (link, rise) = dispatch(step).ok_or(Error::Singular { ratio: lo.exp() })?;
            match anchor {
                Anchor::End(_) => {}
                _ if middle > equation.drift.ceiling => reached = Some(link.particular + rise),
                _ => history.add_step(hi, end.plus(-link.particular - rise)),
            }
            at_bottom = at_bottom.through(link);
            transmission.push(link.homogeneous);
        }
        let far = spans[spans.len() - 1].1;
        let last = equation.far_value(far, equation.ruined(self.boundaries.cutoff(), at_bottom));
        self.substitute(&history, spans.len(), last).ok_or(Error::Singular { ratio: far.exp() })
    }

    /// The unknowns, from the value at the far end downwards.
    fn substitute(&self, history: &History<'_>, panels: usize, last: f64) -> Option<Vec<f64>> {
        let mut unknowns = vec![0.0; panels * (self.degree + 1)];
        for (own, (slope, value)) in
            unknowns.rchunks_mut(self.degree + 1).zip(history.substitute(last))
        {
            own.copy_from_slice(&slope[..=self.degree]);
            own[self.degree] = value;
        }
        unknowns[self.degree].is_finite().then_some(unknowns)
    }
}

/// Where a panel's v is given. It is the end that capital moves towards.
#[derive(Clone, Copy)]
enum Anchor {
    /// At its right end, in terms of v at the next panel's left end.
    End(Affine),
    Start(f64),
    /// Capital stands still at its left end, so the equation there takes the place of that condition.
    Nowhere,
}

/// The elimination of one panel, on the widest vector instructions.
struct Step<'a, 'b> {
    problem: &'a Discretisation<'a>,
    history: &'b mut History<'a>,
    span: (f64, f64),
    anchor: Anchor,
}

impl WithSimd for Step<'_, '_> {
    /// v at the panel's left end, in terms of v at the next one's; and the particular solution's rise.
    type Output = Option<(Affine, f64)>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let (Discretisation { equation, kernel, degree, .. }, (lo, hi)) =
            (*self.problem, self.span);
        let (width, per_width) = (hi - lo, 1.0 / (hi - lo));
        // The unknowns are width·coefficients and then v(lo).
        let (rows, mut sides) = (&mut Aligned([[0.0; NODES]; NODES]).0, [Affine::default(); NODES]);
        let points = match self.anchor {
            Anchor::End(_) => legendre::radau(degree),
            Anchor::Start(_) | Anchor::Nowhere => legendre::right_radau(degree),
        };
        let earlier = self.history.jumps(simd, lo, width, points);
        for (i, node) in points.iter().enumerate() {
            let offset = node.fraction * width;
            let own = match i {
                0 => [0.0; NODES],
                _ => kernel.moments_with(simd, Window { near: offset - width, width }, degree),
            };
            let row = equation.row_beside(lo + offset, lo + 0.5 * width);
            rows[i] = lanes(|k| {
                row.linear(node.values[k] * per_width, 0.5 * node.integrals[k], -own[k] * per_width)
            });
            rows[i][degree] = row.linear(0.0, 1.0, earlier.homogeneous[i]);
            sides[i].particular = -row.residual(0.0, 0.0, earlier.particular[i]);
        }
        match self.anchor {
            Anchor::End(end) => {
                (rows[degree][0], rows[degree][degree], sides[degree]) = (1.0, 1.0, end)
            }
            Anchor::Start(start) => {
                (rows[0], sides[0]) = (lanes(|k| f64::from(k == degree)), Affine::constant(start));
            }
            Anchor::Nowhere => {}
        }
        dense::solve(simd, &mut rows[..=degree], &mut sides)?;
        let link = std::mem::take(&mut sides[degree]);
        let (particular, homogeneous) = (
            lanes(|k| sides[k].particular * per_width),
            lanes(|k| sides[k].homogeneous * per_width),
        );
        self.history.add_panel(simd, Eliminated { lo, hi, particular, homogeneous }, link);
        Some((link, sides[0].particular))
    }
}
