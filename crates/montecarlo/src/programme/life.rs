//! One household's life under one programme.

use cashfloor_model::Process;
use cashfloor_model::internal::{Amount, Growth, TransferProgramme};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::SplitMix64;

use super::fortune::Loss;

/// Capital is held to this, to stay finite. No run of losses brings it back from there in time to count.
const RICHEST: f64 = 1e250;
/// A date this near a year's end, in years, is on it.
const SAME_DAY: f64 = 1e-9;

/// Weighted sums over lives.
#[derive(Debug, Clone, PartialEq)]
pub struct Account {
    /// All that is paid, discounted: benefits, fixed costs and assessments.
    pub cost: f64,
    /// Discounted years below the floor.
    pub years_poor: f64,
    /// What is paid today, and then in each year up to its last day.
    pub bills: Vec<f64>,
    /// The weight below the floor at each year's end, before any payment that day; and the sum of
    /// 1 − capital/floor over it.
    pub poverty: Vec<[f64; 2]>,
}

impl Account {
    /// Adds the sums over other lives.
    pub fn add(&mut self, other: &Self) {
        self.cost += other.cost;
        self.years_poor += other.years_poor;
        let own = self.bills.iter_mut().chain(self.poverty.as_flattened_mut());
        own.zip(other.bills.iter().chain(other.poverty.as_flattened()))
            .for_each(|(sum, more)| *sum += more);
    }

    /// Nothing yet, for so many years.
    pub fn new(years: usize) -> Self {
        Self {
            cost: 0.0,
            years_poor: 0.0,
            bills: vec![0.0; years + 1],
            poverty: vec![[0.0; 2]; years],
        }
    }
}

/// How long a life is discounted for, and when it ends.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) discounted: f64,
    pub(super) end: f64,
}

/// A programme, with what all its lives need.
pub(super) struct Terms<'a> {
    pub(super) programme: &'a TransferProgramme,
    growth: &'a Growth,
    floor: f64,
    fixed_cost: f64,
    discount_rate: f64,
    /// For each source of losses, the benefits that it brings and the lines that they are paid below.
    relief: Vec<Vec<(f64, f64)>>,
    /// For each piece of growth, what capital gains in a whole interval for each unit of g.
    spreads: Vec<f64>,
}

/// A household on its way.
struct State {
    capital: f64,
    time: f64,
    /// When its present spell of poverty began, if it is in one.
    poor_since: Option<f64>,
    years_poor: f64,
}

impl<'a> Terms<'a> {
    pub(super) fn new(process: &'a Process, programme: &'a TransferProgramme) -> Self {
        let (scenario, growth) = (process.scenario(), process.growth_law());
        let relief = scenario.shared_events().iter().map(|event| {
            let due = programme.emergencies.iter().filter(|it| it.event == event.name());
            due.map(|it| (it.benefit, it.eligible_below.unwrap_or(f64::INFINITY))).collect()
        });
        let interval = 1.0 / programme.payments_per_year;
        Self {
            programme,
            growth,
            floor: process.floor(),
            fixed_cost: scenario.fixed_cost(),
            discount_rate: process.discount_rate(),
            relief: [Vec::new()].into_iter().chain(relief).collect(),
            spreads: growth.pieces().iter().map(|piece| piece.spread(interval)).collect(),
        }
    }

