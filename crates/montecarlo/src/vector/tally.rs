//! Sums over finished paths. Their size is fixed, so memory does not grow with the paths.

use std::ops::AddAssign;

use nalgebra::{SMatrix, SVector};

use super::payoff::Payoff;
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

/// The sums for one measure.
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
    /// Whether a loss was deep enough to pass the trigger, less the chance of that.
    pub(crate) const FALL: usize = 0;
    /// How far it passed, less the expected shortfall.
    pub(crate) const SHORTFALL: usize = 1;
    /// How early a loss came, weighted by nearness to the trigger, as the next two are.
    pub(crate) const EARLY: usize = 2;
    /// How large it was.
    pub(crate) const SIZE: usize = 3;
    /// As [`Self::FALL`].
    pub(crate) const NEAR_FALL: usize = 4;
    /// The weight won or lost at roulette, weighted by nearness.
    pub(crate) const ROULETTE: usize = 5;
    /// The wait for a loss, weighted by nearness. With [`Self::EARLY`] it spans most rates of decay.
    pub(crate) const WAIT: usize = 6;
    /// The discounted measure, up to and including the loss that ends the path.
    pub(crate) const PAID: usize = CONTROLS;
    /// The discount factor at that loss, if it ends in a lift to the threshold; otherwise 0.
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
pub(crate) struct Finished<const N: usize> {
    pub(crate) weight: f64,
    pub(crate) position: f64,
    pub(crate) overshoot: f64,
    pub(crate) paid: f64,
    pub(crate) readings: [f64; N],
    pub(crate) years_poor: f64,
    pub(crate) controls: [f64; CONTROLS],
}

type Column = [f64; CAPACITY];

/// Collects finished paths by column, so that summing them is vector work too. It has room
/// for `N` running costs.
pub(crate) struct TallyBuffer<'a, const N: usize> {
    variables: [Column; VARIABLES],
    position: Column,
    overshoot: Column,
    readings: [Column; N],
    years_poor: Column,
    count: usize,
    payoff: &'a Payoff,
    tallies: Vec<Tally>,
}

impl<'a, const N: usize> TallyBuffer<'a, N> {
    pub(crate) fn new(payoff: &'a Payoff) -> Self {
        let zeros = [0.0; CAPACITY];
        Self {
            variables: [zeros; VARIABLES],
            position: zeros,
            overshoot: zeros,
            readings: [zeros; N],
            years_poor: zeros,
            count: 0,
            payoff,
            tallies: vec![Tally::default(); payoff.measures.len()],
        }
    }

    /// Adds at most one path from each lane.
    #[inline(always)]
    pub(crate) fn extend(&mut self, paths: impl Iterator<Item = Finished<N>>) {
        let mut row = self.count;
        for path in paths {
            for (column, control) in self.variables.iter_mut().zip(path.controls) {
                column[row] = control;
            }
            self.variables[Tally::PAID][row] = path.paid;
            self.variables[Tally::RETURNED][row] = path.weight;
            (self.position[row], self.overshoot[row]) = (path.position, path.overshoot);
            for (column, reading) in self.readings.iter_mut().zip(path.readings) {
                column[row] = reading;
            }
            if N > 0 {
                self.years_poor[row] = path.years_poor;
            }
            row += 1;
        }
        self.count = row;
        if self.count + LANES > CAPACITY {
            self.settle();
        }
    }

    #[inline(always)]
    pub(crate) fn close(mut self) -> Vec<Tally> {
        self.settle();
        for tally in &mut self.tallies {
            tally.products.fill_upper_triangle_with_lower_triangle();
        }
        self.tallies
    }

    #[inline(always)]
    fn settle(&mut self) {
        let rows = self.count.next_multiple_of(WIDTH).min(CAPACITY);
        self.variables[Tally::ONE].fill(1.0);
        self.variables.iter_mut().for_each(|column| column[self.count..rows].fill(0.0));
        self.years_poor[self.count..rows].fill(0.0);
        let stranded = self.end_paths(rows);
        let transfers = self.variables[Tally::PAID];
        for (index, measure) in self.payoff.measures.iter().enumerate() {
            if let Some(readings) = self.readings.get_mut(index) {
                readings[self.count..rows].fill(0.0);
                let paid = f64::from(measure.total.counts_transfers());
                for (row, sum) in self.variables[Tally::PAID][..rows].iter_mut().enumerate() {
                    *sum = paid * transfers[row]
                        + (measure.per_year_poor * self.years_poor[row] + readings[row])
                        + measure.when_stranded * stranded[row];
                }
            }
            self.add_products(index, rows);
        }
        for control in 0..CONTROLS {
            self.variables[control][..rows].iter_mut().for_each(|value| *value = value.abs());
            let sum = dot(&self.variables[control][..rows], &self.variables[Tally::ONE][..rows]);
            self.tallies.iter_mut().for_each(|tally| tally.magnitudes[control] += sum);
        }
        self.count = 0;
    }

    /// Lifts the paths that fell, or leaves them poor for ever if they are below the cutoff. Returns
    /// the discounted years of those.
    #[inline(always)]
    fn end_paths(&mut self, rows: usize) -> Column {
        let mut stranded = [0.0; CAPACITY];
        let Payoff { lift, cutoff, for_ever, .. } = *self.payoff;
        for (row, years_poor) in self.years_poor[..rows].iter_mut().enumerate() {
            let (weight, position) = (self.variables[Tally::RETURNED][row], self.position[row]);
            let lifted = if N > 0 && position < cutoff { 0.0 } else { weight };
            self.variables[Tally::PAID][row] += lifted * (lift - exp(min(position, 0.0)));
            self.variables[Tally::SHORTFALL][row] +=
                weight * (1.0 - exp(-max(self.overshoot[row], 0.0)));
            if N > 0 {
                self.variables[Tally::RETURNED][row] = lifted;
                stranded[row] = (weight - lifted) * for_ever;
                *years_poor += stranded[row];
            }
        }
        stranded
    }

    /// Adds the rows to the tally of the `measure` that is now in [`Tally::PAID`].
    #[inline(always)]
    fn add_products(&mut self, measure: usize, rows: usize) {
        let (variables, tally) = (&self.variables, &mut self.tallies[measure]);
        for i in 0..VARIABLES {
            for j in 0..=i {
                tally.products[(i, j)] += dot(&variables[i][..rows], &variables[j][..rows]);
            }
        }
        let (mut paid_squares, mut away_squares) = ([0.0; CAPACITY], [0.0; CAPACITY]);
        for row in 0..rows {
            paid_squares[row] = variables[Tally::PAID][row].powi(2);
            away_squares[row] =
                (variables[Tally::ONE][row] - variables[Tally::RETURNED][row]).powi(2);
        }
        for (sum, column) in tally.fourth_powers.iter_mut().zip([&paid_squares, &away_squares]) {
            *sum += dot(&column[..rows], &column[..rows]);
        }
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
