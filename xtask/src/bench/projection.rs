//! Benchmarks of `cashfloor project` on one core, from start to exit.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::Target::AtMost;
use super::program::write_survey;
use super::python::{Baseline, Python};
use super::{Scorecard, build, least_times};
use crate::chores::output;

const SCENARIO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../data/scenarios/drought.toml");
/// "Only the time to read them" allows this factor, since a difference of two times is noisy.
const SAME_TIME: f64 = 1.2;

pub(super) fn measure(
    scorecard: &mut Scorecard,
    python: &Python,
    baseline: &Baseline,
) -> Result<()> {
    let (program, folder) = (build::program()?, tempfile::tempdir()?);
    let [few, many] =
        ["few.csv", "many.csv"].map(|name| folder.path().join(name).to_string_lossy().into_owned());
    write_survey(Path::new(&few), 1000)?;
    write_survey(Path::new(&many), 1_000_000)?;
    let [few, many] = [&few, &many].map(|file| ["--households", file, "--weight-column", "weight"]);

    let project = |futures| ["project", SCENARIO, "--threads", "1", "--futures", futures];
    let launch = |command: &[&str], survey: &[&str]| {
        output(Command::new(&program).args(command).args(survey)).map(drop)
    };
    let [means, futures, million, reading] = least_times(
        5,
        [
            &mut || launch(&project("0"), &few),
            &mut || launch(&project("10000"), &few),
            &mut || launch(&project("0"), &many),
            &mut || launch(&["population", SCENARIO], &many),
        ],
    )?;
    for (name, time, bound) in [
        ("Twenty years of means: times A", means, 1.0),
        ("With 10,000 futures: times A", futures, 30.0),
    ] {
        scorecard.record(name, format!("{time:.3} s"), time / baseline.seconds, AtMost(bound));
    }
    let added = million - means;
    scorecard.record(
        "What a million households add to a projection: times reading them",
        format!("{added:.3} and {reading:.3} s"),
        added / reading,
        AtMost(SAME_TIME),
    );
    scorecard.record(
        "Peak memory to project them with 10,000 futures, MB",
        String::new(),
        python.peak_memory(&[&[program.as_str()][..], &project("10000"), &many].concat())?,
        AtMost(200.0),
    );
    Ok(())
}
