//! The optimal strategy's cost for a survey: streamed if all households share the scenario, and
//! else scenario by scenario.

use std::collections::BTreeMap;

use cashfloor_analysis::internal::Stratum;
use cashfloor_analysis::{Budget, Payment, Programme};
use cashfloor_ide_solver::Options;
use cashfloor_model::{Process, Scenario};

use super::export::{Added, Export, Sheet};
use super::recipients::Recipients;
use super::rules::{Gathering, Rule, Rules};
use super::strata::Stratified;
use super::tallies::{Tallies, Tally};
use super::{Pass, Survey};
use crate::error::Error;
use crate::monitor::Monitor;

pub(crate) struct Costing {
    pub(crate) rules: Rules,
    pub(crate) total: Budget,
    /// By the group's number.
    pub(crate) groups: Vec<Tally>,
    /// Whether the costs reach the tolerance for every household.
    pub(crate) converged: bool,
    pub(crate) pass: Pass,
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

impl Costing {
    /// Each household's row goes to any `sheet`.
    pub(crate) fn of(
        survey: &Survey<'_>,
        process: Process,
        options: &Options,
        monitor: &Monitor,
        sheet: Option<&mut dyn Sheet>,
    ) -> Result<Self, Error> {
        match survey.set_from {
            [] => Self::streamed(survey, process, options, monitor, sheet),
            _ => Self::stratified(survey, process.scenario(), options, monitor, sheet),
        }
    }

    fn streamed(
        survey: &Survey<'_>,
        process: Process,
        options: &Options,
        monitor: &Monitor,
        sheet: Option<&mut dyn Sheet>,
    ) -> Result<Self, Error> {
        let records = survey.open()?;
        let mut tallies = Tallies::new(Programme::new(&process, options)?);
        let rule = Rule::of(&process, tallies.programme.solution());
        let start = |sheet| Export::start(sheet, &records, added_columns(survey), monitor);
        let mut export = sheet.map(start).transpose()?;
        let pass = records.read(monitor, |entry| {
            tallies.add(&entry);
            let Some(export) = &mut export else { return Ok(()) };
            let payment = entry.record.map(|it| tallies.programme.payment(it.capital));
            export.add(&entry, payment.map(|payment| (payment, rule.edges())))
        })?;
        let (programme, groups) = tallies.finish();
        let (total, converged) = (programme.budget(), programme.converged());
        Ok(Self { rules: Rules::one(process, rule), total, groups, converged, pass })
    }

    fn stratified(
        survey: &Survey<'_>,
        scenario: &Scenario,
        options: &Options,
        monitor: &Monitor,
        sheet: Option<&mut dyn Sheet>,
    ) -> Result<Self, Error> {
        let held = Stratified::read(Recipients::Survey(survey), scenario, monitor)?;
        let is_written = sheet.is_some();
        let cost = |stratum: Stratum<'_>, scenario: Scenario| {
            let process = stratum.process(&scenario)?;
            let mut programme = Programme::new(&process, options)?;
            let mut groups = BTreeMap::<usize, Budget>::new();
            programme.add_stratum(stratum, |member, sums| {
                groups.entry(held.group(member)).or_default().merge(sums);
            });
            let written = stratum.members().filter(|_| is_written);
            let payments = Vec::from_iter(written.map(|it| programme.payment(it.capital)));
            let rule = Rule::of(&process, programme.solution());
            Ok((rule, programme.budget(), groups, programme.converged(), payments))
        };
        let (mut rules, mut total, mut converged) = (Gathering::default(), Budget::default(), true);
        let tally = |&skipped| Tally { skipped, ..Tally::default() };
        let mut groups = Vec::from_iter(held.skipped.iter().map(tally));
        let mut outcomes = vec![None; if is_written { held.strata.households() } else { 0 }];
        held.solve(monitor, cost, |stratum, (rule, sums, by_group, reached, payments)| {
            rules.add(stratum, &rule);
            total.merge(&sums);
            converged &= reached;
            by_group.iter().for_each(|(&group, sums)| groups[group].budget.merge(sums));
            for (member, payment) in stratum.members().zip(payments) {
                outcomes[member.number] = Some((payment, rule.edges()));
            }
        })?;
        if let Some(sheet) = sheet {
            let columns = (added_columns(survey), outcomes.into_iter().flatten());
            Export::whole(sheet, &survey.open()?, columns, monitor)?;
        }
        Ok(Self { rules: rules.finish(&held.strata)?, total, groups, converged, pass: held.pass })
    }
}
