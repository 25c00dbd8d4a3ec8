//! `cargo xtask convergence`.

mod file;
mod problem;
#[cfg(test)]
mod released;
mod study;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use cashfloor_core::internal::{Chart, Style, panels};
use cashfloor_tests::in_workspace;
use clap::Args;

use crate::{one_thread_each, say, write_text, write_whole};
use problem::Problem;
use study::{Method, Study};

/// A closed-form case, Kumaraswamy, each cover, a law with total losses, and a band.
const CASES: [&str; 7] = [
    "beta-delta-0.1",
    "kumaraswamy-delta-0.1",
    "proportional-retention-0.6",
    "excess-of-loss-retention-0.6",
    "total-loss-retention-0.6",
    "herd",
    "bands-two",
];

/// A fixed cost, a price of poverty, and consumption.
const WIDER_CASES: [&str; 3] = ["fixed-cost-1.0", "poverty-price-6.0", "consumption-aversion-2"];

/// Growth at the floor, a trap above it, and a steep step in a table.
const GROWTH_CASES: [&str; 3] = ["herds", "trap-above-the-line", "steep-step"];

/// Measure how each method's error falls as it is refined
#[derive(Debug, Args)]
pub(crate) struct Convergence {
    /// Use smaller grids and fewer paths
    #[arg(long)]
    quick: bool,
    /// The HDF5 file; two charts go beside it [default: target/convergence/convergence.h5]
    #[arg(long, value_name = "FILE.h5")]
    out: Option<PathBuf>,
    /// Also study this scenario; repeatable
    #[arg(long, value_name = "FILE")]
    scenario: Vec<PathBuf>,
}

impl Convergence {
    pub(crate) fn run(&self) -> Result<bool> {
        let out =
            self.out.clone().unwrap_or_else(|| in_workspace("target/convergence/convergence.h5"));
        let problems = CASES
            .map(Problem::reference)
            .into_iter()
            .chain(WIDER_CASES.map(Problem::wider))
            .chain(GROWTH_CASES.map(Problem::growth));
        let mut problems = problems.collect::<Result<Vec<_>>>()?;
        for path in &self.scenario {
            ensure!(
                !same_file::is_same_file(path, &out).unwrap_or(false),
                "--out would replace {}",
                path.display()
            );
            problems.push(Problem::from_file(path, &problems)?);
        }
        let jobs: Vec<_> = problems
            .iter()
            .flat_map(|problem| Method::ALL.map(|method| (problem, method)))
            .collect();
        let studies =
            one_thread_each(jobs.len(), |i| Study::run(jobs[i].0, jobs[i].1, self.quick))?;
        let studies = studies.into_iter().collect::<Result<Vec<_>>>()?;
        let results: Vec<(&Problem, &[Study])> =
            problems.iter().zip(studies.chunks(Method::ALL.len())).collect();

        write_whole(&out, |draft| file::write(draft, &results))?;
        let stem = out.file_stem().unwrap_or_default().to_string_lossy();
        for by_time in [false, true] {
            let charts: Vec<Chart> = results
                .iter()
                .map(|&(problem, studies)| chart(problem, studies, by_time))
                .collect();
            let name = format!("{stem}-{}.svg", if by_time { "time" } else { "size" });
            write_text(&out.with_file_name(name), panels(&charts, 3)?)?;
        }

        say(format_args!(
            "{:30} {:18} {:>9} {:>9} {:>6}  theory",
            "case", "method", "size", "error", "order"
        ));
        for ((problem, _), study) in jobs.iter().zip(&studies) {
            let last = study.steps[study.steps.len() - 1];
            let (name, method, order) =
                (&problem.name, study.method.name(), study.observed_order());
            let verdict = if study.meets_theory() { "" } else { "  FALLS SHORT" };
            say(format_args!(
                "{name:30} {method:18} {:9} {:9.1e} {order:6.2}  {}{verdict}",
                last.size,
                last.value_error,
                study.theory()
            ));
        }
        say(format_args!("wrote {} and its charts", out.display()));
        Ok(studies.iter().all(Study::meets_theory))
    }
}

fn chart(problem: &Problem, studies: &[Study], by_time: bool) -> Chart {
    let x = if by_time { "Seconds" } else { "Nodes or paths" };
    let mut chart = Chart::new(&problem.name, x, "Relative error").logarithmic(true, true);
    for study in studies {
        let points = study
            .steps
            .iter()
            .map(|step| (if by_time { step.seconds } else { step.size as f64 }, step.value_error));
        chart.add(study.method.name(), Style::Dotted, points);
    }
    chart
}
