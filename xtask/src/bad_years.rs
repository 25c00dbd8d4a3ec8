//! `cargo xtask bad-years`.

use anyhow::Result;
use cashfloor_ide_solver::internal::projection::{Plan, Reserve};
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Process, Scenario, Strategy};
use cashfloor_tests::{FixedLosses, in_workspace, project_rows};
use clap::Args;

use crate::{one_thread_each, say};

const PERIODS: [f64; 3] = [10.0, 20.0, 100.0];
const FUTURES: u64 = 10_000;
/// Two standard errors claim 95%. Of 200 such intervals, fewer than this share hold once in 700 tries.
const REQUIRED: f64 = 0.9;
/// In floors.
const ROUNDING: f64 = 1e-6;
/// Events as (rate, share lost). In the second, a quiet year is just too rare to be the 1-in-100; in
/// the third, more than one event has the chance 0.00997.
const EXACT: [(&str, &[(f64, f64)]); 5] = [
    ("a flood at the rate 0.01", &[(0.01, 0.6)]),
    ("a flood at the rate 0.0101", &[(0.0101, 0.6)]),
    ("a drought at the rate 0.1483", &[(0.1483, 0.4)]),
    ("two kinds of drought", &[(0.2, 0.29), (0.1, 0.5)]),
    ("four frequent kinds", &[(2.0, 0.071), (1.5, 0.113), (1.0, 0.237), (0.5, 0.419)]),
];

/// Count how often a bad-year bill, and the mean beyond it, are within two standard errors of the truth
#[derive(Debug, Args)]
pub(crate) struct BadYears {
    /// How many seeds
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
}

impl BadYears {
    pub(crate) fn run(&self) -> Result<bool> {
        say(format_args!("{:30}{:>21}{:>21}", "1 in 10, 20 and 100, %", "bill", "mean beyond"));
        let mut passed = true;
        for (name, events) in EXACT {
            let (process, law) = (FixedLosses(events).process(), FixedLosses(events));
            let (floor, exact) = (process.floor(), PERIODS.map(|period| law.bad_year(period)));
            let truth = exact.map(|(bill, beyond)| (floor * bill, floor * beyond));
            passed &= self.row(name, &process, &Strategy::new(floor, Vec::new())?, truth)?;
        }
        // This bill depends on when the events come. A hundred times the futures stand in for its law.
        let text = std::fs::read_to_string(in_workspace("data/scenarios/drought.toml"))?;
        let process = Scenario::from_toml(&text)?.process()?;
        let rule = solve(&process, &Options::default())?.strategy().clone();
        let many = first_year(&process, &rule, Plan::MAX_FUTURES, u64::MAX)?;
        let truth = std::array::from_fn(|i| (many[i].transfers, many[i].mean_beyond));
        Ok(self.row("drought.toml, optimal rule", &process, &rule, truth)? && passed)
    }

    fn row(
        &self,
        name: &str,
        process: &Process,
        rule: &Strategy,
        truth: [(f64, f64); 3],
    ) -> Result<bool> {
        let found = one_thread_each(self.count as usize, |seed| {
            first_year(process, rule, FUTURES, seed as u64)
        })?;
        let found = found.into_iter().collect::<Result<Vec<_>>>()?;
        let share = |i: usize, miss: &dyn Fn(&Reserve) -> f64| {
            let held = found.iter().filter(|it| miss(&it[i]) <= ROUNDING * process.floor());
            held.count() as f64 / found.len() as f64
        };
        let bills = [0, 1, 2]
            .map(|i| share(i, &|it| (it.transfers - truth[i].0).abs() - 2.0 * it.standard_error));
        let beyond = [0, 1, 2].map(|i| {
            share(i, &|it| {
                (it.mean_beyond - truth[i].1).abs() - 2.0 * it.mean_beyond_standard_error
            })
        });
        let shares = [bills, beyond].concat();
        let cells: String = shares.iter().map(|share| format!("{:7.1}", 100.0 * share)).collect();
        say(format_args!("{name:30}{cells}"));
        Ok(shares.iter().all(|&share| share >= REQUIRED))
    }
}

/// For a household at the floor.
fn first_year(process: &Process, rule: &Strategy, futures: u64, seed: u64) -> Result<Vec<Reserve>> {
    let plan = Plan::new(1, futures, &PERIODS, seed)?;
    Ok(project_rows(process, rule, &[(process.floor(), 1.0)], &plan)?.total.years.remove(0).reserve)
}
