//! The benchmark of finding a survey among a workbook's sheets, from start to exit.

use anyhow::Result;
use rust_xlsxwriter::Workbook;

use super::Target::AtMost;
use super::build::Program;
use super::{Scorecard, least_times};

const SHEETS: u32 = 200;
const ROWS: u32 = 500;

pub(super) fn measure(scorecard: &mut Scorecard) -> Result<()> {
    let program = Program::build()?;
    let path = program.file("survey.xlsx");
    write_workbook(&path)?;
    let launch = |more: &[&str]| program.run(&[&["population", "--households", &path], more]);
    let last = format!("Sheet{SHEETS}");
    let [searched, named] =
        least_times(5, [&mut || launch(&[]), &mut || launch(&["--sheet", &last])])?;
    scorecard.record(
        "A workbook of 200 sheets: times what it takes with `--sheet`",
        format!("{searched:.3} and {named:.3} s"),
        searched / named,
        AtMost(3.0),
    );
    Ok(())
}

/// Synthetic households, each with a name of its own. Only the last sheet has their capital.
fn write_workbook(path: &str) -> Result<()> {
    let mut book = Workbook::new();
    for number in 1..=SHEETS {
        let amount = if number == SHEETS { "capital" } else { "income" };
        let sheet = book.add_worksheet().write_row(0, 0, ["household", amount])?;
        for row in 1..=ROWS {
            sheet.write(row, 0, format!("household {number}-{row}"))?;
            sheet.write(row, 1, 2.5 + f64::from(row * 37 % 61))?;
        }
    }
    Ok(book.save(path)?)
}
