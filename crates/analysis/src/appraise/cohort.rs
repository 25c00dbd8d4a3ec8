//! The households of one scenario. A population is a list of such cohorts.

use cashfloor_ide_solver::internal::projection::{Histogram, Households};
use cashfloor_ide_solver::{Options, Solution, solve};
use cashfloor_model::Process;
use cashfloor_model::internal::TransferProgramme;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::Error;

/// Those of every solve, whose error is then far below that of any simulation.
pub(super) fn options() -> Result<Options, Error> {
    Ok(Options::default().with_tolerance(1e-5)?)
}

/// A [`Cohort`] whose households are still being read.
pub struct Enrolment {
    process: Process,
    optimal: Solution,
    /// Where they go.
    pub histogram: Histogram,
}

impl Enrolment {
    /// With no households yet. Refuses a scenario without programmes, or with an unknown event in one.
    pub fn new(process: &Process) -> Result<Self, Error> {
        let (scenario, programmes) = (process.scenario(), process.scenario().programmes());
        if programmes.is_empty() {
            let allowed = "given: add a table headed [[programmes]] for each programme to appraise";
            return Err(cashfloor_model::Error::invalid(
                "programmes",
                "a scenario with none",
                allowed,
            )
            .into());
        }
        for (number, programme) in programmes.iter().enumerate() {
            programme.check_events(number, scenario.shared_events())?;
        }
        let optimal = solve(process, &options()?)?;
        let lines = programmes.iter().map(TransferProgramme::paid_below);
        let lines = lines.chain([scenario.household().poverty_line()]);
        let histogram = Histogram::new(process, optimal.strategy()).also_split_at(lines);
        Ok(Self { process: process.clone(), optimal, histogram })
    }
}

impl From<Enrolment> for Cohort {
    fn from(Enrolment { process, optimal, histogram }: Enrolment) -> Self {
        Self { process, optimal, all: histogram.all(), groups: histogram.groups() }
    }
}

/// The households that share a scenario.
pub struct Cohort {
    pub(super) process: Process,
    pub(super) optimal: Solution,
    all: Households,
    pub(super) groups: Vec<Households>,
}

/// A group's number, or `None` for everyone.
pub(super) type Part = Option<usize>;

impl Cohort {
    pub(super) fn households(&self, part: Part) -> &Households {
        part.map_or(&self.all, |group| self.groups.get(group).unwrap_or(Households::NONE))
    }

    /// Of those below its poverty line.
    pub fn weight_below_line(&self) -> f64 {
        self.all.sum(|x| f64::from(x < self.process.scenario().household().poverty_line()))
    }
}

pub(super) fn weight(cohorts: &[Cohort], part: Part) -> f64 {
    cohorts.iter().map(|cohort| cohort.households(part).weight).sum()
}

/// Today's errors of exclusion and of inclusion.
pub(super) fn targeting(
    cohorts: &[Cohort],
    part: Part,
    programme: &TransferProgramme,
) -> [Option<f64>; 2] {
    let (line, spread) = (programme.paid_below(), programme.error.hypot(programme.lasting_error));
    let paid = |x: f64| match spread > 0.0 && line > 0.0 {
        true => Normal::standard().cdf((line / x.abs()).ln() / spread),
        false => f64::from(x < line),
    };
    // Of a function of whether a household is poor, and of its chance of being paid.
    let sum = |of: fn(f64, f64) -> f64| -> f64 {
        let own = |it: &Cohort| {
            it.households(part).sum(|x| of(f64::from(x < it.process.floor()), paid(x)))
        };
        cohorts.iter().map(own).sum()
    };
    let share = |part: f64, whole: f64| (whole > 0.0).then(|| part / whole);
    [
        share(sum(|poor, paid| poor * (1.0 - paid)), sum(|poor, _| poor)),
        share(sum(|poor, paid| paid * (1.0 - poor)), sum(|_, paid| paid)),
    ]
}
