//! One self-contained HTML page that recommends a strategy and shows why.

mod figures;
mod html;

use cashfloor_analysis::{Budget, Comparison, Design, Validation, design, validate};
use cashfloor_ide_solver::Options;
use cashfloor_model::{Cover, Process};

use crate::{Error, words};

/// What goes into a [`Page`] besides the scenario.
#[derive(Debug, Clone)]
pub struct PageOptions {
    title: String,
    solver: Options,
    seed: u64,
    loading: Option<f64>,
    capitals: Vec<f64>,
    budget: Option<Survey>,
}

#[derive(Debug, Clone)]
struct Survey {
    name: String,
    budget: Budget,
    skipped: u64,
}

impl Default for PageOptions {
    fn default() -> Self {
        let title = "When to top up a household's capital".to_owned();
        Self {
            title,
            solver: Options::default(),
            seed: 1,
            loading: None,
            capitals: Vec::new(),
            budget: None,
        }
    }
}

impl PageOptions {
    /// Sets the heading. It is shown as text, never as markup.
    #[must_use]
    pub fn with_title(self, title: &str) -> Self {
        Self { title: title.to_owned(), ..self }
    }

    /// Sets the options of every solve.
    #[must_use]
    pub fn with_solver(self, solver: Options) -> Self {
        Self { solver, ..self }
    }

    /// Sets the seed of the sample paths and of the check by simulation.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Prices the insurance options at this loading, in place of the scenario's.
    #[must_use]
    pub fn with_loading(self, loading: f64) -> Self {
        Self { loading: Some(loading), ..self }
    }

    /// Tabulates and checks these levels of capital, in place of the usual ones.
    #[must_use]
    pub fn with_capitals(self, capitals: Vec<f64>) -> Self {
        Self { capitals, ..self }
    }

    /// Adds the budget for the survey called `name`, of which `skipped` rows could not be used.
    #[must_use]
    pub fn with_budget(self, name: &str, budget: Budget, skipped: u64) -> Self {
        Self { budget: Some(Survey { name: name.to_owned(), budget, skipped }), ..self }
    }

    /// For the many solves that are only drawn, or shown to four digits.
    fn sketching(&self) -> Result<Options, cashfloor_analysis::Error> {
        Ok(self.solver.clone().with_tolerance(self.solver.tolerance().max(1e-6))?)
    }
}

/// A finished report.
#[derive(Debug, Clone)]
pub struct Page {
    html: String,
    verified: bool,
}

/// All that the page states.
struct Findings<'a> {
    process: &'a Process,
    options: &'a PageOptions,
    comparison: Comparison,
    capitals: Vec<f64>,
    loading: f64,
    designs: Vec<Design>,
    validation: Validation,
}

impl Page {
    /// Runs every analysis on `process`, and writes the page.
    pub fn new(process: &Process, options: &PageOptions) -> Result<Self, Error> {
        let comparison = Comparison::new(process, &options.solver)?;
        let capitals = match &options.capitals[..] {
            [] => words::telling_capitals(process, comparison.optimal().strategy()),
            given => given.to_vec(),
        };
        let scenario = process.scenario();
        let (line, loading) = (
            scenario.household().poverty_line(),
            options.loading.unwrap_or(scenario.insurance().market_loading()),
        );
        let designs = Cover::INSURED
            .iter()
            .map(|&cover| design(scenario, cover, loading, line, &options.sketching()?));
        let designs = designs.collect::<Result<_, _>>()?;
        let simulation = cashfloor_montecarlo::Options::default().with_seed(options.seed);
        let validation = validate(process, comparison.optimal(), &capitals, &simulation)?;
        let findings =
            Findings { process, options, comparison, capitals, loading, designs, validation };
        Ok(Self { html: html::page(&findings)?.into_string(), verified: findings.verified() })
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

impl Findings<'_> {
    fn poverty_line(&self) -> f64 {
        self.process.scenario().household().poverty_line()
    }

    fn verified(&self) -> bool {
        let accuracy = self.comparison.optimal().accuracy();
        accuracy.converged()
            && accuracy.optimal()
            && self.comparison.floor_rule_converged()
            && self.validation.agree()
    }
}
