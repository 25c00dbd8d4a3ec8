//! The forward equation dp/dt = A p on one grid. A is the transpose of the solver's operator.
//!
//! A state p holds the weight at each node, then the [`Sum`]s. Column i of A says where the weight
//! at node i flows, and what is paid on the way. The floor is the unit of money.

use std::ops::Range;

use cashfloor_model::internal::{Jumps, Total};
use ndarray::{Array1, Array2, ArrayViewMut1, s};

use super::grid::Grid;
use super::problem::Problem;
use super::rule::{Lift, Rule};
use crate::problem::Equation;
use crate::quadrature::{Kernel, Window};

/// γ has no bound where capital grows from nothing. Held to this, it still crosses every float's
/// logarithm within a minute.
const FASTEST: f64 = 1e9;

/// What a state holds after its nodes.
#[derive(Clone, Copy)]
pub(super) enum Sum {
    /// The weight of those left below the grid. They are poor and never grow, so this and the
    /// next say all.
    Poor,
    PoorCapital,
    /// The others gather over a year.
    Paid,
    /// The parts of that which are allowances and premiums.
    Support,
    Subsidy,
    Payments,
    /// What was paid, with interest at the discount rate.
    PaidWithInterest,
}

const SUMS: usize = Sum::PaidWithInterest as usize + 1;

/// Some households: their weight, and the sum of their capital.
#[derive(Clone, Copy, Default)]
struct Mass {
    weight: f64,
    capital: f64,
}

impl Mass {
    fn less(self, part: Self) -> Self {
        Self { weight: self.weight - part.weight, capital: self.capital - part.capital }
    }
}

pub(super) struct Forward<'a> {
    pub(super) equation: &'a Equation<'a>,
    pub(super) rule: &'a Rule,
    pub(super) grid: Grid,
    problem: Problem<'a>,
}

type Column<'a> = ArrayViewMut1<'a, f64>;

impl<'a> Forward<'a> {
    pub(super) fn new(&problem: &Problem<'a>, grid: Grid) -> Self {
        Self { equation: problem.equation, rule: problem.rule, grid, problem }
    }

    pub(super) fn index(&self, sum: Sum) -> usize {
        self.grid.nodes.len() + sum as usize
    }

    fn zeros(&self, columns: usize) -> Array2<f64> {
        Array2::zeros((self.grid.nodes.len() + SUMS, columns))
    }

    /// A column for each group, once today's transfers are paid.
    pub(super) fn start(&self) -> Array2<f64> {
        let Problem { groups, process, .. } = self.problem;
        let (mut states, lowest) = (self.zeros(groups.len()), self.rule.lifts[0]);
        for (group, mut state) in groups.iter().zip(states.columns_mut()) {
            for &(capital, weight) in &group.points {
                let capital = self.rule.target(capital);
                let s = self.equation.axis.log(capital);
                if s < lowest.lo {
                    let capital = weight * capital / process.floor();
                    self.leave(&mut state, Mass { weight, capital });
                } else {
                    self.place(&mut state, s.max(lowest.hi), weight);
                }
            }
            self.clear_feet(&mut state);
        }
        states
    }

    /// Empties the sums that gather over a year.
    pub(super) fn begin_year(&self, states: &mut Array2<f64>) {
        states.slice_mut(s![self.index(Sum::Paid).., ..]).fill(0.0);
    }

    /// For each column of `states`, the weight of the poor and the sum of their capital.
    pub(super) fn poor(&self, states: &Array2<f64>) -> [Array1<f64>; 2] {
        let [mut weight, mut capital] =
            [Sum::Poor, Sum::PoorCapital].map(|sum| states.row(self.index(sum)).to_owned());
        for node in self.grid.zones_below(self.equation.axis.line).cloned().flatten() {
            weight += &states.row(node);
            capital.scaled_add(self.capital(self.grid.nodes[node]), &states.row(node));
        }
        [weight, capital]
    }

    /// What a unit of each entry of a state adds to `total` in a year, apart from transfers.
    pub(super) fn yearly(&self, total: Total) -> Array1<f64> {
        let (axis, nodes, rate) =
            (self.equation.axis, &self.grid.nodes, self.problem.process.rate(total));
        let mut yearly = Array1::zeros(nodes.len() + SUMS);
        for zone in &self.grid.zones {
            // No zone straddles a break of the rate, but one may end on it.
            let piece = rate.piece(axis.capital(nodes[zone.start].midpoint(nodes[zone.end - 1])));
            zone.clone()
                .for_each(|node| yearly[node] = piece.at(axis.capital(nodes[node]).min(f64::MAX)));
        }
        let [constant, slope, _] = rate.piece(0.0).terms;
        (yearly[self.index(Sum::Poor)], yearly[self.index(Sum::PoorCapital)]) =
            (constant, slope * axis.floor);
        if total.is_money() { yearly / axis.floor } else { yearly }
    }

