//! A survey as a stream of checked records. Every command that takes households reads them here.

pub(crate) mod costing;
pub(crate) mod export;
pub(crate) mod funding;
mod groups;
pub(crate) mod input;
mod panel;
pub(crate) mod population;
pub(crate) mod recipients;
pub(crate) mod rules;
pub(crate) mod totals;
pub(crate) mod weights;

use cashfloor_analysis::Error as AnalysisError;
use cashfloor_table::{Options, Row, Rows, Table};
use serde::Serialize;

use self::groups::{Groups, lookalikes};
use self::weights::Weights;
use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::options::set_from::SetFrom;
use crate::survey::input::{MainColumn, TableInput, reading_warnings};

const CAPITAL: MainColumn =
    MainColumn { usual: "capital", advice: "; choose one with {capital_column}" };
/// The column of a panel's ids, if the request names none.
const PANEL_ID: &str = "household";
/// Rows between two calls of the monitor: a few milliseconds' work.
const BATCH: u64 = 1 << 15;

/// What to do with a household whose capital is negative.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Negative {
    /// Stop, and name its row.
    #[default]
    Refuse,
    /// Count its capital as 0, so that its debts are not paid off.
    Zero,
    /// Leave it out.
    Skip,
}

/// Whom the scenario describes, and so what a survey's weights and shares count.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Per {
    /// A whole household.
    Household,
    /// One of its members, who has an equal part of its capital.
    Person,
}

impl Per {
    pub(crate) fn sentence(self) -> &'static str {
        match self {
            Self::Household => "Capital and the rule are per household.",
            Self::Person => "Capital and the rule are per person, and shares are of people.",
        }
    }

    pub(crate) fn plural(self) -> &'static str {
        match self {
            Self::Household => "households",
            Self::Person => "people",
        }
    }
}

/// A table of households, and how to read it.
pub(crate) struct Survey<'a> {
    pub(crate) input: &'a TableInput,
    pub(crate) capital_column: Option<&'a str>,
    pub(crate) weight_column: Option<&'a str>,
    pub(crate) size_column: Option<&'a str>,
    pub(crate) by: Option<&'a str>,
    pub(crate) set_from: &'a [SetFrom],
    /// If so, it may hold only a few distinct scenarios.
    pub(crate) is_projected: bool,
    pub(crate) id_columns: &'a [String],
    /// Beside a panel, a survey need not have the id columns, which may be named for the panel alone.
    pub(crate) may_lack_ids: bool,
    /// Beside a survey, a panel keeps the rows that fail a condition, which may pick the survey's wave.
    pub(crate) ignores_conditions: bool,
    /// In years, or dates.
    pub(crate) time_column: Option<&'a str>,
    pub(crate) negative: Negative,
    pub(crate) is_scaled: bool,
    pub(crate) options: Options,
}

/// A survey whose columns have been found. Each [`read`](Self::read) gives the same entries.
pub(crate) struct Records<'a> {
    pub(crate) survey: &'a Survey<'a>,
    table: Table,
    /// How many columns make an id.
    id_columns: usize,
}

/// A household as the scenario sees it. Every number is finite, and none is negative.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Record {
    /// Per person, if there are sizes.
    pub(crate) capital: f64,
    /// The households that it stands for; the people, if there are sizes.
    pub(crate) weight: f64,
    /// 1 if there are no sizes.
    pub(crate) size: f64,
}

/// One row of a survey.
pub(crate) struct Entry<'a> {
    pub(crate) row: &'a Row<'a>,
    /// `None` if the row is skipped.
    pub(crate) record: Option<Record>,
    /// Groups are numbered from 0 as they first appear. `None` if the survey is not grouped.
    pub(crate) group: Option<usize>,
}

/// What a pass over a survey found, besides its records.
#[derive(Default)]
pub(crate) struct Pass {
    /// Each group's number and name, in the order to show them.
    pub(crate) groups: Vec<(usize, String)>,
    pub(crate) adjustments: Adjustments,
    pub(crate) warnings: Vec<Warning>,
}

/// The rows that do not count as they stand.
#[derive(Debug, Clone, Default)]
pub(crate) struct Adjustments {
    not_known: Rows,
    negative_skipped: Rows,
    unselected: Rows,
    repeated: Rows,
    pub(crate) zeroed: Rows,
}

impl Adjustments {
    pub(crate) fn skipped(&self) -> u64 {
        self.not_known.count() + self.negative_skipped.count()
    }

    /// One for each kind that there is.
    pub(crate) fn sentences(&self) -> impl Iterator<Item = String> {
        let kinds = [
            ("Left out by a condition", &self.unselected),
            ("Left out as repeats of an id", &self.repeated),
            ("Skipped for a missing value", &self.not_known),
            ("Skipped for negative capital", &self.negative_skipped),
            ("Negative capital counted as 0", &self.zeroed),
        ];
        let found = kinds.into_iter().filter(|(_, rows)| rows.count() > 0);
        found.map(|(what, rows)| format!("{what}: {rows}."))
    }

    /// Those about negative capital. The reader has its own for missing values.
    fn warnings(&self) -> impl Iterator<Item = Warning> {
        let kinds = [("skipped", &self.negative_skipped, ""), ("counted", &self.zeroed, " as 0")];
        kinds.into_iter().filter(|(_, rows, _)| rows.count() > 0).map(|(verb, rows, how)| {
            Warning::caution(format!("{verb} {rows} with negative capital{how}"))
        })
    }
}

pub(crate) fn none_given() -> Error {
    Error::bad_input("a column is named, but there is no survey").advise("; give {households}")
}

