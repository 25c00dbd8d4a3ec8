//! Collocation on one stretched panel.

use std::sync::OnceLock;

use cashfloor_numerics::legendre::{MAX_DEGREE, Series};
use cashfloor_numerics::{NODES, lanes};
use pulp::{Simd, WithSimd};

use super::layout::Layout;
use super::rule::{LEVELS, Rule};
use crate::collocation::dense::{self, Aligned};
use crate::curve::{Curve, Panel};
use crate::instructions::dispatch;
use crate::linear::Affine;
use crate::problem::{Boundaries, Equation};
use crate::quadrature::Kernel;

/// The jump integral on a panel of some width. It does not depend on where the panel starts, so
/// it serves every trigger.
#[derive(Debug)]
pub(super) struct System {
    rule: &'static Rule,
    width: f64,
    /// ∫ K dv at each node, for the continuous part of K, with the columns of [`Rule::weights`].
    integrals: Vec<f64>,
    flaws: OnceLock<Vec<(usize, f64)>>,
}

/// The systems of one law, as a list that threads read without a lock.
#[derive(Debug, Default)]
struct Made(OnceLock<Box<(System, Made)>>);

/// The value of a strategy, as the unknowns of a [`System`].
pub(super) struct Unknowns {
    trigger: f64,
    all: Vec<f64>,
}

impl Unknowns {
    /// v at the trigger.
    pub(super) fn start(&self) -> f64 {
        self.all[self.all.len() - 1]
    }
}

/// Work on rows whose length is known to the compiler, so that they stay in vector registers.
trait Rows {
    type Output;

    fn run<S: Simd, const N: usize>(self, simd: S) -> Self::Output;
}

fn on_rows<R: Rows>(size: usize, work: R) -> R::Output {
    struct Sized<R, const N: usize>(R);
    impl<R: Rows, const N: usize> WithSimd for Sized<R, N> {
        type Output = R::Output;

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) -> R::Output {
            self.0.run::<S, N>(simd)
        }
    }
    match size {
        16 => dispatch(Sized::<R, 16>(work)),
        24 => dispatch(Sized::<R, 24>(work)),
        32 => dispatch(Sized::<R, 32>(work)),
        40 => dispatch(Sized::<R, 40>(work)),
        48 => dispatch(Sized::<R, 48>(work)),
        56 => dispatch(Sized::<R, 56>(work)),
        _ => unreachable!("no level has {size} unknowns"),
    }
}

