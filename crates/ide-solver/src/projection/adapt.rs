//! Grids that put their nodes where the error comes from.
//!
//! A result is not smooth in capital wherever a fixed loss ends on a boundary of the rule, or two such
//! losses do, and so on. Where growth is slow those kinks are nearly steps. They are too many to list,
//! and matter only where households are. So each node is given the error of interpolating the result
//! there, times the households that pass it, and cells are resized to even that out. This is the dual
//! weighted residual of Becker and Rannacher, taken on Laplace transforms so that it needs no time steps.
//!
//! It only places nodes. The stated error is still the change when every cell is halved.

use std::ops::Range;

use cashfloor_model::internal::Total;
use cashfloor_numerics::root;
use nalgebra::{Complex, ComplexField, DMatrix};
use ndarray::Array2;

use super::forward::{Forward, Sum};
use super::grid::Grid;
use super::means::Means;
use super::problem::{Measure, Problem};
use super::rule::NARROWEST;
use super::spacing::{Focus, Spacing};

/// A cell is at most e to this power times as wide as its neighbour, which keeps the cubics stable.
const GRADING: f64 = 0.25;
/// A cell's error goes as its width at a step, and as the fourth power where all is smooth.
const ORDER: f64 = 3.0;
/// The least and the most by which one pass multiplies a cell's width.
const RESIZING: (f64, f64) = (1.0 / 8.0, 4.0);
/// The errors are only roughly known, so no cell is wider than on the plain grid with this share of
/// the nodes.
const PLAIN_SHARE: f64 = 1.0 / 3.0;
/// Of the transforms, in radians a year. The first shows what stands still, and the second a crowd or a step that
/// moves with growth.
const FREQUENCIES: [f64; 2] = [0.0, 4.0];
/// A zone needs so many cells for a cubic.
const FEWEST_CELLS: usize = 3;

/// The spacing of each waiting zone.
pub(super) struct Layout(Vec<Spacing>);

impl Layout {
    /// About `count` nodes, placed by the errors on `grid` in the `measures`, which are about `means`.
    pub(super) fn new(
        problem: &Problem<'_>,
        grid: Grid,
        (means, measures): (&Means, &[Measure]),
        count: usize,
    ) -> Self {
        /// Of the logarithm of a cell's error.
        const RANGE: (f64, f64) = (-60.0, 20.0);
        let forward = Forward::new(problem, grid);
        let (errors, grid) = (errors(problem, &forward, means, measures), &forward.grid);
        let plain = Grid::new(problem, (PLAIN_SHARE * count as f64) as usize);
        let layout = |ln_error: f64| {
            let zones = grid.zones.iter().zip(&plain.zones).map(|(zone, plain_zone)| {
                let focus = |node: usize| {
                    let at = grid.nodes[node];
                    let factor = (ln_error.exp() / errors[node]).powf(1.0 / ORDER);
                    let width = grid.width(zone, node) * factor.clamp(RESIZING.0, RESIZING.1);
                    let widest = plain.cell_in(plain_zone, at);
                    Focus { at, width: width.min(widest.hi - widest.lo).max(NARROWEST) / GRADING }
                };
                Spacing::new(zone.clone().map(focus).collect())
            });
            Self(zones.collect())
        };
        let wanted = plain.nodes.len() as f64 + (1.0 - PLAIN_SHARE) * count as f64;
        let excess = |ln_error: f64| {
            layout(ln_error).0.iter().map(Spacing::length).sum::<f64>() / GRADING - wanted
        };
        let unbracketed = || if excess(RANGE.0) < 0.0 { RANGE.0 } else { RANGE.1 };
        layout(root(excess, RANGE.0, RANGE.1, 0.01).unwrap_or_else(unbracketed))
    }

    /// With each cell cut into so many `parts`.
    pub(super) fn grid(&self, parts: usize) -> Grid {
        let cells = |spacing: &Spacing| FEWEST_CELLS.max((spacing.length() / GRADING) as usize);
        Grid::of(self.0.iter().map(|spacing| (spacing, parts * cells(spacing))))
    }
}

