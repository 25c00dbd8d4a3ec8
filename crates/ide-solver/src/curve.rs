//! A piecewise polynomial value function.

use cashfloor_numerics::{
    legendre::{self, Series},
    linspace, polynomial,
};

use crate::linear::Affine;
use crate::problem::coordinate::{RESOLUTION, lift};
use crate::problem::{Boundaries, Equation};
use crate::quadrature::{Kernel, Window};

/// Where v is followed down a trap, it has an error of so many times V(0), and so many more for each
/// loss in 1/δ years. The domain is cut at 1e-13; the rest is rounding, as the stress study showed it.
const TRAP_NOISE: [f64; 2] = [3e-13, 3e-14];
/// So errors are then relative to no less than this share of V(0), which matters under full cover.
const LEAST_SHARE_OF_RUIN: f64 = 1e-4;

/// A stretch `[lo, hi)` on which the strategy waits and v is one polynomial.
#[derive(Debug, Clone)]
pub(crate) struct Panel {
    pub(crate) lo: f64,
    pub(crate) hi: f64,
    /// v(lo).
    start: f64,
    /// v in powers of ξ.
    powers: Series,
    /// q = dv/ds in those powers.
    slope_powers: Series,
    /// Its Legendre coefficients.
    pub(crate) slope: Series,
}

impl Panel {
    pub(crate) fn new(lo: f64, hi: f64, start: f64, slope: Series) -> Self {
        let slope_powers = legendre::in_powers(&slope);
        let mut powers = polynomial::integral(&slope_powers).map(|c| 0.5 * (hi - lo) * c);
        powers[0] += start;
        Self { lo, hi, start, powers, slope_powers, slope }
    }

    /// The straight line from v(lo) to v(hi).
    pub(crate) fn straight(lo: f64, hi: f64, start: f64, end: f64) -> Self {
        let (mut slope, mut powers) = (Series::default(), Series::default());
        slope[0] = (end - start) / (hi - lo);
        powers[1] = 0.5 * (hi - lo) * slope[0];
        powers[0] = powers[1] + start;
        Self { lo, hi, start, powers, slope_powers: slope, slope }
    }

    #[inline]
    pub(crate) fn value(&self, s: f64) -> f64 {
        polynomial::estrin(&self.powers, self.xi(s))
    }

    /// q(lo).
    pub(crate) fn slope_at_start(&self) -> f64 {
        self.slope.chunks_exact(2).map(|pair| pair[0] - pair[1]).sum()
    }

    pub(crate) fn width(&self) -> f64 {
        self.hi - self.lo
    }

    /// Whether this is too narrow for a float to follow v across. A loss law whose density is
    /// unbounded leaves such places where nothing grows, and so nothing smooths v.
    pub(crate) fn is_sliver(&self) -> bool {
        /// Panels may be a hundred times narrower.
        const SHARE: f64 = 1e-9;
        self.hi <= 0.0 && self.width() < SHARE * self.lo.abs().max(1.0)
    }

    pub(crate) fn middle(&self) -> f64 {
        0.5 * (self.lo + self.hi)
    }

    fn xi(&self, s: f64) -> f64 {
        (2.0 * (s - self.lo) / self.width() - 1.0).clamp(-1.0, 1.0)
    }
}

/// v from the bottom up. The gaps between panels are the action zones; past the last, v is constant.
#[derive(Debug, Clone)]
pub(crate) struct Curve {
    pub(crate) boundaries: Boundaries,
    /// Rising; never empty.
    pub(crate) panels: Vec<Panel>,
    /// The degree of v on each panel.
    pub(crate) degree: usize,
    /// As in [`Equation`].
    pub(crate) price: f64,
    /// Where v steps, and by how much.
    pub(crate) steps: Vec<(f64, f64)>,
    /// As in [`Equation`].
    pub(crate) bottom: f64,
    /// The value of a lift from just below the bottom.
    pub(crate) lifted: f64,
    /// V(0).
    pub(crate) ruined: f64,
}

