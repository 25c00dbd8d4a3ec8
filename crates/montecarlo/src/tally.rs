//! Sums over finished paths. Their size is fixed, so memory does not grow with the paths.

use std::ops::AddAssign;

use nalgebra::{SMatrix, SVector};

use crate::math::{exp, max, min};
use crate::random::LANES;

/// The control variates: martingales of a path, each with mean zero.
pub(crate) const CONTROLS: usize = 7;
/// The control variates, then [`Tally::PAID`], [`Tally::RETURNED`] and [`Tally::ONE`].
pub(crate) const VARIABLES: usize = CONTROLS + 3;
/// Finished paths that are summed in one go; they fit the first-level cache.
const CAPACITY: usize = 5 * LANES;
/// Running totals kept side by side. It is fixed, so that all instruction sets add in one order.
const WIDTH: usize = 8;

#[derive(Debug, Clone, Default)]
pub(crate) struct Tally {
    /// Σ vᵢvⱼ over the paths.
    pub(crate) products: SMatrix<f64, VARIABLES, VARIABLES>,
    /// Σ paid⁴ and Σ (1 − returned)⁴, which show whether a few paths carry the variance.
    pub(crate) fourth_powers: [f64; 2],
    /// Σ |v| for each control, which shows whether the sample has both of its sides.
    pub(crate) magnitudes: SVector<f64, CONTROLS>,
}

impl Tally {
    /// Whether a loss was deep enough to pass the threshold, less the chance of that.
    pub(crate) const FALL: usize = 0;
    /// How far it passed, less the expected shortfall.
    pub(crate) const SHORTFALL: usize = 1;
    /// How early a loss came, weighted by nearness to the threshold, as the next two are.
    pub(crate) const EARLY: usize = 2;
    /// How large it was.
    pub(crate) const SIZE: usize = 3;
    /// As [`Self::FALL`].
    pub(crate) const NEAR_FALL: usize = 4;
    /// The weight won or lost at roulette, weighted by nearness.
    pub(crate) const ROULETTE: usize = 5;
    /// The wait for a loss, weighted by nearness. With [`Self::EARLY`] it spans most rates of decay.
    pub(crate) const WAIT: usize = 6;
    /// Discounted transfers, up to and including the first lift to the threshold.
    pub(crate) const PAID: usize = CONTROLS;
    /// The discount factor at that lift; 0 if it never comes.
    pub(crate) const RETURNED: usize = CONTROLS + 1;
    /// The constant 1.
    pub(crate) const ONE: usize = CONTROLS + 2;

    pub(crate) fn paths(&self) -> f64 {
        self.products[(Self::ONE, Self::ONE)]
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.products += other.products;
        self.magnitudes += other.magnitudes;
        self.fourth_powers = [0, 1].map(|i| self.fourth_powers[i] + other.fourth_powers[i]);
    }
}

/// A path as it ended.
pub(crate) struct Finished {
    pub(crate) weight: f64,
    pub(crate) position: f64,
    pub(crate) overshoot: f64,
    pub(crate) paid: f64,
    pub(crate) controls: [f64; CONTROLS],
}

type Column = [f64; CAPACITY];

/// Collects finished paths by column, so that summing them is vector work too.
pub(crate) struct TallyBuffer {
    variables: [Column; VARIABLES],
    position: Column,
    overshoot: Column,
    count: usize,
    tally: Tally,
}

impl TallyBuffer {
    pub(crate) fn new() -> Self {
        let zeros = [0.0; CAPACITY];
        Self {
            variables: [zeros; VARIABLES],
            position: zeros,
            overshoot: zeros,
            count: 0,
            tally: Tally::default(),
        }
    }

    /// Adds at most one path from each lane.
    #[inline(always)]
    pub(crate) fn extend(&mut self, paths: impl Iterator<Item = Finished>) {
        let mut row = self.count;
        for path in paths {
            for (column, control) in self.variables.iter_mut().zip(path.controls) {
                column[row] = control;
            }
            self.variables[Tally::PAID][row] = path.paid;
            self.variables[Tally::RETURNED][row] = path.weight;
            (self.position[row], self.overshoot[row]) = (path.position, path.overshoot);
            row += 1;
        }
        self.count = row;
        if self.count + LANES > CAPACITY {
            self.settle();
        }
    }

    #[inline(always)]
    pub(crate) fn close(mut self) -> Tally {
        self.settle();
        self.tally.products.fill_upper_triangle_with_lower_triangle();
        self.tally
    }

    #[inline(always)]
    fn settle(&mut self) {
        let rows = self.count.next_multiple_of(WIDTH).min(CAPACITY);
        self.variables[Tally::ONE].fill(1.0);
        self.variables.iter_mut().for_each(|column| column[self.count..rows].fill(0.0));
        let (mut paid_squares, mut away_squares) = ([0.0; CAPACITY], [0.0; CAPACITY]);
        for row in 0..rows {
            let weight = self.variables[Tally::RETURNED][row];
            self.variables[Tally::PAID][row] += weight * (1.0 - exp(min(self.position[row], 0.0)));
            self.variables[Tally::SHORTFALL][row] +=
                weight * (1.0 - exp(-max(self.overshoot[row], 0.0)));
            paid_squares[row] = self.variables[Tally::PAID][row].powi(2);
            away_squares[row] = (self.variables[Tally::ONE][row] - weight).powi(2);
        }
        for i in 0..VARIABLES {
            for j in 0..=i {
                self.tally.products[(i, j)] +=
                    dot(&self.variables[i][..rows], &self.variables[j][..rows]);
            }
        }
        for (sum, column) in self.tally.fourth_powers.iter_mut().zip([&paid_squares, &away_squares])
        {
            *sum += dot(&column[..rows], &column[..rows]);
        }
        for (control, sum) in self.tally.magnitudes.iter_mut().enumerate() {
            self.variables[control][..rows].iter_mut().for_each(|value| *value = value.abs());
            *sum += dot(&self.variables[control][..rows], &self.variables[Tally::ONE][..rows]);
        }
        self.count = 0;
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut totals = [0.0; WIDTH];
    for (a, b) in a.as_chunks::<WIDTH>().0.iter().zip(b.as_chunks::<WIDTH>().0) {
        for i in 0..WIDTH {
            totals[i] += a[i] * b[i];
        }
    }
    totals.iter().sum()
}
