//! Where panels end.
//!
//! A cut is held as an offset from a boundary, so the mesh follows the strategy as that moves.

use super::breakpoints::{Breakpoint, breakpoints, strongest};
use crate::curve::Panel;
use crate::problem::coordinate::RESOLUTION;
use crate::problem::{Boundaries, Equation};

/// Breakpoints at least this strong are cut before any refinement.
const STRONG_BREAKPOINT: f64 = 0.02;
const MOST_STRONG_BREAKPOINTS: usize = 8;
/// At a kink of γ, v is a derivative smoother, so fewer of its breakpoints are.
const BREAKPOINTS_OF_A_KINK: usize = 3;
/// A breakpoint is worth a cut if it has this share of the strength of all those in its panel.
const PROMINENT: f64 = 0.08;
/// Cuts towards a singular end, as shares of the width.
const GRADING: [f64; 5] = [0.4, 0.12, 0.03, 6e-3, 1e-3];
/// Each further graded cut is expected to gain this factor.
const GAIN_OF_A_CUT: f64 = 20.0;
/// Among many breakpoints of which none stands out, the error falls like the width to this power.
pub(super) const ROUGH_ORDER: f64 = 2.0;
const MOST_PARTS: f64 = 20.0;
/// The domain is planned for this share of the tolerance, since its decay is known only roughly.
const TAIL_SHARE: f64 = 0.25;
/// No panel is narrower than this share of its position: its nodes would not be distinct.
const NARROWEST: f64 = 1e-13;

/// The log ratio of the largest float to the smallest floor.
pub(super) const FULL_REACH: f64 = 780.0;

/// The number of the boundary at which waiting starts.
const TRIGGER: usize = 1;

#[derive(Debug, Clone, Copy)]
struct Cut {
    /// The boundary that the cut moves with.
    boundary: Option<usize>,
    offset: f64,
}

impl Cut {
    fn fixed(offset: f64) -> Self {
        Self { boundary: None, offset }
    }

    fn position(self, boundaries: &Boundaries) -> f64 {
        self.offset + self.boundary.map_or(0.0, |boundary| boundaries.at(boundary))
    }

    fn shifted(self, by: f64) -> Self {
        Self { offset: self.offset + by, ..self }
    }
}

pub(super) struct Mesh<'a> {
    equation: &'a Equation<'a>,
    breakpoints: Vec<Breakpoint>,
    strong_breakpoints: Vec<Breakpoint>,
    tolerance: f64,
    far: f64,
    /// The cuts that refinement has added.
    added: Vec<Cut>,
    /// The strategy that the mesh was last laid out for, and the cuts at each panel's ends.
    boundaries: Boundaries,
    ends: Vec<[Cut; 2]>,
}

impl<'a> Mesh<'a> {
    /// If f has a trend, the domain holds all log capital up to `reach`.
    pub(super) fn new(
        equation: &'a Equation<'a>,
        boundaries: &Boundaries,
        tolerance: f64,
        reach: f64,
    ) -> Self {
        // A trend straightens like e⁻ˢ, and the far condition magnifies what is left by γ/δ.
        let magnification = 1.0 + equation.drift.final_rate().abs() / equation.discount_rate;
        let straight = boundaries.top() + magnification.ln() - 1.5 * tolerance.ln();
        let far = if equation.running.trend.is_some() { (reach + 1.0).max(straight) } else { 0.0 };
        let breakpoints = breakpoints(equation);
        let strong = breakpoints
            .iter()
            .copied()
            .filter(|breakpoint| breakpoint.strength >= STRONG_BREAKPOINT)
            .collect();
        let strong_breakpoints = strongest(strong, MOST_STRONG_BREAKPOINTS);
        let (added, ends) = (Vec::new(), Vec::new());
        Self {
            equation,
            breakpoints,
            strong_breakpoints,
            tolerance,
            far,
            added,
            boundaries: boundaries.clone(),
            ends,
        }
    }

    /// A mesh for a looser `tolerance`, that follows only the strong breakpoints.
    pub(super) fn loosened(&self, tolerance: f64) -> Self {
        let (breakpoints, added, ends) = Default::default();
        let (strong_breakpoints, boundaries) =
            (self.strong_breakpoints.clone(), self.boundaries.clone());
        Self { breakpoints, strong_breakpoints, tolerance, added, boundaries, ends, ..*self }
    }

    /// Where the domain is to end for `boundaries`. The tail's error is judged on its last third.
    pub(super) fn far_end(&self, boundaries: &Boundaries) -> f64 {
        self.far.max(1.5 * self.equation.far_end(boundaries.top(), TAIL_SHARE * self.tolerance))
    }

