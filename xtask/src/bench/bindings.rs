//! Benchmarks of the Python package.

use std::hint::black_box;

use anyhow::Result;
use cashfloor_core::{Scenario, SolveRequest, solve};

use super::Target::AtMost;
use super::python::Python;
use super::{Scorecard, least_times, milliseconds};

pub(super) fn measure(scorecard: &mut Scorecard, python: &Python) -> Result<()> {
    /// The two sides take turns, as in `least_times`.
    const TURNS: usize = 8;
    python.install_cashfloor()?;
    let (scenario, request) = (Scenario::default(), SolveRequest::default());
    let mut in_rust = || Ok(black_box(solve(black_box(&scenario), &request)).map(drop)?);
    let (mut rust, mut ours) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..TURNS {
        ours = ours.min(python.package_times("solve")?[0]);
        rust = rust.min(least_times(1000, [&mut in_rust])?[0]);
    }
    let tables = python.package_times("population")?;
    for (measure, time, against, most) in [
        ("A solve from Python: times one from Rust", ours, rust, 1.3),
        ("A frame of a million households: times the same CSV", tables[0], tables[1], 1.0),
    ] {
        let measured = format!("{} and {}", milliseconds(time), milliseconds(against));
        scorecard.record(measure, measured, time / against, AtMost(most));
    }
    Ok(())
}
