//! The cost of the optimal strategy for a weighted survey of households.

use cashfloor_ide_solver::internal::PovertyCurve;
use cashfloor_ide_solver::{MeanPoverty, Options, Solution, cost_floor_rule, solve};
use cashfloor_model::Process;
use cashfloor_model::internal::{Rate, Total};
use cashfloor_table::{Row, Summary, Table};

use crate::Error;
use crate::population::Member;

/// What one household gets.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Payment {
    /// The transfer due today.
    pub transfer: f64,
    /// The expected discounted sum of all transfers, today's included.
    pub cost: f64,
}

/// Weighted sums over households.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// The number of records.
    pub households: u64,
    /// Their weight.
    pub total_weight: f64,
    /// The expected discounted cost of the optimal strategy.
    pub total_cost: f64,
    /// The same for topping up to the floor.
    pub floor_rule_cost: f64,
    /// The transfers due today, with their fixed costs.
    pub immediate_transfers: f64,
    /// The weight of the households that get one.
    pub weight_receiving: f64,
    /// The weight of those below the poverty line.
    pub weight_below_line: f64,
    /// The largest capital.
    pub largest_capital: f64,
    /// The expected discounted years below the floor.
    pub years_poor: f64,
    /// The weight of those below the floor who get nothing today.
    pub weight_left_poor: f64,
    /// The expected discounted total of the scenario's measure of poverty.
    pub poverty: f64,
    /// The part of `total_cost` that is allowances.
    pub support: f64,
    /// The part that is premiums.
    pub subsidy: f64,
    /// Today's shortfalls, as shares of the floor.
    pub shortfall: f64,
    /// Their squares.
    pub squared_shortfall: f64,
    /// Under the optimal strategy.
    pub mean_poverty: MeanPoverty,
    /// With no help. It is found only if the scenario lets households be poor, and is otherwise 0.
    pub unaided_mean_poverty: MeanPoverty,
}

impl Budget {
    /// Adds the sums over other households.
    #[doc(hidden)]
    #[inline]
    pub fn merge(&mut self, other: &Self) {
        self.households += other.households;
        self.total_weight += other.total_weight;
        self.total_cost += other.total_cost;
        self.floor_rule_cost += other.floor_rule_cost;
        self.immediate_transfers += other.immediate_transfers;
        self.weight_receiving += other.weight_receiving;
        self.weight_below_line += other.weight_below_line;
        self.years_poor += other.years_poor;
        self.weight_left_poor += other.weight_left_poor;
        self.poverty += other.poverty;
        self.support += other.support;
        self.subsidy += other.subsidy;
        self.shortfall += other.shortfall;
        self.squared_shortfall += other.squared_shortfall;
        self.mean_poverty = self.mean_poverty + other.mean_poverty;
        self.unaided_mean_poverty = self.unaided_mean_poverty + other.unaided_mean_poverty;
        self.largest_capital = self.largest_capital.max(other.largest_capital);
    }
}

/// The optimal strategy, applied to households one at a time.
#[derive(Debug, Clone)]
pub struct Programme {
    poverty_line: f64,
    fixed_cost: f64,
    optimal: Solution,
    /// `None` if its cost is not wanted, and counts as 0.
    floor_rule: Option<Solution>,
    /// Likewise.
    unaided: Option<PovertyCurve>,
    mean_poverty: PovertyCurve,
    allowance: Rate,
    budget: Budget,
}

impl Programme {
    /// A programme with no households yet.
    pub fn new(process: &Process, options: &Options) -> Result<Self, Error> {
        let floor_rule = Some(cost_floor_rule(process, options)?);
        let unaided = process.scenario().allows_poverty().then(|| PovertyCurve::unaided(process));
        Ok(Self { floor_rule, unaided: unaided.transpose()?, ..Self::alone(process, options)? })
    }

    /// The same, without the floor rule and no help to compare it with.
    pub(crate) fn alone(process: &Process, options: &Options) -> Result<Self, Error> {
        let optimal = solve(process, options)?;
        Ok(Self {
            poverty_line: process.scenario().household().poverty_line(),
            fixed_cost: process.scenario().fixed_cost(),
            mean_poverty: PovertyCurve::under(process, optimal.strategy())?,
            allowance: process.rate(Total::Support),
            optimal,
            unaided: None,
            floor_rule: None,
            budget: Budget::default(),
        })
    }