impl System {
    /// It is kept with the law, so that a sweep or a survey makes it once.
    pub(super) fn get<'a>(
        equation: &Equation<'a>,
        kernel: &Kernel<'_>,
        Layout { stretch, width }: Layout,
        level: usize,
    ) -> &'a Self {
        let size = LEVELS[level].0;
        kernel.count(size as u64 - 1);
        let make = || {
            let rule = Rule::get(stretch, level);
            let integrals = on_rows(size, Integrate { rule, width, kernel });
            Box::new((Self { rule, width, integrals, flaws: OnceLock::new() }, Made::default()))
        };
        let mut rest: &Made = equation.jumps.derived();
        loop {
            let (system, next) = &**rest.0.get_or_init(make);
            if (system.width, system.rule.size, system.rule.stretch) == (width, size, stretch) {
                return system;
            }
            rest = next;
        }
    }

    /// Every other node, with the error of its quadrature where width·q is 1.
    fn flaws(&self, equation: &Equation<'_>) -> Vec<(usize, f64)> {
        /// Closer to a singular point, q is so large that it would magnify the area's own rounding.
        const CLEAR: f64 = 1e-9;
        let Self { rule: &Rule { size, ref nodes, .. }, width, .. } = *self;
        let tested = (0..).zip(nodes).step_by(2).filter(|(_, share)| **share > CLEAR);
        let flaw = |(node, share): (usize, &f64)| {
            let exact = equation.jumps.finite_area(width * share) / width;
            (node, (self.integrals[node * size + size - 1] - exact).abs())
        };
        tested.map(flaw).collect()
    }

    /// For a strategy with one zone. `None` if the system is singular.
    pub(super) fn solve(
        &self,
        equation: &Equation<'_>,
        boundaries: &Boundaries,
    ) -> Option<Unknowns> {
        on_rows(self.rule.size, Solve { system: self, equation, boundaries })
    }

    /// What the quadrature's error may add to v. By the maximum principle, a residual moves v by at most
    /// itself over δ.
    pub(super) fn quadrature_error(&self, equation: &Equation<'_>, unknowns: &Unknowns) -> f64 {
        let Rule { size, slopes, .. } = self.rule;
        let residual = |&(node, flaw): &(usize, f64)| {
            flaw * dot(&slopes[node * size..][..*size], &unknowns.all).abs()
        };
        let flaws = self.flaws.get_or_init(|| self.flaws(equation));
        flaws.iter().map(residual).fold(0.0, f64::max) * equation.loss_rate / equation.discount_rate
    }

    /// The largest difference at the nodes from a `coarse` solution on a panel of the same width. That
    /// may start at a slightly different trigger.
    pub(super) fn difference(&self, fine: &Unknowns, coarse: &Unknowns) -> f64 {
        let Rule { size, values, slopes, .. } = self.rule;
        let mut gap = fine.all.clone();
        gap.iter_mut().zip(&coarse.all[..coarse.all.len() - 1]).for_each(|(gap, it)| *gap -= it);
        gap[size - 1] -= coarse.start();
        let shift = (fine.trigger - coarse.trigger) / self.width;
        let rows = values.chunks_exact(*size).zip(slopes.chunks_exact(*size));
        let gaps = rows.map(|(values, slopes)| dot(values, &gap) - shift * dot(slopes, &fine.all));
        self.rule.stretch.margin() * gaps.map(f64::abs).fold(0.0, f64::max)
    }

    /// The same v on ordinary panels, which is what the rest of the solver reads.
    pub(super) fn curve(
        &self,
        equation: &Equation<'_>,
        boundaries: &Boundaries,
        unknowns: &Unknowns,
    ) -> Curve {
        let panels = dispatch(Split { system: self, unknowns });
        Curve::new(equation, boundaries.clone(), panels, MAX_DEGREE)
    }
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let pairs = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0);
    pairs.fold([0.0; 8], |sums, (a, b)| lanes(|k| sums[k] + a[k] * b[k])).iter().sum()
}

/// `sums` += `factor`·`row`.
#[inline(always)]
fn add<S: Simd, const N: usize>(simd: S, sums: &mut [f64; N], factor: f64, row: &[f64; N]) {
    for (sum, &entry) in S::as_mut_simd_f64s(sums).0.iter_mut().zip(S::as_simd_f64s(row).0) {
        *sum = simd.mul_add_e_f64s(simd.splat_f64s(factor), entry, *sum);
    }
}

struct Integrate<'a> {
    rule: &'a Rule,
    width: f64,
    kernel: &'a Kernel<'a>,
}

impl Rows for Integrate<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<S: Simd, const N: usize>(self, simd: S) -> Vec<f64> {
        let Self { rule, width, kernel } = self;
        let mut tails: Vec<Series> = Vec::with_capacity(rule.jumps.len());
        for shares in rule.jumps.iter().take_while(|shares| width * shares[0] < kernel.reach()) {
            let jumps = lanes(|i| width * shares[i]);
            tails.push(kernel.tails(
                simd,
                kernel.pieces_within(jumps[0]..jumps[NODES - 1]),
                &jumps,
            ));
        }
        let (tails, weights) = (tails.as_flattened(), rule.weights.as_chunks::<N>().0);
        let (mut integrals, mut first) = (Vec::with_capacity(N), 0);
        for &count in &rule.counts {
            let mut sums = [0.0; N];
            for (&rank, weights) in rule.ranks[first..first + count].iter().zip(&weights[first..]) {
                let Some(&tail) = tails.get(usize::from(rank)) else { break };
                add(simd, &mut sums, tail, weights);
            }
            first += count;
            integrals.push(lanes::<N>(|k| sums[k]));
        }
        integrals.into_flattened()
    }
}

