//! The households that a projection starts from, and their years.

use cashfloor_analysis::Error as AnalysisError;
use cashfloor_analysis::internal::{Member, Stratum};
use cashfloor_ide_solver::Solution;
use cashfloor_ide_solver::internal::projection::{Histogram, Households, Plan, Projection, Totals};
use cashfloor_model::internal::Total;
use cashfloor_model::{Process, Scenario};

use crate::commands::project::outlook::Census;
use crate::error::Error;
use crate::monitor::Monitor;
use crate::survey::population::{Count, Intake};
use crate::survey::recipients::Recipients;
use crate::survey::rules::{Gathering, Rule, Rules};

/// Gives the strategy that is to be projected under a scenario, with its cost.
pub(crate) type Policy<'a> = &'a (dyn Fn(&Process) -> Result<Solution, AnalysisError> + Sync);

/// Households today and in the years to come.
pub(super) struct Projected {
    pub(super) rules: Rules,
    /// By the group's number; one, if there are no groups.
    pub(super) censuses: Vec<Census>,
    pub(super) years: Projection,
    pub(super) count: Count,
}

/// The households of one scenario, in memory that grows only with the number of groups.
struct Start {
    process: Process,
    solution: Solution,
    histogram: Histogram,
    censuses: Vec<Census>,
}

impl Intake for Start {
    type Summary = (Process, Rule, Vec<Households>, Vec<Census>);

    fn admits_groups(count: usize) -> Result<(), Error> {
        Ok(Plan::admits_groups(count)?)
    }

    fn add(&mut self, members: &[Member]) {
        let allowance = self.process.rate(Total::Support);
        for &Member { group, capital, weight, .. } in members {
            let group = group as usize;
            self.histogram.add(group, capital, weight);
            self.censuses.resize(self.censuses.len().max(group + 1), Census::default());
            self.censuses[group].add(
                capital,
                weight,
                &self.solution,
                self.process.scenario(),
                &allowance,
            );
        }
    }

    fn finish(self) -> Self::Summary {
        let rule = Rule::of(&self.process, &self.solution);
        (self.process, rule, self.histogram.groups(), self.censuses)
    }
}

impl Projected {
    pub(super) fn new(
        scenario: &Scenario,
        policy: Policy<'_>,
        plan: &Plan,
        recipients: Recipients<'_>,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let start = |process| {
            let solution = policy(&process)?;
            let histogram = Histogram::new(&process, solution.strategy());
            Ok(Start { process, solution, histogram, censuses: Vec::new() })
        };
        let mut starts = Vec::new();
        let keep = |_: Stratum<'_>, start| starts.push(start);
        let (population, count) = recipients.gather(scenario, monitor, start, None, keep)?;
        let mut censuses = vec![Census::default(); count.skipped.len()];
        plan.admits(&starts[0].0, censuses.len())?;
        // No futures are planned while the means are being found.
        let watch =
            |done, planned| monitor.step("futures", done, (planned > 0).then_some(planned)).is_ok();
        let (mut totals, mut rules) = (Totals::new(plan, censuses.len()), Gathering::default());
        for (stratum, (process, rule, groups, own)) in population.iter().zip(starts) {
            rules.add(stratum, &rule);
            censuses.iter_mut().zip(&own).for_each(|(census, own)| *census = census.plus(own));
            stratum.apply(|_, _| Ok(totals.add(&process, &rule.strategy, &groups, &watch)?))?;
        }
        Ok(Self { rules: rules.finish(&population)?, censuses, years: totals.projection(), count })
    }
}