/// For each node, roughly what it adds to the error of the worst measure in the worst group.
fn errors(
    problem: &Problem<'_>,
    forward: &Forward<'_>,
    means: &Means,
    measures: &[Measure],
) -> Vec<f64> {
    let (equation, grid) = (problem.equation, &forward.grid);
    let generator = forward.generator(equation.loss_rate, equation.jumps);
    let held = forward.index(Sum::PoorCapital) + 1;
    // What a household in each state adds to each measure in a year.
    let [poor, their_capital] = forward.poor(&Array2::eye(generator.nrows()));
    let gap = forward.yearly(Total::Gap);
    let running = DMatrix::from_fn(held, measures.len(), |state, i| match measures[i] {
        Measure::Paid | Measure::PresentValue => generator[(forward.index(Sum::Paid), state)],
        Measure::Payments => generator[(forward.index(Sum::Payments), state)],
        Measure::Poor => poor[state],
        Measure::Gap => poor[state] - their_capital[state],
        Measure::GapAfterSupport => gap[state],
        Measure::Support => generator[(forward.index(Sum::Support), state)],
        Measure::Subsidy => generator[(forward.index(Sum::Subsidy), state)],
    });
    let start = forward.start();
    let start = DMatrix::from_fn(held, start.ncols(), |state, group| start[(state, group)]);

    // By node and measure: the share of the time spent there, over the measure's scale; and the error
    // that a year there brings.
    let [mut presence, mut residual] = [(); 2].map(|()| Array2::zeros((held, measures.len())));
    let (running, start) = (running.map(Complex::from), start.map(Complex::from));
    for frequency in FREQUENCIES {
        let rate = Complex::new(1.0 / problem.years as f64, frequency);
        let matrix =
            DMatrix::from_fn(held, held, |i, j| rate * f64::from(i == j) - generator[(i, j)]);
        let (Some(values), Some(times)) =
            (matrix.transpose().lu().solve(&running), matrix.lu().solve(&start))
        else {
            continue;
        };
        for (i, &measure) in measures.iter().enumerate() {
            for (group, times) in times.column_iter().enumerate() {
                let scale = problem.scale(means, measure, group);
                for (most, time) in presence.column_mut(i).into_iter().zip(&times) {
                    *most = ((rate * time).modulus() / scale).max(*most);
                }
            }
            let values = &values.as_slice()[i * held..][..held];
            for zone in &grid.zones {
                // Nobody stays at a foot, so its value means nothing.
                let known = zone.start..zone.end - usize::from(forward.is_foot(zone));
                for node in known.clone() {
                    let crossings =
                        equation.drift.at(grid.nodes[node]).abs() / grid.width(zone, node);
                    let moves = equation.hit_rate() + rate.modulus() + crossings;
                    let error = moves * misfit(&grid.nodes, values, &known, node);
                    residual[(node, i)] = error.max(residual[(node, i)]);
                }
            }
        }
    }
    let errors: Array2<f64> = presence * residual;
    errors.outer_iter().map(|node| node.fold(0.0, |most, &error| error.max(most))).collect()
}

/// How far the value at the node `own` is from the cubic through the nearest others that are `known`.
fn misfit(nodes: &[f64], values: &[Complex<f64>], known: &Range<usize>, own: usize) -> f64 {
    let first = own.saturating_sub(2).min(known.end.saturating_sub(5)).max(known.start);
    let others = || (first..known.end.min(first + 5)).filter(|&j| j != own);
    let share = |j: usize| -> f64 {
        let factors = others().filter(|&k| k != j);
        factors.map(|k| (nodes[own] - nodes[k]) / (nodes[j] - nodes[k])).product()
    };
    let (sum, size) = others().fold((values[own], 1.0), |(sum, size), j| {
        (sum - share(j) * values[j], size + share(j).abs())
    });
    // Extrapolation to a zone's end magnifies the misfit by the size of its shares.
    sum.modulus() / size
}