impl Curve {
    /// The value of `boundaries`, given that on the `panels` where it waits.
    pub(crate) fn new(
        equation: &Equation<'_>,
        boundaries: Boundaries,
        panels: Vec<Panel>,
        degree: usize,
    ) -> Self {
        let (price, bottom, steps) = (equation.price, equation.bottom, Vec::new());
        let mut curve =
            Self { boundaries, panels, degree, price, steps, bottom, lifted: 0.0, ruined: 0.0 };
        let lifted = |s: f64, to: f64| equation.outlay(s, to) + curve.value(to);
        let (zones, cutoff) = (curve.boundaries.zones(), curve.boundaries.cutoff());
        let at_bottom = Affine::constant(lifted(equation.bottom, zones[0].to));
        let ends =
            zones.iter().map(|zone| (zone.hi, curve.value(zone.hi) - lifted(zone.hi, zone.to)));
        let steps =
            [(cutoff, equation.cutoff_step(cutoff, at_bottom).particular)].into_iter().chain(ends);
        curve.steps = steps.filter(|&(at, size)| at.is_finite() && size != 0.0).collect();
        curve.steps.extend(Vec::from_iter(curve.trapped_steps(equation)));
        (curve.lifted, curve.ruined) =
            (at_bottom.particular, equation.ruined(cutoff, at_bottom).particular);
        curve
    }

    /// The steps at the ends of the panels on which nothing grows.
    pub(crate) fn trapped_steps(
        &self,
        equation: &Equation<'_>,
    ) -> impl Iterator<Item = (f64, f64)> {
        /// A smaller share of the value is the rounding error of its polynomials.
        const ROUNDING: f64 = 1e-13;
        let trapped =
            self.panels.iter().take_while(|panel| equation.drift.is_trapped(panel.middle()));
        trapped.filter_map(|panel| {
            let (below, above) = (panel.value(panel.hi), self.value(panel.hi));
            ((above - below).abs() > ROUNDING * below.abs()).then_some((panel.hi, above - below))
        })
    }

    /// The panel that holds `s`, or else the next one up, or else the last.
    fn panel(&self, s: f64) -> &Panel {
        &self.panels[self.panels.partition_point(|panel| panel.hi <= s).min(self.panels.len() - 1)]
    }

    pub(crate) fn far_end(&self) -> f64 {
        self.panels[self.panels.len() - 1].hi
    }

    /// v(s).
    #[inline]
    pub(crate) fn value(&self, s: f64) -> f64 {
        self.value_from(self.panel(s), s)
    }

    /// v at each of `places`. All panels are found first, so that no search holds up a sum.
    pub(crate) fn values(&self, places: &[f64]) -> impl Iterator<Item = f64> {
        let panels: Vec<&Panel> = places.iter().map(|&s| self.panel(s)).collect();
        panels.into_iter().zip(places).map(|(panel, &s)| self.value_from(panel, s))
    }

    #[inline]
    fn value_from(&self, panel: &Panel, s: f64) -> f64 {
        if s > panel.lo { panel.value(s) } else { self.value_below(panel, s) }
    }

    /// v in the action zone that ends where `panel` starts.
    fn value_below(&self, panel: &Panel, s: f64) -> f64 {
        let step = self.steps.iter().find(|step| s < step.0 && step.0 == panel.lo);
        panel.start - step.map_or(0.0, |step| step.1) + self.price * lift(s, panel.lo)
    }

    /// q(s) on the waiting side.
    pub(crate) fn slope(&self, s: f64) -> f64 {
        let panel = self.panel(s);
        if s > panel.hi {
            return 0.0;
        }
        polynomial::estrin(&panel.slope_powers, panel.xi(s))
    }

    /// About the most by which that is off. At a panel's ends, a few times its last two coefficients.
    pub(crate) fn slope_error(&self, s: f64) -> f64 {
        const TIMES: f64 = 4.0;
        // Finite differences have one coefficient, which is no error.
        let last = self.panel(s).slope[1..self.degree].iter().rev().take(2);
        TIMES * last.map(|coefficient| coefficient.abs()).sum::<f64>()
    }

