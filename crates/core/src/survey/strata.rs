//! A survey held in memory, with its households sorted by the scenario that each lives under.

use cashfloor_analysis::Error as AnalysisError;
use cashfloor_analysis::internal::{Member, Roll, Strata, Stratum};
use cashfloor_model::Scenario;

use super::recipients::Recipients;
use super::{Pass, Survey};
use crate::error::Error;
use crate::monitor::Monitor;

/// Each takes a projection of its own, of up to a second.
const MOST_PROJECTED: usize = 200;

pub(crate) struct Stratified {
    pub(crate) strata: Strata,
    /// Each household's group; empty if the survey has none.
    groups: Vec<u32>,
    /// The rows that were left out, by group. A survey without groups is one.
    pub(crate) skipped: Vec<u64>,
    pub(crate) pass: Pass,
}

impl Stratified {
    pub(crate) fn read(
        recipients: Recipients<'_>,
        scenario: &Scenario,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let (mut groups, mut skipped) = (Vec::new(), vec![0]);
        let keys = Vec::from_iter(recipients.set_from().iter().map(|it| it.0.clone()));
        let mut roll = Roll::new(scenario, &keys)
            .map_err(|error| Error::from(error).advise(" (in {set_from})"))?;
        let pass = match recipients {
            Recipients::Household(capital) => {
                roll.push(0, &[], capital, 1.0).map(|()| Pass::default())?
            }
            Recipients::Survey(survey) => {
                survey.refuse_own(("units", ""), "it is only a label")?;
                survey.refuse_own(("programmes", ""), "a programme is the same for all")?;
                let records = survey.open()?;
                records.read(monitor, |entry| {
                    let group = entry.group.unwrap_or(0);
                    skipped.resize(skipped.len().max(group + 1), 0);
                    let Some(record) = entry.record else {
                        skipped[group] += 1;
                        return Ok(());
                    };
                    groups.extend(entry.group.map(|group| group as u32));
                    let (row, values) = (entry.row.number(), records.own_values(entry.row));
                    roll.push(row, values, record.capital, record.weight)?;
                    if survey.is_projected && roll.scenarios() > MOST_PROJECTED {
                        return Err(too_many_to_project(row));
                    }
                    Ok(())
                })?
            }
        };
        Ok(Self { strata: roll.finish(), groups, skipped, pass })
    }

    pub(crate) fn group(&self, member: Member) -> usize {
        self.groups.get(member.number).map_or(0, |&group| group as usize)
    }

    /// As [`Strata::solve`], with progress.
    pub(crate) fn solve<T: Send>(
        &self,
        monitor: &Monitor,
        work: impl Fn(Stratum<'_>, Scenario) -> Result<T, AnalysisError> + Sync,
        deliver: impl FnMut(Stratum<'_>, T),
    ) -> Result<(), Error> {
        let planned = Some(self.strata.iter().len() as u64);
        self.strata.solve(work, deliver, |done| monitor.step("scenarios", done as u64, planned))
    }
}

fn too_many_to_project(row: u64) -> Error {
    let what = "distinct scenarios to project";
    Error::from(AnalysisError::too_many(what, MOST_PROJECTED as u64).in_row(row))
        .advise(". Round the columns of {set_from}, or use {population()}, which has no limit")
}

impl Survey<'_> {
    /// Refuses to set the keys that start and end so from a column.
    pub(crate) fn refuse_own(
        &self,
        (first, last): (&str, &str),
        reason: &str,
    ) -> Result<(), Error> {
        let Some(own) = self.set_from.iter().find(|it| it.is(first, last)) else { return Ok(()) };
        let fact = format!("{} cannot differ between households: {reason}", own.0.key);
        Err(Error::bad_input(fact).advise("; take it out of {set_from}"))
    }

    /// The same survey, for a command that projects it.
    pub(crate) fn projected(self) -> Result<Self, Error> {
        self.refuse_own(("losses.shared", "rate"), "a shared event strikes them all at once")?;
        Ok(Self { is_projected: true, ..self })
    }
}
