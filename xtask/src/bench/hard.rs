//! Benchmarks of the slowest scenarios in two seeded families.

use anyhow::{Result, ensure};
use cashfloor_core::{Answer, CompareRequest, compare};
use cashfloor_tests::{random_empirical_scenario, random_scenario};

use super::{Scorecard, least_times, milliseconds};
use crate::{one_thread_each, stress};

/// `compare` on laws such as `fit` writes.
pub(super) fn empirical(scorecard: &mut Scorecard) -> Result<()> {
    let mut times = Vec::new();
    for seed in 0..100 {
        let scenario = random_empirical_scenario(seed);
        let mut run = || {
            let answer = compare(&scenario, &CompareRequest::default())?;
            ensure!(answer.passed(), "seed {seed} missed the tolerance");
            Ok(())
        };
        times.extend(least_times(3, [&mut run])?);
    }
    times.sort_by(f64::total_cmp);
    for (measure, seconds, most) in [
        ("`compare` on 100 empirical laws, 90th percentile", times[89], 1.0),
        ("The slowest of those", times[99], 10.0),
    ] {
        scorecard.times_a(measure, milliseconds(seconds), seconds, most);
    }
    Ok(())
}

/// The whole check of a stress scenario, with any second solve and simulation.
pub(super) fn stress(scorecard: &mut Scorecard) -> Result<()> {
    /// The cores slow one another down, so this many of the slowest are timed again alone.
    const CANDIDATES: usize = 8;
    let mut seeds = one_thread_each(10_000, |seed| {
        (stress::check(seed as u64, random_scenario).1, seed as u64)
    })?;
    seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut slowest = (0.0, 0);
    for &(_, seed) in &seeds[..CANDIDATES] {
        let seconds = one_thread_each(1, |_| stress::check(seed, random_scenario).1)?[0];
        slowest = if seconds > slowest.0 { (seconds, seed) } else { slowest };
    }
    scorecard.times_a(
        "The slowest of 10,000 stress scenarios, solved and checked",
        format!("{}, seed {}", milliseconds(slowest.0), slowest.1),
        slowest.0,
        40.0,
    );
    Ok(())
}
