//! Results as a reader sees them: numbers, sentences, tables and charts.

pub(crate) mod chart;
mod numbers;
pub(crate) mod ranges;
mod sentences;
mod tables;

pub use numbers::*;
pub(crate) use sentences::*;
pub(crate) use tables::*;
