//! Benchmarks of `cashfloor appraise` on one core, from start to exit.

use anyhow::Result;
use cashfloor_tests::programme_case;

use super::Target::AtMost;
use super::build::Program;
use super::program::write_survey;
use super::python::Python;
use super::{Scorecard, least_times};

pub(super) fn measure(scorecard: &mut Scorecard, python: &Python) -> Result<()> {
    let (program, case) = (Program::build()?, programme_case("flat-with-errors"));
    let [scenario, herds, few, many] =
        ["scenario.toml", "herds.csv", "few.csv", "many.csv"].map(|name| program.file(name));
    std::fs::write(&scenario, case.scenario.to_string())?;
    let rows = Vec::from_iter(case.capitals().iter().map(f64::to_string));
    std::fs::write(&herds, format!("capital\n{}\n", rows.join("\n")))?;
    write_survey(&few, 1000)?;
    write_survey(&many, 1_000_000)?;

    let appraise = ["appraise", &scenario, "--threads", "1", "--precision", "0.005"];
    let launch = |command: &[&str], survey: &str, more: &[&str]| {
        program.run(&[command, &["--households", survey], more])
    };
    let [plain, tuning] = least_times(
        3,
        [&mut || launch(&appraise, &herds, &[]), &mut || launch(&appraise, &herds, &["--tune"])],
    )?;
    scorecard.times_a("A programme for 916 herds, to 0.5%", format!("{plain:.2} s"), plain, 10.0);
    scorecard.times_a("Tuning it", format!("{tuning:.2} s"), tuning, 100.0);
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
    let memory = program.memory(python, &[&appraise, &["--households", &many], &weights])?;
    scorecard.memory("Peak memory to appraise them", memory, 200.0);
    Ok(())
}
