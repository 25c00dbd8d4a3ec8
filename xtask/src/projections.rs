//! `cargo xtask stress --projections`.

use std::panic::catch_unwind;
use std::time::Instant;

use anyhow::Result;
use cashfloor_ide_solver::internal::projection::Projection;
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::Scenario;
use cashfloor_tests::YearsAudit;

use crate::{one_thread_each, say};

/// The share of projections that must reach their tolerance.
const REQUIRED: f64 = 0.99;
/// One in this many is also checked by simulation and against the solver's cost. It is odd, so that
/// single households and surveys take turns.
const WITNESSED: u64 = 5;

#[derive(Default)]
struct Checked {
    converged: bool,
    is_wrong: bool,
    gap_to_the_cost: f64,
    seconds: f64,
}

pub(crate) fn stress(first: u64, count: u32, draw: fn(u64) -> Scenario) -> Result<bool> {
    let results = one_thread_each(count as usize, |i| {
        let seed = first + i as u64;
        let outcome = catch_unwind(|| check(seed, &draw(seed)));
        outcome.unwrap_or_else(|_| Err(anyhow::anyhow!("panic"))).unwrap_or_else(|error| {
            say(format_args!("seed {seed} failed: {error}"));
            Checked { is_wrong: true, ..Checked::default() }
        })
    })?;
    let converged = results.iter().filter(|it| it.converged).count();
    let wrong = results.iter().filter(|it| it.is_wrong).count();
    let gap = results.iter().map(|it| it.gap_to_the_cost).fold(0.0, f64::max);
    let mut times = Vec::from_iter(results.iter().map(|it| it.seconds));
    times.sort_by(f64::total_cmp);
    let [median, most] = [times.len() / 2, times.len() - 1].map(|rank| times[rank]);
    say(format_args!("projections                       {count}"));
    say(format_args!("within the tolerance              {converged}"));
    say(format_args!("failures or wrong answers         {wrong}"));
    say(format_args!("largest gap to the solver's cost  {gap:.1e}"));
    say(format_args!("seconds for one: median {median:.3}, most {most:.1}"));
    Ok(wrong == 0 && converged as f64 >= REQUIRED * f64::from(count))
}

fn check(seed: u64, scenario: &Scenario) -> Result<Checked> {
    let process = scenario.process()?;
    let (solution, start) = (solve(&process, &Options::default())?, Instant::now());
    let audit = YearsAudit::new(&process, solution.strategy(), !seed.is_multiple_of(2))?;
    let (seconds, error) = (start.elapsed().as_secs_f64(), audit.projection.error_estimate);
    let (mut faults, mut gap_to_the_cost) = (Vec::new(), 0.0);
    if seed.is_multiple_of(WITNESSED) {
        faults = audit.faults_by_simulation(seed);
        gap_to_the_cost = audit.gap_to_the_cost().unwrap_or(0.0);
    }
    if gap_to_the_cost > Projection::TOLERANCE {
        faults.push(format!("the present values are {gap_to_the_cost:.1e} from the cost"));
    }
    let converged = error <= Projection::TOLERANCE;
    if !faults.is_empty() {
        say(format_args!("seed {seed} is wrong: {}\n{scenario}", faults.join("; ")));
    } else if !converged {
        say(format_args!("seed {seed} reports an error of {error:.1e}"));
    }
    Ok(Checked { converged, is_wrong: !faults.is_empty(), gap_to_the_cost, seconds })
}
