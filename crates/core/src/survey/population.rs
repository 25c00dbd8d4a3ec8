//! The recipients as a population: a list of scenarios, each with its households.
//!
//! A command that needs each household once [gathers](Recipients::gather) them. They are held in memory
//! only if they have scenarios of their own. One that searches must [hold](Recipients::hold) them.

use cashfloor_analysis::Error as AnalysisError;
use cashfloor_analysis::internal::{Member, Population, Roll, Stratum};
use cashfloor_model::{Process, Scenario};

use super::recipients::Recipients;
use super::{Entry, Pass, Record, Records, Survey};
use crate::error::Error;
use crate::monitor::Monitor;

/// Each takes a projection of its own, of up to a second.
const MOST_PROJECTED: usize = 200;

/// Takes in the households of one scenario.
pub(crate) trait Intake {
    /// What is kept of them.
    type Summary: Send;

    /// Refuses one group too many at once, and not after the survey's last row.
    fn admits_groups(_count: usize) -> Result<(), Error> {
        Ok(())
    }

    fn add(&mut self, members: &[Member]);

    fn finish(self) -> Self::Summary;
}

/// The survey, opened already since a pipe can be opened only once; and what is to see its rows.
pub(crate) type Visitor<'a, I> =
    (&'a Records<'a>, &'a mut dyn FnMut(&I, &Entry<'_>) -> Result<(), Error>);

/// How many rows were read.
pub(crate) struct Count {
    pub(crate) records: usize,
    /// Those left out, for every group. A survey without groups is one.
    pub(crate) skipped: Vec<u64>,
    pub(crate) pass: Pass,
}

impl Recipients<'_> {
    /// Gives each scenario's households to the intake that `start` makes, and delivers the summaries in
    /// order. If there is one scenario for all, a `visitor` sees each row as it passes.
    pub(crate) fn gather<I: Intake>(
        self,
        scenario: &Scenario,
        monitor: &Monitor,
        start: impl Fn(Process) -> Result<I, AnalysisError> + Sync,
        visitor: Option<Visitor<'_, I>>,
        mut deliver: impl FnMut(Stratum<'_>, I::Summary),
    ) -> Result<(Population, Count), Error> {
        if !self.set_from().is_empty() {
            let (population, count) = self.hold(scenario, monitor, I::admits_groups)?;
            let work = |stratum: Stratum<'_>, scenario: Scenario| {
                let mut intake = start(stratum.process(&scenario)?)?;
                stratum.members().chunks(Member::BATCH).for_each(|batch| intake.add(batch));
                Ok(intake.finish())
            };
            population.solve(work, deliver, progress(&population, monitor))?;
            return Ok((population, count));
        }
        let (mut intake, mut batch) = (start(scenario.process()?)?, Vec::new());
        let (opened, mut visit) = visitor.unzip();
        let count = self.read(opened, monitor, I::admits_groups, |entry, member| {
            batch.extend(member);
            if batch.len() == Member::BATCH {
                intake.add(&batch);
                batch.clear();
            }
            entry.zip(visit.as_mut()).map_or(Ok(()), |(entry, visit)| visit(&intake, entry))
        })?;
        intake.add(&batch);
        let population = Roll::new(scenario, &[])?.without_members();
        deliver(population.iter().next().expect("one stratum"), intake.finish());
        Ok((population, count))
    }

    /// Reads them all into memory.
    pub(crate) fn hold(
        self,
        scenario: &Scenario,
        monitor: &Monitor,
        admits_groups: fn(usize) -> Result<(), Error>,
    ) -> Result<(Population, Count), Error> {
        let keys = Vec::from_iter(self.set_from().iter().map(|it| it.0.clone()));
        let mut roll = Roll::new(scenario, &keys)
            .map_err(|error| Error::from(error).advise(" (in {set_from})"))?;
        if let Self::Survey(survey) = self {
            survey.refuse_own(("units", ""), "it is only a label")?;
            survey.refuse_own(("programmes", ""), "a programme is the same for all")?;
        }
        let is_projected = matches!(self, Self::Survey(survey) if survey.is_projected);
        let count = self.read(None, monitor, admits_groups, |entry, member| {
            let Some(member) = member else { return Ok(()) };
            // The keys' values are a row's last.
            let values = entry.and_then(|it| it.row.values()).unwrap_or_default();
            let row = entry.map_or(0, |it| it.row.number());
            roll.push(row, &values[values.len() - keys.len()..], member)?;
            if is_projected && roll.scenarios() > MOST_PROJECTED {
                return Err(too_many_to_project(row));
            }
            Ok(())
        })?;
        Ok((roll.finish(), count))
    }

    /// Gives `visit` each row, if there is a survey, and its household unless it is skipped.
    fn read(
        self,
        opened: Option<&Records<'_>>,
        monitor: &Monitor,
        admits_groups: fn(usize) -> Result<(), Error>,
        mut visit: impl FnMut(Option<&Entry<'_>>, Option<Member>) -> Result<(), Error>,
    ) -> Result<Count, Error> {
        let (mut records, mut skipped) = (0, vec![0]);
        let survey = match self {
            Self::Survey(survey) => survey,
            Self::Household(capital) => {
                visit(None, Some(Member { number: 0, group: 0, capital, weight: 1.0 }))?;
                return Ok(Count { records: 1, skipped, pass: Pass::default() });
            }
        };
        let own = opened.is_none().then(|| survey.open()).transpose()?;
        let pass =
            opened.or(own.as_ref()).expect("one of them is open").read(monitor, |entry| {
                let (number, group) = (records as u32, entry.group.unwrap_or(0));
                if group == skipped.len() {
                    admits_groups(group + 1)?;
                    skipped.push(0);
                }
                match entry.record {
                    Some(_) => records += 1,
                    None => skipped[group] += 1,
                }
                let group = group as u32;
                let member =
                    |Record { capital, weight, .. }| Member { number, group, capital, weight };
                visit(Some(&entry), entry.record.map(member))
            })?;
        Ok(Count { records, skipped, pass })
    }
}

/// Tells the `monitor` how many scenarios are done.
pub(crate) fn progress(
    population: &Population,
    monitor: &Monitor,
) -> impl Fn(usize) -> Result<(), Error> {
    move |done| monitor.step("scenarios", done as u64, Some(population.iter().len() as u64))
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