    /// Adds a life to `account`. Its assessments draw on `stream`.
    pub(super) fn live(
        &self,
        (capital, weight): (f64, f64),
        mut losses: &[Loss],
        span: Span,
        stream: u64,
        account: &mut Account,
    ) {
        let programme = self.programme;
        let mut random = SplitMix64::seed_from_u64(stream);
        let mut error = |spread: f64| {
            if spread > 0.0 {
                (spread * random.sample::<f64, _>(StandardNormal)).exp()
            } else {
                1.0
            }
        };
        let (bias, line) = (error(programme.lasting_error), programme.paid_below());
        let (interval, cycle) =
            (1.0 / programme.payments_per_year, programme.payments_per_assessment());
        let (fading, faded) =
            ((-self.discount_rate * interval).exp(), self.discount(span.discounted, span));
        let mut state = State { capital, time: 0.0, poor_since: None, years_poor: 0.0 };
        let (mut cost, mut discount, mut assessed, mut until_assessment, mut year) =
            (0.0, 1.0, 0.0, 0, 0);
        let mut passed: &[Loss] = &[];
        for date in 1_u64.. {
            let (mut paid, mut bill) = (0.0, 0.0);
            let is_assessed = until_assessment == 0;
            if is_assessed {
                (assessed, until_assessment) =
                    (state.capital * bias * error(programme.error), cycle);
                bill = programme.assessment_cost;
            }
            until_assessment -= 1;
            if assessed < line {
                paid = match programme.amount {
                    Amount::Benefit(benefit) => benefit,
                    Amount::TopUpTo(level) => f64::from(is_assessed) * (level - assessed),
                };
            }
            let relief = passed.iter().flat_map(|loss| &self.relief[loss.source]);
            paid += relief.filter(|relief| assessed < relief.1).map(|relief| relief.0).sum::<f64>();
            bill += if paid > 0.0 { paid + self.fixed_cost } else { 0.0 };
            cost += discount * bill;
            let due = year + usize::from(state.time > year as f64 + SAME_DAY);
            account.bills.get_mut(due).into_iter().for_each(|sum| *sum += weight * bill);
            // The sum could fall a last bit short of a level that is the floor itself.
            state.capital = match programme.amount {
                Amount::TopUpTo(level) if programme.invested * paid == level - state.capital => {
                    level
                }
                _ => state.capital + programme.invested * paid,
            };
            self.note_poverty(&mut state, span);

            let next = date as f64 * interval;
            let (start, stop) = (state.time, next.min(span.end));
            (passed, losses) =
                losses.split_at(losses.iter().take_while(|loss| loss.time < stop).count());
            let mut coming = passed;
            while year < account.poverty.len() && (year + 1) as f64 <= stop + SAME_DAY {
                self.pass(&mut state, &mut coming, stop.min((year + 1) as f64), None, span);
                let [poor, gap] = &mut account.poverty[year];
                *poor += weight * f64::from(state.capital < self.floor);
                *gap += weight * (1.0 - state.capital / self.floor).max(0.0);
                year += 1;
            }
            let is_whole = state.time == start && stop == next;
            self.pass(&mut state, &mut coming, stop, is_whole.then_some(&self.spreads), span);
            if next > span.end + SAME_DAY {
                break;
            }
            discount = (discount * fading).max(faded);
        }
        self.end_spell(&mut state, span.end, span);
        account.cost += weight * cost;
        account.years_poor += weight * state.years_poor;
    }

    /// Lives on until `time`, through the `losses` before it. There are `spreads` if that is a whole interval.
    #[inline]
    fn pass(
        &self,
        state: &mut State,
        losses: &mut &[Loss],
        time: f64,
        mut spreads: Option<&[f64]>,
        span: Span,
    ) {
        while let Some((loss, rest)) = losses.split_first().filter(|(loss, _)| loss.time < time) {
            self.grow(state, loss.time, None, span);
            state.capital *= loss.left;
            self.note_poverty(state, span);
            (*losses, spreads) = (rest, None);
        }
        self.grow(state, time, spreads, span);
    }

    #[inline]
    fn grow(&self, state: &mut State, time: f64, spreads: Option<&[f64]>, span: Span) {
        let (before, pieces) = (state.capital, self.growth.pieces());
        if let Some(i) =
            pieces.iter().rposition(|piece| piece.from <= before).filter(|_| time > state.time)
        {
            // Most intervals have no loss, and stay within one piece.
            let quick = spreads.map(|spreads| before + pieces[i].at(before) * spreads[i]);
            let is_within = |x: &f64| {
                pieces[i].from <= *x && pieces.get(i + 1).is_none_or(|next| *x < next.from)
            };
            let after = quick
                .filter(is_within)
                .unwrap_or_else(|| self.growth.flow(before, time - state.time));
            state.capital = after.min(RICHEST);
            if before < self.floor && after >= self.floor {
                let crossed = state.time + self.growth.years_to_reach(before, self.floor);
                self.end_spell(state, crossed.min(time), span);
            }
        }
        state.time = time;
    }

    /// After a jump of capital.
    #[inline]
    fn note_poverty(&self, state: &mut State, span: Span) {
        if state.capital < self.floor {
            state.poor_since.get_or_insert(state.time);
        } else {
            self.end_spell(state, state.time, span);
        }
    }

    #[inline]
    fn end_spell(&self, state: &mut State, time: f64, span: Span) {
        if let Some(since) = state.poor_since.take() {
            let (first, last) = (self.discount(since, span), self.discount(time, span));
            let undiscounted = (time - since.max(span.discounted)).max(0.0);
            state.years_poor += (first - last) / self.discount_rate + last * undiscounted;
        }
    }

    fn discount(&self, time: f64, span: Span) -> f64 {
        (-self.discount_rate * time.min(span.discounted)).exp()
    }
}