struct Solve<'a> {
    system: &'a System,
    equation: &'a Equation<'a>,
    boundaries: &'a Boundaries,
}

impl Rows for Solve<'_> {
    type Output = Option<Unknowns>;

    #[inline(always)]
    fn run<S: Simd, const N: usize>(self, simd: S) -> Option<Unknowns> {
        let Self { system: &System { rule, width, ref integrals, .. }, equation, boundaries } =
            self;
        let (zone, last) = (boundaries.zones()[0], N - 1);
        let target: [f64; N] = match zone.to > zone.hi {
            true => rule.stretch.values((zone.to - zone.hi) / width, N).try_into().ok()?,
            false => lanes(|k| f64::from(k == last)),
        };
        // What is affine here is so in the value at the target.
        let at_bottom = Affine::VALUE.plus(equation.outlay(equation.bottom, zone.to));
        let (cutoff_step, outlay) =
            (equation.cutoff_step(zone.lo, at_bottom), equation.outlay(zone.hi, zone.to));
        let (total_loss, per_width) = (equation.jumps.total_loss(), 1.0 / width);
        let (values, slopes) = (rule.values.as_chunks::<N>().0, rule.slopes.as_chunks::<N>().0);

        let (rows, mut sides) = (&mut Aligned([[0.0; N]; N]).0, [0.0; N]);
        for (i, integrals) in integrals.as_chunks::<N>().0.iter().enumerate() {
            let s = zone.hi + width * rule.nodes[i];
            let (row, values, slopes) = (equation.row(s), &values[i], &slopes[i]);
            // At the trigger, v steps from the value of a lift up to v(lo).
            let stepped = if outlay == 0.0 && zone.to == zone.hi {
                0.0
            } else {
                equation.step_weight(s, zone.hi)
            };
            let jump = Affine::VALUE.plus(outlay) * stepped
                + cutoff_step * -equation.step_weight(s, zone.lo);
            rows[i] = lanes(|k| {
                row.linear(slopes[k] * per_width, values[k], -integrals[k] - total_loss * values[k])
            });
            rows[i][last] = row.linear(0.0, 1.0, -stepped);
            add(simd, &mut rows[i], row.linear(0.0, 0.0, jump.homogeneous), &target);
            sides[i] = -row.residual(0.0, 0.0, jump.particular + boundaries.lift_jump(equation, s));
        }
        let far = |value| {
            let ruined = equation.ruined(zone.lo, at_bottom).at(value);
            equation.far_value(zone.hi + width, Affine::constant(ruined))
        };
        sides[last] = far(0.0);
        rows[last] = lanes(|k| f64::from(k == 0 || k == last));
        add(simd, &mut rows[last], sides[last] - far(1.0), &target);

        dense::solve(simd, rows, &mut sides)?;
        sides[last].is_finite().then(|| Unknowns { trigger: zone.hi, all: sides.to_vec() })
    }
}

struct Split<'a> {
    system: &'a System,
    unknowns: &'a Unknowns,
}

impl WithSimd for Split<'_> {
    type Output = Vec<Panel>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<Panel> {
        let System { rule, width, .. } = *self.system;
        let (mut panels, mut start) = (Vec::with_capacity(rule.ends.len()), self.unknowns.start());
        for (ends, part) in rule.ends.windows(2).zip(rule.parts.chunks_exact(rule.size)) {
            let ends: [f64; 2] = lanes(|i| self.unknowns.trigger + width * ends[i]);
            let mut slope = [0.0; NODES];
            for (&unknown, column) in self.unknowns.all.iter().zip(part) {
                add(simd, &mut slope, unknown, column);
            }
            let slope = lanes(|k| slope[k] / width);
            panels.push(Panel::new(ends[0], ends[1], start, slope));
            start += (ends[1] - ends[0]) * slope[0];
        }
        panels
    }
}
