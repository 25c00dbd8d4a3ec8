//! The nodes that carry the households who wait, and interpolation between them.
//!
//! Within a cell a function is the cubic through the four nearest nodes of its zone. Growth then
//! reads it from above and small losses from below, so both are upwind and of third order. A zone's
//! two end cells take a quadratic, since a one-sided cubic would be unstable there.

use std::ops::Range;

use cashfloor_numerics::linspace;

use super::rule::Rule;
use crate::problem::Equation;

/// However short a zone is, it gets this share of the nodes.
const LEAST_SHARE: f64 = 1.0 / 16.0;
/// At the floor, cells are even over this much log capital, or less if a household starts nearer.
const NEAR_THE_FLOOR: f64 = 0.01;
const NARROWEST: f64 = 1e-9;
/// The grid ends where the chance of coming back within the years is e to the minus this.
const UNLIKELY: f64 = 16.0;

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
    /// About `count` nodes, for households that start within `span` and are followed for `years`.
    pub(super) fn new(
        equation: &Equation<'_>,
        rule: &Rule,
        (nearest, richest): (f64, f64),
        years: f64,
        count: usize,
    ) -> Self {
        let top = rule.boundaries.zones().iter().map(|lift| lift.to).chain(equation.drift.kinks());
        let far = top.fold(richest, f64::max) + 1.0 + reach(equation, years);
        let ends = rule.boundaries.zones()[1..].iter().map(|lift| lift.lo).chain([far]);
        // Cells widen geometrically from each zone's start, beyond a unit that resolves both the
        // distance from the floor and a typical loss.
        let unit = |lo: f64| {
            let clearance = lo.max(NEAR_THE_FLOOR.min(0.5 * nearest));
            clearance.min(equation.typical_jump()).max(NARROWEST)
        };
        let spans: Vec<_> = rule.boundaries.zones().iter().map(|lift| lift.hi).zip(ends).collect();
        let length = |&(lo, hi): &(f64, f64)| ((hi - lo) / unit(lo)).ln_1p();
        let total: f64 = spans.iter().map(length).sum();

        let mut grid = Self { nodes: Vec::new(), zones: Vec::new() };
        for span @ &(lo, hi) in &spans {
            let cells = (count as f64 * (length(span) / total).max(LEAST_SHARE)).ceil() as usize;
            let first = grid.nodes.len();
            let nodes = linspace(0.0, length(span), cells + 1).map(|u| lo + unit(lo) * u.exp_m1());
            grid.nodes.extend(nodes.take(cells).chain([hi]));
            grid.zones.push(first..grid.nodes.len());
        }
        grid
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
        let zone = &self.zones[zone];
        let passed = self.nodes[zone.start + 1..zone.end - 1].partition_point(|&node| node <= s);
        self.cell(zone, zone.start + passed)
    }
}

/// How far above its start a household can get within `years`, and still matter.
fn reach(equation: &Equation<'_>, years: f64) -> f64 {
    let (rate, loss_rate) = (equation.drift.final_rate(), equation.loss_rate);
    let decay = equation.jumps.decay_exponent(1.0 / (years * loss_rate), rate / loss_rate);
    (rate * years).min(UNLIKELY / decay)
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
