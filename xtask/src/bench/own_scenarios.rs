//! A survey in which every household has a scenario of its own.

use std::fmt::Write;
use std::hint::black_box;
use std::process::Command;

use anyhow::Result;
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::Scenario;
use rayon::prelude::*;

use super::Target::{AtLeast, AtMost};
use super::python::Python;
use super::{Scorecard, build, least_times, pools};
use crate::chores::output;

const HOUSEHOLDS: u32 = 100_000;

pub(super) fn measure(scorecard: &mut Scorecard, python: &Python) -> Result<()> {
    // Loss rates from 0.5 to 1.5, all distinct, in no order.
    let rate = |row: u32| 0.5 + f64::from(row * 7919 % HOUSEHOLDS) / f64::from(HOUSEHOLDS);
    let mut text = "capital,risk\n".to_owned();
    for row in 0..HOUSEHOLDS {
        writeln!(text, "{},{}", 5.5 + f64::from(row % 83), rate(row))?;
    }
    let (program, survey) = (build::program()?, tempfile::NamedTempFile::new()?);
    std::fs::write(&survey, text)?;
    let survey = survey.path().to_string_lossy();
    let command = |threads| {
        let flags = ["--set-from", "losses.rate=risk", "--threads", threads];
        [&[&program, "population", "--households", &survey], &flags[..]].concat()
    };
    let launch = |threads| output(Command::new(&program).args(&command(threads)[1..])).map(drop);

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
    scorecard.record(
        "The same: peak memory, MB",
        String::new(),
        python.peak_memory(&command("2"))?,
        AtMost(100.0),
    );
    Ok(())
}
