//! `cargo xtask bench`: every speed target, as a ratio to a baseline from the same run.

mod appraisal;
mod bindings;
mod build;
mod calibration;
mod compiled;
mod hard;
mod library;
mod own_scenarios;
mod program;
mod projection;
mod python;
mod smooth;
mod workbook;

use std::time::Instant;

use anyhow::Result;
use clap::{Args, ValueEnum};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::say;
use python::Python;

/// Measure speed and memory beside four baselines
#[derive(Debug, Args)]
pub(crate) struct Bench {
    /// Run only these groups
    #[arg(long, value_enum, value_delimiter = ',')]
    only: Vec<Group>,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Group {
    Solver,
    Empirical,
    Stress,
    Simulation,
    Program,
    OwnScenarios,
    Projection,
    Calibration,
    Appraisal,
    Python,
}

impl Bench {
    pub(crate) fn run(&self) -> Result<bool> {
        let python = Python::prepare()?;
        let (grid, simulation) = (python.grid_baseline()?, python.simulation_baseline()?);
        let exact = cashfloor_tests::case("beta-delta-0.1").cost_at_floor;
        say(format_args!(
            "Baseline A: {:.3} s, relative error {:.1e}",
            grid.seconds,
            (grid.value / exact - 1.0).abs()
        ));
        say(format_args!(
            "Baseline B: {:.3} s for a million paths, relative standard error {:.2e}\n",
            simulation.seconds,
            simulation.standard_error / simulation.value
        ));
        say("| Measure | Measured | Result | Target |\n|---|---|--:|--:|");
        let mut scorecard = Scorecard { all_met: true, baseline_a: grid.seconds };
        let wanted = |group: &&Group| self.only.is_empty() || self.only.contains(group);
        for group in Group::value_variants().iter().filter(wanted) {
            match group {
                Group::Solver => {
                    let c = smooth::measure(&mut scorecard, &python)?;
                    library::solver(&mut scorecard, c)?;
                }
                Group::Empirical => hard::empirical(&mut scorecard)?,
                Group::Stress => hard::stress(&mut scorecard)?,
                Group::Simulation => library::simulation(&mut scorecard, &simulation)?,
                Group::Program => {
                    program::measure(&mut scorecard, &python)?;
                    workbook::measure(&mut scorecard)?;
                }
                Group::OwnScenarios => own_scenarios::measure(&mut scorecard, &python)?,
                Group::Projection => projection::measure(&mut scorecard, &python)?,
                Group::Calibration => calibration::measure(&mut scorecard, &python)?,
                Group::Appraisal => appraisal::measure(&mut scorecard, &python)?,
                Group::Python => bindings::measure(&mut scorecard, &python)?,
            }
        }
        Ok(scorecard.all_met)
    }
}

#[derive(Clone, Copy)]
enum Target {
    AtLeast(f64),
    AtMost(f64),
    /// A figure that has none.
    Shown,
}

/// Prints results as they come.
struct Scorecard {
    all_met: bool,
    /// In seconds.
    baseline_a: f64,
}

impl Scorecard {
    /// A time that may be at `most` so many times that of baseline A.
    fn times_a(&mut self, measure: &str, measured: String, seconds: f64, most: f64) {
        let measure = format!("{measure}: times A");
        self.record(&measure, measured, seconds / self.baseline_a, Target::AtMost(most));
    }

    fn memory(&mut self, measure: &str, megabytes: f64, most: f64) {
        self.record(&format!("{measure}, MB"), String::new(), megabytes, Target::AtMost(most));
    }

    fn record(&mut self, measure: &str, measured: String, result: f64, target: Target) {
        let (met, target) = match target {
            Target::AtLeast(bound) => (result >= bound, format!("≥ {bound}")),
            Target::AtMost(bound) => (result <= bound, format!("≤ {bound}")),
            Target::Shown => (true, String::new()),
        };
        self.all_met &= met;
        let result = cashfloor_core::internal::significant(result, 3);
        say(format_args!(
            "| {measure} | {measured} | {result}{} | {target} |",
            if met { "" } else { " MISSED" }
        ));
    }
}

fn milliseconds(seconds: f64) -> String {
    format!("{} ms", cashfloor_core::internal::significant(1e3 * seconds, 3))
}

/// Of one thread, and of two.
fn pools() -> Result<[ThreadPool; 2]> {
    Ok([
        ThreadPoolBuilder::new().num_threads(1).build()?,
        ThreadPoolBuilder::new().num_threads(2).build()?,
    ])
}

type Job<'a> = &'a mut dyn FnMut() -> Result<()>;

/// The least time, in seconds, that each job takes in `rounds` tries. The jobs take turns, so that a
/// slow spell of the machine does not fall on one alone.
fn least_times<const N: usize>(rounds: usize, mut jobs: [Job<'_>; N]) -> Result<[f64; N]> {
    let mut least = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (job, least) in jobs.iter_mut().zip(&mut least) {
            let start = Instant::now();
            job()?;
            *least = least.min(start.elapsed().as_secs_f64());
        }
    }
    Ok(least)
}
