//! A projection as an analyst reads it.

use std::fmt;

use cashfloor_model::Units;

use super::ProjectResult;
use super::bad_years::BadYear;
use crate::commands::accuracy::error_sentence;
use crate::commands::project::outlook::{Outlook, Year};
use crate::render::{self, Column, Labels, Precision, columns as table, grouped, percent};

/// A budget needs no more than four digits, however small the error estimate is.
const FINEST_ERROR: f64 = 1e-4;
/// The digits of the rule and of today's sums, which the grid of the years does not touch.
const EXACT_DIGITS: usize = 6;

fn exact(value: f64) -> String {
    grouped(value, EXACT_DIGITS)
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

fn shares(heading: &str, values: Vec<f64>) -> Column {
    (heading.to_owned(), values.into_iter().map(|share| percent(share, 1.0)).collect())
}

impl ProjectResult {
    pub(crate) fn units(&self) -> &Units {
        self.rules.process.scenario().units()
    }

    /// An exact amount in a sentence.
    fn amount(&self, value: f64) -> String {
        self.units().amount_of(value, exact)
    }

    /// What a poor household is below.
    pub(crate) fn floor(&self) -> String {
        match &self.rules.range {
            Some(range) if range.floor.low < range.floor.high => "their own floor".to_owned(),
            _ => format!("the floor of {}", self.amount(self.model.floor)),
        }
    }

    /// That of amounts up to `largest`, on the grid of the years.
    fn precision(&self, largest: f64) -> Precision {
        Precision::within(self.accuracy.error_estimate.max(FINEST_ERROR) * largest, largest)
    }

    fn amounts(&self, heading: &str, values: Vec<f64>) -> Column {
        let precision = self.precision(largest(values.iter().copied()));
        (heading.to_owned(), values.into_iter().map(|value| precision.write(value)).collect())
    }

    /// Bills with their standard errors, which decide the digits unless the grid's error is larger.
    fn bills(&self, heading: String, bills: Vec<(f64, f64)>) -> Column {
        let bill = largest(bills.iter().map(|bill| bill.0));
        let error = largest(bills.iter().map(|bill| bill.1));
        let precision = self.precision(bill).coarser(Precision::showing(error));
        let errors: Vec<_> = bills.iter().map(|bill| precision.write(bill.1)).collect();
        let width = errors.iter().map(String::len).max().unwrap_or(0);
        let cell = |(bill, error): (&(f64, f64), String)| {
            format!("{} ± {error:>width$}", precision.write(bill.0))
        };
        (heading, bills.iter().zip(errors).map(cell).collect())
    }

    pub(crate) fn year_column(&self) -> Column {
        ("year".to_owned(), self.total.years.iter().map(|year| year.year.to_string()).collect())
    }

    /// Each year's expected transfers.
    pub(crate) fn budget_columns(&self) -> Vec<Column> {
        let total = &self.total;
        let parts = [
            ("of it allowances", total.series(|year| year.support)),
            ("of it premiums", total.series(|year| year.subsidy)),
        ];
        let parts = parts.into_iter().filter(|(_, values)| values.iter().any(|&value| value > 0.0));
        let mut columns = vec![
            self.year_column(),
            self.amounts("transfers", total.series(|year| year.transfers)),
        ];
        columns.extend(parts.map(|(heading, values)| self.amounts(heading, values)));
        columns.push(self.amounts("payments", total.series(|year| year.payments)));
        columns.push(self.amounts("floor rule", total.series(|year| year.floor_rule_transfers)));
        columns
    }

    /// Each year's `figure`, for each return period that is worth showing.
    pub(crate) fn bad_year_columns(&self, figure: BadYear) -> Vec<Column> {
        let column = |(i, period): (usize, f64)| {
            let bills = self.total.years.iter().map(|year| figure.of(&year.reserve[i]));
            self.bills(figure.heading(period), bills.collect())
        };
        self.total.telling_periods().into_iter().enumerate().map(column).collect()
    }

    /// Each year's poverty, with the programme and without it.
    pub(crate) fn poverty_columns(&self) -> Vec<Column> {
        let mut columns = vec![
            self.year_column(),
            shares("poor", self.total.series(|year| year.share_poor)),
            shares("gap", self.total.series(|year| year.poverty_gap)),
        ];
        if self.total.has_support() {
            columns.push(shares(
                "gap after allowances",
                self.total.series(|year| year.poverty_gap_after_support),
            ));
        }
        columns.push(shares("poor if unaided", self.total.series(|year| year.share_poor_unaided)));
        columns.push(shares("gap if unaided", self.total.series(|year| year.poverty_gap_unaided)));
        columns
    }

    /// Each group's first and last years; nothing if there are no groups.
    pub(crate) fn group_columns(&self) -> Vec<Column> {
        let Some(by) = &self.by else { return Vec::new() };
        let outlooks = || self.groups.iter().map(|group| &group.outlook);
        let today = |heading: &str, field: fn(&Outlook) -> f64| {
            let values: Vec<_> = outlooks().map(field).collect();
            (heading.to_owned(), render::column(&values, EXACT_DIGITS))
        };
        let in_year = |i: usize| {
            let transfers = outlooks().map(|outlook| outlook.years[i].transfers).collect();
            self.amounts(&format!("year {}", i + 1), transfers)
        };
        let mut columns = vec![
            (by.clone(), self.groups.iter().map(|group| render::label(&group.name)).collect()),
            today(self.per.plural(), |outlook| outlook.total_weight),
            today("due today", |outlook| outlook.immediate_transfers),
            in_year(0),
        ];
        let last = self.total.years.len() - 1;
        columns.extend((last > 0).then(|| in_year(last)));
        let periods = self.total.telling_periods().into_iter().enumerate();
        columns.extend(periods.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(i, period)| {
            let bills = outlooks().map(|outlook| BadYear::Bill.of(&outlook.years[0].reserve[i]));
            self.bills(BadYear::Bill.heading(period) + ", year 1", bills.collect())
        }));
        let at_the_end = |heading: &str, fields: fn(&Year) -> [f64; 2]| {
            let cell = |outlook: &Outlook| match outlook.total_weight {
                0.0 => "–".to_owned(),
                _ => fields(&outlook.years[last]).map(|share| percent(share, 1.0)).join(", "),
            };
            (format!("{heading}, year {}", last + 1), outlooks().map(cell).collect())
        };
        if self.rules.process.scenario().allows_poverty() {
            columns.push(at_the_end("poor and gap", |it| {
                [it.share_poor, it.poverty_gap_after_support]
            }));
        }
        columns.push(at_the_end("poor and gap if unaided", |it| {
            [it.share_poor_unaided, it.poverty_gap_unaided]
        }));
        columns
    }

    fn today(&self) -> Vec<String> {
        let Outlook { households, skipped, total_weight, .. } = self.total;
        let mut lines = match self.capital {
            Some(capital) => {
                vec![format!("\nFor a household with capital {}.", self.amount(capital))]
            }
            None => {
                let (weight, whom) = (exact(total_weight), self.per.plural());
                let size =
                    format!("\n{households} records stand for {weight} {whom}; {skipped} skipped.");
                vec![size, self.per.sentence().to_owned()]
            }
        };
        lines.extend(self.adjustments.sentences());
        if self.rules.process.scenario().poverty_price().is_some() && self.capital.is_none() {
            lines.push(self.funding.left_out(
                self.total.share_left_poor,
                total_weight,
                self.per,
                exact,
            ));
        }
        lines.push(format!(
            "Transfers due today: {}, against {} under the floor rule.",
            self.amount(self.total.immediate_transfers),
            self.amount(self.total.floor_rule_immediate_transfers)
        ));
        lines
    }

    fn budget(&self) -> Vec<String> {
        let mut lines = vec!["\nExpected in each year after that, not discounted:".to_owned()];
        lines
            .extend(table(&[self.budget_columns(), self.bad_year_columns(BadYear::Bill)].concat()));
        lines.extend(self.units().note("Transfers and bills"));
        if !self.total.telling_periods().is_empty() {
            lines.push(format!(
                "\n\"1 in N\" is the bad-year bill: the whole bill that is exceeded one year in N, ± its\n\
                 standard error ({} futures, seed {}). Its excess over the expected transfers is the\n\
                 contingency. Households' own luck is taken to average out.",
                exact(self.futures as f64),
                self.seed
            ));
            lines.extend(self.total.jumps());
            lines.push("\nThe mean bill of the worst years, from the bad-year bill up:".to_owned());
            let beyond = self.bad_year_columns(BadYear::MeanBeyond);
            lines.extend(table(&[vec![self.year_column()], beyond].concat()));
        } else if self.total.years.iter().any(|year: &Year| !year.reserve.is_empty()) {
            lines.push(
                "\nNo shared event moves the bill, so among many households the bad-year bill is the mean."
                    .to_owned(),
            );
        }
        lines
    }

    fn poverty(&self) -> Vec<String> {
        let heading = format!(
            "\nBelow {} at each year's end; {} are today. The gap is the mean shortfall,\n\
             as a share of the floor, counting 0 for those above it:",
            self.floor(),
            percent(self.total.share_poor_today, 1.0)
        );
        [heading].into_iter().chain(table(&self.poverty_columns())).collect()
    }
}

impl fmt::Display for ProjectResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines =
            Vec::from_iter(self.funding.sentence(|value| self.amount(value)).map(|it| it + "\n"));
        lines.extend([self.rules.sentences(exact), self.rules.terms()].concat());
        lines.extend(self.rules.common(render::insurance(&self.rules.process, exact)).flatten());
        lines.extend([self.today(), self.budget(), self.poverty()].concat());
        if self.by.is_some() {
            lines.push(
                "\nBy group. Expected amounts add up to the totals; bad-year bills need not:"
                    .to_owned(),
            );
            lines.extend(table(&self.group_columns()));
            lines.extend(self.units().note("Transfers and bills"));
        }
        lines.extend(self.funding.lines(self.units()));
        lines.push(error_sentence(&self.accuracy));
        f.write_str(&lines.join("\n"))
    }
}
