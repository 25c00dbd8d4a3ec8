//! Benchmarks of the solving crates, called directly.

use std::hint::black_box;
use std::process::Command;

use anyhow::{Result, ensure};
use cashfloor_ide_solver::internal::by_wealth;
use cashfloor_ide_solver::{Method, Options, solve};
use cashfloor_model::{Law, Scenario};
use cashfloor_montecarlo::simulate;
use cashfloor_tests::{case, cases, growth_cases, random_atoms, wider_cases};
use rayon::ThreadPool;
use rayon::prelude::*;

use super::Target::{AtLeast, AtMost};
use super::python::{Baseline, Python};
use super::{Scorecard, build, least_times, milliseconds, pools};

/// From the scenario on, so the loss law's table is made anew each time.
fn whole_solve(scenario: &Scenario, options: &Options) -> Result<()> {
    let solution = black_box(solve(&black_box(scenario).process()?, options)?);
    ensure!(
        solution.accuracy().converged() || options.method() == Method::FiniteDifference,
        "the tolerance was missed"
    );
    Ok(())
}

/// The time of each scenario, and that of the default solve, which takes turns with it. Their ratios rise.
fn beside_the_default(scenarios: impl Iterator<Item = Scenario>) -> Result<Vec<[f64; 2]>> {
    let (default, options) = (Scenario::default(), Options::default());
    let time = |scenario| {
        least_times(
            100,
            [&mut || whole_solve(&scenario, &options), &mut || whole_solve(&default, &options)],
        )
    };
    let mut times = scenarios.map(time).collect::<Result<Vec<_>>>()?;
    times.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    Ok(times)
}

pub(super) fn smooth_laws(scorecard: &mut Scorecard, python: &Python) -> Result<()> {
    /// The two sides take turns, as in `least_times`.
    const TURNS: usize = 8;
    for (name, argument, law) in [
        ("Beta(1.25, 1)", "beta", Law::beta(1.25, 1.0)?),
        ("Kumaraswamy(3, 4)", "kumaraswamy", Law::kumaraswamy(3.0, 4.0)?),
    ] {
        let (scenario, options) = (Scenario::default().with_losses(1.0, law)?, Options::default());
        let cost = solve(&scenario.process()?, &options)?.cost_at_floor();
        let (mut ours, mut theirs) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..TURNS {
            let baseline = python.chebyshev_baseline(argument)?;
            ensure!((baseline.value / cost - 1.0).abs() < 1e-8, "baseline C has another cost");
            theirs = theirs.min(baseline.seconds);
            ours = ours.min(least_times(1500, [&mut || whole_solve(&scenario, &options)])?[0]);
        }
        scorecard.record(
            &format!("A whole solve at 1e-8 with {name}: times faster than C"),
            format!("{}; C {}", milliseconds(ours), milliseconds(theirs)),
            theirs / ours,
            AtLeast(2.0),
        );
    }
    Ok(())
}

pub(super) fn solver(scorecard: &mut Scorecard, baseline: &Baseline) -> Result<()> {
    let (scenario, options) = (Scenario::default(), Options::default());
    let (atoms, loose) = (random_atoms(100_000), Options::default().with_tolerance(1e-6)?);
    let [default] = least_times(1000, [&mut || whole_solve(&scenario, &options)])?;
    scorecard.record(
        "A whole solve at 1e-8: times faster than A",
        milliseconds(default),
        baseline.seconds / default,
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
        baseline.seconds / slowest.0,
        AtLeast(5.0),
    );

    let times = beside_the_default(wider_cases().iter().map(|case| case.scenario()))?;
    let [median, default] = times[times.len() / 2];
    scorecard.record(
        "The median case with a fixed cost, a price or the like: times the default solve",
        milliseconds(median),
        median / default,
        AtMost(5.0),
    );

    let times = beside_the_default(growth_cases().iter().map(|case| case.scenario.clone()))?;
    for (measure, [seconds, default], most) in [
        (
            "The median case with a growth table: times the default solve",
            times[times.len() / 2],
            5.0,
        ),
        ("The slowest of those: times the default solve", times[times.len() - 1], 50.0),
    ] {
        scorecard.record(measure, milliseconds(seconds), seconds / default, AtMost(most));
    }

    let [seconds] = least_times(40, [&mut || whole_solve(&atoms, &loose)])?;
    scorecard.record(
        "100,000 atoms at 1e-6: times the default solve",
        milliseconds(seconds),
        seconds / default,
        AtMost(100.0),
    );

    cover_by_wealth(scorecard, baseline)?;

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

fn cover_by_wealth(scorecard: &mut Scorecard, baseline: &Baseline) -> Result<()> {
    let (scenario, options) = (Scenario::default(), Options::default().with_tolerance(1e-4)?);
    let mut solve = || {
        let schedule = by_wealth::solve(black_box(&scenario), 4.5, &options)?;
        ensure!(schedule.error_estimate() <= options.tolerance(), "the tolerance was missed");
        Ok(())
    };
    let [seconds] = least_times(10, [&mut solve])?;
    scorecard.record(
        "Cover by wealth at 1e-4, loading 4.5: times A",
        milliseconds(seconds),
        seconds / baseline.seconds,
        AtMost(1.0),
    );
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
        let cost: f64 = str::from_utf8(&super::run(&mut scalar_build)?)?.trim().parse()?;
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
