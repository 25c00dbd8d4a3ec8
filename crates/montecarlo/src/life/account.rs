//! The recorder that adds lives up: each total, and the bill and the poverty of each year.

use cashfloor_model::Process;
use cashfloor_model::internal::{Rate, Total};

use super::step::{Allowance, Moment, Payment, RICHEST, Recorder};
use crate::math::{exp, min};

/// A running cost that depends on capital is read at steps of this many years, from a random start. The
/// golden ratio keeps the readings from falling on the same day of each interval between payments.
const BETWEEN_READINGS: f64 = 0.618_033_988_749_895;

/// Weighted sums over lives.
#[derive(Debug, Clone, PartialEq)]
pub struct Account {
    /// All that is paid, discounted: benefits, fixed costs, assessments and the running cost.
    pub cost: f64,
    /// Discounted years below the floor.
    pub years_poor: f64,
    /// The discounted measure of poverty, after any allowance.
    pub poverty: f64,
    /// Likewise, the shortfall.
    pub gap: f64,
    /// What is paid today, and then in each year up to its last day.
    pub bills: Vec<f64>,
    /// In how many payments.
    pub payments: Vec<f64>,
    /// The weight below the floor at each year's end, before any payment that day; and the sum of
    /// 1 − capital/floor over it.
    pub year_ends: Vec<[f64; 2]>,
}

impl Account {
    /// Nothing yet, for so many years.
    pub fn new(years: usize) -> Self {
        let yearly = vec![0.0; years + 1];
        Self {
            cost: 0.0,
            years_poor: 0.0,
            poverty: 0.0,
            gap: 0.0,
            bills: yearly.clone(),
            payments: yearly,
            year_ends: vec![[0.0; 2]; years],
        }
    }

    /// Adds the sums over other lives.
    pub fn add(&mut self, other: &Self) {
        self.cost += other.cost;
        self.years_poor += other.years_poor;
        self.poverty += other.poverty;
        self.gap += other.gap;
        let own = self
            .bills
            .iter_mut()
            .chain(&mut self.payments)
            .chain(self.year_ends.as_flattened_mut());
        let more = other.bills.iter().chain(&other.payments).chain(other.year_ends.as_flattened());
        own.zip(more).for_each(|(sum, more)| *sum += more);
    }
}

/// What the books of all lives have in common.
pub(super) struct Valuation<'a> {
    process: &'a Process,
    cost: Rate,
    /// `None` if it is the years poor, which are timed exactly.
    poverty: Option<Rate>,
    gap: Rate,
    /// The capital that an allowance of 1 a year makes up for: floor/n, or 0 without income support.
    per_allowance: f64,
    /// Lives are discounted for so many years.
    discounted: f64,
}

impl<'a> Valuation<'a> {
    /// For a policy that `pays_support` as the scenario's rule does, or else not at all.
    pub(super) fn new(process: &'a Process, pays_support: bool, discounted: f64) -> Self {
        let (scenario, unaided) = (process.scenario(), process.unaided());
        let rate = |total| if pays_support { process } else { &unaided }.rate(total);
        let needs = scenario.household().basic_needs().filter(|_| scenario.income_support());
        let is_timed = needs.is_none() && rate(Total::Poverty) == rate(Total::YearsPoor);
        Self {
            process,
            cost: rate(Total::Cost),
            poverty: (!is_timed).then(|| rate(Total::Poverty)),
            gap: rate(Total::Gap),
            per_allowance: needs.map_or(0.0, |needs| process.floor() / needs),
            discounted,
        }
    }

    #[inline]
    fn discount(&self, time: f64) -> f64 {
        exp(-self.process.discount_rate() * min(time, self.discounted))
    }
}

/// Adds one life to an account.
pub(super) struct Books<'a> {
    valuation: &'a Valuation<'a>,
    account: &'a mut Account,
    weight: f64,
    floor: f64,
    /// The years that have ended, and when the next does; ∞ after the account's last.
    years: usize,
    year_end: f64,
    next_reading: f64,
    allowance: Allowance,
    /// When the present spell of poverty began, if there is one.
    poor_since: Option<f64>,
}