    /// The panels `(lo, hi)` that tile the waiting zones of `boundaries`.
    pub(super) fn lay_out(&mut self, boundaries: &Boundaries) -> Vec<(f64, f64)> {
        if boundaries.count() != self.boundaries.count() {
            for cut in self
                .added
                .iter_mut()
                .filter(|cut| cut.boundary.is_some_and(|boundary| boundary > TRIGGER))
            {
                *cut = Cut::fixed(cut.position(&self.boundaries));
            }
        }
        self.boundaries = boundaries.clone();
        self.far = self.far_end(boundaries);

        let mut cuts = self.base_cuts();
        cuts.extend(&self.added);
        cuts.sort_by(|a, b| a.position(boundaries).total_cmp(&b.position(boundaries)));
        self.ends.clear();
        for (zone, (lo, hi)) in boundaries.waiting_zones(self.far).enumerate() {
            let at_boundary = |boundary| Cut { boundary: Some(boundary), offset: 0.0 };
            let mut left = at_boundary(2 * zone + 1);
            for &cut in &cuts {
                let (previous, s) = (left.position(boundaries).max(lo), cut.position(boundaries));
                if s - previous > NARROWEST * s.abs() && hi - s > NARROWEST * hi.abs() {
                    self.ends.push([left, cut]);
                    left = cut;
                }
            }
            self.ends.push([
                left,
                if hi == self.far { Cut::fixed(hi) } else { at_boundary(2 * zone + 2) },
            ]);
        }
        self.ends
            .iter()
            .map(|[lo, hi]| (lo.position(boundaries), hi.position(boundaries)))
            .collect()
    }

    /// Kinks, strong breakpoints, and panels that widen geometrically from the trigger.
    fn base_cuts(&self) -> Vec<Cut> {
        /// Closer than this to a singular point, little of v's change is at stake and panels widen faster.
        const CLOSE: f64 = 0.01;
        let (equation, trigger) = (self.equation, self.boundaries.trigger());
        let mut cuts: Vec<Cut> = equation.kinks().map(Cut::fixed).collect();
        for kink in equation.kinks().filter(|&kink| kink > trigger) {
            let propagated = self.strong_breakpoints.iter().take(BREAKPOINTS_OF_A_KINK);
            cuts.extend(propagated.map(|breakpoint| Cut::fixed(kink + breakpoint.offset)));
        }
        let is_rough = |&i: &usize| !is_foot(i) && !equation.is_nothing(self.boundaries.at(i));
        for boundary in (0..self.boundaries.count()).filter(is_rough) {
            cuts.extend(
                self.strong_breakpoints
                    .iter()
                    .map(|breakpoint| Cut { boundary: Some(boundary), offset: breakpoint.offset }),
            );
        }
        // The start of growth is a singular point, so a panel may be about as wide as its distance from it.
        let clearance = match equation.drift.has_trap() {
            true if trigger > 0.0 => trigger,
            true => self.clearance_of_the_start(),
            false => 1.0,
        };
        let origin = Cut { boundary: (trigger >= 0.0).then_some(TRIGGER), offset: 0.0 };
        let mut offset = clearance.min(4.0 / equation.decay).max(1e-6 * clearance);
        let first = offset;
        while trigger.max(0.0) + 1.3 * offset < self.far {
            cuts.push(origin.shifted(offset));
            offset = first + offset * if offset < CLOSE { 3.0 } else { 2.0 };
        }
        // They widen downwards too, if all capital grows.
        let lowest = equation.kinks().fold(0.0, f64::min);
        let depths = std::iter::successors(Some(1.0), |depth| Some(2.0 * depth + 1.0));
        let depths = depths.take_while(|depth| lowest - 1.3 * depth > trigger);
        cuts.extend(depths.map(|depth| Cut::fixed(lowest - depth)));
        cuts
    }

    /// How wide the first panel may be if it begins where growth does.
    fn clearance_of_the_start(&self) -> f64 {
        let equation = self.equation;
        let width = self.tolerance.powf(1.0 / equation.singular_exponent().min(3.0));
        // If losses crowd towards 0, the slightest lift saves the fixed costs of many. That gain is
        // too small to show as an error, but is had at every visit.
        let crowded =
            equation.jumps.continuous_tail().pieces().first().filter(|_| equation.fixed_cost > 0.0);
        crowded.map_or(width, |piece| piece.hi.min(width)).max(RESOLUTION)
    }

    /// Whether the law repeats no kink.
    pub(super) fn is_smooth(&self) -> bool {
        self.breakpoints.is_empty()
    }

    /// The cuts that refinement has added. Under atoms there are none to reuse: they are many, and each
    /// total needs its own.
    pub(super) fn reusable_cuts(&self) -> Vec<f64> {
        let added = if self.is_smooth() { &self.added[..] } else { &[] };
        added.iter().map(|cut| cut.position(&self.boundaries)).collect()
    }

    pub(super) fn cut_at(&mut self, positions: &[f64]) {
        self.added.extend(positions.iter().copied().map(Cut::fixed));
    }

    /// Moves the far end out.
    pub(super) fn extend(&mut self) {
        self.far *= 2.0;
    }

