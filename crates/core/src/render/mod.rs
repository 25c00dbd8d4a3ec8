//! Results as a reader sees them: numbers, sentences, tables and charts.

pub(crate) mod chart;
mod numbers;
mod poverty;
pub(crate) mod ranges;
mod sentences;
mod tables;
mod units;

pub use numbers::*;
pub(crate) use poverty::*;
pub(crate) use sentences::*;
pub(crate) use tables::*;
pub(crate) use units::Labels;
