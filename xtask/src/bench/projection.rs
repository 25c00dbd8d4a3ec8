//! Benchmarks of `cashfloor project` on one core, from start to exit.

use anyhow::Result;

use super::Target::AtMost;
use super::build::Program;
use super::program::write_survey;
use super::python::Python;
use super::{Scorecard, least_times};

const SCENARIO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../data/scenarios/drought.toml");
/// "Only the time to read them" allows this factor, since a difference of two times is noisy.
const SAME_TIME: f64 = 1.2;

pub(super) fn measure(scorecard: &mut Scorecard, python: &Python) -> Result<()> {
    let program = Program::build()?;
    let [few, many] = ["few.csv", "many.csv"].map(|name| program.file(name));
    write_survey(&few, 1000)?;
    write_survey(&many, 1_000_000)?;
    let [few, many] = [&few, &many].map(|file| ["--households", file, "--weight-column", "weight"]);

    let project = |futures| ["project", SCENARIO, "--threads", "1", "--futures", futures];
    let launch = |command: &[&str], survey: &[&str]| program.run(&[command, survey]);
    let [means, futures, million, reading] = least_times(
        5,
        [
            &mut || launch(&project("0"), &few),
            &mut || launch(&project("10000"), &few),
            &mut || launch(&project("0"), &many),
            &mut || launch(&["population", SCENARIO], &many),
        ],
    )?;
    scorecard.times_a("Twenty years of means", format!("{means:.3} s"), means, 1.0);
    scorecard.times_a("With 10,000 futures", format!("{futures:.3} s"), futures, 30.0);
    let added = million - means;
    scorecard.record(
        "What a million households add to a projection: times reading them",
        format!("{added:.3} and {reading:.3} s"),
        added / reading,
        AtMost(SAME_TIME),
    );
    let memory = program.memory(python, &[&project("10000"), &many])?;
    scorecard.memory("Peak memory to project them with 10,000 futures", memory, 200.0);
    Ok(())
}
