//! An appraisal's tables and charts, for the terminal, for CSV and for the page.

use cashfloor_model::internal::{Amount, TransferProgramme};
use serde::Serialize;

use super::{AppraiseResult, Burden, GroupAppraisal, GroupProgramme, ProgrammeAppraisal, Tuned};
use crate::answer::{self, Answer, Row};
use crate::commands::project::bad_years::{BadYear, telling_periods};
use crate::error::Error;
use crate::message::Warning;
use crate::render::chart::{Chart, programme_charts};
use crate::render::{Column, Labels, grouped, label, percent, with_error};
use crate::survey::export::as_text;

const NOTHING: &str = "–";
/// The digits of a line or an amount. The tuning's objective is too flat to support more.
const TERM_DIGITS: usize = 4;

fn columns_of<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Vec<Column> {
    let mut columns = header.map(|heading| (heading.to_owned(), Vec::new()));
    for row in rows {
        columns.iter_mut().zip(row).for_each(|((_, cells), cell)| cells.push(cell));
    }
    columns.into()
}

fn share(share: Option<f64>) -> String {
    share.map_or(NOTHING.to_owned(), |share| percent(share, 1.0))
}

impl AppraiseResult {
    /// A cost with its error.
    pub(super) fn cost(&self, cost: f64, error: f64) -> String {
        with_error(cost, error, self.programmes.iter().map(|it| it.cost).fold(0.0, f64::max))
    }

    /// Years poor with their error.
    pub(super) fn years_poor(&self, years: f64, error: f64) -> String {
        with_error(years, error, self.unaided.years_poor)
    }

    fn burden(&self, burden: &Burden) -> [String; 2] {
        [
            self.cost(burden.cost, burden.cost_error),
            self.years_poor(burden.years_poor, burden.years_poor_error),
        ]
    }

    /// Every programme, between no help and the optimal rule.
    pub(crate) fn comparison_columns(&self) -> Vec<Column> {
        let yardstick = |name: &str, burden| {
            let [cost, years] = self.burden(burden);
            [name.into(), cost, years, NOTHING.into(), NOTHING.into(), NOTHING.into()]
        };
        let programmes = self.programmes.iter().map(|it| {
            [
                label(&it.name),
                self.cost(it.cost, it.cost_error),
                self.years_poor(it.years_poor, it.years_poor_error),
                self.cost(it.least_cost, it.least_cost_error),
                share(it.exclusion_error),
                share(it.inclusion_error),
            ]
        });
        let rows = [yardstick("no help", &self.unaided)].into_iter().chain(programmes);
        columns_of(
            ["policy", "cost", "years poor", "least cost", "exclusion", "inclusion"],
            rows.chain([yardstick("optimal rule", &self.optimal)]),
        )
    }

    /// What a programme pays today, which is in no year.
    pub(crate) fn due_today(&self, programme: &ProgrammeAppraisal) -> String {
        let today = programme.immediate_transfers;
        self.units().amount(with_error(today, programme.immediate_transfers_error, today))
    }

    /// A programme's bill and poverty in the first five years, every fifth and the last; and then its
    /// bad-year bills and the means beyond them, unless those are all the mean.
    pub(crate) fn year_columns(&self, programme: &ProgrammeAppraisal) -> [Vec<Column>; 3] {
        let all = &programme.years;
        let is_listed = |year: u64| year < 5 || year.is_multiple_of(5) || year == all.len() as u64;
        let listed = || all.iter().filter(|it| is_listed(it.year));
        let largest = all.iter().map(|it| it.transfers).fold(0.0, f64::max);
        let in_percent = |share: f64, error: f64| with_error(100.0 * share, 100.0 * error, 100.0);
        let expected = listed().map(|it| {
            [
                it.year.to_string(),
                with_error(it.transfers, it.transfers_error, largest),
                in_percent(it.share_poor, it.share_poor_error),
                in_percent(it.poverty_gap, it.poverty_gap_error),
            ]
        });
        let periods = telling_periods(all.iter().map(|year| (year.transfers, &year.reserve[..])));
        let [bills, beyond] = [BadYear::Bill, BadYear::MeanBeyond].map(|figure| {
            let column = |(i, &period): (usize, &f64)| {
                let bills = listed().map(|year| figure.of(&year.reserve[i]));
                let cells = bills.map(|(bill, error)| with_error(bill, error, largest));
                (figure.heading(period), cells.collect())
            };
            periods.iter().enumerate().map(column).collect()
        });
        [columns_of(["year", "bill", "poor, %", "gap, %"], expected), bills, beyond]
    }

