//! Benchmarks of `cashfloor calibrate` on two threads, from start to exit.

use std::fmt::Write;
use std::process::Command;

use anyhow::Result;
use cashfloor_tests::{panel_scenarios, synthetic_panel};

use super::Target::AtMost;
use super::python::{Baseline, Python};
use super::{Scorecard, build, least_times};
use crate::chores::output;

pub(super) fn measure(
    scorecard: &mut Scorecard,
    python: &Python,
    baseline: &Baseline,
) -> Result<()> {
    let (program, folder) = (build::program()?, tempfile::tempdir()?);
    let [_, (_, scenario), _] = panel_scenarios();
    let write = |name: &str, text: String| -> Result<String> {
        let path = folder.path().join(name);
        std::fs::write(&path, text)?;
        Ok(path.to_string_lossy().into_owned())
    };
    let panel = |households: usize, waves| {
        let mut text = "household,time,capital\n".to_owned();
        for it in synthetic_panel(&scenario, households, waves, 0.4, 1) {
            writeln!(text, "{},{},{:.4}", it.household, 2010.0 + it.time, it.capital)?;
        }
        write(&format!("{households}.csv"), text)
    };
    let file = write("scenario.toml", scenario.to_string())?;
    let panels = [panel(1061, 6)?, panel(5000, 10)?, panel(50_000, 10)?];
    let command =
        |panel: usize| [&program, "calibrate", &file, "--threads", "2", "--panel", &panels[panel]];
    let launch = |panel| output(Command::new(&program).args(&command(panel)[1..])).map(drop);
    let [small, tenth, large] =
        least_times(1, [&mut || launch(0), &mut || launch(1), &mut || launch(2)])?;
    scorecard.record(
        "Calibrating 1,061 households in six waves: times A",
        format!("{small:.2} s"),
        small / baseline.seconds,
        AtMost(100.0),
    );
    scorecard.record(
        "50,000 households in ten waves: times 5,000",
        format!("{large:.0} and {tenth:.1} s"),
        large / tenth,
        AtMost(11.0),
    );
    let memory = python.peak_memory(&command(2))?;
    scorecard.record("Peak memory for those 50,000, MB", String::new(), memory, AtMost(500.0));
    Ok(())
}