    /// Adds a record that stands for `weight` households.
    #[inline]
    pub fn add(&mut self, capital: f64, weight: f64) -> Result<Payment, Error> {
        let (capital, weight) =
            (Error::check_amount("capital", capital)?, Error::check_amount("weight", weight)?);
        self.add_all(&[Member { capital, weight, ..Member::default() }], |_, _| {});
        Ok(self.payment(capital))
    }

    /// Adds records that have been checked, faster than one by one. `each` gets the sums of each.
    #[doc(hidden)]
    #[inline]
    pub fn add_all(&mut self, members: &[Member], mut each: impl FnMut(&Member, &Budget)) {
        let capitals = &Vec::from_iter(members.iter().map(|member| member.capital));
        let costs = self.optimal.costs(capitals);
        let floor_rule_costs = match &self.floor_rule {
            Some(floor_rule) => floor_rule.costs(capitals),
            None => vec![0.0; capitals.len()],
        };
        let mut budget = self.budget;
        for (i, member) in members.iter().enumerate() {
            let record = self.record(member.capital, member.weight, costs[i], floor_rule_costs[i]);
            budget.merge(&record);
            each(member, &record);
        }
        self.budget = budget;
    }

    /// What a household with `capital` gets.
    #[doc(hidden)]
    #[inline]
    pub fn payment(&self, capital: f64) -> Payment {
        Payment {
            transfer: self.optimal.strategy().transfer(capital),
            cost: self.optimal.cost(capital),
        }
    }

    /// The sums of one record.
    #[inline]
    fn record(&self, capital: f64, weight: f64, cost: f64, floor_rule_cost: f64) -> Budget {
        let transfer = self.optimal.strategy().transfer(capital);
        let receives = f64::from(transfer > 0.0);
        let shortfall = (1.0 - capital / self.optimal.floor()).max(0.0);
        let is_left = (shortfall > 0.0) & (transfer == 0.0) & (self.allowance.at(capital) <= 0.0);
        Budget {
            households: 1,
            total_weight: weight,
            total_cost: weight * cost,
            floor_rule_cost: weight * floor_rule_cost,
            immediate_transfers: weight * (transfer + receives * self.fixed_cost),
            weight_receiving: weight * receives,
            weight_below_line: weight * f64::from(capital < self.poverty_line),
            largest_capital: capital,
            years_poor: weight * self.optimal.years_poor(capital),
            weight_left_poor: weight * f64::from(is_left),
            poverty: weight * self.optimal.poverty(capital),
            support: weight * self.optimal.total(Total::Support, capital),
            subsidy: weight * self.optimal.total(Total::Subsidy, capital),
            shortfall: weight * shortfall,
            squared_shortfall: weight * shortfall * shortfall,
            mean_poverty: self.mean_poverty.at(capital) * weight,
            unaided_mean_poverty: self
                .unaided
                .as_ref()
                .map(|it| it.at(capital) * weight)
                .unwrap_or_default(),
        }
    }

    /// Adds every row of a table that was opened for a capital column and, optionally, a weight
    /// column. `each` sees every row, with no payment if it was skipped.
    pub fn add_table<E: From<Error> + From<cashfloor_table::Error>>(
        &mut self,
        table: &Table,
        mut each: impl FnMut(&Row<'_>, Option<Payment>) -> Result<(), E>,
    ) -> Result<Summary, E> {
        let summary = table.read(|row| {
            let payment = match row.values() {
                Some(&[capital]) => Some(self.add(capital, 1.0)),
                Some(&[capital, weight, ..]) => Some(self.add(capital, weight)),
                _ => None,
            };
            each(row, payment.transpose().map_err(|error| error.in_row(row.number()))?)
        })?;
        if self.budget.total_weight == 0.0 {
            return Err(Error::NoData("household with a capital and a weight above 0").into());
        }
        Ok(summary)
    }

    /// The sums so far.
    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// The strategy that is applied.
    pub fn solution(&self) -> &Solution {
        &self.optimal
    }

    /// Whether both costs reach the tolerance for every household so far.
    pub fn converged(&self) -> bool {
        let mut accuracies = self.floor_rule.iter().chain([&self.optimal]).map(Solution::accuracy);
        accuracies.all(|a| a.converged() && self.budget.largest_capital <= a.valid_up_to())
            && self.unaided.iter().chain([&self.mean_poverty]).all(|curve| curve.converged)
    }
}
