//! The households that a projection starts from, and their years.

use cashfloor_analysis::Error as AnalysisError;
use cashfloor_analysis::internal::Stratum;
use cashfloor_ide_solver::Solution;
use cashfloor_ide_solver::internal::projection::{Plan, Population, Projection, Totals};
use cashfloor_model::{Process, Scenario};

use crate::commands::project::outlook::Census;
use crate::error::Error;
use crate::monitor::Monitor;
use crate::survey::recipients::Recipients;
use crate::survey::rules::{Gathering, Rule, Rules};
use crate::survey::strata::Stratified;
use crate::survey::{Pass, Record};

/// Gives the strategy that is to be projected under a scenario, with its cost.
pub(crate) type Policy<'a> = &'a (dyn Fn(&Process) -> Result<Solution, AnalysisError> + Sync);

/// Households today and in the years to come.
pub(super) struct Projected {
    pub(super) rules: Rules,
    /// By the group's number; one, if there are no groups.
    pub(super) censuses: Vec<Census>,
    pub(super) years: Projection,
    pub(super) pass: Pass,
}

/// The households of one scenario, in memory that grows only with the number of groups.
struct Start {
    process: Process,
    solution: Solution,
    population: Population,
}

impl Start {
    fn new(process: Process, policy: Policy<'_>) -> Result<Self, AnalysisError> {
        let solution = policy(&process)?;
        Ok(Self { population: Population::new(&process, solution.strategy()), process, solution })
    }

    #[inline]
    fn add(&mut self, (group, census): (usize, &mut Census), capital: f64, weight: f64) {
        self.population.add(group, capital, weight);
        census.add(capital, weight, &self.solution, self.process.scenario());
    }
}

impl Projected {
    pub(super) fn new(
        process: Process,
        policy: Policy<'_>,
        plan: &Plan,
        recipients: Recipients<'_>,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        if !recipients.set_from().is_empty() {
            return Self::stratified(&process, policy, plan, recipients, monitor);
        }
        let (mut start, mut censuses) = (Start::new(process, policy)?, Vec::new());
        let pass = recipients.read(monitor, |group, record| {
            if group == censuses.len() {
                // One group too many is refused at once, and not after the survey's last row.
                Plan::admits_groups(group + 1)?;
                censuses.push(Census::default());
            }
            let census = &mut censuses[group];
            match record {
                Some(Record { capital, weight, .. }) => start.add((group, census), capital, weight),
                None => census.skipped += 1,
            }
            Ok(())
        })?;
        let mut totals = Totals::new(plan, censuses.len());
        totals.add(&start.process, &start.population, &watch(monitor))?;
        let rule = Rule::of(&start.process, &start.solution);
        Ok(Self {
            rules: Rules::one(start.process, rule),
            censuses,
            years: totals.projection(),
            pass,
        })
    }

    fn stratified(
        process: &Process,
        policy: Policy<'_>,
        plan: &Plan,
        recipients: Recipients<'_>,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let held = Stratified::read(recipients, process.scenario(), monitor)?;
        plan.admits(process, held.skipped.len())?;
        let mut censuses = Vec::from_iter(held.skipped.iter().copied().map(Census::skipping));
        let (mut totals, mut rules) = (Totals::new(plan, censuses.len()), Gathering::default());
        for stratum in held.strata.iter() {
            stratum.apply(|stratum: Stratum<'_>, scenario: Scenario| {
                let mut start = Start::new(scenario.process()?, policy)?;
                for member in stratum.members() {
                    let group = held.group(member);
                    start.add((group, &mut censuses[group]), member.capital, member.weight);
                }
                rules.add(stratum, &Rule::of(&start.process, &start.solution));
                Ok(totals.add(&start.process, &start.population, &watch(monitor))?)
            })?;
        }
        let rules = rules.finish(&held.strata)?;
        Ok(Self { rules, censuses, years: totals.projection(), pass: held.pass })
    }
}

/// No futures are planned while the means are being found.
fn watch(monitor: &Monitor) -> impl Fn(u64, u64) -> bool + Sync {
    |done, planned| monitor.step("futures", done, (planned > 0).then_some(planned)).is_ok()
}
