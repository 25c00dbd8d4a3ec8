//! The commands, one to a file: its request, its result, its function and its text.

pub(crate) mod accuracy;
pub(crate) mod appraise;
pub(crate) mod by_wealth;
pub(crate) mod calibrate;
pub(crate) mod closed_form;
pub(crate) mod compare;
pub(crate) mod design;
pub(crate) mod evaluate;
pub(crate) mod fit;
pub(crate) mod headline;
pub(crate) mod init;
pub(crate) mod population;
pub(crate) mod project;
pub(crate) mod report;
pub(crate) mod sampling;
pub(crate) mod simulate;
pub(crate) mod solve;
pub(crate) mod sweep;
pub(crate) mod validate;
