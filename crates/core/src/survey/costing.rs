//! The optimal strategy's cost for a survey, in total and by group.

use cashfloor_analysis::internal::{Member, Stratum};
use cashfloor_analysis::{Budget, Payment, Programme};
use cashfloor_ide_solver::Options;
use cashfloor_model::{Process, Scenario};

use super::export::{Added, Export, Sheet};
use super::population::{Count, Intake};
use super::recipients::Recipients;
use super::rules::{Gathering, Rule, Rules};
use super::{Entry, Survey};
use crate::error::Error;
use crate::monitor::Monitor;

pub(crate) struct Costing {
    pub(crate) rules: Rules,
    pub(crate) sums: Sums,
    pub(crate) count: Count,
}

#[derive(Default)]
pub(crate) struct Sums {
    pub(crate) total: Budget,
    /// By the group's number, if the survey has groups. One scenario may have few of them.
    groups: Vec<Option<Box<Budget>>>,
    /// Whether the cost misses the tolerance for any household.
    pub(crate) missed: bool,
    /// With each household's number, if its row waits to be written.
    outcomes: Vec<(u32, Outcome)>,
}

impl Sums {
    pub(crate) fn group(&self, number: usize) -> Budget {
        self.groups.get(number).and_then(|it| it.as_deref().copied()).unwrap_or_default()
    }

    #[inline]
    fn add_to_group(&mut self, number: usize, more: &Budget) {
        if number >= self.groups.len() {
            self.groups.resize(number + 1, None);
        }
        self.groups[number].get_or_insert_default().merge(more);
    }
}

/// A household's payment, and its strategy's cutoff, trigger and threshold.
type Outcome = (Payment, [f64; 3]);

fn added_columns(survey: &Survey<'_>) -> Vec<Added<Outcome>> {
    let mut columns: Vec<Added<Outcome>> =
        vec![Added::Amount("transfer", |it| it.0.transfer), Added::Amount("cost", |it| it.0.cost)];
    if !survey.set_from.is_empty() {
        columns.push(Added::Amount("cutoff", |it| it.1[0]));
        columns.push(Added::Amount("trigger", |it| it.1[1]));
        columns.push(Added::Amount("threshold", |it| it.1[2]));
    }
    columns
}

/// The households of one scenario, while they are costed.
struct Ledger {
    programme: Programme,
    rule: Rule,
    sums: Sums,
    is_grouped: bool,
    keeps_outcomes: bool,
}

impl Ledger {
    fn outcome(&self, capital: f64) -> Outcome {
        (self.programme.payment(capital), self.rule.edges())
    }
}

impl Intake for Ledger {
    type Summary = (Rule, Sums);

    fn add(&mut self, members: &[Member]) {
        self.programme.add_all(members, |member, own| {
            if self.is_grouped {
                self.sums.add_to_group(member.group as usize, own);
            }
        });
        for member in if self.keeps_outcomes { members } else { &[] } {
            self.sums.outcomes.push((member.number, self.outcome(member.capital)));
        }
    }

    fn finish(self) -> (Rule, Sums) {
        let (total, missed) = (self.programme.budget(), !self.programme.converged());
        (self.rule, Sums { total, missed, ..self.sums })
    }
}

impl Costing {
    /// Each household's row goes to any `sheet`: as it is read if there is one scenario, and otherwise
    /// once all are solved.
    pub(crate) fn of(
        survey: &Survey<'_>,
        scenario: &Scenario,
        options: &Options,
        monitor: &Monitor,
        mut sheet: Option<&mut dyn Sheet>,
    ) -> Result<Self, Error> {
        let streamed = sheet.take_if(|_| survey.set_from.is_empty());
        let records = streamed.is_some().then(|| survey.open()).transpose()?;
        let begin =
            |(sheet, records)| Export::start(sheet as _, records, added_columns(survey), monitor);
        let mut export = streamed.zip(records.as_ref()).map(begin).transpose()?;
        let (is_grouped, keeps_outcomes) = (survey.by.is_some(), sheet.is_some());
        let start = |process: Process| {
            let programme = Programme::new(&process, options)?;
            let rule = Rule::of(&process, programme.solution());
            Ok(Ledger { programme, rule, sums: Sums::default(), is_grouped, keeps_outcomes })
        };
        let mut write = |ledger: &Ledger, entry: &Entry<'_>| match &mut export {
            Some(export) => export.add(entry, entry.record.map(|it| ledger.outcome(it.capital))),
            None => Ok(()),
        };
        let (mut rules, mut sums) = (Gathering::default(), Sums::default());
        let add = |stratum: Stratum<'_>, (rule, own): (Rule, Sums)| {
            rules.add(stratum, &rule);
            sums.total.merge(&own.total);
            for (number, group) in own.groups.iter().enumerate() {
                group.iter().for_each(|it| sums.add_to_group(number, it));
            }
            sums.missed |= own.missed;
            sums.outcomes.extend(own.outcomes);
        };
        let (population, count) = Recipients::Survey(survey).gather(
            scenario,
            monitor,
            start,
            records.as_ref().map(|it| (it, &mut write as _)),
            add,
        )?;
        if let Some(sheet) = sheet {
            sums.outcomes.sort_unstable_by_key(|it| it.0);
            let columns = (added_columns(survey), sums.outcomes.drain(..).map(|it| it.1));
            Export::whole(sheet, &survey.open()?, columns, monitor)?;
        }
        Ok(Self { rules: rules.finish(&population)?, sums, count })
    }
}
