//! `appraise`, and the appraisal that it shares with `report`.

mod tables;
pub(crate) mod text;

use cashfloor_analysis::internal::appraise::{
    self as analysis, Appraisals, Cohort, Enrolment, Settings,
};
pub use cashfloor_analysis::internal::appraise::{
    Burden, Excess, GroupPart, LeastCost, ProgrammeAppraisal, ProgrammeYear, Tuned,
};
use cashfloor_analysis::internal::{Member, Stratum};
use cashfloor_ide_solver::internal::projection::Plan;
use cashfloor_model::{Process, Scenario};
use serde::Serialize;

use crate::answer::Schema;
use crate::commands::accuracy::unpaid_premium;
use crate::commands::headline::Model;
use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::options::capitals::Capitals;
use crate::options::request;
use crate::survey::input::TableInput;
use crate::survey::population::{Count, Intake};
use crate::survey::recipients::Recipients;
use crate::survey::totals::unit_warning;
use crate::survey::{Adjustments, Per};

request! {
    /// What to ask of [`appraise`]. The programmes are those of the scenario.
    AppraiseRequest with [survey seed monitor] {
        /// Appraise the programmes for this survey.
        households("FILE"): Option<TableInput>,
        /// The capital of one household, if there is no survey.
        at("X"): Capitals | "the poverty line",
        /// How many years to project.
        years("N"): u64 = 20,
        /// Histories of the shared events to draw; 0 leaves out the bad-year bills.
        futures("N"): u64 = 1000,
        /// For each N, give the bill that is exceeded one year in N.
        return_periods("N,M,…"): Vec<f64> = vec![10.0, 20.0, 100.0],
        /// The standard error to reach in each programme's cost and poverty, as a share: 1e-4 to
        /// 0.1.
        precision("SHARE"): f64 = 0.002,
        /// Also find each programme's line and amount with the least poverty at no greater cost.
        tune: bool,
    }
}

/// The result of [`appraise`]. Costs and poverty are expected and discounted, over all time, and
/// are totals for a survey.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AppraiseResult {
    schema: Schema,
    /// What follows from the scenario.
    pub model: Model,
    /// The capital of the one household; `None` for a survey.
    pub capital: Option<f64>,
    /// Whether the amounts, the weights and the shares are those of households or of people.
    pub per: Per,
    /// The number of records.
    pub households: u64,
    /// The rows that were left out.
    pub skipped: u64,
    /// The rows whose negative capital was counted as 0.
    pub zeroed: u64,
    /// The households that the records stand for; the people, if they have sizes.
    pub total_weight: f64,
    /// The standard error that was asked for, as a share.
    pub precision: f64,
    /// The histories of the shared events that were asked for.
    pub futures: u64,
    /// The seed of the random numbers.
    pub seed: u64,
    /// Whether the solves behind `unaided`, `optimal` and the least costs reached their tolerance.
    pub converged: bool,
    /// With no transfers.
    pub unaided: Burden,
    /// Under the rule that [`solve`](crate::solve) finds.
    pub optimal: Burden,
    /// In the scenario's order.
    pub programmes: Vec<ProgrammeAppraisal>,
    /// The least cost of each level of poverty.
    pub frontier: Vec<LeastCost>,
    /// Each label's part, in natural order; empty if the request has no `by`.
    pub groups: Vec<GroupAppraisal>,
    #[serde(skip)]
    by: Option<String>,
    #[serde(skip)]
    adjustments: Adjustments,
    #[serde(skip)]
    warnings: Vec<Warning>,
    #[serde(skip)]
    scenario: Scenario,
}

/// The rows of a survey that have the same label.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct GroupAppraisal {
    /// The label; empty if it is blank.
    pub name: String,
    /// The households that those rows stand for; the people, if they have sizes.
    pub total_weight: f64,
    /// With no transfers.
    pub unaided: Burden,
    /// Under the optimal rule.
    pub optimal: Burden,
    /// In the scenario's order.
    pub programmes: Vec<GroupProgramme>,
}

/// What one programme does for one group.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct GroupProgramme {
    /// The programme's name.
    pub name: String,
    /// In JSON its fields stand beside the name.
    #[serde(flatten)]
    pub part: GroupPart,
}