    /// Each tuned programme's terms and results, under those that it has now.
    pub(super) fn tuning_columns(&self) -> Vec<Column> {
        let row = |name, line: Option<f64>, (benefit, top_up_to): (Option<f64>, Option<f64>)| {
            let term = |value| grouped(value, TERM_DIGITS);
            let top_up = top_up_to.map(|level| format!("up to {}", term(level)));
            let amount = benefit.map(term).or(top_up).unwrap_or_default();
            move |cost, years| [name, line.map_or("everyone".into(), term), amount, cost, years]
        };
        let pair = |terms: &TransferProgramme, now: &ProgrammeAppraisal, tuned: &Tuned| {
            let amount = match terms.amount {
                Amount::Benefit(benefit) => (Some(benefit), None),
                Amount::TopUpTo(level) => (None, Some(level)),
            };
            [
                row(label(&now.name), terms.eligible_below, amount)(
                    self.cost(now.cost, now.cost_error),
                    self.years_poor(now.years_poor, now.years_poor_error),
                ),
                row("tuned".into(), tuned.eligible_below, (tuned.benefit, tuned.top_up_to))(
                    self.cost(tuned.cost, tuned.cost_error),
                    self.years_poor(tuned.years_poor, tuned.years_poor_error),
                ),
            ]
        };
        let programmes = self.scenario.programmes().iter().zip(&self.programmes);
        let pairs = programmes.filter_map(|(terms, it)| Some(pair(terms, it, it.tuned.as_ref()?)));
        columns_of(["programme", "eligible below", "pays", "cost", "years poor"], pairs.flatten())
    }

    /// Each group under each policy; `None` if there are no groups.
    pub(crate) fn group_columns(&self) -> Option<Vec<Column>> {
        let rows = self.groups.iter().flat_map(|group| {
            let yardstick = |name: &str, burden| {
                let [cost, years] = self.burden(burden);
                [label(&group.name), name.into(), cost, years, NOTHING.into(), NOTHING.into()]
            };
            let programmes = group.programmes.iter().map(|GroupProgramme { name, part }| {
                [
                    label(&group.name),
                    label(name),
                    self.cost(part.cost, part.cost_error),
                    self.years_poor(part.years_poor, part.years_poor_error),
                    share(part.exclusion_error),
                    share(part.inclusion_error),
                ]
            });
            let rows = [yardstick("no help", &group.unaided)].into_iter().chain(programmes);
            rows.chain([yardstick("optimal rule", &group.optimal)])
        });
        let by = self.by.as_deref()?;
        Some(columns_of([by, "policy", "cost", "years poor", "exclusion", "inclusion"], rows))
    }
}

/// The fields of `item` that fit in a cell, each named `prefix_field`.
fn prefixed(prefix: &str, item: &impl Serialize) -> Row {
    answer::row(item).into_iter().map(|(name, it)| (format!("{prefix}_{name}"), it)).collect()
}

fn programme_row(programme: &ProgrammeAppraisal) -> Row {
    let mut row = answer::row(programme);
    row.retain(|name, _| name != "tuned");
    row.insert("name".into(), as_text(&programme.name).into());
    row.extend(prefixed("excess", &programme.excess));
    row.extend(prefixed("tuned", &programme.tuned));
    row
}

fn group_row(group: &GroupAppraisal, programme: &GroupProgramme) -> Row {
    let names = [("group", &group.name), ("name", &programme.name)];
    let mut row = Row::from_iter(names.map(|(key, name)| (key.into(), as_text(name).into())));
    row.extend(answer::row(&programme.part));
    row
}

impl Answer for AppraiseResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        if self.groups.is_empty() {
            return self.programmes.iter().map(programme_row).collect();
        }
        // There are no rows of totals, which a sum down a column would count twice.
        let groups = self.groups.iter();
        groups.flat_map(|group| group.programmes.iter().map(|it| group_row(group, it))).collect()
    }

    fn charts(&self) -> Result<Vec<Chart>, Error> {
        Ok(programme_charts(self))
    }
}
