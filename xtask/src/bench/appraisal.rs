//! Benchmarks of `cashfloor appraise` on one core, from start to exit.

use std::path::Path;
use std::process::Command;

use anyhow::Result;
use cashfloor_tests::programme_case;

use super::Target::AtMost;
use super::program::write_survey;
use super::python::{Baseline, Python};
use super::{Scorecard, build, least_times};
use crate::chores::output;

pub(super) fn measure(
    scorecard: &mut Scorecard,
    python: &Python,
    baseline: &Baseline,
) -> Result<()> {
    let (program, folder, case) =
        (build::program()?, tempfile::tempdir()?, programme_case("flat-with-errors"));
    let [scenario, herds, few, many] = ["scenario.toml", "herds.csv", "few.csv", "many.csv"]
        .map(|name| folder.path().join(name).to_string_lossy().into_owned());
    std::fs::write(&scenario, case.scenario.to_string())?;
    let rows = Vec::from_iter(case.capitals().iter().map(f64::to_string));
    std::fs::write(&herds, format!("capital\n{}\n", rows.join("\n")))?;
    write_survey(Path::new(&few), 1000)?;
    write_survey(Path::new(&many), 1_000_000)?;

    let appraise = ["appraise", &scenario, "--threads", "1", "--precision", "0.005"];
    let launch = |command: &[&str], survey: &str, more: &[&str]| {
        output(Command::new(&program).args(command).args(["--households", survey]).args(more))
            .map(drop)
    };
    let [plain, tuning] = least_times(
        3,
        [&mut || launch(&appraise, &herds, &[]), &mut || launch(&appraise, &herds, &["--tune"])],
    )?;
    for (name, time, bound) in [
        ("A programme for 916 herds, to 0.5%: times A", plain, 10.0),
        ("Tuning it: times A", tuning, 100.0),
    ] {
        scorecard.record(name, format!("{time:.2} s"), time / baseline.seconds, AtMost(bound));
    }
    // The least work, so that its own noise does not hide what the households add.
    let rough = ["appraise", &scenario, "--threads", "1", "--precision", "0.1", "--futures", "0"];
    let weights = ["--weight-column", "weight"];
    let [thousand, million, reading] = least_times(
        8,
        [
            &mut || launch(&rough, &few, &weights),
            &mut || launch(&rough, &many, &weights),
            &mut || launch(&["population", &scenario], &many, &weights),
        ],
    )?;
    scorecard.record(
        "What a million households add to an appraisal: times reading them",
        format!("{:.3} and {reading:.3} s", million - thousand),
        (million - thousand) / reading,
        AtMost(1.0),
    );
    let memory = python.peak_memory(
        &[&[program.as_str()][..], &appraise, &["--households", &many], &weights].concat(),
    )?;
    scorecard.record("Peak memory to appraise them, MB", String::new(), memory, AtMost(200.0));
    Ok(())
}
