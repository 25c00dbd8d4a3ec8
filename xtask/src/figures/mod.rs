//! `cargo xtask figures`.

mod charts;
mod thresholds;

use std::path::{Path, PathBuf};

use anyhow::Result;
use cashfloor_core::internal::{Chart, panels};
use cashfloor_tests::in_workspace;
use clap::Args;

use crate::{say, write_text};

/// Redraw the paper's figures, and tabulate its thresholds against ours
#[derive(Debug, Args)]
pub(crate) struct Figures {
    /// Where to write them [default: target/figures]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
}

impl Figures {
    pub(crate) fn run(&self) -> Result<()> {
        let folder = self.out.clone().unwrap_or_else(|| in_workspace("target/figures"));
        for (name, charts) in charts::all()? {
            write(&folder, &name, &charts)?;
        }
        let rows = thresholds::rows()?;
        let mut table = csv::Writer::from_writer(Vec::new());
        rows.iter().try_for_each(|row| table.serialize(row))?;
        write_text(&folder.join("thresholds.csv"), table.into_inner()?)?;
        write_text(&folder.join("thresholds.md"), thresholds::markdown(&rows))?;
        say(format_args!("wrote the figures and the table of thresholds to {}", folder.display()));
        Ok(())
    }
}

fn write(folder: &Path, name: &str, charts: &[Chart]) -> Result<()> {
    write_text(&folder.join(format!("{name}.svg")), panels(charts, charts.len().min(3))?)?;
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(["panel", "series", "x", "y"])?;
    for chart in charts {
        chart
            .data()
            .try_for_each(|(series, x, y)| table.serialize((chart.title(), series, x, y)))?;
    }
    write_text(&folder.join(format!("{name}.csv")), table.into_inner()?)
}
