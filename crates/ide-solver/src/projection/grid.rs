//! The nodes that carry the households who wait, and interpolation between them.
//!
//! Within a cell a function is the cubic through the four nearest nodes of its zone. Growth then
//! reads it from above and small losses from below, so both are upwind and of third order. A zone's
//! two end cells take a quadratic, since a one-sided cubic would be unstable there. Above a ceiling
//! capital shrinks, and growth reads from below too.

use std::ops::Range;

use super::problem::Problem;
use super::rule::NARROWEST;
use super::spacing::{Focus, Spacing};
use crate::problem::Equation;

/// However short a zone is, it gets this share of the nodes.
const LEAST_SHARE: f64 = 1.0 / 16.0;
/// Where growth starts, cells are even over this much log capital, or less if a household is nearer.
const NEAR_THE_START: f64 = 0.01;
/// Capital itself, and so a transfer or a shortfall, changes over this much log capital.
const WIDEST: f64 = 1.0;
/// The grid ends where the chance of coming back within the years is e to the minus this.
const UNLIKELY: f64 = 16.0;

#[derive(Clone)]
pub(super) struct Grid {
    pub(super) nodes: Vec<f64>,
    /// The nodes of each waiting zone. The last of them is the next lift's foot, or the far end.
    pub(super) zones: Vec<Range<usize>>,
}

/// The stretch from one node to the next.
pub(super) struct Cell<'a> {
    pub(super) lo: f64,
    pub(super) hi: f64,
    /// The number of the first node of `stencil`.
    pub(super) first: usize,
    stencil: &'a [f64],
}

impl Grid {
    /// About `count` nodes.
    pub(super) fn new(problem: &Problem<'_>, count: usize) -> Self {
        let (lifts, (nearest, richest)) = (&problem.rule.lifts, span(problem));
        let top = lifts.iter().map(|lift| lift.to).fold(richest, f64::max);
        let far = far_end(problem.equation, top, problem.years as f64);
        let ends = lifts[1..].iter().map(|lift| lift.lo).chain([far]);
        let spacing = |(lo, hi)| Spacing::new(foci(problem, lo, hi, nearest));
        let spacings: Vec<_> = lifts.iter().map(|lift| lift.hi).zip(ends).map(spacing).collect();
        let total: f64 = spacings.iter().map(Spacing::length).sum();
        let share = |spacing: &Spacing| (spacing.length() / total).max(LEAST_SHARE);
        Self::of(spacings.iter().map(|it| (it, (count as f64 * share(it)).ceil() as usize)))
    }

    /// From each waiting zone's spacing and number of cells.
    pub(super) fn of<'a>(zones: impl Iterator<Item = (&'a Spacing, usize)>) -> Self {
        let mut grid = Self { nodes: Vec::new(), zones: Vec::new() };
        for (spacing, cells) in zones {
            let first = grid.nodes.len();
            grid.nodes.extend(spacing.nodes(cells));
            grid.zones.push(first..grid.nodes.len());
        }
        grid
    }

    /// The mean width of the cells beside `node` of `zone`.
    pub(super) fn width(&self, zone: &Range<usize>, node: usize) -> f64 {
        let (lo, hi) = (node.saturating_sub(1).max(zone.start), (node + 1).min(zone.end - 1));
        (self.nodes[hi] - self.nodes[lo]) / (hi - lo) as f64
    }

    /// The zones that lie below `level`, which no zone straddles.
    pub(super) fn zones_below(&self, level: f64) -> impl Iterator<Item = &Range<usize>> {
        let middle =
            |zone: &Range<usize>| self.nodes[zone.start].midpoint(self.nodes[zone.end - 1]);
        self.zones.iter().take_while(move |zone| middle(zone) < level)
    }

    /// The cell that starts at `node` of `zone`.
    pub(super) fn cell(&self, zone: &Range<usize>, node: usize) -> Cell<'_> {
        let stencil = node.saturating_sub(1).max(zone.start)..(node + 3).min(zone.end);
        let (lo, hi) = (self.nodes[node], self.nodes[node + 1]);
        Cell { lo, hi, first: stencil.start, stencil: &self.nodes[stencil] }
    }

    /// The cell that holds `s`, at which the rule waits.
    pub(super) fn cell_at(&self, s: f64) -> Cell<'_> {
        let zone = self.zones.partition_point(|zone| self.nodes[zone.start] <= s).max(1) - 1;
        self.cell_in(&self.zones[zone], s)
    }

    /// The cell of `zone` that is nearest to `s`.
    pub(super) fn cell_in(&self, zone: &Range<usize>, s: f64) -> Cell<'_> {
        let passed = self.nodes[zone.start + 1..zone.end - 1].partition_point(|&node| node <= s);
        self.cell(zone, zone.start + passed)
    }
}

