//! Benchmarks of the release build of the program, from start to exit.

use std::fs::File;
use std::hint::black_box;
use std::io::{BufWriter, Write};

use anyhow::Result;
use dta::stata::dta::byte_order::ByteOrder;
use dta::stata::dta::dta_writer::DtaWriter;
use dta::stata::dta::header::Header;
use dta::stata::dta::release::Release;
use dta::stata::dta::schema::Schema;
use dta::stata::dta::value::Value;
use dta::stata::dta::variable::Variable;
use dta::stata::dta::variable_type::VariableType;
use dta::stata::stata_double::StataDouble;

use super::Target::AtMost;
use super::build::Program;
use super::python::Python;
use super::{Scorecard, least_times};

/// "No more memory" allows this factor for the allocator's whims.
const SAME_MEMORY: f64 = 1.2;

pub(super) fn measure(scorecard: &mut Scorecard, python: &Python) -> Result<()> {
    let program = Program::build()?;
    let launch = |arguments: &[&str]| program.run(&[arguments]);
    let memory = |arguments: &[&str]| program.memory(python, &[arguments]);

    scorecard.memory("Peak memory of a solve", memory(&["solve"])?, 50.0);
    scorecard.memory(
        "Peak memory of 1e8 paths",
        memory(&["simulate", "--paths", "1e8", "--at", "20"])?,
        50.0,
    );
    let sweep = |rows| {
        memory(&[
            "sweep",
            "--format",
            "csv",
            "--vary",
            &format!("valuation.discount_rate=0.05:0.5:{rows}"),
        ])
    };
    let (short, long) = (sweep(1000)?, sweep(50_000)?);
    scorecard.record(
        "Memory of a sweep: 50,000 rows over 1,000",
        format!("{long:.1} and {short:.1} MB"),
        long / short,
        AtMost(SAME_MEMORY),
    );

    let (small, large) = (program.file("small.csv"), program.file("large.csv"));
    write_survey(&small, 1_000_000)?;
    write_survey(&large, 10_000_000)?;
    let [small_survey, large_survey] = [&small, &large]
        .map(|file| ["population", "--households", file, "--weight-column", "weight"]);
    // The weights serve as the labels of 997 groups.
    let grouped_survey = [&small_survey[..], &["--by", "weight"]].concat();
    let [parsing, million, grouped] = least_times(
        40,
        [&mut || parse(&small), &mut || launch(&small_survey), &mut || launch(&grouped_survey)],
    )?;
    for (name, time) in [
        ("A million households: times merely parsing them", million),
        ("The same in 997 groups", grouped),
    ] {
        scorecard.record(
            name,
            format!("{time:.3} and {parsing:.3} s"),
            time / parsing,
            AtMost(3.0),
        );
    }
    // Jobs of equal length, since a short one is likelier to fit into a quiet spell of the machine.
    let mut ten_runs = || (0..10).try_for_each(|_| launch(&small_survey));
    let [ten_runs, ten_million] = least_times(5, [&mut ten_runs, &mut || launch(&large_survey)])?;
    scorecard.record(
        "Ten million: times one million",
        format!("{ten_million:.2} s"),
        ten_million / (ten_runs / 10.0),
        AtMost(11.0),
    );
    let (less, more) = (memory(&small_survey)?, memory(&large_survey)?);
    scorecard.memory("Peak memory for a million households", less, 100.0);
    scorecard.record(
        "Memory for ten million over one million",
        format!("{more:.1} MB"),
        more / less,
        AtMost(SAME_MEMORY),
    );

    let stata = |rows| {
        let file = program.file("survey.dta");
        write_stata(&file, rows)?;
        memory(&["population", "--households", &file, "--weight-column", "weight"])
    };
    let (less, more) = (stata(100_000)?, stata(3_000_000)?);
    scorecard.record(
        "Memory for a Stata file: three million households over 100,000",
        format!("{more:.1} and {less:.1} MB"),
        more / less,
        AtMost(SAME_MEMORY),
    );

    let [report] =
        least_times(1, [&mut || launch(&["report", "--out", &program.file("report.html")])])?;
    scorecard.times_a("The report", format!("{report:.2} s"), report, 30.0);
    Ok(())
}

/// A capital and a weight. Capital is from 2 to 300, log-uniform, in an order that a branch
/// predictor cannot learn.
fn household(id: u64) -> [f64; 2] {
    let scrambled =
        id.wrapping_mul(id).wrapping_mul(0x9e37_79b9_7f4a_7c15) as f64 / u64::MAX as f64;
    [2.0 * 150_f64.powf(scrambled), 50.0 + (id % 997) as f64 / 10.0]
}

pub(super) fn write_survey(path: &str, rows: u64) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "id,capital,weight")?;
    for id in 0..rows {
        let [capital, weight] = household(id);
        writeln!(file, "{id},{capital:.2},{weight:.1}")?;
    }
    Ok(file.flush()?)
}

fn write_stata(path: &str, rows: u64) -> Result<()> {
    let header = Header::builder(Release::V118, ByteOrder::LittleEndian).build();
    let variables = ["capital", "weight"]
        .map(|name| Variable::builder(VariableType::Double, name).format("%9.0g"));
    let schema = Schema::builder().variables(variables.into()).build()?;
    let mut writer = DtaWriter::new()
        .from_path(path)?
        .write_header(header)?
        .write_schema(schema)?
        .into_record_writer()?;
    for id in 0..rows {
        writer
            .write_record(&household(id).map(|value| Value::Double(StataDouble::Present(value))))?;
    }
    Ok(writer.into_long_string_writer()?.into_value_label_writer()?.finish()?.flush()?)
}

/// The least that any reader must do: split the rows, and turn the two columns into numbers.
fn parse(path: &str) -> Result<()> {
    let (mut reader, mut record) = (csv::Reader::from_path(path)?, csv::ByteRecord::new());
    while reader.read_byte_record(&mut record)? {
        black_box::<[f64; 2]>([fast_float2::parse(&record[1])?, fast_float2::parse(&record[2])?]);
    }
    Ok(())
}