/// Sets each of the scenario's programmes beside no help, the optimal rule, and the least that its
/// poverty could cost, for one household or a weighted survey.
pub fn appraise(scenario: &Scenario, request: &AppraiseRequest) -> Result<AppraiseResult, Error> {
    let (process, survey) = (scenario.process()?, request.survey()?);
    let recipients = Recipients::new(scenario, &request.at.levels()?, survey.as_ref())?;
    let mut result = request.run(&process, recipients, &request.monitor)?;
    result.warnings.extend(unpaid_premium(&process));
    let advised = |failure: Warning| match result.converged {
        true => failure.advise("; a larger {precision} asks for less"),
        false => failure,
    };
    let failures = Vec::from_iter(result.failures().map(advised));
    result.warnings.extend(failures);
    Ok(result)
}

impl AppraiseRequest {
    /// The request's own households and monitor play no part. The warnings are only the survey's.
    pub(crate) fn run(
        &self,
        process: &Process,
        recipients: Recipients<'_>,
        monitor: &Monitor,
    ) -> Result<AppraiseResult, Error> {
        let plan = Plan::new(self.years, self.futures, &self.return_periods, self.seed)?;
        let settings = Settings { plan, precision: self.precision, tune: self.tune };
        let (mut cohorts, start) = (Vec::new(), |process| Enrolment::new(&process));
        let keep = |_: Stratum<'_>, cohort| cohorts.push(cohort);
        let (_, Count { records, skipped, mut pass }) =
            recipients.gather(process.scenario(), monitor, start, None, keep)?;
        let watch = |done, planned| monitor.step("programmes", done, Some(planned)).is_ok();
        let found = analysis::appraise(&cohorts, skipped.len(), &settings, &watch)?;
        let (households, below) =
            (records as u64, cohorts.iter().map(Cohort::weight_below_line).sum());
        pass.warnings.extend(unit_warning(households, below, found.weight, recipients.per()));
        let groups = pass.groups.into_iter().map(|(number, name)| group(&found, number, name));
        Ok(AppraiseResult {
            schema: Schema,
            model: Model::of(process),
            capital: recipients.capital(),
            per: recipients.per(),
            households,
            skipped: pass.adjustments.skipped(),
            zeroed: pass.adjustments.zeroed.count(),
            total_weight: found.weight,
            precision: self.precision,
            futures: self.futures,
            seed: self.seed,
            converged: found.converged,
            groups: groups.collect(),
            frontier: found.frontier.clone(),
            unaided: found.unaided,
            optimal: found.optimal,
            programmes: found.programmes,
            by: recipients.by().map(str::to_owned),
            adjustments: pass.adjustments,
            warnings: pass.warnings,
            scenario: process.scenario().clone(),
        })
    }
}

impl Intake for Enrolment {
    type Summary = Cohort;

    fn admits_groups(count: usize) -> Result<(), Error> {
        if count <= Plan::MAX_GROUPS {
            return Ok(());
        }
        let fact = format!("too many groups to appraise; the limit is {}", Plan::MAX_GROUPS);
        Err(Error::bad_input(fact).advise(". Give {by} a column with fewer values"))
    }

    fn add(&mut self, members: &[Member]) {
        members.iter().for_each(|it| self.histogram.add(it.group as usize, it.capital, it.weight));
    }

    fn finish(self) -> Cohort {
        self.into()
    }
}

fn group(found: &Appraisals, number: usize, name: String) -> GroupAppraisal {
    let (total_weight, unaided, optimal) = found.groups[number];
    let part = |programme: &ProgrammeAppraisal| GroupProgramme {
        name: programme.name.clone(),
        part: programme.groups[number],
    };
    let programmes = found.programmes.iter().map(part).collect();
    GroupAppraisal { name, total_weight, unaided, optimal, programmes }
}

impl AppraiseResult {
    /// A missed tolerance, and each programme that missed the precision.
    pub(crate) fn failures(&self) -> impl Iterator<Item = Warning> {
        let unsolved = "a solve behind the optimal rule or the least costs missed its tolerance";
        let imprecise = self.programmes.iter().filter_map(|it| {
            let fact =
                format!("the precision {} was not reached for {:?}", self.precision, it.name);
            Warning::unless(it.precise, fact)
        });
        Warning::unless(self.converged, unsolved).into_iter().chain(imprecise)
    }
}
