//! Benchmarks of the solving crates, called directly.

use std::hint::black_box;
use std::process::Command;

use anyhow::{Result, ensure};
use cashfloor_ide_solver::internal::by_wealth;
use cashfloor_ide_solver::{Method, Options, solve};
use cashfloor_model::Scenario;
use cashfloor_montecarlo::simulate;
use cashfloor_tests::{case, cases, depth_cases, growth_cases, random_atoms, wider_cases};
use rayon::ThreadPool;
use rayon::prelude::*;

use super::Target::{AtLeast, AtMost};
use super::python::Baseline;
use super::{Scorecard, build, least_times, milliseconds, pools};

/// From the scenario on, so the loss law's table is made anew each time.
pub(super) fn whole_solve(scenario: &Scenario, options: &Options) -> Result<()> {
    let solution = black_box(solve(&black_box(scenario).process()?, options)?);
    ensure!(
        solution.accuracy().converged() || options.method() == Method::FiniteDifference,
        "the tolerance was missed"
    );
    Ok(())
}

/// The time of each scenario, rising.
fn times(scenarios: impl Iterator<Item = Scenario>) -> Result<Vec<f64>> {
    let options = Options::default();
    let time = |scenario| Ok(least_times(100, [&mut || whole_solve(&scenario, &options)])?[0]);
    let mut times = scenarios.map(time).collect::<Result<Vec<_>>>()?;
    times.sort_by(f64::total_cmp);
    Ok(times)
}

/// `c` is the time of baseline C.
pub(super) fn solver(scorecard: &mut Scorecard, c: f64) -> Result<()> {
    let (scenario, options) = (Scenario::default(), Options::default());
    let (atoms, loose) = (random_atoms(100_000), Options::default().with_tolerance(1e-6)?);
    let [default] = least_times(1000, [&mut || whole_solve(&scenario, &options)])?;
    scorecard.record(
        "A whole solve at 1e-8: times faster than A",
        milliseconds(default),
        scorecard.baseline_a / default,
        AtLeast(100.0),
    );

    let mut slowest = (0.0, "");
    for case in cases() {
        let scenario = case.scenario();
        let [seconds] = least_times(10, [&mut || whole_solve(&scenario, &options)])?;
        slowest = if seconds > slowest.0 { (seconds, &case.name) } else { slowest };
    }
    let measured = format!("{}, `{}`", milliseconds(slowest.0), slowest.1);
    scorecard.record(
        "The slowest reference case: times faster than A",
        measured,
        scorecard.baseline_a / slowest.0,
        AtLeast(5.0),
    );

    let wider = times(wider_cases().iter().map(|case| case.scenario()))?;
    let tables = times(growth_cases().iter().map(|case| case.scenario.clone()))?;
    let depth = times(depth_cases().iter().map(|case| case.scenario.clone()))?;
    let [many_atoms] = least_times(40, [&mut || whole_solve(&atoms, &loose)])?;
    for (measure, seconds, most) in [
        ("The median case with a fixed cost, a price or the like", wider[wider.len() / 2], 4.4),
        ("The median case with a growth table", tables[tables.len() / 2], 4.4),
        ("The slowest of those", tables[tables.len() - 1], 44.0),
        (
            "The median case with a measure of depth, income support or a subsidy",
            depth[depth.len() / 2],
            5.0,
        ),
        ("100,000 atoms at 1e-6", many_atoms, 88.0),
    ] {
        let measure = format!("{measure}: times C");
        scorecard.record(&measure, milliseconds(seconds), seconds / c, AtMost(most));
    }

    cover_by_wealth(scorecard)?;

    let grid = |nodes| {
        whole_solve(
            &scenario,
            &Options::default().with_method(Method::FiniteDifference).with_nodes(nodes)?,
        )
    };
    let [small, large] = least_times(5, [&mut || grid(1000), &mut || grid(10_000)])?;
    let measured = format!("{} and {}", milliseconds(large), milliseconds(small));
    scorecard.record(
        "Finite differences: time at 10,000 nodes over 1,000",
        measured,
        large / small,
        AtMost(100.0),
    );

    let ([one, two], scenarios) =
        (pools()?, Vec::from_iter(cases().iter().cycle().take(690).map(|case| case.scenario())));
    let many = || {
        scenarios
            .par_iter()
            .with_max_len(1)
            .try_for_each(|scenario| whole_solve(scenario, &options))
    };
    let [serial, parallel] =
        least_times(10, [&mut || one.install(many), &mut || two.install(many)])?;
    let measured = format!("{} and {}", milliseconds(serial), milliseconds(parallel));
    scorecard.record(
        "690 solves: two threads against one",
        measured,
        serial / parallel,
        AtLeast(1.8),
    );
    Ok(())
}

fn cover_by_wealth(scorecard: &mut Scorecard) -> Result<()> {
    let (scenario, options) = (Scenario::default(), Options::default().with_tolerance(1e-4)?);
    let mut solve = || {
        let schedule = by_wealth::solve(black_box(&scenario), 4.5, &options)?;
        ensure!(schedule.error_estimate() <= options.tolerance(), "the tolerance was missed");
        Ok(())
    };
    let [seconds] = least_times(10, [&mut solve])?;
    scorecard.times_a("Cover by wealth at 1e-4, loading 4.5", milliseconds(seconds), seconds, 1.0);
    Ok(())
}

pub(super) fn simulation(scorecard: &mut Scorecard, baseline: &Baseline) -> Result<()> {
    const PATHS: u64 = 4_000_000;
    let (case, [one, two]) = (case("beta-delta-0.1"), pools()?);
    let (process, strategy) = (case.process(), case.strategy());
    let options = cashfloor_montecarlo::Options::default().with_paths(PATHS)?;
    let run = |pool: &ThreadPool, options| {
        pool.install(|| simulate(&process, &strategy, &[case.threshold], options))
    };
    let undispatched = options.clone().without_dispatch();
    let time = |pool, options| Ok(run(pool, options).map(drop)?);
    let estimate = run(&two, &options)?.estimates()[0];
    let mut scalar_build = Command::new(build::scalar_simulation()?);
    scalar_build.args([case.threshold.to_string(), PATHS.to_string()]);
    let mut run_scalar = || {
        let cost: f64 =
            str::from_utf8(&crate::chores::output(&mut scalar_build)?)?.trim().parse()?;
        ensure!(cost == estimate.cost(), "the scalar build ran other paths");
        Ok(())
    };
    let [vector, narrow, parallel, scalar] = least_times(
        10,
        [
            &mut || time(&one, &options),
            &mut || time(&one, &undispatched),
            &mut || time(&two, &options),
            &mut run_scalar,
        ],
    )?;
    let gain = baseline.standard_error.powi(2) * baseline.seconds
        / (estimate.standard_error().powi(2) * vector);
    let per_million = |seconds: f64| milliseconds(seconds * 1e6 / PATHS as f64);
    let error = estimate.standard_error() / estimate.cost() * (PATHS as f64 / 1e6).sqrt();
    let measured =
        format!("a million paths: {}, relative standard error {error:.1e}", per_million(vector));
    scorecard.record("Simulation, 1/(variance × time): times B", measured, gain, AtLeast(30.0));
    scorecard.record(
        "The vector stepper against the same code run scalar",
        format!("{}; undispatched {}", per_million(scalar), per_million(narrow)),
        scalar / vector,
        AtLeast(2.5),
    );
    scorecard.record(
        "Simulation: two threads against one",
        per_million(parallel),
        vector / parallel,
        AtLeast(1.8),
    );
    Ok(())
}