    /// Splits the `index`-th panel of the last layout, whose error is `excess` times too large.
    /// Returns the number of panels added.
    pub(super) fn split(
        &mut self,
        index: usize,
        panel: &Panel,
        degree: usize,
        excess: f64,
    ) -> usize {
        let (width, [left, right]) = (panel.width(), self.ends[index]);
        if width < 100.0 * NARROWEST * panel.hi.abs() {
            return 0;
        }
        let inside = self.breakpoints_within(panel);
        let total: f64 = inside.iter().map(|(_, strength)| strength).sum();
        let prominent = inside.iter().filter(|&&(_, strength)| strength >= PROMINENT * total);
        let mut cuts = Vec::from_iter(prominent.map(|&(cut, _)| cut));
        let parts = excess.powf(1.0 / ROUGH_ORDER).min(MOST_PARTS).ceil() as usize;
        if cuts.is_empty() && !inside.is_empty() && parts > 2 {
            cuts = self.spread(&inside, panel, parts);
        }
        if cuts.is_empty() {
            let depth = (excess.log(GAIN_OF_A_CUT).ceil() as usize).clamp(1, GRADING.len());
            let graded = GRADING[..depth].iter().map(|share| share * width);
            match rough_end(&panel.slope[..degree]) {
                Some(End::Left) => cuts.extend(graded.map(|offset| left.shifted(offset))),
                Some(End::Right) => cuts.extend(graded.map(|offset| right.shifted(-offset))),
                None => {}
            }
        }
        let central =
            |cut: &Cut| (0.2..0.8).contains(&((cut.position(&self.boundaries) - panel.lo) / width));
        if !cuts.iter().any(central) {
            cuts.push(left.shifted(0.5 * width));
        }
        self.added.extend(&cuts);
        cuts.len()
    }

    /// Cuts the start of the `index`-th panel into pieces one jump wide, and so lengthens the stretch
    /// on which oscillations are resolved by a fixed factor. Returns the number of panels added.
    pub(super) fn follow_oscillations(&mut self, index: usize, panel: &Panel) -> usize {
        let jump = self.equation.typical_jump();
        let wanted = (0.5 * (panel.lo - self.boundaries.trigger()) / jump).clamp(4.0, 256.0);
        let count = wanted.min(panel.width() / jump - 0.5) as usize;
        let left = self.ends[index][0];
        self.added.extend((1..=count).map(|k| left.shifted(k as f64 * jump)));
        count
    }

    /// Cuts `panel` into about equal `parts`, each time at the strongest breakpoint nearby.
    fn spread(&self, breakpoints: &[(Cut, f64)], panel: &Panel, parts: usize) -> Vec<Cut> {
        let mut strongest: Vec<Option<(Cut, f64)>> = vec![None; parts + 1];
        for &(cut, strength) in breakpoints {
            let share = (cut.position(&self.boundaries) - panel.lo) / panel.width();
            let best = &mut strongest[(share * parts as f64).round() as usize];
            if best.is_none_or(|(_, most)| strength > most) {
                *best = Some((cut, strength));
            }
        }
        strongest[1..parts].iter().flatten().map(|&(cut, _)| cut).collect()
    }

    /// The breakpoints of any boundary or kink within `panel`, with their strengths.
    fn breakpoints_within(&self, panel: &Panel) -> Vec<(Cut, f64)> {
        /// Smooth fit makes a kink of γ, or a band's foot, the weaker one.
        const SECONDARY: f64 = 0.3;
        let margin = 100.0 * NARROWEST * panel.hi.abs();
        let boundaries = (0..self.boundaries.count()).map(|boundary| {
            (
                Cut { boundary: Some(boundary), offset: 0.0 },
                if is_foot(boundary) { SECONDARY } else { 1.0 },
            )
        });
        let waits =
            |s: &f64| self.boundaries.waiting_zones(self.far).any(|(lo, hi)| (lo..hi).contains(s));
        let kinks = self.equation.kinks().filter(waits).map(|s| (Cut::fixed(s), SECONDARY));
        let mut inside = Vec::new();
        for (origin, weight) in boundaries.chain(kinks) {
            let up_to = |s: f64| {
                self.breakpoints.partition_point(|breakpoint| {
                    origin.position(&self.boundaries) + breakpoint.offset < s
                })
            };
            let breakpoints = &self.breakpoints[up_to(panel.lo + margin)..up_to(panel.hi - margin)];
            inside.extend(breakpoints.iter().map(|breakpoint| {
                (origin.shifted(breakpoint.offset), weight * breakpoint.strength)
            }));
        }
        inside
    }
}

/// Whether a boundary is the lower end of a band.
fn is_foot(boundary: usize) -> bool {
    boundary > TRIGGER && boundary.is_multiple_of(2)
}

enum End {
    Left,
    Right,
}

/// A singularity at an end shows as slowly falling coefficients, alternating if it is on the left.
fn rough_end(coefficients: &[f64]) -> Option<End> {
    const SLOW_FALL: f64 = 0.3;
    let [.., a, b, c, d] = *coefficients else { return None };
    let ratios = [b / a, c / b, d / c];
    if ratios.iter().all(|&ratio| ratio < -SLOW_FALL) {
        Some(End::Left)
    } else if ratios.iter().all(|&ratio| ratio > SLOW_FALL) {
        Some(End::Right)
    } else {
        None
    }
}