    /// A, for growth, the running cost, and losses that follow `jumps` at `rate`.
    pub(super) fn generator(&self, rate: f64, jumps: &Jumps) -> Array2<f64> {
        let mut generator = rate * self.losses(jumps);
        for (mut column, paid) in generator.columns_mut().into_iter().zip(self.yearly(Total::Cost))
        {
            self.pay(&mut column, [paid, 0.0]);
        }
        generator.row_mut(self.index(Sum::Support)).assign(&self.yearly(Total::Support));
        generator.row_mut(self.index(Sum::Subsidy)).assign(&self.yearly(Total::Subsidy));
        self.with_growth(generator)
    }

    /// A without the running cost, if a household were dropped when a loss first hits it: just after any
    /// transfer for that loss if `pays_first_loss`, and otherwise just before.
    pub(super) fn undisturbed_generator(&self, pays_first_loss: bool) -> Array2<f64> {
        let mut generator = self.zeros(self.grid.nodes.len() + SUMS);
        for held in 0..=self.index(Sum::PoorCapital) {
            generator[(held, held)] = -self.equation.hit_rate();
        }
        for (node, &s) in self.grid.nodes.iter().enumerate().filter(|_| pays_first_loss) {
            let amounts = self.paid_for_a_loss(s, self.blur(node));
            self.pay(
                &mut generator.column_mut(node),
                amounts.map(|it| self.equation.loss_rate * it),
            );
        }
        self.with_growth(generator)
    }

    /// Adds growth and interest to a `generator`.
    fn with_growth(&self, mut generator: Array2<f64>) -> Array2<f64> {
        for zone in &self.grid.zones {
            for node in zone.clone() {
                let (s, mut column) = (self.grid.nodes[node], generator.column_mut(node));
                let drift = self.equation.drift.at(s).clamp(-FASTEST, FASTEST);
                // The cell that the household moves into.
                let ahead = if drift < 0.0 { node.wrapping_sub(1) } else { node };
                if (zone.start..zone.end - 1).contains(&ahead) {
                    for (target, _, slope) in self.grid.cell(zone, ahead).basis(s) {
                        column[target] += drift * slope;
                    }
                    self.clear_feet(&mut column);
                }
            }
        }
        let interest = self.index(Sum::PaidWithInterest);
        generator[(interest, interest)] = self.equation.discount_rate;
        generator
    }

    /// What one loss changes in a state.
    pub(super) fn losses(&self, jumps: &Jumps) -> Array2<f64> {
        let (mut changes, kernel) = (self.zeros(self.grid.nodes.len() + SUMS), Kernel::new(jumps));
        for zone in &self.grid.zones {
            for node in zone.start..zone.end - 1 {
                let cell = self.grid.cell(zone, node);
                let slopes = cell.slopes();
                // By parts, as in the solver: the cell's share of −∫ q(σ) K(s − σ) dσ.
                for (from, s) in self.grid.nodes.iter().enumerate().skip(node + 1) {
                    let window = Window { near: s - cell.hi, width: cell.hi - cell.lo };
                    let moments = kernel.moments(window, 3);
                    for (j, slope) in slopes.iter().enumerate() {
                        let share: f64 = slope.iter().zip(moments).map(|(c, m)| c * m).sum();
                        changes[(cell.first + j, from)] -= share;
                    }
                }
            }
        }
        for node in 0..self.grid.nodes.len() {
            self.add_falls(&mut changes.column_mut(node), jumps, node);
        }
        let poor_capital = self.index(Sum::PoorCapital);
        changes[(poor_capital, poor_capital)] = -jumps.mean_loss();
        changes
    }

