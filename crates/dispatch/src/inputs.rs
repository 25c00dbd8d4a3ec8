//! What a task has besides its request: the scenario, and the files to write.

use std::path::PathBuf;

use anyhow::Result;
use cashfloor_core::{Scenario, SweepPoint};

use crate::Dialect;
use crate::files::destination::Destination;
use crate::scenario::Source;

/// Takes the rows of a sweep as they come.
pub(crate) type Rows<'a> = &'a mut dyn FnMut(SweepPoint) -> Result<()>;

pub(crate) struct Inputs<'a> {
    pub(crate) dialect: Dialect,
    pub(crate) source: Source,
    pub(crate) outputs: Vec<Output>,
    pub(crate) rows: Option<Rows<'a>>,
}

/// A file that an option names. It will hold `text`, and then all that was written to it.
pub(crate) struct Output {
    pub(crate) option: &'static str,
    pub(crate) path: PathBuf,
    pub(crate) destination: Destination,
    pub(crate) text: String,
}

impl Inputs<'_> {
    /// For commands that replace the insurance, and so do not mind an unaffordable one.
    pub(crate) fn scenario(&self) -> Result<Scenario> {
        self.source.scenario(false)
    }

    pub(crate) fn affordable(&self) -> Result<Scenario> {
        self.source.scenario(true)
    }

    pub(crate) fn output(&mut self, option: &str) -> Option<&mut Output> {
        self.outputs.iter_mut().find(|output| output.option == option)
    }
}