impl Survey<'_> {
    pub(crate) fn per(&self) -> Per {
        if self.size_column.is_some() { Per::Person } else { Per::Household }
    }

    pub(crate) fn open(&self) -> Result<Records<'_>, Error> {
        let ids = match (self.id_columns, self.time_column) {
            ([], Some(_)) => &[PANEL_ID.to_owned()],
            (ids, _) => ids,
        };
        self.open_with(ids).or_else(|error| {
            // The command line splits a name that has a comma.
            let whole = (ids.len() > 1).then(|| vec![ids.join(",")]);
            let mut others = whole.into_iter().chain(self.may_lack_ids.then(Vec::new));
            others.find_map(|ids| self.open_with(&ids).ok()).ok_or(error)
        })
    }

    fn open_with(&self, ids: &[String]) -> Result<Records<'_>, Error> {
        let others = self.weight_column.into_iter().chain(self.size_column);
        let own = self.set_from.iter().map(|it| it.0.column.as_str());
        let others = others.chain(own).chain(self.time_column);
        let options = self.options.clone().with_labels(self.by);
        let options = match self.time_column {
            // A panel's ids are meant to repeat.
            Some(_) => options.with_labels(ids).with_time_last(true),
            None => options.with_ids(ids),
        };
        let options = if self.ignores_conditions { options.without_conditions() } else { options };
        let table = self.input.open((&CAPITAL, self.capital_column), others, &options)?;
        Ok(Records { survey: self, table, id_columns: ids.len() })
    }

    /// The record in a row that has all its numbers: capital, then any weight, size, values of
    /// scenario keys, and time.
    #[inline(always)]
    fn record(
        &self,
        row: u64,
        values: &[f64],
        adjustments: &mut Adjustments,
    ) -> Result<Option<Record>, Error> {
        let in_row = |error: AnalysisError| Error::from(error.in_row(row));
        let amount = |name, value| AnalysisError::check_amount(name, value).map_err(in_row);
        let or_code =
            |error: Error| error.advise(". If it means \"not known\", give it to {missing}");

        let weight = self.weight_column.map_or(1.0, |_| values[1]);
        let size =
            self.size_column.map_or(1.0, |_| values[1 + usize::from(self.weight_column.is_some())]);
        let weight = amount("weight", weight).map_err(or_code)?;
        let size = AnalysisError::check_size(size).map_err(in_row).map_err(or_code)?;
        let capital = match (values[0], self.negative) {
            (capital @ 0.0.., _) => capital,
            (debt, Negative::Refuse) => amount("capital", debt).map_err(|error| {
                error.advise(
                    ". For debts, give {negative=zero} or {negative=skip}; \
                     if it means \"not known\", give it to {missing}",
                )
            })?,
            (_, Negative::Zero) => {
                adjustments.zeroed.push(row);
                0.0
            }
            (_, Negative::Skip) => {
                adjustments.negative_skipped.push(row);
                return Ok(None);
            }
        };
        let (capital, weight) =
            (amount("capital", capital / size)?, amount("weight", weight * size)?);
        Ok(Some(Record { capital, weight, size }))
    }
}

impl Records<'_> {
    pub(crate) fn header(&self) -> &[String] {
        self.table.header()
    }

    /// Gives `visit` each row that meets the conditions and repeats no id, in order. Memory grows only
    /// with the number of groups, and of any ids. It fails if no record has any weight.
    pub(crate) fn read(
        &self,
        monitor: &Monitor,
        mut visit: impl FnMut(Entry<'_>) -> Result<(), Error>,
    ) -> Result<Pass, Error> {
        let survey = self.survey;
        let (mut groups, mut adjustments) = (survey.by.map(Groups::new), Adjustments::default());
        let (mut rows, mut has_weight, mut weights) = (0, false, Weights::default());
        let summary = self.table.read(|row| {
            if rows % BATCH == 0 {
                monitor.step("rows", rows, None)?;
            }
            rows += 1;
            let record = match row.values() {
                Some(values) => survey.record(row.number(), values, &mut adjustments)?,
                None => {
                    adjustments.not_known.push(row.number());
                    None
                }
            };
            match (record, row.values()) {
                (None, _) => row.leave_out(),
                (_, Some(&[_, weight, ..])) if survey.weight_column.is_some() => {
                    weights.add(weight)
                }
                _ => {}
            }
            has_weight |= record.is_some_and(|record| record.weight > 0.0);
            let group = groups.as_mut().map(|groups| {
                let label = row.label(0);
                groups.number(label.as_str(), label.code().as_deref())
            });
            visit(Entry { row, record, group: group.transpose()? })
        });
        let summary = summary.map_err(|error| error.within(survey.input))?;
        if !has_weight {
            let nobody = AnalysisError::NoData("household with a capital and a weight above 0");
            return Err(Error::from(nobody).within(survey.input));
        }
        adjustments.unselected = summary.unselected().clone();
        adjustments.repeated = summary.repeated().clone();
        let mut warnings = Vec::from_iter(match survey.weight_column {
            None => weights::unused(&self.table),
            // The unit of a panel's weights does not matter.
            Some(_) if self.table.is_scaled(1) || survey.time_column.is_some() => None,
            Some(column) => weights.implied_decimals(column),
        });
        warnings.extend(reading_warnings(&summary, false));
        warnings.extend(adjustments.warnings());
        let groups = groups.map(Groups::in_order).unwrap_or_default();
        warnings.extend(lookalikes(&groups));
        Ok(Pass { groups, adjustments, warnings })
    }
}