    /// Adds the losses from `node` that pass the ends of the zones.
    fn add_falls(&self, column: &mut Column<'_>, jumps: &Jumps, node: usize) {
        let below = |level| self.below(jumps, (self.grid.nodes[node], self.blur(node)), level);
        let lifts = self.rule.lifts.iter().zip(&self.grid.zones);
        for (lift, zone) in lifts.take_while(|(_, zone)| zone.start <= node) {
            let (under, lower) = (below(lift.hi), below(lift.lo));
            column[zone.start] -= under.weight;
            self.lift(column, lift, under.less(lower));
            match zone.start.checked_sub(1) {
                Some(foot) => column[foot] += lower.weight,
                None => self.leave(column, lower),
            }
        }
        self.clear_feet(column);
    }

    /// How far to each side the households of `node` lie.
    fn blur(&self, node: usize) -> f64 {
        0.5 * (self.grid.nodes[node] - self.grid.nodes[node.saturating_sub(1)])
    }

    /// What one loss takes below `level`, of a household within `blur` of `s`.
    fn below(&self, jumps: &Jumps, (s, blur): (f64, f64), level: f64) -> Mass {
        if level == f64::NEG_INFINITY {
            return Mass::default();
        }
        let weight = blurred_tail(jumps, s - level, blur);
        Mass { weight, capital: self.capital(level) * (weight - jumps.shortfall(s - level)) }
    }

    /// The money and the payments that one loss brings at once to a household within `blur` of `s`.
    pub(super) fn paid_for_a_loss(&self, s: f64, blur: f64) -> [f64; 2] {
        let below = |level| self.below(self.equation.jumps, (s, blur), level);
        let lifts = self.rule.lifts.iter().filter(|lift| lift.is_paid && lift.hi <= s);
        lifts.fold([0.0; 2], |[paid, payments], lift| {
            let mass = below(lift.hi).less(below(lift.lo));
            [paid + self.price(lift, mass), payments + mass.weight]
        })
    }

    /// The capital at `s`, in floors.
    fn capital(&self, s: f64) -> f64 {
        (s - self.equation.axis.line).exp()
    }

    fn place(&self, column: &mut Column<'_>, s: f64, weight: f64) {
        for (node, share, _) in self.grid.cell_at(s).basis(s) {
            column[node] += weight * share;
        }
    }

    fn leave(&self, column: &mut Column<'_>, mass: Mass) {
        column[self.index(Sum::Poor)] += mass.weight;
        column[self.index(Sum::PoorCapital)] += mass.capital;
    }

    /// What it costs to lift `mass`.
    fn price(&self, lift: &Lift, mass: Mass) -> f64 {
        let fixed_cost = self.equation.fixed_cost / self.equation.axis.floor_in_units();
        mass.weight * (self.capital(lift.to) + fixed_cost) - mass.capital
    }

    fn pay(&self, column: &mut Column<'_>, [paid, payments]: [f64; 2]) {
        column[self.index(Sum::Paid)] += paid;
        column[self.index(Sum::PaidWithInterest)] += paid;
        column[self.index(Sum::Payments)] += payments;
    }

    fn lift(&self, column: &mut Column<'_>, lift: &Lift, mass: Mass) {
        if lift.is_paid {
            self.pay(column, [self.price(lift, mass), mass.weight]);
        }
        self.place(column, lift.to, mass.weight);
    }

    /// Whether households grow out of `zone`, at the foot of the next lift.
    pub(super) fn is_foot(&self, zone: &Range<usize>) -> bool {
        let nodes = &self.grid.nodes;
        zone.end < nodes.len() && self.equation.drift.at(nodes[zone.end - 1]) > 0.0
    }

    /// Where capital grows, nobody stays at a lift's foot: what reaches that node is lifted.
    fn clear_feet(&self, column: &mut Column<'_>) {
        for (lift, zone) in self.rule.lifts[1..].iter().zip(&self.grid.zones) {
            if self.is_foot(zone) {
                let weight = std::mem::take(&mut column[zone.end - 1]);
                self.lift(column, lift, Mass { weight, capital: weight * self.capital(lift.lo) });
            }
        }
    }
}

/// K(t), with its atoms spread over ±`blur`. A node stands for the households around it, and a step
/// of K that fell to one side of the node or the other would cost two orders of accuracy.
fn blurred_tail(jumps: &Jumps, t: f64, blur: f64) -> f64 {
    let blur = blur.min(t);
    if blur <= 0.0 || jumps.atoms().is_empty() {
        return jumps.tail(t);
    }
    let sharp = jumps.discrete_tail(jumps.atoms_up_to(t)) - jumps.total_loss();
    jumps.tail(t) - sharp + (jumps.atom_area(t + blur) - jumps.atom_area(t - blur)) / (2.0 * blur)
}
