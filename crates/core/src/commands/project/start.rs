//! The households that a projection starts from.

use cashfloor_analysis::Error as AnalysisError;
use cashfloor_ide_solver::internal::projection::{Plan, Population};
use cashfloor_model::{Process, Strategy};

use crate::error::Error;
use crate::monitor::Monitor;
use crate::outlook::Census;
use crate::survey::{Pass, Record, Survey};
use crate::totals::unit_warning;

/// Whose years are projected.
#[derive(Clone, Copy)]
pub(crate) enum Whom<'a> {
    /// One household, with this capital.
    Household(f64),
    Survey(&'a Survey<'a>),
}

impl<'a> Whom<'a> {
    /// The survey, or else a household `at` one capital, or else one at the poverty line.
    pub(crate) fn new(
        process: &Process,
        at: &[f64],
        survey: Option<&'a Survey<'a>>,
    ) -> Result<Self, Error> {
        match (at, survey) {
            ([], Some(survey)) => Ok(Self::Survey(survey)),
            ([], None) => Ok(Self::Household(process.scenario().household().poverty_line())),
            (&[x], None) => Ok(Self::Household(AnalysisError::check_amount("capital", x)?)),
            (_, None) => Err(Error::bad_input("a projection starts from one capital or a survey")
                .advise("; give one level in {at}, or give {households}")),
            (_, Some(_)) => Err(Error::bad_input("a survey has its own capitals")
                .advise("; {at} cannot be used with {households}")),
        }
    }
}

/// Households, in memory that grows only with the number of groups.
pub(super) struct Start {
    pub(super) population: Population,
    /// By the group's number; one, if there are no groups.
    pub(super) censuses: Vec<Census>,
    pub(super) pass: Pass,
}

impl Start {
    pub(super) fn gather(
        process: &Process,
        strategy: &Strategy,
        plan: &Plan,
        whom: Whom<'_>,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let (mut population, mut censuses) = (Population::new(process, strategy), Vec::new());
        let (floor, line) = (process.floor(), process.scenario().household().poverty_line());
        let mut weight_below_line = 0.0;
        let mut add = |group: usize, record: Option<Record>| {
            if group == censuses.len() {
                // One group too many is refused at once, and not after the survey's last row.
                plan.admits(process, group + 1)?;
                // A group is projected even if all its rows are skipped.
                population.add(group, floor, 0.0);
                censuses.push(Census::default());
            }
            match record {
                Some(Record { capital, weight, .. }) => {
                    population.add(group, capital, weight);
                    censuses[group].add(capital, weight, floor);
                    weight_below_line += weight * f64::from(capital < line);
                }
                None => censuses[group].skipped += 1,
            }
            Ok::<(), Error>(())
        };
        let pass = match whom {
            Whom::Household(capital) => {
                add(0, Some(Record { capital, weight: 1.0, size: 1.0 }))?;
                Pass::default()
            }
            Whom::Survey(survey) => {
                let records = survey.open()?;
                let mut pass = records.read(monitor, |it| add(it.group.unwrap_or(0), it.record))?;
                let all = censuses.iter().fold(Census::default(), Census::plus);
                let doubt =
                    unit_warning(all.households, weight_below_line, all.weight, survey.per());
                pass.warnings.extend(doubt);
                pass
            }
        };
        Ok(Self { population, censuses, pass })
    }
}
