//! Flags that several commands share. Their defaults and their checks are the library's.

use std::path::{Path, PathBuf};

use anyhow::Result;
use cashfloor_core::internal::Choice;
use cashfloor_core::{Answer, Band, DecimalMark, Estimator, Format, Negative, Scale};
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::input::ScenarioFile;
use crate::progress::Progress;
use crate::save::Destination;

/// A whole number, which may be written as 1e6 or 1_000_000.
pub(crate) fn count(text: &str) -> Result<u64, String> {
    let count =
        text.trim().replace('_', "").parse().ok().filter(|x: &f64| *x >= 0.0 && x.fract() == 0.0);
    count
        .map(|x| x as u64)
        .ok_or_else(|| "it must be a whole number, such as 50000 or 1e6".to_owned())
}

/// One of the library's words for a `T`.
pub(crate) fn choice<T: Choice>() -> impl TypedValueParser<Value = T> {
    let words =
        T::choices().into_iter().map(|(_, word, about)| PossibleValue::new(word).help(about));
    PossibleValuesParser::new(words).try_map(|word| T::named(&word))
}

#[derive(Debug, Args)]
pub(crate) struct At {
    /// Capital levels to report, each a number or FROM:TO:COUNT [default: the poverty line, the
    /// strategy's edges and a few above]
    #[arg(long, value_name = "X,Y,…", allow_hyphen_values = true)]
    pub(crate) at: Vec<String>,
}

#[derive(Debug, Args)]
pub(crate) struct Tolerance {
    /// Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 [default: 1e-8]
    #[arg(long, allow_hyphen_values = true)]
    pub(crate) tolerance: Option<f64>,
}

#[derive(Debug, Args)]
pub(crate) struct Output {
    /// JSON and CSV keep every digit
    #[arg(long, value_parser = choice::<Format>(), default_value = "text")]
    pub(crate) format: Format,
}

/// What every command takes that reports on one scenario at some levels of capital.
#[derive(Debug, Args)]
pub(crate) struct Query {
    #[command(flatten)]
    pub(crate) scenario: ScenarioFile,
    #[command(flatten)]
    pub(crate) capitals: At,
    #[command(flatten)]
    pub(crate) accuracy: Tolerance,
    #[command(flatten)]
    pub(crate) output: Output,
}

#[derive(Debug, Args)]
pub(crate) struct GivenStrategy {
    /// Lift capital below the trigger to Y [default: the trigger, or else the floor]
    #[arg(long, value_name = "Y", allow_hyphen_values = true)]
    pub(crate) threshold: Option<f64>,
    /// Wait until capital is below X [default: the threshold]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub(crate) trigger: Option<f64>,
    /// Leave households with capital below X poor; needs poverty.price [default: 0]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub(crate) cutoff: Option<f64>,
    /// Also lift capital from FROM up to TO, or only that below UNTIL; repeatable
    #[arg(long, value_name = "FROM[:UNTIL]:TO")]
    pub(crate) band: Vec<Band>,
}

#[derive(Debug, Args)]
pub(crate) struct Sampling {
    /// Find the best threshold by simulation alone, with a 99% interval
    #[arg(long)]
    pub(crate) optimize: bool,
    /// Paths from each capital; with --precision, the least number [default: 200000]
    #[arg(long, value_name = "N", value_parser = count, allow_hyphen_values = true)]
    pub(crate) paths: Option<u64>,
    /// Run until each standard error is at most this share of the cost at the floor
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true)]
    pub(crate) precision: Option<f64>,
    /// How paths are turned into an estimate [default: controlled]
    #[arg(long, value_parser = choice::<Estimator>())]
    pub(crate) estimator: Option<Estimator>,
}

#[derive(Debug, Args)]
pub(crate) struct TableFlags {
    /// The table's decimal mark, where its cells do not show it
    #[arg(long, value_parser = choice::<DecimalMark>(), value_name = "MARK")]
    pub(crate) decimal: Option<DecimalMark>,
    /// The sheet of a workbook [default: the one that has the columns]
    #[arg(long, value_name = "NAME")]
    pub(crate) sheet: Option<String>,
    /// Codes that mean "not known", as in -99,9998; a row with one is skipped
    #[arg(long, value_name = "CODES", value_delimiter = ',', allow_hyphen_values = true)]
    pub(crate) missing: Vec<String>,
    /// Multiply a column, as in share=0.01 for percentages; repeatable
    #[arg(long, value_name = "COLUMN=FACTOR")]
    pub(crate) scale: Vec<Scale>,
    /// Read a dash as 0, and not as "not known"
    #[arg(long)]
    pub(crate) dash_as_zero: bool,
    /// Rows to leave out, such as totals, as in 5,9
    #[arg(long, value_name = "ROWS", value_delimiter = ',')]
    pub(crate) skip_rows: Vec<u64>,
    /// Rows that are records, although they look like totals or the like
    #[arg(long, value_name = "ROWS", value_delimiter = ',')]
    pub(crate) keep_rows: Vec<u64>,
}

#[derive(Debug, Args)]
pub(crate) struct SurveyFlags {
    /// The survey's column of capital [default: "capital", or the only column]
    #[arg(long, value_name = "NAME", requires = "households")]
    pub(crate) capital_column: Option<String>,
    /// The number of households that each row stands for [default: 1]
    #[arg(long, value_name = "NAME", requires = "households")]
    pub(crate) weight_column: Option<String>,
    /// The household's size. The scenario then describes one person: capital is divided by the
    /// size, and the weight is multiplied by it
    #[arg(long, value_name = "NAME", requires = "households")]
    pub(crate) size_column: Option<String>,
    /// Also give the totals for each value of this column
    #[arg(long, value_name = "COLUMN", requires = "households")]
    pub(crate) by: Option<String>,
    /// What to do with negative capital [default: refuse]
    #[arg(long, value_parser = choice::<Negative>(), value_name = "ACTION", requires = "households")]
    pub(crate) negative: Option<Negative>,
    /// Use the highest poverty.price whose expected discounted cost is at most B
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    pub(crate) budget: Option<f64>,
}

#[derive(Debug, Args)]
pub(crate) struct Plot {
    /// Draw the cost and that of the floor rule, with the action zones shaded
    #[arg(long, value_name = "FILE.svg")]
    pub(crate) plot: Option<PathBuf>,
}

impl Plot {
    /// Checks, before any work, that the file can be written and is none of `others`.
    pub(crate) fn open(&self, others: &[Option<&Path>]) -> Result<PlotFile> {
        Destination::optional(self.plot.as_deref(), others).map(PlotFile)
    }
}

/// Where a chart goes, if one was asked for.
pub(crate) struct PlotFile(Option<Destination>);

impl PlotFile {
    pub(crate) fn save(self, answer: &impl Answer) -> Result<()> {
        let Some(destination) = self.0 else { return Ok(()) };
        Progress::during(|_| answer.chart())?.map_or(Ok(()), |svg| destination.save(&svg))
    }
}

/// A request with fields set from the flags of the same names, as in
/// `request!(SolveRequest, self => [method nodes], self.query.capitals => [at])`.
macro_rules! request {
    ($request:ty $(, $flags:expr => [$($field:ident)*])* $(,)?) => {
        <$request>::default()$($(.$field(Clone::clone(&$flags.$field)))*)*
    };
}

pub(crate) use request;
