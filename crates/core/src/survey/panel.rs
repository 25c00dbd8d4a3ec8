//! A survey that follows its households over time.

use std::ops::RangeInclusive;

use cashfloor_analysis::Error as AnalysisError;
use cashfloor_analysis::internal::calibrate::{Observation, Panel};
use cashfloor_table::Rows;
use cashfloor_table::internal::Key;
use foldhash::HashMap;

use super::{Entry, Survey};
use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;

/// A time is one of these. Other numbers are most likely 20200131, or a spreadsheet's count of days.
const YEARS_FROM_A_START: RangeInclusive<f64> = -200.0..=200.0;
const CALENDAR_YEARS: RangeInclusive<f64> = 1000.0..=3000.0;

/// A panel, and what was found in reading it.
pub(crate) struct PanelRecords {
    pub(crate) panel: Panel,
    /// From the first reading to the last.
    pub(crate) years: f64,
    pub(crate) skipped: u64,
    pub(crate) warnings: Vec<Warning>,
}

impl Survey<'_> {
    /// Reads a survey that has columns of ids and times.
    pub(crate) fn read_panel(&self, monitor: &Monitor) -> Result<PanelRecords, Error> {
        let mut numbers = HashMap::<Box<[u8]>, usize>::default();
        let (mut observations, mut unnamed) = (Vec::new(), Rows::default());
        let (records, mut key) = (self.open()?, Key::default());
        let first_id = usize::from(self.by.is_some());
        let pass = records.read(monitor, |Entry { row, record, .. }| {
            let (Some(record), Some(&[.., time])) = (record, row.values()) else { return Ok(()) };
            let id = || (first_id..first_id + records.id_columns).map(|index| row.label(index));
            if id().any(|part| part.is_missing()) {
                row.leave_out();
                unnamed.push(row.number());
                return Ok(());
            }
            let (next, id, row) = (numbers.len(), key.of(id()), row.number());
            let household = *numbers.entry(id.into()).or_insert(next);
            let (time, capital, weight) = (checked(time, row)?, record.capital, record.weight);
            observations.push(Observation { household, time, capital, weight, row });
            Ok(())
        })?;
        let times = || observations.iter().map(|observation| observation.time);
        let (first, last) =
            (times().fold(f64::INFINITY, f64::min), times().fold(f64::NEG_INFINITY, f64::max));
        let may_count_waves =
            times().all(|time| time.fract() == 0.0 && YEARS_FROM_A_START.contains(&time));
        let read = observations.len();
        let panel = Panel::new(observations).map_err(|it| Error::from(it).within(self.input))?;

        let unused = read - panel.observations();
        let remarks = [
            (unnamed.count() > 0)
                .then(|| Warning::caution(format!("skipped {unnamed} whose id is blank or NA"))),
            self.ignores_conditions.then(|| {
                Warning::note("all of the panel's rows are used")
                    .advise("; with both tables, {where} chooses among the survey's only")
            }),
            may_count_waves.then(|| {
                Warning::caution(format!("the times, {first} to {last}, are taken to be years"))
                    .advise("; if they count waves or months, give the years in each to {scale}")
            }),
            (unused > 0).then(|| {
                Warning::note(format!(
                    "a household's only reading, or one with a weight of 0, is not used; that is {unused} of {read}"
                ))
            }),
        ];
        Ok(PanelRecords {
            panel,
            years: last - first,
            skipped: pass.adjustments.skipped() + unnamed.count(),
            warnings: pass.warnings.into_iter().chain(remarks.into_iter().flatten()).collect(),
        })
    }
}

fn checked(time: f64, row: u64) -> Result<f64, Error> {
    if YEARS_FROM_A_START.contains(&time) || CALENDAR_YEARS.contains(&time) {
        return Ok(time);
    }
    let allowed = "a calendar year, or up to 200 years from some start";
    Err(Error::from(AnalysisError::invalid("time", time, allowed).in_row(row)).advise(
        ". Write a date as 2020-01-31, and convert days or months with {scale}; \
         if it means \"not known\", give it to {missing}",
    ))
}