/// The log capitals that a grid must resolve: the least above the start of growth, leaving out
/// a thousandth of each group; and the largest.
fn span(problem: &Problem<'_>) -> (f64, f64) {
    const LEFT_OUT: f64 = 1e-3;
    let (axis, start) = (problem.equation.axis, problem.process.growth_law().start());
    let (mut least, mut largest) = (f64::INFINITY, axis.line);
    for group in problem.groups {
        let mut spare = LEFT_OUT * group.weight;
        for &(capital, weight) in group.points.iter().filter(|point| point.0 > start) {
            let s = axis.log(capital);
            spare -= weight;
            least = if spare < 0.0 { least.min(s) } else { least };
            largest = largest.max(s);
        }
    }
    (least, largest)
}

/// Where the waiting zone from `lo` to `hi` needs its cells. `nearest` is as in [`span`].
fn foci(problem: &Problem<'_>, lo: f64, hi: f64, nearest: f64) -> Vec<Focus> {
    let (equation, lifts) = (problem.equation, &problem.rule.lifts);
    let (drift, jump) = (&equation.drift, equation.typical_jump());
    // Just above a zone's start, a typical loss matters; and so does the distance from a trap.
    let first = if drift.has_trap() && !drift.is_trapped(lo + NARROWEST) {
        lo.max(NEAR_THE_START.min(0.5 * nearest)).min(jump)
    } else if drift.has_trap() || lifts[0].is_paid || lo > lifts[0].hi {
        jump.min(WIDEST)
    } else {
        f64::INFINITY
    };
    let (mut foci, mut last) = (vec![(lo, first)], f64::INFINITY);
    // A table may bend sharply, and lets many households grow past the floor or into a band.
    if problem.process.scenario().household().growth_table().is_some() {
        // Where the slope of g changes sharply, g itself soon doubles or halves.
        let bends = drift.bends().filter(|&(s, change)| lo < s && s < hi && change != 0.0);
        foci.extend(bends.map(|(s, change)| (s, (drift.at(s) / change).abs())));
        // Who leaves a zone by growth depends on how far they get in a year, or between losses.
        if hi <= lifts[lifts.len() - 1].lo && drift.at(hi) > 0.0 {
            last = (drift.at(hi) / equation.hit_rate().max(1.0)).min(WIDEST);
        }
    }
    foci.push((hi, last));
    foci.into_iter().map(|(at, width)| Focus { at, width: width.max(NARROWEST) }).collect()
}

/// How high a household that starts at `top` can get within `years`, and still matter.
fn far_end(equation: &Equation<'_>, top: f64, years: f64) -> f64 {
    /// Above a ceiling nobody rises, but a zone needs some width.
    const HEADROOM: f64 = 0.1;
    let (drift, loss_rate) = (&equation.drift, equation.loss_rate);
    if drift.ceiling.is_finite() {
        return top.max(drift.ceiling) + HEADROOM;
    }
    let (top, rate) = (drift.kinks().fold(top, f64::max), drift.final_rate());
    // What is gained while γ is still above its limit.
    let head_start = ((drift.at(top) - rate).max(0.0) * years.min(1.0 / rate.abs())).ln_1p();
    let decay = equation.jumps.decay_exponent(1.0 / (years * loss_rate), rate / loss_rate);
    top + head_start.max(1.0) + (rate * years).min(UNLIKELY / decay)
}

impl Cell<'_> {
    /// For each node of the stencil, its number and its Lagrange polynomial's value and slope at `s`.
    pub(super) fn basis(&self, s: f64) -> impl Iterator<Item = (usize, f64, f64)> {
        self.stencil.iter().enumerate().map(move |(j, &own)| {
            let others = self.stencil.iter().filter(|&&other| other != own);
            let (value, slope) = others.fold((1.0, 0.0), |(value, slope), other| {
                ((s - other) / (own - other) * value, (value + (s - other) * slope) / (own - other))
            });
            (self.first + j, value, slope)
        })
    }

    /// For each node of the stencil, the Legendre coefficients of its polynomial's slope.
    pub(super) fn slopes(&self) -> Vec<[f64; 3]> {
        let [left, middle, right] =
            [self.lo, 0.5 * (self.lo + self.hi), self.hi].map(|s| self.basis(s).map(|term| term.2));
        let coefficients = |((left, middle), right): ((f64, f64), f64)| {
            let curvature = (left + right - 2.0 * middle) / 3.0;
            [middle + 0.5 * curvature, 0.5 * (right - left), curvature]
        };
        left.zip(middle).zip(right).map(coefficients).collect()
    }
}
