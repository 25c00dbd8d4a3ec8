//! The result of any command.

use std::any::Any;
use std::fmt;

use anyhow::{Context, bail};
use cashfloor_core::internal::Chart;
use cashfloor_core::{
    Answer, Capitals, Error, FitResult, Scenario, Severity, SolveResult, Warning,
};
use serde::Serialize;

use super::failure::{guarded, spell};
use super::{Failure, Map, Value};

/// [`Answer`], as a trait object.
pub(super) trait AnyAnswer: Any + Send + Sync + fmt::Display {
    fn json(&self) -> serde_json::Result<Value>;
    fn rows(&self) -> Vec<Map>;
    fn warnings(&self) -> &[Warning];
    fn charts(&self) -> Result<Vec<Chart>, Error>;
    fn chart(&self) -> Result<Option<String>, Error>;
}

impl<A: Answer + Send + Sync + 'static> AnyAnswer for A {
    fn json(&self) -> serde_json::Result<Value> {
        serde_json::to_value(self)
    }

    fn rows(&self) -> Vec<Map> {
        Answer::rows(self)
    }

    fn warnings(&self) -> &[Warning] {
        Answer::warnings(self)
    }

    fn charts(&self) -> Result<Vec<Chart>, Error> {
        Answer::charts(self)
    }

    fn chart(&self) -> Result<Option<String>, Error> {
        Answer::chart(self)
    }
}

/// The result of `init`.
#[derive(Serialize)]
pub(super) struct Template(pub(super) Scenario);

impl Answer for Template {
    fn warnings(&self) -> &[Warning] {
        &[]
    }

    fn rows(&self) -> Vec<Map> {
        Vec::new()
    }
}

impl fmt::Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Scenario::TEMPLATE.trim_end())
    }
}

/// What a call gave.
pub struct Reply {
    pub(super) answer: Box<dyn AnyAnswer>,
    /// Besides the answer's own.
    pub(super) notes: Vec<Warning>,
    pub(super) html: Option<String>,
    pub(super) prefix: &'static str,
}

impl Reply {
    pub(super) fn new(answer: impl AnyAnswer) -> Self {
        Self { answer: Box::new(answer), notes: Vec::new(), html: None, prefix: "" }
    }

    fn answer<A: Any>(&self) -> Option<&A> {
        (&*self.answer as &dyn Any).downcast_ref()
    }

    fn messages(&self) -> impl Iterator<Item = (Severity, String)> {
        let spelled =
            |it: &Warning| (it.severity(), it.spelled(|mention| spell(mention, self.prefix)));
        self.answer.warnings().iter().chain(&self.notes).map(spelled)
    }

    /// The program's JSON.
    pub fn json(&self) -> Result<Value, Failure> {
        guarded(self.prefix, || Ok(self.answer.json()?))
    }

    /// The rows of the program's CSV.
    pub fn rows(&self) -> Result<Value, Failure> {
        guarded(self.prefix, || Ok(self.answer.rows().into()))
    }

    /// The program's text, and then its notes.
    pub fn text(&self) -> Result<String, Failure> {
        let notes = self.messages().filter(|(severity, _)| *severity == Severity::Note);
        let notes: String = notes.map(|(_, note)| format!("\nNote: {note}.")).collect();
        guarded(self.prefix, || Ok(format!("{}{notes}", self.answer)))
    }

    /// Each warning, and whether it is a failed check.
    pub fn warnings(&self) -> Vec<(String, bool)> {
        let warnings = self.messages().filter(|(severity, _)| *severity != Severity::Note);
        warnings.map(|(severity, message)| (message, severity == Severity::Failure)).collect()
    }

    /// The chart as SVG, if there is one.
    pub fn svg(&self) -> Result<Option<String>, Failure> {
        guarded(self.prefix, || Ok(self.answer.chart()?))
    }

    /// What each panel of that chart shows.
    pub fn charts(&self) -> Result<Value, Failure> {
        guarded(self.prefix, || Ok(serde_json::to_value(self.answer.charts()?)?))
    }

    /// A report's page.
    pub fn html(&self) -> Option<&str> {
        self.html.as_deref()
    }

    /// The scenario that `fit` or `init` would write, or that a solution is for.
    pub fn scenario(&self) -> Result<Scenario, Failure> {
        guarded(self.prefix, || {
            let fitted = self.answer().map(FitResult::scenario).transpose()?;
            let given = self
                .answer()
                .map(SolveResult::scenario)
                .or(self.answer::<Template>().map(|it| &it.0));
            fitted.or_else(|| given.cloned()).context("this result has no scenario")
        })
    }

    /// A solution's `cost`, `transfer`, `objective` or `years_poor` at each of `capitals`.
    pub fn curve(&self, name: &str, capitals: &[f64]) -> Result<Vec<f64>, Failure> {
        guarded(self.prefix, || {
            let solution = self.answer::<SolveResult>().context("this result is not a solution")?;
            let read = match name {
                "cost" => SolveResult::cost,
                "transfer" => SolveResult::transfer,
                "objective" => SolveResult::objective,
                "years_poor" => SolveResult::years_poor,
                _ => bail!("a solution has no {name:?}"),
            };
            capitals.iter().map(|&capital| Ok(read(solution, Capitals::check(capital)?))).collect()
        })
    }
}
