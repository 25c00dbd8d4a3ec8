//! Charts: what they show, and how they are drawn.

mod by_wealth;
mod calibration;
mod draw;
mod figure;
mod funding;
mod outlook;
mod programmes;
mod results;
mod rule;
mod sweep;

pub(crate) use by_wealth::by_wealth_charts;
pub(crate) use calibration::calibration_charts;
pub use draw::panels;
pub use figure::{Chart, Style};
pub(crate) use funding::frontier_charts;
pub(crate) use outlook::{bill_chart, poverty_chart};
pub(crate) use programmes::programme_charts;
pub(crate) use results::{choice_chart, over_capital, top};
pub use results::{cost_chart, design_chart, fit_chart};
pub(crate) use rule::{growth_chart, rule_charts};
pub(crate) use sweep::SweepPlot;
