//! The households that a projection starts from.

use cashfloor_ide_solver::Solution;
use cashfloor_ide_solver::internal::projection::{Plan, Population};
use cashfloor_model::Process;

use crate::commands::project::outlook::Census;
use crate::error::Error;
use crate::monitor::Monitor;
use crate::survey::recipients::Recipients;
use crate::survey::totals::unit_warning;
use crate::survey::{Pass, Record};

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
        solution: &Solution,
        plan: &Plan,
        recipients: Recipients<'_>,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let (mut population, mut censuses) =
            (Population::new(process, solution.strategy()), Vec::new());
        let (floor, line) = (process.floor(), process.scenario().household().poverty_line());
        let mut weight_below_line = 0.0;
        let mut pass = recipients.read(monitor, |group, record| {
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
                    censuses[group].add(capital, weight, solution, process.scenario().fixed_cost());
                    weight_below_line += weight * f64::from(capital < line);
                }
                None => censuses[group].skipped += 1,
            }
            Ok(())
        })?;
        let all = censuses.iter().fold(Census::default(), Census::plus);
        pass.warnings.extend(unit_warning(
            all.households,
            weight_below_line,
            all.weight,
            recipients.per(),
        ));
        Ok(Self { population, censuses, pass })
    }
}
