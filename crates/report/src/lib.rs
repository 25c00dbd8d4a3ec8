//! Charts of cashfloor's results, and the HTML page that gathers them. It only passes calls to
//! `cashfloor-core`; new code should use the package `cashfloor`, whose results draw themselves.
//!
//! ```
//! use cashfloor_ide_solver::{Options, evaluate_floor_rule, solve};
//! use cashfloor_model::Scenario;
//!
//! let process = Scenario::default().process()?;
//! let optimal = solve(&process, &Options::default())?;
//! let floor_rule = evaluate_floor_rule(&process, &Options::default())?;
//! let svg = cashfloor_report::cost_chart(&process, &optimal, &floor_rule).to_svg()?;
//! assert!(svg.contains("Transfer zone"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod page;

use cashfloor_analysis::{Design, Fit, LossRecords};
use cashfloor_core::internal;
use cashfloor_ide_solver::Solution;
use cashfloor_model::{Process, Units};

pub use page::{Page, PageOptions};

/// A chart with labelled axes and a legend, in colours that colour-blind readers can tell apart.
#[derive(Debug, Clone)]
pub struct Chart(internal::Chart);

impl Chart {
    /// The chart as a self-contained SVG document.
    pub fn to_svg(&self) -> Result<String, Error> {
        self.0.to_svg().map_err(Error::from_core)
    }
}

/// The cost of a strategy and of the floor rule against capital, with the action zones shaded.
pub fn cost_chart(process: &Process, solution: &Solution, floor_rule: &Solution) -> Chart {
    Chart(internal::cost_chart(process, solution, floor_rule))
}

/// The cost against the retention for each cover, with the best contracts marked.
pub fn design_chart(designs: &[Design]) -> Chart {
    Chart(internal::design_chart(designs, &Units::default()))
}

/// The records' distribution of the share lost, against each fitted law's.
pub fn fit_chart(records: &LossRecords, fits: &[Fit]) -> Chart {
    Chart(internal::fit_chart(records, fits))
}

/// Why a chart or a page could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A calculation failed.
    #[error(transparent)]
    Analysis(#[from] cashfloor_analysis::Error),
    /// The drawing library failed.
    #[error("the chart could not be drawn: {0}")]
    Drawing(String),
}

impl Error {
    fn from_core(error: cashfloor_core::Error) -> Self {
        match error.into_cause().downcast() {
            Ok(cause) => Self::Analysis(*cause),
            Err(cause) => Self::Drawing(cause.to_string()),
        }
    }
}