impl<'a> Books<'a> {
    /// For `weight` households with `capital`. `phase` is uniform between 0 and 1.
    pub(super) fn open(
        valuation: &'a Valuation<'a>,
        account: &'a mut Account,
        (capital, weight): (f64, f64),
        phase: f64,
    ) -> Self {
        let floor = valuation.process.floor();
        Self {
            valuation,
            weight,
            floor,
            years: 0,
            year_end: if account.year_ends.is_empty() { f64::INFINITY } else { 1.0 },
            next_reading: phase * BETWEEN_READINGS,
            allowance: Allowance::default(),
            poor_since: (capital < floor).then_some(0.0),
            account,
        }
    }

    pub(super) fn close(mut self, end: f64) {
        self.end_spell(end);
    }

    #[inline]
    fn charge(&mut self, time: f64, amount: f64) -> usize {
        let year = self.years + usize::from(time > self.years as f64);
        self.account.cost += self.weight * amount * self.valuation.discount(time);
        self.account.bills.get_mut(year).into_iter().for_each(|sum| *sum += self.weight * amount);
        year
    }

    /// After a jump of capital.
    #[inline]
    fn jumped(&mut self, time: f64, capital: f64) {
        if capital < self.floor {
            self.poor_since.get_or_insert(time);
        } else {
            self.end_spell(time);
        }
    }

    #[inline]
    fn end_spell(&mut self, time: f64) {
        if let Some(since) = self.poor_since.take() {
            let Valuation { process, discounted, .. } = self.valuation;
            let (first, last) = (self.valuation.discount(since), self.valuation.discount(time));
            let undiscounted = (time - since.max(*discounted)).max(0.0);
            let years =
                self.weight * ((first - last) / process.discount_rate() + last * undiscounted);
            self.account.years_poor += years;
            self.account.poverty += if self.valuation.poverty.is_none() { years } else { 0.0 };
        }
    }

    /// Reads the running costs at the next reading, for a household that has only grown since `from`.
    fn read(&mut self, from: Moment) {
        let (valuation, time) = (self.valuation, self.next_reading);
        self.next_reading += BETWEEN_READINGS;
        let is_free = valuation.cost.pieces().is_empty();
        if is_free && from.capital >= self.floor {
            return;
        }
        let capital =
            min(valuation.process.growth_law().flow(from.capital, time - from.time), RICHEST);
        if !is_free {
            self.charge(time, BETWEEN_READINGS * valuation.cost.at(capital));
        }
        let allowance = if time <= self.allowance.until { self.allowance.yearly } else { 0.0 };
        let means = min(capital + allowance * valuation.per_allowance, self.floor);
        let weight = self.weight * BETWEEN_READINGS * valuation.discount(time);
        self.account.poverty +=
            valuation.poverty.as_ref().map_or(0.0, |rate| weight * rate.at(means));
        self.account.gap += weight * valuation.gap.at(means);
    }

    #[cold]
    fn end_year(&mut self, capital: f64) {
        let [poor, gap] = &mut self.account.year_ends[self.years];
        *poor += self.weight * f64::from(capital < self.floor);
        *gap += self.weight * (1.0 - capital / self.floor).max(0.0);
        self.years += 1;
        self.year_end +=
            if self.years < self.account.year_ends.len() { 1.0 } else { f64::INFINITY };
    }
}

impl Recorder for Books<'_> {
    #[inline]
    fn next_look(&self) -> f64 {
        self.year_end
    }

    #[inline]
    fn paid(&mut self, before: Moment, payment: Payment) {
        let year = self.charge(before.time, payment.bill);
        self.account.payments.get_mut(year).into_iter().for_each(|sum| *sum += self.weight);
        self.allowance = payment.allowance;
        self.jumped(before.time, payment.capital);
    }

    #[inline]
    fn grew(&mut self, from: Moment, to: Moment) {
        if from.capital < self.floor && to.capital >= self.floor {
            let years =
                self.valuation.process.growth_law().years_to_reach(from.capital, self.floor);
            self.end_spell(to.time.min(from.time + years));
        }
        while self.next_reading <= to.time {
            self.read(from);
        }
        if to.time >= self.year_end {
            self.end_year(to.capital);
        }
    }

    #[inline]
    fn lost(&mut self, before: Moment, left: f64) {
        self.jumped(before.time, left);
    }
}
