//! Charts of cashfloor's results, and the HTML page that gathers them.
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

mod chart;
mod charts;
mod draw;
mod page;
mod sweep_plot;
#[doc(hidden)]
pub mod words;

pub use chart::Chart;
#[doc(hidden)]
pub use chart::Style;
pub use charts::{cost_chart, design_chart, fit_chart};
#[doc(hidden)]
pub use draw::panels;
pub use page::{Page, PageOptions};
#[doc(hidden)]
pub use sweep_plot::SweepPlot;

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
