//! An appraisal's tables and charts, for the terminal, for CSV and for the page.

use cashfloor_ide_solver::MeanPoverty;
use cashfloor_model::internal::{Amount, TransferProgramme};

use super::{AppraiseResult, Burden, GroupAppraisal, GroupProgramme, ProgrammeAppraisal, Tuned};
use crate::answer::{self, Answer, Row, prefixed};
use crate::commands::project::bad_years::{BadYear, telling_periods};
use crate::error::Error;
use crate::message::Warning;
use crate::render::chart::{Chart, programme_charts};
use crate::render::{Column, Labels, grouped, label, mean_poverty, percent, with_error};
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

    /// A total of poverty with its error.
    pub(super) fn poverty(&self, poverty: f64, error: f64) -> String {
        with_error(poverty, error, self.unaided.poverty)
    }

    /// A policy's cost and poverty, each with its error, and then its mean share poor and gap.
    fn outcome(&self, cost: (f64, f64), poverty: (f64, f64), means: MeanPoverty) -> [String; 4] {
        let [poor, gap] = mean_poverty(means);
        [self.cost(cost.0, cost.1), self.poverty(poverty.0, poverty.1), poor, gap]
    }

    fn burden(&self, it: &Burden) -> [String; 4] {
        self.outcome((it.cost, it.cost_error), (it.poverty, it.poverty_error), it.mean_poverty)
    }

    fn programme(&self, it: &ProgrammeAppraisal) -> [String; 4] {
        self.outcome((it.cost, it.cost_error), (it.poverty, it.poverty_error), it.mean_poverty)
    }

    /// Every programme above the rule of least cost for its poverty, between no help and the optimal rule.
    pub(crate) fn comparison_columns(&self) -> Vec<Column> {
        let row =
            |name: &str, [cost, poverty, poor, gap]: [String; 4], errors: [Option<f64>; 2]| {
                let [exclusion, inclusion] = errors.map(share);
                [name.into(), cost, poverty, poor, gap, exclusion, inclusion]
            };
        let programmes = self.programmes.iter().flat_map(|it| {
            let least = self.outcome(
                (it.least_cost, it.least_cost_error),
                (it.poverty, it.poverty_error),
                it.least_cost_mean_poverty,
            );
            [
                row(&label(&it.name), self.programme(it), [it.exclusion_error, it.inclusion_error]),
                row("at least cost", least, [None; 2]),
            ]
        });
        let rows =
            [row("no help", self.burden(&self.unaided), [None; 2])].into_iter().chain(programmes);
        columns_of(
            [
                "policy",
                "cost",
                self.poverty_unit().many,
                "mean poor",
                "mean gap",
                "exclusion",
                "inclusion",
            ],
            rows.chain([row("optimal rule", self.burden(&self.optimal), [None; 2])]),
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
            move |[cost, poverty, poor, gap]: [String; 4]| {
                [name, line.map_or("everyone".into(), term), amount, cost, poverty, poor, gap]
            }
        };
        let pair = |terms: &TransferProgramme, now: &ProgrammeAppraisal, tuned: &Tuned| {
            let amount = match terms.amount {
                Amount::Benefit(benefit) => (Some(benefit), None),
                Amount::TopUpTo(level) => (None, Some(level)),
            };
            [
                row(label(&now.name), terms.eligible_below, amount)(self.programme(now)),
                row("tuned".into(), tuned.eligible_below, (tuned.benefit, tuned.top_up_to))(
                    self.outcome(
                        (tuned.cost, tuned.cost_error),
                        (tuned.poverty, tuned.poverty_error),
                        tuned.mean_poverty,
                    ),
                ),
            ]
        };
        let programmes = self.scenario.programmes().iter().zip(&self.programmes);
        let pairs = programmes.filter_map(|(terms, it)| Some(pair(terms, it, it.tuned.as_ref()?)));
        columns_of(
            [
                "programme",
                "eligible below",
                "pays",
                "cost",
                self.poverty_unit().many,
                "mean poor",
                "mean gap",
            ],
            pairs.flatten(),
        )
    }

    /// Each group under each policy; `None` if there are no groups.
    pub(crate) fn group_columns(&self) -> Option<Vec<Column>> {
        let rows = self.groups.iter().flat_map(|group| {
            let row = |name: &str,
                       [cost, poverty, poor, gap]: [String; 4],
                       errors: [Option<f64>; 2]| {
                let [exclusion, inclusion] = errors.map(share);
                [label(&group.name), label(name), cost, poverty, poor, gap, exclusion, inclusion]
            };
            let programmes = group.programmes.iter().map(move |GroupProgramme { name, part }| {
                let outcome = self.outcome(
                    (part.cost, part.cost_error),
                    (part.poverty, part.poverty_error),
                    part.mean_poverty,
                );
                row(name, outcome, [part.exclusion_error, part.inclusion_error])
            });
            let rows = [row("no help", self.burden(&group.unaided), [None; 2])]
                .into_iter()
                .chain(programmes);
            rows.chain([row("optimal rule", self.burden(&group.optimal), [None; 2])])
        });
        let by = self.by.as_deref()?;
        Some(columns_of(
            [
                by,
                "policy",
                "cost",
                self.poverty_unit().many,
                "mean poor",
                "mean gap",
                "exclusion",
                "inclusion",
            ],
            rows,
        ))
    }
}

fn programme_row(programme: &ProgrammeAppraisal) -> Row {
    let mut row = answer::row(programme);
    row.retain(|name, _| name != "tuned");
    row.insert("name".into(), as_text(&programme.name).into());
    row.extend(prefixed("excess", &programme.excess));
    row.extend(prefixed("tuned", &programme.tuned));
    answer::move_to_end(&mut row, &["poverty", "poverty_error"]);
    row.extend(prefixed("mean", &programme.mean_poverty));
    row
}

fn group_row(group: &GroupAppraisal, programme: &GroupProgramme) -> Row {
    let names = [("group", &group.name), ("name", &programme.name)];
    let mut row = Row::from_iter(names.map(|(key, name)| (key.into(), as_text(name).into())));
    row.extend(answer::row(&programme.part));
    row.extend(prefixed("mean", &programme.part.mean_poverty));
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
