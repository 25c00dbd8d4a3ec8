//! Benchmarks of `cashfloor calibrate` on two threads, from start to exit.

use std::fmt::Write;

use anyhow::Result;
use cashfloor_tests::{panel_scenarios, synthetic_panel};

use super::Target::AtMost;
use super::build::Program;
use super::python::Python;
use super::{Scorecard, least_times};

pub(super) fn measure(scorecard: &mut Scorecard, python: &Python) -> Result<()> {
    let program = Program::build()?;
    let [_, (_, scenario), _] = panel_scenarios();
    let write = |name: &str, text: String| -> Result<String> {
        let path = program.file(name);
        std::fs::write(&path, text)?;
        Ok(path)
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
    let command = |panel: usize| ["calibrate", &file, "--threads", "2", "--panel", &panels[panel]];
    let launch = |panel| program.run(&[&command(panel)]);
    let [small, tenth, large] =
        least_times(1, [&mut || launch(0), &mut || launch(1), &mut || launch(2)])?;
    scorecard.times_a(
        "Calibrating 1,061 households in six waves",
        format!("{small:.2} s"),
        small,
        100.0,
    );
    scorecard.record(
        "50,000 households in ten waves: times 5,000",
        format!("{large:.0} and {tenth:.1} s"),
        large / tenth,
        AtMost(11.0),
    );
    let memory = program.memory(python, &[&command(2)])?;
    scorecard.memory("Peak memory for those 50,000", memory, 500.0);
    Ok(())
}
