//! The policy of a ministry: payments on fixed dates, to those whom an assessment lists.

use cashfloor_model::Process;
use cashfloor_model::internal::{Amount, Growth, TransferProgramme};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::SplitMix64;

use super::fortune::Loss;
use super::step::{Allowance, Moment, Payment, Policy};
use crate::math::min;

/// A date this near a year's end, in years, is on it.
const SAME_DAY: f64 = 1e-9;

/// A programme, with what it has on file about one household.
#[derive(Clone)]
pub struct Programme<'a> {
    terms: &'a TransferProgramme,
    growth: &'a Growth,
    fixed_cost: f64,
    interval: f64,
    line: f64,
    payments_per_assessment: u64,
    /// For each source of losses, the benefits that it brings and the lines that they are paid below.
    relief: Vec<Vec<(f64, f64)>>,
    /// For each piece of growth, what capital gains in a whole interval for each unit of g.
    spreads: Vec<f64>,
    file: File,
}

#[derive(Clone)]
struct File {
    random: SplitMix64,
    /// The lasting error, as a factor.
    bias: f64,
    assessed: f64,
    until_assessment: u64,
    /// The dates so far, the last, and the next.
    dates: f64,
    last_date: f64,
    next_date: f64,
    /// The shared events since the last date.
    events: Vec<usize>,
}

impl File {
    fn new(stream: u64, lasting_error: f64) -> Self {
        let mut random = SplitMix64::seed_from_u64(stream);
        let bias = error(&mut random, lasting_error);
        Self {
            random,
            bias,
            assessed: 0.0,
            until_assessment: 0,
            dates: 0.0,
            last_date: 0.0,
            next_date: 0.0,
            events: Vec::new(),
        }
    }
}

/// A lognormal factor.
#[inline]
fn error(random: &mut SplitMix64, spread: f64) -> f64 {
    if spread > 0.0 { (spread * random.sample::<f64, _>(StandardNormal)).exp() } else { 1.0 }
}

impl<'a> Programme<'a> {
    pub(super) fn new(process: &'a Process, terms: &'a TransferProgramme) -> Self {
        let (scenario, growth) = (process.scenario(), process.growth_law());
        let relief = scenario.shared_events().iter().map(|event| {
            let due = terms.emergencies.iter().filter(|it| it.event == event.name());
            due.map(|it| (it.benefit, it.eligible_below.unwrap_or(f64::INFINITY))).collect()
        });
        let interval = 1.0 / terms.payments_per_year;
        Self {
            terms,
            growth,
            fixed_cost: scenario.fixed_cost(),
            interval,
            line: terms.paid_below(),
            payments_per_assessment: terms.payments_per_assessment(),
            relief: [Vec::new()].into_iter().chain(relief).collect(),
            spreads: growth.pieces().iter().map(|piece| piece.spread(interval)).collect(),
            file: File::new(0, 0.0),
        }
    }
}

impl Policy for Programme<'_> {
    fn begin(&mut self, stream: u64) {
        self.file = File::new(stream, self.terms.lasting_error);
    }

    #[inline(always)]
    fn act(&mut self, Moment { time, capital }: Moment) -> Option<Payment> {
        let (terms, file) = (self.terms, &mut self.file);
        if time < file.next_date {
            return None;
        }
        file.dates += 1.0;
        let date = file.dates * self.interval;
        let year_end = (date + 0.5) as i64 as f64;
        (file.last_date, file.next_date) =
            (time, if (date - year_end).abs() < SAME_DAY { year_end } else { date });

        let (is_assessed, mut paid, mut bill) = (file.until_assessment == 0, 0.0, 0.0);
        if is_assessed {
            file.assessed = capital * file.bias * error(&mut file.random, terms.error);
            (file.until_assessment, bill) = (self.payments_per_assessment, terms.assessment_cost);
        }
        file.until_assessment -= 1;
        if file.assessed < self.line {
            paid = match terms.amount {
                Amount::Benefit(benefit) => benefit,
                Amount::TopUpTo(level) => f64::from(is_assessed) * (level - file.assessed),
            };
        }
        while let Some(source) = file.events.pop() {
            let relief = self.relief[source].iter().filter(|relief| file.assessed < relief.1);
            paid += relief.map(|relief| relief.0).sum::<f64>();
        }
        bill += if paid > 0.0 { paid + self.fixed_cost } else { 0.0 };
        // The sum could fall a last bit short of a level that is the floor itself.
        let capital = match terms.amount {
            Amount::TopUpTo(level) if terms.invested * paid == level - capital => level,
            _ => capital + terms.invested * paid,
        };
        let yearly = (1.0 - terms.invested) * paid * terms.payments_per_year;
        let allowance = Allowance { yearly, until: file.next_date };
        (bill > 0.0).then_some(Payment { capital, bill, allowance })
    }

    #[inline(always)]
    fn grow(&self, Moment { time, capital }: Moment, until: f64) -> Moment {
        let (until, pieces) = (min(until, self.file.next_date), self.growth.pieces());
        let Some(i) = pieces.iter().rposition(|piece| piece.from <= capital) else {
            return Moment { time: until, capital };
        };
        // Most intervals have no loss, and stay within one piece.
        let quick = capital + pieces[i].at(capital) * self.spreads[i];
        let is_whole = time == self.file.last_date && until == self.file.next_date;
        let is_within =
            pieces[i].from <= quick && pieces.get(i + 1).is_none_or(|next| quick < next.from);
        Moment {
            time: until,
            capital: if is_whole && is_within {
                quick
            } else {
                self.growth.flow(capital, until - time)
            },
        }
    }

    #[inline]
    fn suffer(&mut self, capital: f64, loss: Loss) -> f64 {
        if !self.relief[loss.source].is_empty() {
            self.file.events.push(loss.source);
        }
        capital * loss.left
    }

    fn dates_per_year(&self) -> f64 {
        self.terms.payments_per_year
    }
}