    /// What errors are relative to. With consumption v may be near 0 at the floor, but the cost is at least
    /// that of any lift from the floor.
    pub(crate) fn scale(&self, equation: &Equation<'_>) -> f64 {
        let line = equation.axis.line;
        let zone = self.boundaries.zones().iter().find(|zone| (zone.lo..zone.hi).contains(&line));
        let due = zone.map_or(0.0, |zone| self.price * lift(line, zone.to));
        self.value(line)
            .abs()
            .max(due)
            .max(equation.least_scale)
            .max(LEAST_SHARE_OF_RUIN * self.foot_of_the_trap(equation))
    }

    /// |V(0)| if v is followed down a trap, and otherwise 0.
    fn foot_of_the_trap(&self, equation: &Equation<'_>) -> f64 {
        let is_followed = equation.drift.has_trap() && equation.is_nothing(self.panels[0].lo);
        if is_followed { self.ruined.abs() } else { 0.0 }
    }

    /// The error from that, which no mesh removes.
    pub(crate) fn noise_in_the_trap(&self, equation: &Equation<'_>) -> f64 {
        let losses = equation.hit_rate() / equation.discount_rate;
        match self.foot_of_the_trap(equation) {
            0.0 => 0.0,
            value => value * (TRAP_NOISE[0] + TRAP_NOISE[1] * losses),
        }
    }

    /// The largest difference from a `coarse` one, up to `reach`.
    pub(crate) fn difference(&self, coarse: &Self, reach: f64) -> f64 {
        let count = self.degree.div_ceil(2) + 1;
        let panels = self.panels.iter().filter(|panel| !panel.is_sliver());
        // Two solutions may have a step at a panel's end a last bit apart.
        let points = panels.flat_map(|panel| {
            let margin = if panel.hi <= 0.0 { 1e-3 * panel.width() } else { 0.0 };
            linspace(panel.lo + margin, panel.hi - margin, count)
        });
        let counted = points.filter(|&s| s <= reach && !(0.0 < s && s < RESOLUTION));
        counted.map(|s| (coarse.value(s) - self.value(s)).abs()).fold(0.0, f64::max)
    }

    /// J(s).
    fn jump(&self, equation: &Equation<'_>, kernel: &Kernel<'_>, s: f64) -> f64 {
        let steps = self.steps.iter().filter(|step| step.0 <= s);
        let stepped: f64 = steps.map(|&(at, size)| size * equation.step_weight(s, at)).sum();
        // Only a total loss reaches the panels that lie further down than the largest jump.
        let below = &self.panels[..self.panels.partition_point(|panel| panel.lo < s)];
        let (far, near) =
            below.split_at(below.partition_point(|panel| s - panel.hi > equation.jumps.largest()));
        let fallen: f64 = far.iter().map(|panel| panel.width() * panel.slope[0]).sum();
        let waiting = near.iter().map(|panel| {
            let window = Window { near: s - panel.hi, width: panel.width() };
            legendre::dot(&kernel.moments(window, self.degree), &panel.slope)
        });
        self.boundaries.lift_jump(equation, s)
            - stepped
            - equation.jumps.total_loss() * fallen
            - waiting.sum::<f64>()
    }

    /// H(s): what transferring at `s` saves a year, against waiting.
    pub(crate) fn advantage(&self, equation: &Equation<'_>, kernel: &Kernel<'_>, s: f64) -> f64 {
        let slope = -self.price * s.exp();
        equation.row(s).residual(slope, self.value(s), self.jump(equation, kernel, s))
    }

    /// What is left of the equation of waiting, which is 0 at the nodes.
    pub(crate) fn residual(&self, equation: &Equation<'_>, kernel: &Kernel<'_>, s: f64) -> f64 {
        equation.row(s).residual(self.slope(s), self.value(s), self.jump(equation, kernel, s))
    }
}
