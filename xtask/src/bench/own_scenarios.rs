//! A survey in which every household has a scenario of its own.

use std::fmt::Write;
use std::hint::black_box;

use anyhow::Result;
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::Scenario;
use rayon::prelude::*;

use super::Target::{AtLeast, AtMost};
use super::build::Program;
use super::python::Python;
use super::{Scorecard, least_times, pools};

const HOUSEHOLDS: u32 = 100_000;

pub(super) fn measure(scorecard: &mut Scorecard, python: &Python) -> Result<()> {
    // Loss rates from 0.5 to 1.5, all distinct, in no order.
    let rate = |row: u32| 0.5 + f64::from(row * 7919 % HOUSEHOLDS) / f64::from(HOUSEHOLDS);
    let mut text = "capital,risk\n".to_owned();
    for row in 0..HOUSEHOLDS {
        writeln!(text, "{},{}", 5.5 + f64::from(row % 83), rate(row))?;
    }
    let program = Program::build()?;
    let survey = program.file("survey.csv");
    std::fs::write(&survey, text)?;
    let command = ["population", "--households", &survey, "--set-from", "losses.rate=risk"];
    let launch = |threads| program.run(&[&command, &["--threads", threads]]);

    // The baseline reads no file, and does not cost the floor rule, which is a second solve.
    let (base, [one, two]) = (Scenario::default(), pools()?);
    let each = |row| -> Result<()> {
        let scenario = base.clone().with_losses(rate(row), base.remaining().clone())?;
        black_box(solve(&scenario.process()?, &Options::default())?);
        Ok(())
    };
    let solves = || (0..HOUSEHOLDS).into_par_iter().try_for_each(each);
    let [serial, parallel, both, single] = least_times(
        2,
        [
            &mut || one.install(solves),
            &mut || two.install(solves),
            &mut || launch("2"),
            &mut || launch("1"),
        ],
    )?;
    for (how, solves) in [("one after another", serial), ("on two threads", parallel)] {
        scorecard.record(
            &format!("100,000 distinct households: times as many solves, {how}"),
            format!("{both:.1} and {solves:.1} s"),
            both / solves,
            AtMost(1.0),
        );
    }
    scorecard.record(
        "The same: two threads against one",
        format!("{single:.1} s on one"),
        single / both,
        AtLeast(1.8),
    );
    let memory = program.memory(python, &[&command, &["--threads", "2"]])?;
    scorecard.memory("The same: peak memory", memory, 100.0);
    Ok(())
}
