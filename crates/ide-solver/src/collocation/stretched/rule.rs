//! All that no scenario changes on a stretched panel. Each rule is made once, when it is first used.

use std::sync::{LazyLock, Mutex, PoisonError};

use cashfloor_numerics::legendre::{self, MAX_DEGREE, Series};
use cashfloor_numerics::{NODES, lanes, unit_gauss};

use super::stretch::{Stretch, basis};

/// The unknowns at each level, and the most points of a quadrature. Empirical: on smooth laws each level
/// gains about 2.5 digits, from 4 at the first, and more points would add nothing.
pub(super) const LEVELS: [(usize, usize); 6] =
    [(16, 12), (24, 16), (32, 24), (40, 28), (48, 32), (56, 36)];
const FEWEST_POINTS: usize = 9;

/// Matrices are stored by rows, with a column for each unknown.
#[derive(Debug)]
pub(super) struct Rule {
    pub(super) stretch: Stretch,
    pub(super) size: usize,
    /// The left Radau points in u, as shares of the width. Each is a node.
    pub(super) nodes: Vec<f64>,
    /// v and width·q at each node.
    pub(super) values: Vec<f64>,
    pub(super) slopes: Vec<f64>,
    /// The jumps at which the quadrature reads K, as shares of the width. They rise, so that K can be
    /// evaluated piece by piece.
    pub(super) jumps: Vec<Series>,
    /// How many points each node has, and their places among those.
    pub(super) counts: Vec<usize>,
    pub(super) ranks: Vec<u16>,
    /// A row for each of these points: its weight in ∫ K dv. The last column has its weight in
    /// ∫ K ds/width, which is known exactly and so tests the quadrature.
    pub(super) weights: &'static [f64],
    /// The ends of the ordinary panels, as shares of the width.
    pub(super) ends: Vec<f64>,
    /// For each of those panels, what each unknown adds to the coefficients of width·q.
    pub(super) parts: Vec<Series>,
}

impl Rule {
    pub(super) fn get(stretch: Stretch, level: usize) -> &'static Self {
        static MADE: Mutex<Vec<&Rule>> = Mutex::new(Vec::new());
        let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
        let found = made.iter().find(|it| (it.stretch, it.size) == (stretch, LEVELS[level].0));
        found.copied().unwrap_or_else(|| {
            made.push(Box::leak(Box::new(Self::new(stretch, LEVELS[level]))));
            made[made.len() - 1]
        })
    }

    fn new(stretch: Stretch, (size, most_points): (usize, usize)) -> Self {
        let radau = Vec::from_iter(legendre::radau_rule(size - 1).map(|(xi, _)| 0.5 * (xi + 1.0)));
        let nodes = Vec::from_iter(radau.iter().map(|&u| stretch.share(u)));
        let (mut jumps, mut weights) = (Vec::new(), Vec::new());
        // Up to the i-th node the basis has at most i zeros, so the first nodes need few points.
        let counts =
            Vec::from_iter((0..radau.len()).map(|i| most_points.min(FEWEST_POINTS + 2 * i / 3)));
        for (&node, &count) in radau.iter().zip(&counts) {
            for (z, weight) in unit_gauss(count) {
                // The square crowds the points towards small jumps, where K is largest and may be singular.
                let (u, weight) = (node * (1.0 - z * z), 2.0 * node * z * weight);
                jumps.push(stretch.share(node) - stretch.share(u));
                let mut row = basis(u, size);
                row[size - 1] = stretch.slope(u);
                weights.extend(row.iter().map(|entry| weight * entry));
            }
        }
        let mut rising = jumps.clone();
        rising.sort_by(f64::total_cmp);
        let ends = stretch.panel_ends();
        Self {
            stretch,
            size,
            values: nodes.iter().flat_map(|&share| stretch.values(share, size)).collect(),
            slopes: nodes.iter().flat_map(|&share| stretch.slopes(share, size)).collect(),
            nodes,
            counts,
            ranks: jumps.iter().map(|&t| rising.partition_point(|&it| it < t) as u16).collect(),
            jumps: rising.chunks(NODES).map(|it| lanes(|i| it[i.min(it.len() - 1)])).collect(),
            weights: aligned(&weights),
            parts: ends.windows(2).flat_map(|it| part(stretch, (it[0], it[1]), size)).collect(),
            ends,
        }
    }
}

/// A lasting copy that starts a cache line, since reading the weights is most of a quadrature's time.
fn aligned(numbers: &[f64]) -> &'static [f64] {
    const LINE: usize = 64;
    let room = vec![0.0; numbers.len() + LINE / size_of::<f64>()].leak();
    let start = room.as_ptr().addr().wrapping_neg() % LINE / size_of::<f64>();
    let copy = &mut room[start..][..numbers.len()];
    copy.copy_from_slice(numbers);
    copy
}

/// Interpolates q at an ordinary panel's own Radau points. That keeps it exact at the trigger, where
/// the optimality check reads the error of the boundary from it.
fn part(stretch: Stretch, (lo, hi): (f64, f64), size: usize) -> Vec<Series> {
    static RADAU: LazyLock<Vec<(f64, f64)>> =
        LazyLock::new(|| legendre::radau_rule(MAX_DEGREE).collect());
    if lo == 0.0 && matches!(stretch, Stretch::Power(_)) {
        // No polynomial follows q into the singular point, and no capital is this close to it.
        let (start, end) = (stretch.values(lo, size), stretch.values(hi, size));
        let mean = |j: usize| (end[j] - start[j]) / hi;
        return (0..size).map(|j| lanes(|k| if k == 0 { mean(j) } else { 0.0 })).collect();
    }
    let mut columns = vec![[0.0; NODES]; size];
    for &(xi, weight) in RADAU.iter() {
        let basis = legendre::values(xi, MAX_DEGREE - 1);
        let slopes = stretch.slopes(lo + 0.5 * (xi + 1.0) * (hi - lo), size);
        for (column, slope) in columns.iter_mut().zip(slopes) {
            *column = lanes(|k| column[k] + (k as f64 + 0.5) * weight * basis[k] * slope);
        }
    }
    columns
}
