//! One self-contained HTML page that recommends a strategy and shows why.

use cashfloor_analysis::Budget;
use cashfloor_core::internal::{Brief, report_on};
use cashfloor_core::{Monitor, Totals};
use cashfloor_ide_solver::Options;
use cashfloor_model::Process;

use crate::Error;

/// What goes into a [`Page`] besides the scenario.
#[derive(Debug, Clone, Default)]
pub struct PageOptions(Brief);

impl PageOptions {
    /// Sets the heading. It is shown as text, never as markup.
    #[must_use]
    pub fn with_title(self, title: &str) -> Self {
        Self(Brief { title: title.to_owned(), ..self.0 })
    }

    /// Sets the options of every solve.
    #[must_use]
    pub fn with_solver(self, solver: Options) -> Self {
        Self(Brief { solver, ..self.0 })
    }

    /// Sets the seed of the sample paths and of the check by simulation.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self(Brief { seed, ..self.0 })
    }

    /// Prices the insurance options at this loading, in place of the scenario's.
    #[must_use]
    pub fn with_loading(self, loading: f64) -> Self {
        Self(Brief { loading: Some(loading), ..self.0 })
    }

    /// Tabulates and checks these levels of capital, in place of the usual ones.
    #[must_use]
    pub fn with_capitals(self, capitals: Vec<f64>) -> Self {
        Self(Brief { capitals, ..self.0 })
    }

    /// Adds the budget for the survey called `name`, of which `skipped` rows could not be used.
    #[must_use]
    pub fn with_budget(self, name: &str, budget: Budget, skipped: u64) -> Self {
        Self(Brief { survey: Some((name.to_owned(), Totals::new(budget, skipped))), ..self.0 })
    }
}

/// A finished report.
#[derive(Debug, Clone)]
pub struct Page {
    html: String,
    verified: bool,
}

impl Page {
    /// Runs every analysis on `process`, and writes the page.
    pub fn new(process: &Process, options: &PageOptions) -> Result<Self, Error> {
        let page = report_on(process, options.0.clone(), &Monitor::default())
            .and_then(|report| Ok(Self { html: report.html()?, verified: report.verified }));
        page.map_err(Error::from_core)
    }

    /// The document. It loads nothing and runs no script.
    pub fn html(&self) -> &str {
        &self.html
    }

    /// Whether the tolerance was reached and every check passed. If not, the page says so too.
    pub fn verified(&self) -> bool {
        self.verified
    }
}
